"""The annealing of tasks and the tabu search, each by itself."""

import itertools
import math
import random

import pytest

import fmsenv
from agents.free.local.lists import one_by_one, played
from agents.free.no_limits import race
from agents.free.no_limits.methods import Budget, anneal, anneal_apart, tabu_then_anneal
from agents.free.no_limits.tasks import is_extended, layout_of
from agents.free.run import FreeRun
from agents.free.timetable import as_schedule
from agents.run import Settings
from tests.support.free_trips import least_cost, tiny_floor_shop
from tests.support.shops import floor_shop

pytestmark = pytest.mark.filterwarnings("ignore::fmsenv.InstanceWarning")
NO_LIMITS = {"input_capacity": None, "output_capacity": None, "max_jobs": None}


def searched(method, shop, no_return, moves, threads=1):
    """The run, and the cost that the method says it found."""
    run = FreeRun(shop, no_return, Settings(threads=threads), None)
    run.offer_timetable(played(run.free, one_by_one(run.free)))
    run.lower, start = -1, run.timetable  # or a cost of 0 would end it
    assert race.applies(run.free)
    offers, offer = [], run.offer_timetable
    run.best, run.offer_timetable = (
        2**61,
        lambda timetable: (offers.append(timetable), offer(timetable)),
    )
    cost = method(run, layout_of(run.free), Budget(moves, math.inf))
    assert run.timetable is not start
    for timetable in offers[-2:]:
        fmsenv.check(as_schedule(run.free, timetable))
    return run, cost


@pytest.mark.parametrize("seed", range(48))
def test_each_method_keeps_true_costs_and_possible_schedules(seed):
    """On lists with many cuts, of shops with every feature that the method takes."""
    plain = ["exit", "alternatives", "releases", "waits_at", "stays"]
    others = ["setups", "outages", "due_dates", "set_up_for", "overdue", "hours"]
    features = plain[seed % 2 :] + random.Random(seed).sample(others, seed % 3 // 2 * 3)
    shop = floor_shop(seed, features=features, vehicles=1 + seed % 4).replace(copies=5, **NO_LIMITS)
    no_return = seed % 5 < 2 and all(job.route for job in shop.jobs)
    problem = FreeRun(shop, no_return, Settings(), None).free
    for method in [anneal, anneal_apart, tabu_then_anneal][: 2 if is_extended(problem) else 3]:
        run, cost = searched(method, shop, no_return, 3000)
        assert cost == run.best


@pytest.mark.parametrize("seed", range(20))
def test_annealing_finds_the_optimum_of_a_tiny_shop(seed):
    shop = tiny_floor_shop(seed, 5, roomy=True)
    run, _ = searched(anneal_apart, shop, False, 10_000)
    assert run.model.cost(run.best) == least_cost(shop, False)


def job_shop(routes, machines):
    """With travel that takes no time."""
    jobs = [{"name": f"J{number}", "route": route} for number, route in enumerate(routes)]
    travel = [[0] * (machines + 1)] * (machines + 1)
    return fmsenv.Instance.from_dict({"travel": travel, "jobs": jobs, "vehicles": 8, **NO_LIMITS})


@pytest.mark.parametrize("seed", range(3))
def test_tabu_search_alone_packs_a_job_shop_that_was_cut_from_a_full_chart(seed, monkeypatch):
    """Five machines that work without a pause until 100, in slices of time that all share."""
    rng = random.Random(seed)
    cuts = [0, *sorted(rng.sample(range(1, 100), 5)), 100]
    slices = [(end - start, rng.sample(range(1, 6), 5)) for start, end in itertools.pairwise(cuts)]
    routes = [[[machines[job], time] for time, machines in slices] for job in range(5)]
    monkeypatch.setattr("agents.free.no_limits.methods._TABU_SHARE", 1)
    run, _ = searched(tabu_then_anneal, job_shop(routes, 5), True, 20_000)
    assert run.model.cost(run.best) == 100


def test_threads_that_share_their_best_repeat_with_a_seed(monkeypatch):
    monkeypatch.setattr("agents.free.no_limits.methods._SHARED_FROM", 0)
    shop = fmsenv.load("BU74")
    costs = {searched(anneal, shop, False, 5000, threads=2)[1] for _ in range(2)}
    assert len(costs) == 1 and 158 <= costs.pop() < 180
