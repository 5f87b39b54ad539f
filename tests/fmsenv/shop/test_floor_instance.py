"""Version 3 of the instance format, and hours that differ."""

import json
import pickle
import random
import re
from datetime import date, datetime, timedelta

import pytest

import fmsenv
from fmsenv import Instance, InstanceError, InstanceWarning
from tests.support.shops import FLOOR_FEATURES, floor_shop, refusals_of_damaged

JOB = {"name": "A", "route": [["Lathe", 5, 2], ["Paint", 3]]}
SHOP = {
    "stations": ["Stores", "Lathe", "Paint", "Out"],
    "travel": [[int(a != b) for b in range(4)] for a in range(4)],
    "exit_station": "Out",
    "vehicles": 2,
    "jobs": [JOB],
}
DAYS = {"days": ["Mon", "Tue", "Wed", "Thu", "Fri"], "from": "06:00", "to": "14:00"}
LABELS = {"order": "WO-7", "product": "Shaft", "customer": "Acme", "operations": ["10", "20"]}
quietly = pytest.mark.filterwarnings("ignore::fmsenv.InstanceWarning")


def shop(**changes):
    return Instance.from_dict(SHOP | changes)


def job(**keys):
    return {"jobs": [JOB | keys]}


def hours(*shifts, **keys):
    return {"time_unit": "h", "calendar": {"start": "2027-01-04T06:00", "shifts": shifts} | keys}


NEW_KEYS = [
    {"stay_at_station": True},
    {"set_up_for": [{"station": "Lathe", "family": "unheard of"}]},
    {"outages": [{"vehicle": 2, "from": 1, "to": 2}]},
    job(waits_at="Paint"),
    job(waits_at="Paint", route=[]),
    job(due=-0.5),
    hours(DAYS, DAYS | {"stations": ["Paint"], "to": "22:00"}),
    hours(DAYS | {"weeks": "odd"}),
    hours(DAYS | {"first_day": "2027-01-06"}),
    hours(DAYS, DAYS | {"last_day": "2027-01-06"}),
    hours(DAYS, closed=[{"from": "2027-01-05T09:00", "to": "2027-01-05T10:00"}]),
]


@pytest.mark.parametrize("keys", NEW_KEYS)
def test_each_new_key_needs_version_3_and_is_saved(keys, tmp_path):
    assert shop(**keys).to_dict()["version"] == 3
    for name in "shop.json", "shop.toml":
        fmsenv.save(shop(**keys), tmp_path / name)
        assert fmsenv.load(tmp_path / name) == shop(**keys) != shop()
    with pytest.raises(InstanceError, match=r'belongs to version 3 .* "version" is 2'):
        shop(**keys, version=2)


def test_labels_raise_no_version_and_are_no_part_of_the_bare_shop():
    plain = {"travel": [[0, 1], [1, 0]], "jobs": [{"name": "A", "route": [[1, 1], [1, 2]]}]}
    labelled = Instance.from_dict(plain | {"version": 1, "jobs": [plain["jobs"][0] | LABELS]})
    assert labelled.to_dict()["version"] == 1 and labelled == Instance.from_dict(plain)
    assert labelled.to_dict()["jobs"][0].items() >= LABELS.items()
    assert labelled.without_labels().to_dict() == Instance.from_dict(plain).to_dict()


def test_types_with_one_order_label_are_one_order():
    jobs = [JOB | {"order": "B"}, JOB | {"name": "C"}, JOB | {"name": "B"}]
    assert shop(jobs=jobs).orders == {"B": (0, 2), "C": (1,)}


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        (job(waits_at=0), 'waits_at: station "Stores" is the load/unload'),
        (job(waits_at="Out"), 'waits_at: station "Out" is the exit'),
        (job(route=[]), "the route is empty"),
        (job(release=-1), "release: expected a time"),
        (job(order=7), "order: expected text"),
        (job(operations=["10"]), "1 labels for the 2 steps"),
        ({"stay_at_station": "no"}, "expected true or false"),
        ({"set_up_for": [{"station": "Out", "family": "x"}]}, "is the exit"),
        ({"set_up_for": [{"station": 1, "family": x} for x in "xy"]}, "two families"),
        ({"outages": [{"station": 1, "vehicle": 1, "from": 0, "to": 1}]}, "both a station and a"),
        ({"outages": [{"vehicle": 3, "from": 0, "to": 1}]}, "no vehicle 3"),
        ({"outages": [{"vehicle": 0, "from": 0, "to": 1}]}, "from 1 to"),
        (hours(DAYS | {"stations": ["Lathe"]}), 'without a last_day holds for "Paint"'),
        (hours(DAYS | {"last_day": "2030-01-01"}), 'without a last_day holds for "Lathe"'),
        (hours(DAYS | {"stations": ["Stores"]}), "has no machine"),
        (hours(DAYS | {"weeks": 1}), '"odd" or "even"'),
        (hours(DAYS | {"first_day": "2027-02-01", "last_day": "2027-01-31"}), "is before its"),
        (hours(DAYS, closed=[{"from": "2027-01-06", "to": "2027-01-04"}]), "before it begins"),
        (hours(DAYS) | job(due="0001-01-01"), "past the limit"),
        (hours(DAYS) | job(due=-(10**9)), "past the limit"),
    ],
)
def test_faults_name_the_key_and_the_cause(keys, cause):
    with pytest.raises(InstanceError, match=re.escape(cause)):
        shop(**keys)


@quietly
def test_junk_is_refused_or_written_back_equal():
    junk = [None, True, -1, 0, 2, 0.5, "", "odd", "2027-01-05", "9999-12-31", [], [1], {}, 1e400]
    assert 150 < refusals_of_damaged(floor_shop(3, features=FLOOR_FEATURES), junk, 300) < 300


def test_a_smaller_fleet_drops_the_outages_of_lost_vehicles_with_a_note(tmp_path):
    outages = [{"vehicle": number, "from": 0, "to": number} for number in (2, 1)]
    (path := tmp_path / "shop.json").write_text(json.dumps(SHOP | {"outages": outages}))
    for source in path, shop(outages=outages):
        smaller = fmsenv.load(source, vehicles=1)
        assert smaller.to_dict()["outages"] == outages[1:]
        assert ["vehicle 2" in notice.message for notice in smaller.notices] == [True]


def test_a_due_date_before_the_start_is_minus_the_working_time_between():
    with pytest.warns(InstanceWarning, match="overdue"):
        late = shop(**hours(DAYS, closed=["2027-01-01"]), **job(due="2026-12-30T12:00"))
    assert late.jobs[0].due == -10 and "overdue" in late.features
    assert late.calendar.moment(-10) == datetime(2026, 12, 30, 12)
    assert late.without_labels().to_dict()["jobs"][0]["due"] == -10


def test_overtime_moves_no_date():
    saturday = {"station": 1, "from": "2027-01-09", "to": "2027-01-09T08:00"}
    before = shop(**hours(DAYS), **job(due="2027-01-10", release=41), outages=[saturday])
    before = pickle.loads(pickle.dumps(before))
    assert (before.jobs[0].due, before.outages) == (40, ())
    overtime = hours(DAYS, DAYS | {"days": ["Sat"], "last_day": "2027-01-09"})
    for after in (
        before.replace(**overtime),
        shop(**before.to_dict(dates=True) | overtime | {"version": 3}),
    ):
        assert (after.jobs[0].due, after.jobs[0].release) == (48, 41)
        assert after.outages == ((1, 40, 42),)
        assert after.to_dict(dates=True)["jobs"][0]["due"] == "2027-01-10"


def test_hours_that_are_given_by_machine_but_equal_make_no_outages():
    equal = shop(
        **hours(DAYS | {"stations": [1]}, DAYS | {"stations": [2], "first_day": "2020-01-01"})
    )
    assert equal.features == shop().features and equal.without_labels().calendar is None


def works(calendar, station, moment):
    """Whether a machine has a shift at the moment, read straight from the format's definition."""
    text = moment.isoformat()[:16]
    for entry in calendar.get("closed", ()):
        is_own = isinstance(entry, dict) and station in entry.get("stations", [station])
        if is_own and entry["from"] <= text < entry["to"]:
            return False
    for shift in calendar["shifts"]:
        runs_over = shift["to"] <= shift["from"] and text[11:] < shift["to"]
        day = moment.date() - timedelta(days=runs_over)
        if (
            (
                runs_over
                or shift["from"]
                <= text[11:]
                < (shift["to"] if shift["to"] > shift["from"] else "25")
            )
            and f"{day:%a}" in shift["days"]
            and station in shift.get("stations", [station])
            and shift.get("first_day", "0") <= str(day) <= shift.get("last_day", "9")
            and shift.get("weeks") != ("odd", "even")[day.isocalendar().week % 2]
            and str(day) not in calendar.get("closed", ())
        ):
            return True
    return False


@quietly
@pytest.mark.parametrize("seed", range(12))
def test_the_clock_and_the_outages_equal_a_walk_in_half_hours(seed):
    instance = floor_shop(seed, features=["hours", "alternatives"])
    calendar, machines = instance.to_dict()["calendar"], range(1, len(instance.stations))
    moment, worked, off = instance.calendar.start, 0, {station: [] for station in machines}
    for _ in range(48 * 22):
        idle = [station for station in machines if not works(calendar, station, moment)]
        if random.Random(worked).random() < 0.1:
            assert instance.calendar.time_of(moment) == worked / 1000
        if len(idle) < len(machines):
            assert instance.calendar.moment(worked / 1000, starts=True) == moment
            for station in idle:
                off[station].append(worked)
            worked += 500
        moment += timedelta(minutes=30)
    found = instance.downtime(until=worked / 1000).machines
    assert {n: [t for a, b in found[n] for t in range(a, b, 500)] for n in machines} == off


def test_outages_from_hours_repeat_for_as_long_as_the_plan_runs():
    """Each job waits for Paint's one hour in a week, and then for the lathe's."""
    shifts = [
        DAYS | {"stations": [n], "days": [day], "to": "07:00"}
        for n, day in [(1, "Mon"), (2, "Tue")]
    ]
    slow = shop(**hours(*shifts), **job(count=300, route=[[2, 1], [1, 1]]), max_jobs=1)
    schedule = fmsenv.simulate(slow, [0] * 300)
    assert all(done.end % 2 == 2 - done.station for done in schedule.operations)
    assert slow.calendar.moment(schedule.makespan).year > 2040
    monday = date(2040, 1, 2)
    assert slow.calendar.hours_of(1, monday, monday + timedelta(days=6)) == [
        (datetime(2040, 1, 2, 6), datetime(2040, 1, 2, 7))
    ]


def test_a_change_checks_again_only_what_depends_on_it():
    entries = [{"station": "Paint", "from": "x", "to": "y", "time": 1}]
    with pytest.warns(InstanceWarning):
        before = shop(changeovers=entries, **job(route=[[1, 1]]))
    after = before.replace(max_jobs=3)
    assert after.changeovers is before.changeovers and after.jobs is before.jobs
    with pytest.raises(InstanceError, match=r"changeovers\[0\].* is the exit"):
        before.replace(exit_station="Paint")
    with pytest.raises(InstanceError, match=r"route\[0\].* is the exit"):
        before.replace(exit_station="Lathe")


def test_work_that_outlasts_a_machines_last_shift_is_refused_and_costs_more_than_any_plan():
    """The lathe works until 3. A, which needs 5, is sent there only while Paint has no room."""
    jobs = [
        {"name": "A", "route": [{"machines": [[1, 5], [2, 5]]}]},
        {"name": "B", "route": [[2, 1]], "due": 0, "weight": 1000},
    ]
    shifts = (
        DAYS | {"stations": [1], "to": "09:00", "last_day": "2027-01-04"},
        DAYS | {"stations": [2]},
    )
    ending = shop(**hours(*shifts), jobs=jobs, input_capacity=1)
    with pytest.raises(InstanceError, match='"Lathe", whose last shift ends'):
        fmsenv.simulate(ending, ["B", "A"])
    stuck, possible = fmsenv.costs(ending, [[1, 0], [0, 1]])
    assert stuck > possible == fmsenv.simulate(ending, ["A", "B"]).cost
