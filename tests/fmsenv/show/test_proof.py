import math

import pytest

from agents import Result
from fmsenv.show.proof import describe_proof, gap_text
from fmsenv.show.saving import Saving, describe_saving


@pytest.mark.parametrize(
    ("gap", "text"), [(0, "0%"), (1e-9, "0.01%"), (0.07, "7%"), (0.00301, "0.31%"), (1, "100%")]
)
def test_a_gap_is_never_understated(gap, text):
    assert gap_text(gap) == text


@pytest.mark.parametrize(
    ("status", "makespan", "bound", "released", "expected"),
    [
        ("optimal", 10, 10, 0, "Proved optimal: no sequence is shorter."),
        ("optimal", 10, 10, 2, "no sequence that keeps the 2 jobs already released is shorter"),
        (
            "feasible",
            10,
            9.5,
            0,
            "Not proved optimal. No sequence takes less than 9.5, so at most 5%",
        ),
        ("infeasible", None, math.inf, 1, "that keeps the 1 job already released deadlocks"),
        ("unknown", None, 9, 0, "though one may exist"),
    ],
)
def test_proof_in_words(status, makespan, bound, released, expected):
    result = Result(status, makespan, bound, [], 0, 0, "bnb", "FIFO", released)
    assert expected in describe_proof(result)


def test_a_loss_is_not_called_a_saving():
    assert describe_saving(Saving(200, -10)).startswith("10 (5.0%) longer than")
