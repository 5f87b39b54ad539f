import json
import random
from collections import Counter
from dataclasses import replace
from datetime import date, datetime

import pytest

import fmsenv
from fmsenv import Instance, InstanceError
from tests.support import simpy_model
from tests.support.shops import floor_shop, shuffled

pytestmark = pytest.mark.filterwarnings("ignore::fmsenv.InstanceWarning")
WEEK = [{"days": ["Mon", "Tue", "Wed", "Thu", "Fri"], "from": "06:00", "to": "14:00"}]


def played(**changes):
    """Every drive takes 2, and each job has a vehicle of its own.

    job  to Saw  on Saw          to Mill  on Mill  to L/U
    1    0-2     set-up 2-5, -15 15-17    17-27    27-29
    2    0-2     15-25           25-27    27-37    37-39
    """
    job = {"name": "Shaft", "count": 2, "due": 30, "route": [["Saw", 10, 3], ["Mill", 10]]}
    shop = {
        "stations": ["L/U", "Saw", "Mill"],
        "travel": [[0, 0, 0]] * 3,
        "loaded_travel": [[0, 2, 2], [2, 0, 2], [2, 2, 0]],
        "jobs": [job | {"operations": ["10", "20"]} | changes.pop("job", {})],
        "vehicles": 2,
    }
    return simpy_model.schedule(Instance.from_dict(shop | changes), [0, 0])


@pytest.mark.parametrize(
    ("t", "jobs", "outages", "families"),
    [
        (0, [(None, 2, 0, 2)], [], 0),
        (1, [(1, 2, 1, 2)], [], 0),
        (2, [(1, 2, 0, 2)], [], 0),
        (4, [(1, 1, 11, 1), (1, 2, 0, 1)], [(1, 0, 11)], 1),
        (15, [(1, 1, 0, 1), (1, 2, 0, 1)], [], 1),
        (16, [(1, 1, 9, 1), (2, 1, 1, 1)], [(1, 0, 9)], 1),
        (26, [(2, 0, 1, 1), (2, 1, 1, 1)], [(2, 0, 1)], 2),
        (28, [(2, 0, 9, 1)], [(2, 0, 9)], 2),
        (37, [(2, 0, 0, 1)], [], 2),
    ],
)
def test_each_state_of_a_job(t, jobs, outages, families):
    later = fmsenv.advance(played(), t)
    assert [(j.waits_at, len(j.route), j.release, j.count) for j in later.jobs] == jobs
    assert list(later.outages) == outages
    assert list(later.set_up_for) == [(1, "Shaft step 1"), (2, "Shaft step 2")][:families]
    assert list(later.orders) == ["Shaft"] and {job.due for job in later.jobs} == {30 - t}
    for job in later.jobs:
        assert (job.operations or ()) == ("10", "20")[2 - len(job.route) :]


def test_the_parts_of_an_order_share_their_families_and_need_no_new_setup():
    later = fmsenv.advance(played(), 4)
    schedule = fmsenv.simulate(later, [1, 0])
    assert schedule.setups == [] and schedule.jobs_by_order == {"Shaft": [0, 1]}
    again = fmsenv.advance(schedule, 14)
    assert [job.name for job in again.jobs] == [
        "Shaft at Mill with 0 steps left",
        "Shaft at Saw with 1 step left",
    ]


def test_with_no_return_the_last_operation_completes_a_job():
    whole = played()
    schedule = replace(whole, trips=[t for t in whole.trips if t.step < 2], no_return=True)
    assert fmsenv.advance(schedule, 26).job_count == 2
    assert fmsenv.advance(schedule, 27).job_count == 1


@pytest.mark.parametrize(
    ("t", "message"),
    [
        (38, "nothing is left"),
        (-1, "from 0 to"),
        ("2027-01-04", "needs a calendar"),
        (None, "expected a time"),
    ],
)
def test_bad_moments(t, message):
    with pytest.raises(InstanceError, match=message):
        fmsenv.advance(played(), t)


def test_the_calendar_moves_and_dates_stay():
    outages = [
        {"station": "Mill", "from": "2027-01-04T06:00", "to": "2027-01-04T07:00"},
        {"vehicle": 2, "from": "2027-01-05T13:00", "to": "2027-01-07T07:00"},
        {"station": "Saw", "from": "2027-01-09", "to": "2027-01-09"},
        {"station": "Saw", "from": 100, "to": 101},
    ]
    calendar = {"start": "2027-01-04T06:00", "shifts": WEEK, "closed": ["2026-12-25", "2027-01-06"]}
    schedule = played(job={"due": "2027-01-04"}, time_unit="h", calendar=calendar, outages=outages)
    for t in 16, "2027-01-07", date(2027, 1, 6), datetime(2027, 1, 5, 14):
        later = fmsenv.advance(schedule, t)
        assert later.calendar.moment(0) == datetime(2027, 1, 7, 6)
        assert [job.due for job in later.jobs] == [-8, -8]
        assert [(o.start, o.end) for o in later.outages] == [(0, 1), (84, 85), (0, 9)]
        data = later.to_dict()
        assert data["jobs"][0]["due"] == "2027-01-04" and data["outages"][-1]["to"] == "2027-01-09"
        assert data["calendar"]["closed"] == ["2027-01-06"]
    with pytest.raises(InstanceError, match="before the plan's start"):
        fmsenv.advance(schedule, "2027-01-01")


def test_on_awkward_shops_every_step_is_accounted_for_and_outages_stay_in_place():
    advanced = 0
    for seed in range(80):
        shop = floor_shop(seed)
        if not (schedule := simpy_model.schedule(shop, shuffled(shop, seed))):
            continue
        t = round(random.Random(seed).random() * schedule.makespan) + 0.001
        leaving = {
            x.job for x in schedule.trips if x.target == shop.exit_station and x.load_start < t
        }
        if len(leaving) == shop.job_count:
            continue
        later, advanced = fmsenv.advance(schedule, t), advanced + 1
        assert Instance.from_dict(json.loads(json.dumps(later.to_dict()))) == later
        taken = {o[:2]: o.start for o in schedule.operations} | {
            s[:2]: s.start for s in schedule.setups
        }
        expected = Counter(
            (job.order_name, sum(taken[k, s] >= t for s in range(len(job.route))))
            for k, job in enumerate(schedule.job_types)
            if k not in leaving
        )
        found = [(job.order_name, len(job.route)) for job in later.jobs for _ in range(job.count)]
        assert Counter(found) == expected, seed
        busy = [o for o in schedule.operations if taken[o[:2]] < t < o.end]
        old, new = shop.downtime(t + 200), later.downtime(200)
        for station, before in enumerate(old.machines):
            before = before - round(1000 * t)
            ends = [round(1000 * (o.end - t)) for o in busy if o.station == station]
            for moment in range(0, 200_000, 9_973):
                was = any(
                    a <= moment < b for a, b in [*before.tolist(), *((0, end) for end in ends)]
                )
                assert any(a <= moment < b for a, b in new.machines[station].tolist()) == was, seed
    assert advanced > 40
