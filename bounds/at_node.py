"""The bounds at one node, for Python."""

from collections.abc import Sequence

import numpy as np

from bounds.problem import Problem
from bounds.registry import CLOSED_FORM, applicable, codes_of, evaluate
from bounds.workload_tables import build_workload


def closed_form_values(problem: Problem, names: Sequence[str]) -> tuple[dict[str, int], int, float]:
    """Evaluates those of the named closed-form bounds and estimates that apply to the shop.

    Returns their costs by name, the lateness that is part of each cost, and `tv` in ticks.
    """
    model = problem.model
    names = applicable(names, model)
    ticks = np.zeros(len(names), dtype=np.int64)
    lateness, tv = evaluate(
        codes_of(names), model.shop, problem.state, build_workload(problem), ticks
    )
    costs = (makespan * model.cost_scale + lateness for makespan in ticks.tolist())
    return dict(zip(names, costs, strict=True)), lateness, tv


def closed_form_bound(problem: Problem, names: Sequence[str] = CLOSED_FORM) -> int:
    return max(closed_form_values(problem, names)[0].values(), default=0)
