import gc
import math

import numpy as np
import pytest

import fmsenv
from fmsenv import Instance, InstanceError
from fmsenv.simulation import simulator
from fmsenv.simulation.schedule import describe_deadlock
from tests.support import reference, simpy_model
from tests.support.enumeration import all_sequences, best_completion
from tests.support.shops import awkward_shop, shuffled

IN_TURN = ["G1", "G2", "G3", "G4", "G5"] * 2


def shop(travel, routes, count=1, **settings):
    jobs = [{"name": name, "count": count, "route": route} for name, route in routes.items()]
    return Instance.from_dict({"travel": travel, "jobs": jobs, **settings})


def test_a_schedule_worked_by_hand():
    instance = shop(
        [[0, 2], [3, 0]], {"A": [[1, 10]]}, count=2, load_time=1, unload_time=1, vehicle_start=1
    )
    schedule = fmsenv.simulate(instance, ["A", "A"])
    assert schedule.trips == [
        (0, 0, 0, 1, 0, 1, 0, 3, 4, 6, 7),
        (0, 1, 0, 1, 1, 0, 17, 17, 18, 21, 22),
        (1, 0, 0, 1, 0, 1, 7, 10, 11, 13, 14),
        (1, 1, 0, 0, 1, 0, 27, 29, 30, 33, 34),
    ]
    assert schedule.operations == [(0, 0, 1, 7, 17, 17), (1, 0, 1, 17, 27, 27)]
    assert (schedule.makespan, schedule.entry_dates) == (34, [4, 11])
    assert schedule.blocked == schedule.deadlock == []


def test_the_reference_cases():
    cases = reference.cases()
    assert len(cases) == 120
    for instance, sequence, makespan, entry_dates in cases:
        schedule = fmsenv.simulate(instance, sequence)
        assert (schedule.makespan, schedule.entry_dates) == (makespan, entry_dates), instance


def test_the_simpy_model_gives_the_reference_cases_too():
    for instance, sequence, makespan, entry_dates in reference.cases():
        names = [job.name for job in instance.jobs]
        found, trips, *_ = simpy_model.play(instance, map(names.index, sequence))
        assert (found, [trip[8] for trip in trips if trip[1] == 0]) == (makespan, entry_dates)


@pytest.mark.parametrize("max_total", [6, 15])
def test_the_kernel_equals_the_simpy_model(max_total):
    deadlocks = blocked = 0
    for seed in range(400):
        instance = awkward_shop(seed, max_total)
        sequence = shuffled(instance, seed)
        schedule = fmsenv.simulate(instance, sequence)
        expected = simpy_model.play(instance, sequence)
        assert (schedule.makespan, schedule.trips, schedule.operations) == expected[:3], seed
        deadlocks += schedule.makespan is None
        blocked += bool(schedule.blocked) and schedule.makespan is not None
    assert deadlocks > 40 and blocked > 40, "the shops are not awkward enough"


def test_makespans_equals_the_simpy_model_row_by_row():
    for seed in range(60):
        instance = awkward_shop(seed)
        rows = [shuffled(instance, row) for row in range(5)]
        expected = [simpy_model.Shop(instance, row).run() for row in rows]
        found = fmsenv.makespans(instance, rows).tolist()
        assert found == [math.inf if value is None else value for value in expected], seed


def test_enumeration_finds_the_known_optima():
    assert len(all_sequences(fmsenv.load("EX11"))) == math.factorial(10) // 2**5
    assert best_completion(fmsenv.load("EX11")) == 496
    for trap in reference.traps():
        assert best_completion(trap.instance, trap.prefix) == trap.best_completion


def test_makespans_takes_any_layout_of_whole_numbers():
    rows = all_sequences(fmsenv.load("EX11"))[::5000]
    expected = [fmsenv.simulate("EX11", row).makespan for row in rows]
    frozen = rows.copy()
    frozen.flags.writeable = False
    for given in rows.tolist(), rows.astype(np.uint8), np.asfortranarray(rows), frozen:
        assert fmsenv.makespans("EX11", given).tolist() == expected
    assert fmsenv.makespans("EX11", []).shape == (0,)


def test_decimal_times_tie_exactly():
    # Both are ready at 0.3, so A's lower station wins. In floats, 0.1 + 0.2 would be later.
    loaded, routes = [[0, 0.1, 0], [1, 0, 0], [1, 0, 0]], {"A": [[1, 0.2]], "B": [[2, 0.3]]}
    instance = shop([[0] * 3] * 3, routes, loaded_travel=loaded)
    schedule = fmsenv.simulate(instance, ["B", "A"])
    assert [operation.ready for operation in schedule.operations] == [0.3, 0.3]
    assert [trip.sent for trip in schedule.trips if trip.target == 0] == [1.3, 0.3]


def test_the_longest_times_keep_their_thousandths():
    instance = shop([[0, 0.001], [0, 0]], {"A": [[1, 999_999_999.999]]}, count=900)
    assert fmsenv.simulate(instance, [0] * 900).makespan == 899_999_999_999.102
    assert fmsenv.makespans(instance, [[0] * 900]).tolist() == [899_999_999_999.102]


def test_a_shop_in_which_nothing_takes_time():
    instance = shop([[0, 0], [0, 0]], {"A": [[1, 0], [1, 0]]}, count=3, vehicles=2)
    assert fmsenv.simulate(instance, [0, 0, 0]).makespan == 0


def test_a_deadlock_names_its_ring():
    routes = {"A": [[1, 1], [2, 1]], "B": [[2, 1], [1, 1]]}
    travel = [[0, 1, 1], [1, 0, 1], [1, 1, 0]]
    instance = shop(travel, routes, count=4, input_capacity=1, output_capacity=1)
    schedule = fmsenv.simulate(instance, ["A", "B"] * 4)
    assert schedule.makespan is None
    assert schedule.deadlock == [(0, 1, 2), (1, 2, 1)]
    assert len(schedule.entry_dates) == 6
    assert [(spell.job, spell.end) for spell in schedule.blocked] == [(2, None), (3, None)]
    assert describe_deadlock(schedule) == (
        'Deadlock: job 1 ("A") at "M1" waits for room at "M2"; '
        'job 2 ("B") at "M2" waits for room at "M1".'
    )
    assert fmsenv.simulate(instance.replace(max_jobs=5), ["A", "B"] * 4).makespan is not None


def test_a_station_can_wait_for_itself():
    instance = shop(
        [[0, 1], [1, 0]], {"A": [[1, 1], [1, 1]]}, count=3, input_capacity=1, output_capacity=1
    )
    assert fmsenv.simulate(instance, [0, 0, 0]).deadlock == [(0, 1, 1)]


def test_a_prefix_run_alone_can_take_longer_than_its_completion():
    trap = reference.traps()[0]
    alone = simulator.record(trap.instance, np.array([1, 2, 0]))
    assert alone.sequence == trap.prefix
    assert alone.makespan == trap.its_value > trap.best_completion


@pytest.mark.parametrize(
    ("sequence", "message"),
    [
        (IN_TURN[:-1], 'has 9 jobs, but the order book has 10. Missing: 1 of "G5"'),
        ([], "has 0 jobs"),
        ([*IN_TURN, "G1"], 'position 11: one "G1" too many'),
        (["g1", *IN_TURN[1:]], 'position 1: unknown job type "g1". Did you mean "G1"'),
        ([5], "index from 0 to 4"),
        ([-1], "index from 0 to 4"),
        ([0.0], "index from 0 to 4"),
        ([True], "index from 0 to 4"),
        ([["G1"]], "unknown job type"),
        ("G1,G2", "expected a list"),
        (None, "expected a list"),
        (np.array(3), "expected a list"),
    ],
)
def test_bad_sequences_are_refused(sequence, message):
    with pytest.raises(InstanceError, match=message):
        fmsenv.simulate("EX11", sequence)


@pytest.mark.parametrize("collects", [False, True])
def test_recording_leaves_the_garbage_collector_as_it_was(collects):
    gc.enable() if collects else gc.disable()
    try:
        fmsenv.simulate("EX11", IN_TURN)
        assert gc.isenabled() == collects
    finally:
        gc.enable()


GOOD_ROW = [0, 1, 2, 3, 4] * 2


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (GOOD_ROW, r"shape \(batch, 10\)"),
        ([GOOD_ROW[1:]], r"shape \(1, 9\)"),
        ([GOOD_ROW, GOOD_ROW[1:]], "different lengths"),
        ([IN_TURN], "expected type indices"),
        (np.array([GOOD_ROW], dtype=float), "float64"),
        (None, "expected type indices"),
        ([GOOD_ROW, [0] * 10], r'sequences\[1\], position 3: one "G1" too many'),
        ([[-1, *GOOD_ROW[1:]]], r"sequences\[0\], position 1: unknown job type -1"),
        ([[2**40, *GOOD_ROW[1:]]], "unknown job type"),
    ],
)
def test_bad_batches_are_refused(rows, message):
    with pytest.raises(InstanceError, match=message):
        fmsenv.makespans("EX11", rows)
