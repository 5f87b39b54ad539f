"""The moves of whole lots, and plays from checkpoints, against plays from time 0."""

import math

import numpy as np
import pytest

import agents
import fmsenv
from agents.exact import budgets
from agents.exact.lot_search import search_by_lots
from agents.exact.shop_search import ShopSearch
from agents.heuristics.annealing import sequence
from agents.heuristics.annealing.lot_order import Stage, anneal_lots
from agents.heuristics.annealing.timetable import lots_by_due_date
from agents.run import Run, Settings
from fmsenv.suites import suite
from tests.support.shops import floor_shop, shuffled

pytestmark = pytest.mark.filterwarnings("ignore::fmsenv.InstanceWarning")


def run_of(instance, prefix=(), threads=1):
    return Run(instance, np.array(prefix, dtype=np.int64), "lots", Settings(threads=threads))


def awkward_runs():
    for seed in range(40):
        instance = floor_shop(seed, max_total=60, features=["set_up_for", "waits_at", "stays"])
        run = run_of(instance, shuffled(instance, seed)[: seed % 3])
        if run.problem.jobs > 1 and not run.problem.deadlocked:
            yield run


def test_the_cost_of_lots_from_checkpoints_is_that_of_a_play_from_the_start():
    found = 0
    for run in awkward_runs():
        stage = Stage(True, 0.05, 0.01, 3000.0, math.inf)
        cost, lots, _ = anneal_lots(run, lots_by_due_date(run.problem), stage, 2.0, 0, 10**7)
        assert sorted(lots["job_type"]) == run.problem.types.tolist()
        assert cost == (math.inf if run.jobs is None else run.best)  # which `offer` has played
        found += run.jobs is not None
    assert found > 20


def test_moves_of_lots_keep_the_jobs_and_know_their_cost(monkeypatch):
    chains, make, improved = [], sequence.checkpoints_for, 0

    def kept(*arguments, **named):
        chains.append(make(*arguments, **named))
        return chains[-1]

    monkeypatch.setattr(sequence, "checkpoints_for", kept)
    for run in awkward_runs():
        first = run.offer(np.repeat(run.problem.types, run.problem.counts))
        if run.jobs is not None:
            sequence.anneal_with_lots(run, 3000, 0, 10**7)
            assert run.offer(chains[-1].jobs[0]) == chains[-1].costs[0]
            improved += run.best < first
    assert improved > 5


def test_lots_that_share_no_machine_enter_side_by_side():
    jobs = [{"name": "AB"[n], "count": 20, "route": [[n + 1, 10, 30]]} for n in range(2)]
    shop = {"travel": [[0] * 3] * 3, "jobs": jobs, "input_capacity": 1}
    run = run_of(fmsenv.Instance.from_dict(shop))
    anneal_lots(
        run, lots_by_due_date(run.problem), Stage(True, 1.0, 1.0, 1.0, math.inf), 10.0, 0, 10**7
    )
    assert run.result().makespan == 30 + 20 * 10


def test_a_cell_costs_a_fraction_of_whole_lots_by_due_date(monkeypatch):
    monkeypatch.setattr(budgets, "ESTIMATES_PER_PAIR", 300)
    monkeypatch.setattr(budgets, "FIRST_PLAYS_PER_LOT", 1000)
    monkeypatch.setattr(budgets, "PLAYS_PER_PAIR", 100)
    run = run_of(suite("cells")[0], threads=2)
    search_by_lots(run, ShopSearch(run, (), anneals=True))
    assert run.result().cost < 0.25 * agents.solve(run.instance, time_limit=0).cost
