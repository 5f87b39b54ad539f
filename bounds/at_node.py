"""The bounds at one node, for Python."""

from collections.abc import Sequence

import numpy as np

from bounds.problem import Problem
from bounds.registry import CLOSED_FORM, codes_of, evaluate, holding
from bounds.workload_tables import workload_of


def values_at(problem: Problem, names: Sequence[str]) -> tuple[dict[str, int], int, float]:
    """Those of the closed-form bounds and estimates that apply, on the cost; the lateness that each
    of them counts; and `tv`, in ticks."""
    model = problem.model
    names = holding(names, model)
    ticks = np.zeros(len(names), dtype=np.int64)
    lateness, tv = evaluate(codes_of(names), model.shop, problem.state, workload_of(problem), ticks)
    costs = (makespan * model.cost_scale + lateness for makespan in ticks.tolist())
    return dict(zip(names, costs, strict=True)), lateness, tv


def closed_form_bound(problem: Problem, names: Sequence[str] = CLOSED_FORM) -> int:
    return max(values_at(problem, names)[0].values(), default=0)
