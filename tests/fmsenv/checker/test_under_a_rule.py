"""Every schedule that the tests record is checked, so these are about what must be rejected."""

import ast
import random
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import fmsenv
from fmsenv import Instance, ScheduleError, checker
from fmsenv.simulation import log, simulator
from fmsenv.simulation.schedule import BlockedSpell, Operation, Schedule, Trip, Wait
from tests.support import simpy_model
from tests.support.shops import awkward_shop, chance_shop, floor_shop, shuffled, wider_shop

TRAVEL = [[0, 1, 1], [1, 0, 1], [1, 1, 0]]


@pytest.fixture(scope="module")
def paper():
    return fmsenv.simulate("EX11", [0, 1, 2, 3, 4] * 2)


@pytest.fixture(scope="module")
def stuck():
    jobs = [
        {"name": "A", "count": 4, "route": [[1, 1], [2, 1]]},
        {"name": "B", "count": 4, "route": [[2, 1], [1, 1]]},
    ]
    instance = Instance(travel=TRAVEL, jobs=jobs, input_capacity=1, output_capacity=1)
    return fmsenv.simulate(instance, ["A", "B"] * 4)


def rejects(schedule, message=None):
    with pytest.raises(ScheduleError, match=message):
        fmsenv.check(schedule)


def edited(schedule, table, index, **fields):
    rows = list(getattr(schedule, table))
    rows[index] = rows[index]._replace(**fields)
    return replace(schedule, **{table: rows})


def in_shop(schedule, **changes):
    return replace(schedule, instance=schedule.instance.replace(**changes))


def by_hand(*jobs, **settings):
    """One machine, drives of 1 and processing of 5. Each job has a vehicle that waits for it, and
    is given as (sent for at L/U, started, ready, sent for at the machine)."""
    count = len(jobs)
    order_book = [{"name": "A", "count": count, "route": [[1, 5]]}]
    instance = Instance(travel=[[0, 1], [1, 0]], jobs=order_book, vehicles=count, **settings)
    trips, operations = [], []
    for job, (enter, start, ready, leave) in enumerate(jobs):
        trips.append(Trip(job, 0, job, 0, 0, 1, enter, enter, enter, enter + 1, enter + 1))
        trips.append(Trip(job, 1, job, 1, 1, 0, leave, leave, leave, leave + 1, leave + 1))
        operations.append(Operation(job, 0, 1, start, start + 5, ready))
    blocked = [BlockedSpell(o.job, 1, o.end, o.ready) for o in operations if o.ready != o.end]
    makespan, entries = max(trip.unload_end for trip in trips), [job[0] for job in jobs]
    return Schedule(instance, ["A"] * count, makespan, entries, trips, operations, blocked, [])


def test_it_imports_nothing_of_the_simulator():
    tree = ast.parse(
        "".join(path.read_text() for path in Path(checker.__file__).parent.glob("*.py"))
    )
    modules = {node.module for node in ast.walk(tree) if isinstance(node, ast.ImportFrom)}
    ours = {module.split(".")[1] for module in modules if module.startswith("fmsenv")}
    assert ours == {"checker", "errors", "shop", "simulation"}
    assert {module for module in modules if "simulation" in module} == {
        "fmsenv.simulation.schedule"
    }


def test_it_sees_every_schedule_that_a_test_records(monkeypatch):
    monkeypatch.setattr(log, "Schedule", lambda *a, **kw: replace(Schedule(*a, **kw), makespan=1))
    with pytest.raises(pytest.fail.Exception, match="Impossible schedule"):
        fmsenv.simulate("EX11", [0, 1, 2, 3, 4] * 2)


def test_it_accepts_possible_schedules_that_no_rule_would_make():
    fmsenv.check(by_hand((0, 1, 6, 20), (3, 6, 11, 30)))
    fmsenv.check(by_hand((0, 1, 6, 20), (3, 6, 20, 30), output_capacity=1, max_jobs=2))


@pytest.mark.parametrize(
    ("jobs", "settings", "message"),
    [
        ([(0, 1, 6, 6), (1, 5, 10, 10)], {}, "machine: has more than 1"),
        ([(0, 1, 8, 8), (1, 6, 11, 11)], {}, "machine: has more than 1"),
        ([(0, 1, 6, 6), (1, 11, 16, 16), (2, 6, 11, 11)], {}, "job 3 .* overtakes job 2"),
        ([(0, 1, 6, 20), (1, 6, 11, 12)], {}, "job 2 .* overtakes job 1"),
        ([(0, 1, 6, 6), (1, 6, 11, 11), (5.5, 11, 16, 16)], {"input_capacity": 1}, "input buffer"),
        ([(0, 1, 6, 11.001), (1, 6, 11, 12)], {"output_capacity": 1}, "output buffer"),
        ([(0, 1, 6, 6), (6.999, 7.999, 12.999, 13)], {"max_jobs": 1}, "max_jobs"),
        ([(0, 1, 7, 7)], {}, "blocked although"),
        ([(0, 1, 6, 20), (1, 6, 21, 30)], {"output_capacity": 1}, "blocked although"),
        ([(0, 2, 7, 7)], {}, "waits although the machine is empty"),
        ([(0, 0.5, 5.5, 6)], {}, "takes it at 0.5, before it arrives at 1"),
        ([(0, 1, 5, 6)], {}, "before it is done at 6"),
        ([(0, 1, 6, 5)], {}, "fetched at 5, before it is ready at 6"),
        ([(1, 6, 11, 11), (0, 1, 6, 6)], {}, "job 2 .* is sent for before job 1"),
        ([(-1, 0, 5, 5)], {}, "not a time"),
    ],
)
def test_it_rejects_each_broken_rule_of_the_shop(jobs, settings, message):
    rejects(by_hand(*jobs, **settings), message)


def test_it_rejects_what_does_not_fit_the_instance(paper):
    slower = [[2 * time for time in row] for row in paper.instance.travel]
    rejects(in_shop(paper, travel=slower), "empty drive should take")
    rejects(in_shop(paper, loaded_travel=slower), "loaded drive should take")
    rejects(in_shop(paper, load_time=1.001), "the loading should take 1.001")
    rejects(in_shop(paper, unload_time=0), "the unloading should take 0")
    rejects(in_shop(paper, vehicle_start=0), "not waiting")
    rejects(in_shop(paper, copies=3), 'has 2 of "G1", but the order book has 3')
    rejects(replace(paper, sequence=["G9", *paper.sequence[1:]]), 'has 1 of "G9"')
    rejects(replace(paper, sequence=paper.sequence[::-1]), "its route has 2 step")
    rejects(edited(paper, "trips", 0, vehicle=1), "does not have")
    rejects(edited(paper, "operations", 0, station=2), 'processed at "M2", but is at "M1"')
    rejects(edited(paper, "operations", 0, end=paper.operations[0].end - 1), "should take 8")


def test_it_rejects_wrong_summaries(paper, stuck):
    rejects(replace(paper, makespan=568), "last job leaves at 569")
    rejects(replace(paper, makespan=None), "last job leaves at 569")
    rejects(replace(paper, makespan=float("nan")), "not a time")
    rejects(replace(paper, makespan=569.0001), "not a time")
    rejects(replace(stuck, makespan=100), "jobs are unfinished")
    rejects(replace(paper, entry_dates=paper.entry_dates[:-1]), "entry_dates")
    rejects(replace(stuck, blocked=[]), "blocked")
    rejects(replace(paper, blocked=stuck.blocked), "blocked")


def test_it_rejects_a_vehicle_on_two_trips_at_once():
    schedule = by_hand((0, 1, 6, 6), (0.5, 6, 11, 11))
    rejects(edited(schedule, "trips", 2, vehicle=0), "vehicle 1: makes two trips at once")


def test_trips_that_take_no_time_must_still_chain_up():
    jobs = [{"name": "A", "route": [[1, 0], [2, 0]]}]
    schedule = fmsenv.simulate(Instance(travel=[[0] * 4] * 4, jobs=jobs), ["A"])
    rejects(edited(schedule, "trips", 1, origin=3), "not waiting")
    rejects(edited(schedule, "trips", 0, origin=1), "not waiting")
    rejects(in_shop(schedule, vehicle_start=3), "not waiting")  # a round trip, but elsewhere


def test_a_job_that_takes_no_time_still_needs_the_machine():
    schedule = by_hand((0, 1, 6, 6), (1, 2, 2, 2))
    jobs = [{"name": "A", "route": [[1, 5]]}, {"name": "B", "route": [[1, 0]]}]
    schedule = replace(in_shop(schedule, jobs=jobs), sequence=["A", "B"], blocked=[])
    rejects(edited(schedule, "operations", 1, end=2), "machine: has more than 1")


def test_it_rejects_a_false_deadlock(paper, stuck):
    rejects(replace(paper, deadlock=stuck.deadlock), "every job is finished")
    rejects(in_shop(stuck, input_capacity=[1, 2]), "job 1 .* can still move")
    rejects(replace(stuck, deadlock=[]), "not a ring")
    rejects(replace(stuck, deadlock=stuck.deadlock[:1]), "not a ring")
    rejects(replace(stuck, deadlock=[Wait(2, 1, 2), Wait(1, 2, 1)]), "not a ring")
    nothing = {"entry_dates": [], "trips": [], "operations": [], "blocked": []}
    rejects(replace(stuck, **nothing), "job 1 .* can still move")


def test_a_prefix_passes_only_as_partial():
    schedule = simulator.record(fmsenv.load("EX11"), np.array([0, 1]))
    fmsenv.check(schedule, partial=True)
    rejects(schedule, "order book")


def test_it_rejects_any_one_changed_time_and_any_lost_or_doubled_record():
    for seed in range(200):
        rng, instance = random.Random(seed), awkward_shop(seed)
        schedule = fmsenv.simulate(instance, shuffled(instance, seed))
        for table, times in ("trips", Trip._fields[6:]), ("operations", Operation._fields[3:]):
            rows = getattr(schedule, table)
            index, field = rng.randrange(len(rows)), rng.choice(times)
            moved = round((getattr(rows[index], field) or 0) + rng.choice((-0.001, 0.001, 1)), 3)
            rejects(edited(schedule, table, index, **{field: moved}))
            rejects(replace(schedule, **{table: rows[:index] + rows[index + 1 :]}))
            rejects(replace(schedule, **{table: rows[: index + 1] + rows[index:]}))


def test_it_rejects_each_broken_rule_of_the_wider_shop():
    either = {"machines": [[1, 5, 2], [2, 50]], "family": "red"}
    jobs = [{"name": "A", "route": [either]}, {"name": "B", "family": "blue", "route": [[1, 5, 3]]}]
    entry = {"from": "red", "to": "blue", "time": 7}
    instance = Instance(TRAVEL, jobs, changeovers=[entry])
    schedule = fmsenv.simulate(instance, ["A", "B"])
    assert schedule.setups == [(0, 0, 1, 1, 3, 2), (1, 0, 1, 8, 15, 7)]
    rejects(in_shop(schedule, changeovers=[]), "should have 3")
    rejects(in_shop(schedule, changeovers=[entry, entry | {"station": 1, "time": 4}]), "have 4")
    rejects(
        in_shop(schedule, changeovers=[], jobs=[jobs[0], jobs[1] | {"family": "red"}]), "have 0"
    )
    rejects(in_shop(schedule, jobs=[jobs[0], jobs[1] | {"release": 2}]), "before the release")
    for start, message in (0, "in an outage"), (2, "work between"), (4, "should take 5"):
        rejects(
            in_shop(schedule, outages=[{"station": 1, "from": start, "to": start + 1}]), message
        )
    plain = [{"name": name, "route": [[1, 5]]} for name in "AB"]
    rejects(in_shop(schedule, jobs=plain, changeovers=[], exit_station=2), "not on the route")


def test_it_rejects_any_change_to_the_work_of_a_wider_shop():
    for seed in range(200):
        rng, instance = random.Random(seed), wider_shop(seed, features=["setups", "outages"])
        schedule = fmsenv.simulate(instance, shuffled(instance, seed))
        for table in "setups", "operations":
            if rows := getattr(schedule, table):
                index = rng.randrange(len(rows))
                end = round(rows[index].end + rng.choice((-0.001, 0.001, 1)), 3)
                rejects(edited(schedule, table, index, end=end))
                rejects(replace(schedule, **{table: rows[:index] + rows[index + 1 :]}))
                rejects(replace(schedule, **{table: rows[: index + 1] + rows[index:]}))


def test_it_accepts_the_simpy_models_floor_shops_also_as_free_and_rejects_any_change():
    for seed in range(80):
        rng, scenario = random.Random(seed), seed if seed % 4 == 0 else None
        instance = floor_shop(seed)
        if scenario is not None and "hours" not in instance.features:
            instance = chance_shop(seed, draw=floor_shop)
        if not (schedule := simpy_model.schedule(instance, shuffled(instance, seed), scenario)):
            continue
        for version in schedule, replace(schedule, free=True):
            fmsenv.check(version)
            for table, end in ("trips", "unload_end"), ("operations", "end"), ("setups", "time"):
                if rows := getattr(version, table):
                    index = rng.randrange(len(rows))
                    moved = round(getattr(rows[index], end) + rng.choice((-0.001, 0.001)), 3)
                    rejects(edited(version, table, index, **{end: moved}))
                    rejects(replace(version, **{table: rows[:index] + rows[index + 1 :]}))


def test_it_rejects_each_broken_rule_of_the_floor():
    twice = {"name": "A", "route": [[1, 5, 2], {"machines": [[1, 5, 3], [2, 1]]}], "waits_at": 1}
    instance = Instance(TRAVEL, [twice], stay_at_station=True)
    schedule = simpy_model.schedule(instance, [0])
    assert schedule.setups == [(0, 0, 1, 1, 3, 2), (0, 1, 1, 8, 11, 3)]
    assert [trip.step for trip in schedule.trips] == [0, 2]
    fmsenv.check(schedule)
    rejects(in_shop(schedule, stay_at_station=False), "step 2: no trip takes it there")
    rejects(in_shop(schedule, jobs=[twice | {"waits_at": 2}]), 'but lies at "M2"')
    alike = in_shop(schedule, jobs=[twice | {"family": "x"}])
    rejects(alike, "step 2: .* set-up of 3, but should have 0")
    alike = replace(alike, setups=alike.setups[:1])
    late = edited(alike, "operations", 1, start=11)
    rejects(late, "stays on the machine, so work goes on at 8, not 11")
    rejects(in_shop(schedule, outages=[{"vehicle": 1, "from": 16, "to": 17}]), "out of service")
    carried = simpy_model.schedule(instance.replace(stay_at_station=False), [0])
    rejects(replace(carried, instance=instance), 'stay_at_station keeps it at "M1"')
    once = Instance(TRAVEL, [{"name": "A", "route": [[1, 5, 2]], "family": "x"}])
    set_up = in_shop(simpy_model.schedule(once, [0]), set_up_for=[{"station": 1, "family": "x"}])
    rejects(set_up, "should have 0")
