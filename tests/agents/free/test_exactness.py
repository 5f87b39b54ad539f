"""Each search for free trips by itself, against an exhaustive one and against the others."""

import random
from functools import cache

import pytest

import agents
import fmsenv
from agents.free.exact import cp_sat, layered
from agents.free.local.annealing import Cooling, anneal
from agents.free.local.lists import one_by_one, played
from agents.free.run import FreeRun
from agents.free.search import FreeSearch
from agents.free.timetable import as_schedule, cost_of
from agents.run import Settings
from tests.support.free_trips import least_cost, published, tiny_floor_shop, tiny_shop
from tests.support.shops import floor_shop, wider_shop


def tiny(seed, trips, roomy):
    """Odd seeds have no return, and half of all have keys of version 3."""
    return (tiny_floor_shop if seed & 2 else tiny_shop)(seed, trips, bool(seed % 2), roomy)


@cache
def case(seed, roomy=False):
    no_return = bool(seed % 2)
    shop = tiny(seed, 4 if no_return else 6 - roomy, roomy)
    return shop, no_return, least_cost(shop, no_return)


def poor_start(shop, no_return, **settings):
    run = FreeRun(shop, no_return, Settings(**settings), None)
    run.offer_timetable(played(run.free, one_by_one(run.free)))
    return run


def searched(search, run):
    with run.until_stopped():
        search(run) if len(run.free.needs) else run.prove(run.best)
    schedule, result = as_schedule(run.free, run.timetable), run.result()
    fmsenv.check(schedule)
    assert (schedule.cost, result.notes) == (result.cost, ())
    return result


@pytest.mark.parametrize("seed", range(120))
def test_cp_sat_and_the_bound_against_exhaustive_search(seed):
    pytest.importorskip("ortools")
    shop, no_return, optimum = case(seed)
    run = poor_start(shop, no_return)
    assert run.model.cost(FreeSearch().first_bound(run)) <= optimum
    result = searched(cp_sat.search, run)
    assert (result.status, result.cost) == ("optimal", optimum)


@pytest.mark.parametrize("seed", range(80))
def test_the_layered_search_against_exhaustive_search(seed):
    shop, no_return, optimum = case(seed, roomy=True)
    run = poor_start(shop, no_return)
    assert layered.applies(run)
    result = searched(layered.search, run)
    assert (result.status, result.cost) == ("optimal", optimum)


@pytest.mark.parametrize("seed", range(30))
def test_the_two_proofs_agree_on_larger_shops(seed):
    pytest.importorskip("ortools")
    shop = tiny(seed, 8 - seed % 2, roomy=True)
    by_layers, by_cp_sat = (
        searched(s.search, poor_start(shop, seed % 2 == 1)) for s in (layered, cp_sat)
    )
    assert (by_layers.status, by_cp_sat.status, by_layers.cost) == (
        "optimal",
        "optimal",
        by_cp_sat.cost,
    )


@pytest.mark.parametrize("seed", range(12))
def test_the_two_proofs_agree_on_flexible_shops_whose_machines_are_short(seed):
    pytest.importorskip("ortools")
    rng = random.Random(seed)

    def step():
        return {"machines": [[at, rng.randint(4, 30)] for at in rng.sample((1, 2, 3), 2)]}

    jobs = [{"name": name, "route": [step(), step()]} for name in "ABCDE"]
    travel = [[0, 1, 2, 3], [1, 0, 1, 2], [2, 1, 0, 1], [3, 2, 1, 0]]
    limits = dict.fromkeys(("input_capacity", "output_capacity", "max_jobs"))
    shop = fmsenv.Instance(travel, jobs, vehicles=2, stay_at_station=bool(seed % 3), **limits)
    by_layers, by_cp_sat = (searched(s.search, poor_start(shop, True)) for s in (layered, cp_sat))
    assert (by_layers.status, by_cp_sat.status, by_layers.cost) == (
        "optimal",
        "optimal",
        by_cp_sat.cost,
    )
    run = poor_start(shop, True)
    run.best = round(by_cp_sat.cost * 1000 / run.model.tick) + 1  # rules most machines out
    assert searched(layered.search, run).cost == by_cp_sat.cost


def test_a_layered_search_that_lacks_memory_keeps_a_true_bound():
    run = poor_start(fmsenv.load("BU44"), True, memory_limit=2)
    result = searched(layered.search, run)
    assert 0 < result.lower_bound < published()["BU44", True] <= result.cost
    assert result.status == "feasible"


@pytest.mark.parametrize("seed", range(40))
def test_solve_equals_exhaustive_search_and_is_never_above_a_rule(seed):
    pytest.importorskip("ortools")
    shop, no_return, optimum = case(seed)
    result = agents.solve(shop, trips="free", no_return=no_return, threads=1)
    fmsenv.check(result.schedule)
    assert (result.status, result.cost, result.schedule.cost) == ("optimal", optimum, optimum)
    if not no_return:
        assert result.rules_cost == agents.solve(shop, rule="best", threads=1).cost
    assert result.rules_cost is None or result.cost <= result.rules_cost


@pytest.mark.filterwarnings("ignore::fmsenv.InstanceWarning")
@pytest.mark.parametrize("seed", range(40))
def test_annealing_keeps_true_costs_and_possible_schedules(seed):
    """On lists long enough for trials to end at a checkpoint."""
    shop = (floor_shop if seed % 4 else wider_shop)(seed).replace(copies=8)
    run = poor_start(shop, seed % 3 == 0)
    run.lower = -1  # or a cost of 0 would end it
    heat = run.free.typical_step * run.model.cost_scale / 2
    best = anneal(run, one_by_one(run.free), Cooling(heat, heat / 10, 4000, 60), seed)
    timetable = played(run.free, best)
    fmsenv.check(as_schedule(run.free, timetable))
    assert FreeSearch().first_bound(run) <= cost_of(run.free, timetable) == run.best
