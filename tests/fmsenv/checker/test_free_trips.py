"""The checker's free mode, on schedules that are written by hand."""

import dataclasses

import pytest

from fmsenv import Instance, check
from fmsenv.checker import ScheduleError
from fmsenv.simulation.schedule import Operation, Schedule, Setup, Trip, blocked_spells

pytestmark = pytest.mark.filterwarnings("ignore::fmsenv.InstanceWarning")
A, B = {"name": "A", "route": [[1, 2]]}, {"name": "B", "route": [[1, 3]]}


def shop(**changes):
    return Instance.from_dict({"travel": [[0, 1], [1, 0]], "jobs": [A, B], "vehicles": 2} | changes)


def schedule(instance, *jobs, no_return=False):
    """Job k has vehicle k to itself, and is (load, taken, started, ready, load for the exit)."""
    trips, operations, setups, loading = [], [], [], instance.load_time
    for job, (load, taken, started, ready, home) in enumerate(jobs):
        for step, start in enumerate([load] if no_return else [load, home]):
            times = start, start, start + loading, start + loading + 1, start + loading + 1
            trips.append(Trip(job, step, job, step, step, 1 - step, *times))
        end = started + instance.jobs[job].steps[0].options[0].time
        operations.append(Operation(job, 0, 1, started, end, ready))
        setups += [Setup(job, 0, 1, taken, started, started - taken)] * (started != taken)
    return Schedule(
        instance=instance,
        sequence=[job.name for job in instance.jobs],
        makespan=max(o.end for o in operations) if no_return else max(t.unload_end for t in trips),
        entry_dates=[trip.load_end for trip in trips if trip.step == 0],
        trips=trips,
        operations=operations,
        blocked=blocked_spells(operations),
        deadlock=[],
        setups=setups,
        free=True,
        no_return=no_return,
    )


OVERTAKING = (0, 6, 6, 8, 9), (1, 3, 3, 6, 10)  # B passes A, and the machine idles at first


def test_idling_and_overtaking_are_allowed_only_with_free_trips():
    check(free := schedule(shop(), *OVERTAKING))
    with pytest.raises(ScheduleError):
        check(dataclasses.replace(free, free=False))


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({"input_capacity": 1}, "input buffer"),
        ({"output_capacity": 1}, "output buffer"),
        ({"max_jobs": 1}, "max_jobs"),
        ({"vehicles": 1}, "vehicle"),
        ({"vehicle_start": 1}, "was not waiting"),
        ({"travel": [[0, 2], [1, 0]]}, "loaded drive"),
        ({"jobs": [A, B | {"release": 2}]}, "before the release"),
        ({"jobs": [A, B | {"route": [[1, 3, 1]]}]}, "set-up"),
        ({"jobs": [A, B | {"route": [[1, 3], [1, 1]]}]}, "not on the route"),
        ({"outages": [{"station": 1, "from": 4, "to": 5}]}, "should take 3, outages aside"),
        ({"outages": [{"vehicle": 2, "from": 10, "to": 11}]}, "vehicle 2 sets off at 10"),
        ({"jobs": [A, B | {"waits_at": 1}]}, 'fetched from "L/U", but lies at "M1"'),
    ],
)
def test_a_schedule_does_not_suit_another_shop(changes, fault):
    with pytest.raises(ScheduleError, match=fault):
        check(schedule(shop(**changes), *OVERTAKING))


@pytest.mark.parametrize(
    ("jobs", "fault"),
    [
        ([(0, 1, 1, 3, 3), (0, 2, 2, 5, 5)], "machine"),
        ([(0, 1, 1, 4, 4), (0, 3, 3, 6, 6)], "machine"),
        ([(0, 0, 0, 2, 3), (0, 3, 3, 6, 6)], "before it arrives"),
        ([(0, 1, 1, 3, 2), (0, 3, 3, 6, 6)], "before it is ready"),
        ([(0, 1, 2, 4, 4), (0, 4, 4, 7, 7)], "set-up"),
        ([(1, 4, 4, 6, 6), (0, 1, 1, 4, 4)], "order of their entry dates"),
    ],
)
def test_wrong_times(jobs, fault):
    with pytest.raises(ScheduleError, match=fault):
        check(schedule(shop(), *jobs))


@pytest.mark.parametrize("change", [{"makespan": 10}, {"entry_dates": [0, 0]}, {"no_return": True}])
def test_a_wrong_summary(change):
    with pytest.raises(ScheduleError):
        check(dataclasses.replace(schedule(shop(), *OVERTAKING), **change))


def test_a_span_holds_its_start_and_not_its_end():
    check(schedule(shop(input_capacity=1, output_capacity=1), (0, 5, 5, 7, 7), (1, 2, 2, 5, 9)))
    check(schedule(shop(max_jobs=1), (0, 1, 1, 3, 3), (4, 5, 5, 8, 8)))
    with pytest.raises(ScheduleError, match="output buffer"):  # a place is kept while loading
        check(schedule(shop(output_capacity=1, load_time=1), (0, 5, 5, 7, 7), (0, 2, 2, 5, 7)))


def test_with_no_return_a_job_is_gone_at_the_end_of_its_processing():
    check(schedule(shop(max_jobs=1), (0, 1, 1, 3, None), (3, 4, 4, 7, None), no_return=True))
    with pytest.raises(ScheduleError, match="ready when done"):
        check(schedule(shop(), (0, 1, 1, 4, None), (3, 4, 4, 7, None), no_return=True))


def test_jobs_of_one_instant_need_one_order_that_explains_all_their_setups():
    def jobs(*changeovers):
        types = [{"name": name, "family": name, "route": [[1, 0]]} for name in "abc"]
        entries = [{"from": a, "to": b, "time": 5} for a, b in changeovers]
        return schedule(shop(jobs=types, changeovers=entries, vehicles=3), *[(0, 1, 1, 1, 1)] * 3)

    check(jobs("ab", "bc", "ac", "ca"))  # c, b, a
    with pytest.raises(ScheduleError, match="set-up"):  # b and c can each follow only a
        check(jobs("bc", "cb", "ba", "ca"))


def test_many_families_without_setups_can_pass_in_one_instant():
    types = [{"name": f"J{number}", "route": [[1, 0]]} for number in range(30)]
    instance = shop(jobs=[*types, B | {"route": [[1, 3, 1]]}], vehicles=31)
    check(schedule(instance, *[(0, 1, 1, 1, 1)] * 30, (0, 1, 2, 5, 5)))


def test_a_vehicle_may_set_off_early_and_wait_even_through_its_outage():
    planned = schedule(shop(outages=[{"vehicle": 2, "from": 5, "to": 20}]), *OVERTAKING)
    planned.trips[3] = planned.trips[3]._replace(sent=4)
    check(planned)


def test_work_goes_on_after_an_outage_and_a_setup_may_end_as_one_begins():
    instance = shop(jobs=[A | {"route": [[1, 2, 1]]}], outages=[{"station": 1, "from": 2, "to": 5}])
    planned = schedule(instance, (0, 1, 5, 7, 7))
    for start in 2, 5:
        planned.setups[0] = Setup(0, 0, 1, 1, 2, 1)
        planned.operations[0] = Operation(0, 0, 1, start, 7, 7)
        check(planned)


def staying(**changes):
    """A has two steps on the machine, and B comes between them."""
    instance = shop(jobs=[A | {"route": [[1, 2], [1, 2]]}, B], stay_at_station=True)
    trips = [Trip(job, 0, job, 0, 0, 1, 0, 0, 0, 1, 1) for job in range(2)]
    operations = [
        Operation(0, 0, 1, 1, 3, 3),
        Operation(0, 1, 1, 7, 9, 9),
        Operation(1, 0, 1, 4, 7, 7),
    ]
    rows = [0, 0], trips, operations, [], []
    return Schedule(instance.replace(**changes), ["A", "B"], 9, *rows, free=True, no_return=True)


def test_a_job_that_stays_goes_back_to_the_input_buffer():
    check(staying(input_capacity=2))
    with pytest.raises(ScheduleError, match=r"input buffer: .* at 3: job 2 .* and job 1 "):
        check(staying(input_capacity=1))
    with pytest.raises(ScheduleError, match="step 2: no trip takes it there"):
        check(staying(stay_at_station=False))


def test_with_no_return_a_job_with_no_steps_left_is_complete_at_its_release():
    done = {"name": "B", "route": [], "waits_at": 1, "release": 20}
    planned = schedule(shop(jobs=[A]), (0, 1, 1, 3, None), no_return=True)
    planned = dataclasses.replace(planned, instance=shop(jobs=[A, done]), sequence=["A", "B"])
    with pytest.raises(ScheduleError, match="last job leaves at 20"):
        check(planned)
    check(whole := dataclasses.replace(planned, makespan=20))
    assert whole.completions == [3, 20]
