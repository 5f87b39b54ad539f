import copy
import json
import pickle
import random
import re
import warnings
from datetime import date, datetime, timedelta

import pytest

import fmsenv
from fmsenv import Instance, InstanceError, InstanceWarning
from fmsenv.shop.jobs import Option, Step
from tests.support.shops import refusals_of_damaged

pytestmark = pytest.mark.filterwarnings("error")

WEEKDAYS = ["Mon", "Tue", "Wed", "Thu", "Fri"]
CALENDAR = {
    "start": "2027-01-04T06:00",
    "closed": ["2027-01-06"],
    "shifts": [{"days": WEEKDAYS, "from": "06:00", "to": "22:00"}],
}
RED_TO_WHITE = {"station": "Paint", "from": "red", "to": "white", "time": 40}
DATA = {
    "time_unit": "min",
    "stations": ["Stores", "Lathe 1", "Lathe 2", "Paint", "Dispatch"],
    "exit_station": "Dispatch",
    "travel": [[abs(a - b) for a in range(5)] for b in range(5)],
    "jobs": [
        {
            "name": "Shaft",
            "due": 240,
            "weight": 2,
            "route": [
                {"machines": [["Lathe 1", 18, 25], ["Lathe 2", 22, 10]]},
                {"machines": [["Paint", 6, 15]], "family": "red"},
            ],
        },
        {"name": "Hub", "release": 60, "family": "white", "route": [[2, 9], [3, 5, 15]]},
    ],
    "changeovers": [RED_TO_WHITE],
    "outages": [{"station": "Lathe 1", "from": 100, "to": 160}],
    "calendar": CALENDAR,
}
SHOP = Instance.from_dict(DATA)


def hub(**changes):
    return {"jobs": [DATA["jobs"][0], DATA["jobs"][1] | changes]}


def outage(start, end, station=1):
    return {"outages": [{"station": station, "from": start, "to": end}]}


def test_a_wider_instance_is_a_value():
    same = [
        Instance.from_dict(json.loads(json.dumps(SHOP.to_dict()))),
        pickle.loads(pickle.dumps(SHOP)),
        copy.deepcopy(SHOP),
        SHOP.replace(copies=1),
        SHOP.replace(jobs=[job._replace(count=1) for job in SHOP.jobs]),
    ]
    assert set(same) == {SHOP} and SHOP.to_dict()["version"] == 2
    assert SHOP.replace(**hub(release=61)) != SHOP != SHOP.replace(time_unit="s")


def test_job_types_and_plain_steps_unpack_as_in_version_1():
    name, route, count = SHOP.jobs[1]
    assert (name, route[0], count) == ("Hub", (2, 9), 1)
    assert SHOP.jobs[1].steps == (
        Step((Option(2, 9, 0),), "white"),
        Step((Option(3, 5, 15),), "white"),
    )


def test_features_are_named_and_a_unit_is_a_label():
    assert SHOP.features == {"exit", "alternatives", "setups", "outages", "releases", "due_dates"}
    plain = fmsenv.load("EX11")
    labelled = plain.replace(time_unit="h")
    assert labelled == plain and not labelled.features
    assert Instance.from_dict(labelled.to_dict()).time_unit == "h"
    assert labelled.without_labels().to_dict() == plain.replace(name=None).to_dict()
    assert plain.to_dict()["version"] == 1


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"version": 1}, "exit_station: belongs to version 2"),
        (hub(route=[{"machines": []}]), "machines is empty"),
        (hub(route=[{"machines": [[1, 1], [1, 2]]}]), "listed twice"),
        (hub(route=[{"machine": [[1, 1]]}]), 'Did you mean "machines"'),
        (hub(route=[[4, 1]]), "is the exit"),
        (hub(route=[[1, 1, -1]]), "setup: expected a time"),
        (hub(release=-1), "release: expected a time"),
        (hub(due=1, weight=-1), "weight: expected a number"),
        (hub(due=1, weight=0.0001), "three decimals"),
        (hub(due="2027-02-30"), "expected a date"),
        (hub(due="2027-02-03T06:00+01:00"), "time zone"),
        (hub(due="9999-12-31"), "past the limit of 1,000 years"),
        (hub(due="2027-01-05") | {"calendar": None}, "needs a calendar"),
        (hub(due=0, weight=10**9, count=10**4), "could overflow"),
        (hub(route=[[1, 10**9]]), "past the limit of 1,000 years"),
        (outage(5, 4), "before it begins"),
        (outage("2027-01-10T12:00", "2027-01-09T12:00"), "before it begins"),
        (outage(1, 2, station=0), "load/unload station"),
        (outage(1, 2, station=4), "is the exit"),
        ({"changeovers": [RED_TO_WHITE] * 2}, "given twice"),
        ({"changeovers": [RED_TO_WHITE | {"to": "red"}]}, "to itself"),
        ({"changeovers": [RED_TO_WHITE | {"station": 4}]}, "is the exit"),
        ({"time_unit": None}, "needs a time_unit"),
        ({"time_unit": "mins"}, 'Did you mean "min"'),
        ({"calendar": CALENDAR | {"shifts": []}}, "no working time"),
        ({"calendar": CALENDAR | {"shifts": [{"from": "6", "to": "7"}]}}, "time of day"),
    ],
)
def test_faults_name_the_key_and_the_cause(changes, cause):
    with pytest.raises(InstanceError, match=re.escape(cause)):
        Instance.from_dict(DATA | changes)


@pytest.mark.parametrize("job", [{"due": 1}, {"route": [[1, 1, 1]]}, {"family": "red"}])
def test_a_job_of_version_2_is_refused_in_version_1(job):
    data = {"travel": [[0, 1], [1, 0]], "jobs": [{"name": "A", "route": [[1, 1]]} | job]}
    assert Instance.from_dict(data).to_dict()["version"] == 2
    with pytest.raises(InstanceError, match="belongs to version 2"):
        Instance.from_dict(data | {"version": 1})


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        (hub(weight=3), "no effect without a due date"),
        (hub(due="2027-01-01"), "before the calendar's start"),
        ({"changeovers": [RED_TO_WHITE | {"to": "whit"}]}, 'Did you mean "white"'),
        (hub(route=[[3, 5, 1], {"machines": [[3, 5]], "family": "clear"}]), "dodge"),
    ],
)
def test_a_doubt_is_warned_of_once(changes, cause):
    with pytest.warns(InstanceWarning, match=cause):
        shop = Instance.from_dict(DATA | changes)
    assert shop.replace(max_jobs=2).max_jobs == 2


def test_dates_become_working_time():
    shop = SHOP.replace(**hub(release="2027-01-05", due=date(2027, 1, 7)))
    assert (shop.jobs[1].release, shop.jobs[1].due) == (960, 3 * 960)
    assert SHOP.replace(**outage("2027-01-05", "2027-01-05")).outages == ((1, 960, 1920),)
    assert SHOP.replace(**outage("2027-01-09", "2027-01-10")).outages == ()


def test_a_break_lies_between_what_ends_and_what_starts():
    evening, morning = datetime(2027, 1, 5, 22), datetime(2027, 1, 7, 6)
    assert SHOP.calendar.span(0, 1920) == (datetime(2027, 1, 4, 6), evening)
    assert SHOP.calendar.span(1920, 1921)[0] == morning
    assert SHOP.calendar.span(1920, 1920) == (evening, evening)


def test_the_calendar_equals_a_count_of_working_hours():
    rng, hour, names = random.Random(0), timedelta(hours=1), [*WEEKDAYS, "Sat", "Sun"]
    for _ in range(20):
        first = datetime(2027, 1, 1)
        start = first + rng.randrange(24, 200) * hour
        closed = rng.sample(range(20), 5)
        shifts = [(rng.sample(names, 3), rng.randrange(25), rng.randrange(25)) for _ in range(3)]
        hours = {
            first + (24 * day + at) * hour
            for days, begins, ends in shifts
            for day in range(40)
            if day not in closed and names[(first.weekday() + day) % 7] in days
            for at in range(begins, ends if ends > begins else ends + 24)
        }
        hours = sorted(moment for moment in hours if moment >= start)
        given = {
            "start": start,
            "closed": [first.date() + timedelta(days=day) for day in closed],
            "shifts": [{"days": d, "from": f"{a}:00", "to": f"{b}:00"} for d, a, b in shifts],
        }
        calendar = SHOP.replace(calendar=given, time_unit="h").calendar
        for time, moment in enumerate(hours[:60]):
            assert calendar.span(time, time + 1) == (moment, moment + hour)
        for moment in (first + at * hour for at in range(0, 700, 5)):
            assert calendar.time_of(moment) == sum(worked < moment for worked in hours)


def test_any_value_anywhere_gives_an_instance_or_an_instance_error():
    warnings.simplefilter("ignore", InstanceWarning)
    shop = SHOP.replace(variability=0.2, mtbf=400, mttr=30)
    junk = [None, True, -1, 0, 2, 1.5, 10**400, "", "Paint", "2027-01-09", [], [[]], {}, {1: 2}]
    assert 500 < refusals_of_damaged(shop, junk, 1000) < 1000
