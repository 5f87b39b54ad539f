from collections import Counter

import pytest

import fmsenv
from fmsenv.show import time_use
from fmsenv.show.analysis.bottleneck import describe_bottleneck
from fmsenv.show.analysis.lanes import end_of, lanes_of
from fmsenv.show.analysis.usage import jobs_inside, load_of
from fmsenv.show.report.replay import stays_of
from tests.support import plans, schedules
from tests.support.shops import awkward_shop, chance_shop, floor_shop, shuffled, wider_shop


def test_time_use_by_hand():
    saw, vehicle = time_use(schedules.by_hand())
    assert saw == ("Saw", "machine", 3 / 26, {"processing": 3, "blocked": 8.5, "idle": 14.5})
    assert vehicle.times == {"loaded": 12, "handling": 6, "empty": 8, "idle": 0}
    assert vehicle.utilisation == 1


def test_a_deadlock_counts_until_the_shop_stops():
    first, second, _ = time_use(schedules.deadlocked())
    assert first.times == {"processing": 10, "blocked": 2, "idle": 1}
    assert second.times == {"processing": 10, "blocked": 0, "idle": 3}


def test_jobs_inside_by_hand():
    assert jobs_inside(schedules.by_hand()) == [(0, 1), (3, 2), (8, 3), (16, 2), (21, 1), (26, 0)]


def test_set_ups_and_outages_by_hand():
    paint, _ = time_use(plans.paint_shop())
    times = {"processing": 70, "setup": 50, "blocked": 0, "outage": 10, "idle": 30}
    assert paint == ("Paint", "machine", 0.75, times)


@pytest.mark.parametrize("shop", [awkward_shop, wider_shop, chance_shop, floor_shop])
@pytest.mark.parametrize("seed", range(90))
def test_time_and_jobs_are_all_accounted_for(seed, shop):
    instance = shop(seed, max_total=14)
    schedule = fmsenv.simulate(instance, shuffled(instance, seed), scenario=seed)
    uses, end = time_use(schedule), end_of(schedule)
    for use in uses:
        assert min(use.times.values()) >= 0 and 0 <= use.utilisation <= 1
        assert sum(use.times.values()) == pytest.approx(end)
    if schedule.makespan is not None:
        work = Counter()
        steps = {job.name: job.steps for job in instance.jobs}
        for job, step, station, *_ in schedule.operations:
            options = steps[schedule.sequence[job]][step].options
            work[instance.stations[station]] += next(
                o.time for o in options if o.station == station
            )
        for use in uses[: -instance.vehicles]:
            assert instance.variability or use.times["processing"] == pytest.approx(work[use.name])
        for activity, records in (("setup", schedule.setups), ("repair", schedule.repairs)):
            spent = sum(use.times.get(activity, 0) for use in uses)
            assert spent == pytest.approx(sum(record.time for record in records))
    for lane, use in zip(lanes_of(schedule, end), uses, strict=True):
        assert (lane.spells["start"][1:] >= lane.spells["end"][:-1]).all()
        assert load_of(lane, end, 7).mean() == pytest.approx(use.utilisation)
    assert describe_bottleneck(schedule, uses).endswith(".")

    places = [place for station in stays_of(schedule) for place in station]
    for now, inside in jobs_inside(schedule):
        assert inside <= (instance.max_jobs or inside)
        stored = [
            job
            for place in places
            for job, start, until in place
            if start <= now and (until is None or now < until)
        ]
        carried = [
            trip.job
            for trip in schedule.trips
            if (trip.load_end if trip.step else trip.sent) <= now < trip.unload_end
        ]
        assert len({*stored, *carried}) == len(stored + carried) == inside


def line(times, **changes):
    size = len(times) + 1
    shop = {
        "travel": [[int(a != b) for b in range(size)] for a in range(size)],
        "jobs": [{"name": "A", "count": 10, "route": list(enumerate(times, start=1))}],
    }
    return schedules.taken_in_turn(fmsenv.Instance.from_dict(shop | changes))


@pytest.mark.parametrize(
    ("schedule", "expected"),
    [
        (schedules.by_hand, "is the vehicle, which works 100.0% of the time (30.8% driving empty)"),
        (lambda: line([0, 0], vehicles=2), "bottleneck is the fleet of 2 vehicles"),
        (lambda: line([5, 50]), 'bottleneck is the machine "M2"'),
        (lambda: line([9, 9, 9], max_jobs=1), "limit of 1 job inside, which keeps a job out 90.0%"),
        (lambda: line([50] * 12, vehicles=4), "no clear bottleneck"),
        (plans.paint_shop, "75.0% of the time (31.2% setting up) and is out of service for 6.2%"),
        (schedules.instantaneous, "nothing takes any time"),
        (schedules.deadlocked, 'job 1 ("A") at "M1" waits for room at "M2"'),
    ],
)
def test_bottleneck(schedule, expected):
    shown = schedule()
    assert expected in describe_bottleneck(shown, time_use(shown))
