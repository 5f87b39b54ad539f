import math

import pytest

import fmsenv
from agents import Result
from fmsenv.show.analysis.saving import IN_TURN, Saving, describe_saving, saving_of
from fmsenv.show.text.proof import describe_proof, gap_text
from fmsenv.suites import suite
from tests.support import plans
from tests.support.reference import wider_plants

EX11 = fmsenv.load("EX11")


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
    assert expected in describe_proof(result, EX11)


def test_a_loss_is_not_called_a_saving():
    assert describe_saving(Saving(IN_TURN, 200, -10), EX11).startswith("10 (5.0%) longer than")


@pytest.mark.parametrize(
    ("status", "makespan", "bound"),
    [
        ("optimal", 10, 10),
        ("feasible", 10, 9),
        ("infeasible", None, math.inf),
        ("unknown", None, 9),
    ],
)
def test_every_verdict_says_what_was_left_out(status, makespan, bound):
    result = Result(status, makespan, bound, [], 0, 0, "bnb", "FIFO")
    verdict = describe_proof(result, plans.with_notices(EX11))
    assert "For the shop as it was read" in verdict and 'the sheet "WIP"' in verdict
    assert "Proved" not in verdict
    harmless = EX11.replace(notices=plans.with_notices(EX11).notices[1:])
    assert describe_proof(result, harmless) == describe_proof(result, EX11)


def test_the_plain_plan_is_whole_lots_by_due_date():
    known = [figures["lots_by_due_date"]["cost"] for figures in wider_plants().values()]
    assert [saving_of(shop, [], 0).cost for shop in suite("wider-plants")] == known
