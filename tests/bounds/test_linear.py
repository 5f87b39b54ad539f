"""Our use of HiGHS and a user's own do not disturb each other."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import highspy
import pytest

from bounds.linear import INFINITY, add_rows, new_programme, solved


def least_sum(programme):
    programme.addVars(2, [0, 0], [4, 4])
    programme.changeColsCost(2, [0, 1], [2, 3])
    add_rows(programme, [{0: 1, 1: 1}], 5, INFINITY)
    return programme


def test_either_may_come_first_and_ours_leaves_no_threads():
    def in_turn():
        for _ in range(2):
            before = highspy.Highs.getThreadSchedulerNumThreads()
            assert solved(ours := least_sum(new_programme())) and ours.getObjectiveValue() == 11
            assert highspy.Highs.getThreadSchedulerNumThreads() == before
            theirs = least_sum(new_programme())
            theirs.setOptionValue("threads", 3)
            assert theirs.run() == highspy.HighsStatus.kOk
        highspy.Highs.resetThreadScheduler(True)

    with ThreadPoolExecutor(1) as fresh:
        fresh.submit(in_turn).result()


@pytest.mark.parametrize("step", [1, -1], ids=["highspy first", "ortools first"])
def test_highs_loads_beside_ortools(step):
    """`make floors` runs this on the lowest versions of both."""
    pytest.importorskip("ortools")
    names = ["highspy", "ortools.sat.python.cp_model_helper"][::step]
    subprocess.run([sys.executable, "-c", f"import {', '.join(names)}"], check=True)
