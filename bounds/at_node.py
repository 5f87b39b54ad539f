"""The bounds at one node, for Python."""

from collections.abc import Sequence

import numpy as np

from bounds.problem import Problem
from bounds.registry import CLOSED_FORM, codes_of, evaluate, holding
from bounds.workload import workload_of


def values_at(problem: Problem, names: Sequence[str]) -> tuple[dict[str, int], float]:
    """Those of the closed-form bounds and estimates that apply, and `tv`; all in ticks."""
    names = holding(names, problem.model)
    values = np.zeros(len(names), dtype=np.int64)
    tv = evaluate(codes_of(names), problem.model.shop, problem.state, workload_of(problem), values)
    return dict(zip(names, values.tolist(), strict=True)), tv


def closed_form_bound(problem: Problem, names: Sequence[str] = CLOSED_FORM) -> int:
    return max(values_at(problem, names)[0].values(), default=0)
