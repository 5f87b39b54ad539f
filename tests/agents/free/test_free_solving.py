"""`agents.solve(trips="free")` as users meet it."""

import dataclasses

import pytest

import agents
import fmsenv
from agents.free.exact import cp_sat
from fmsenv import Instance
from fmsenv.suites import suite
from tests.support.free_trips import published


def solve(instance, **options):
    result = agents.solve(instance, trips="free", **{"threads": 1} | options)
    fmsenv.check(result.schedule)
    schedule = result.schedule
    assert (schedule.cost, schedule.makespan) == (result.cost, result.makespan)
    assert (schedule.sequence, schedule.no_return) == (result.sequence, result.no_return)
    return result


@pytest.fixture
def without_ortools(monkeypatch):
    monkeypatch.setattr(cp_sat, "find_spec", lambda name: None)
    monkeypatch.setattr("agents.free.search._MOVES", 200)


@pytest.mark.parametrize("no_return", [False, True])
@pytest.mark.parametrize("name", ["BU11", "BU23", "BU54", "BU81"])
def test_published_makespans_are_proved_without_the_extra(name, no_return, without_ortools):
    result = solve(name, no_return=no_return)
    assert (result.status, result.makespan) == ("optimal", published()[name, no_return])
    assert result.rules_cost >= result.cost
    assert result.notes == ()


def test_without_the_extra_one_line_says_so(without_ortools):
    result = solve(fmsenv.load("EX11", copies=1))
    assert result.status == "feasible"
    assert result.lower_bound < result.cost < result.rules_cost
    assert result.notes == (
        "CP-SAT was not used: it is not installed (pip install 'fmsenv[free]').",
    )


def test_a_seed_repeats_a_search_that_the_clock_does_not_end(without_ortools):
    shop = fmsenv.load("EX51", copies=1)
    assert solve(shop, seed=3, threads=2).schedule == solve(shop, seed=3, threads=2).schedule


@pytest.mark.parametrize("name", ["plants", "wider-plants"])
def test_a_large_shop_is_left_to_the_annealing(name):
    result = solve(suite(name)[0], time_limit=1, threads=2)
    assert result.lower_bound < result.cost < result.rules_cost
    assert "CP-SAT was not used: the shop has" in result.notes[0]


def test_a_low_memory_limit_keeps_cp_sat_out():
    assert "memory limit" in solve("EX11", time_limit=0.2, memory_limit=50).notes[0]


def test_no_time_at_all_still_gives_a_schedule():
    assert solve("EX11", time_limit=0).status == "feasible"


@pytest.mark.parametrize("stage", ["agents.free.local.annealing", "agents.free.exact.cp_sat"])
def test_ctrl_c_gives_the_best_so_far(stage, monkeypatch):
    pytest.importorskip("ortools")
    monkeypatch.setattr("agents.free.search._MOVES", 10)

    def interrupt(*arguments, **options):
        monkeypatch.undo()
        raise KeyboardInterrupt

    monkeypatch.setattr(f"{stage}.{'wait' if 'cp_sat' in stage else '_make_moves'}", interrupt)
    result = solve("EX11")
    assert (result.interrupted, result.status) == (True, "feasible")
    assert result.cost <= result.rules_cost <= 496


def test_progress_only_improves():
    reports = []
    result = solve("EX11", time_limit=1, progress=reports.append)
    costs = [report.cost for report in [*reports, result]]
    assert reports and costs == sorted(costs, reverse=True)
    assert {report.trips for report in reports} == {"free"}


def test_an_outage_interrupts_work():
    pytest.importorskip("ortools")
    outage = {"station": 1, "from": 4, "to": 9}
    shop = {"travel": [[0, 3], [3, 0]], "jobs": [{"name": "A", "route": [[1, 2]]}]}
    result = solve(Instance.from_dict(shop | {"outages": [outage]}))
    assert (result.status, result.cost) == ("optimal", 13)


def test_jobs_that_need_no_trip_are_complete_at_their_release():
    job = {"name": "A", "route": [], "waits_at": 1, "release": 7, "due": 5}
    result = solve(Instance.from_dict({"travel": [[0, 3], [3, 0]], "jobs": [job]}), no_return=True)
    assert (result.status, result.makespan, result.cost) == ("optimal", 7, 9)


def test_chance_is_scheduled_on_stated_times():
    assert solve(fmsenv.load("BU11").replace(variability=0.3)).cost == published()["BU11", False]


def test_with_no_return_the_way_home_can_be_a_short_cut_that_is_lost():
    """Driving home empty takes 10, and loaded 1."""
    pytest.importorskip("ortools")
    job = {"name": "A", "count": 2, "route": [[1, 1]]}
    layout = {"travel": [[0, 1], [10, 0]], "loaded_travel": [[0, 1], [1, 0]], "max_jobs": 1}
    shop = Instance.from_dict({"jobs": [job], **layout})
    assert solve(shop).cost == 6
    result = solve(shop, no_return=True)
    assert (result.status, result.cost, result.rules_cost) == ("optimal", 13, None)
    assert "rules are not compared" in result.notes[0]


def test_a_vehicle_sets_off_before_a_release():
    job = {"name": "A", "release": 5, "route": [[1, 2]]}
    shop = Instance.from_dict({"travel": [[0, 3], [3, 0]], "jobs": [job], "vehicle_start": 1})
    result = solve(shop)
    assert (result.cost, result.rules_cost, result.schedule.trips[0].sent) == (13, 16, 2)
    with pytest.raises(ValueError, match="before the release"):
        fmsenv.check(dataclasses.replace(result.schedule, free=False))


@pytest.mark.parametrize("threads", [1, 2])
def test_a_flexible_shop_is_proved_with_stays(threads):
    """A stays on M1 and ends at 2 + 3 + 4. B is fetched at 4, and ends on M2 at 4 + 2 + 3."""
    pytest.importorskip("ortools")
    either = {"machines": [[1, 4], [2, 3]]}
    jobs = [{"name": "A", "route": [[1, 3], either]}, {"name": "B", "route": [either]}]
    travel = [[0, 2, 2], [2, 0, 2], [2, 2, 0]]
    shop = Instance.from_dict({"travel": travel, "jobs": jobs, "stay_at_station": True})
    result = solve(shop, no_return=True, threads=threads)
    assert (result.status, result.makespan, len(result.schedule.trips)) == ("optimal", 9, 2)


def test_the_cost_under_the_rules_is_left_out_unless_they_had_their_share(monkeypatch):
    shop = fmsenv.load("BU74", copies=6)
    monkeypatch.setattr("agents.free.search._BRIEF_RULES_SECONDS", 0.01)
    assert solve(shop, time_limit=0.3).rules_cost is None
    monkeypatch.setattr("agents.free.search._BRIEF_RULES_SECONDS", 1)
    result = solve(shop, time_limit=0.3)
    assert result.rules_cost >= result.cost
