"""Each sample in tests/data is read as the shop that it means, or says what it left out."""

import datetime
import json
from pathlib import Path

import pytest
from typer.testing import CliRunner

import fmsenv
from fmscli.app import app

INPUTS = Path(__file__).parents[2] / "data" / "inputs"
SAMPLES = {
    sample["input"]: sample for sample in json.loads((INPUTS / "expected.json").read_bytes())
}
READ_IN_FULL = ("setup-time-column", "identical-machine-counts.xlsx")


def check(name, *flags):
    own = [flag if flag[0] == "-" else str(INPUTS / flag) for flag in SAMPLES[name]["flags"]]
    return CliRunner().invoke(app, ["check", str(INPUTS / name), *own, *flags])


def understood(name, *flags):
    return fmsenv.Instance.from_dict(json.loads(check(name, "--json", *flags).stdout)["instance"])


@pytest.mark.parametrize("name", [name for name in SAMPLES if SAMPLES[name]["means"]])
def test_a_sample_is_read_as_the_shop_that_it_means(name):
    assert understood(name).replace(name=None) == fmsenv.Instance.from_dict(SAMPLES[name]["means"])


@pytest.mark.parametrize("name", [name for name in SAMPLES if not SAMPLES[name]["means"]])
def test_a_sample_that_needs_more_is_named(name):
    result = check(name)
    assert any(word in result.output for word in SAMPLES[name]["names"])
    assert ("Nothing that may change the plan" in result.output) == (name in READ_IN_FULL)
    assert check(name, "--fail-on-warning").exit_code == (0 if name in READ_IN_FULL else 2)


START = ("--start", "2031-03-03 06:00", "--setting", "time_unit=min")


@pytest.mark.parametrize(
    ("name", "flags", "part", "meant"),
    [
        ("setup-time-column", (), lambda s: s.jobs[0].steps[1].options, ((2, 15, 15),)),
        ("due-date-column", START, lambda s: [job.due for job in s.jobs], [6840, 3960, 1080]),
        ("release-date-column.xlsx", START, lambda s: [j.release for j in s.jobs], [0, 1440, 2880]),
        ("identical-machine-counts.xlsx", (), lambda s: s.travel[3], (4, 2, 0, 0, 0, 2, 2)),
        ("working-hours-sheet.xlsx", START, lambda s: s.calendar.moment(100).hour, 14),
        ("work-in-progress-sheet.xlsx", ("--ignore", "WIP"), lambda s: s.job_count, 6),
        ("travel-as-lengths", ("--speed", "12 m/min"), lambda s: s.travel[0], (0, 2, 4, 5)),
        ("unvisited-exit", ("--exit-station", "Exit station"), lambda s: s.exit_station, 4),
        (
            "order-rows-out-of-view.xlsx",
            ("--setting", "hidden_rows=skip"),
            lambda s: s.job_count,
            4,
        ),
        (
            "two-ways-joined-into-one",
            ("--setting", "routing=B"),
            lambda s: [len(s.jobs[0].route), s.jobs[1].route],
            [3, ((1, 20), (3, 26))],
        ),
    ],
)
def test_its_way_out_reads_it_with_no_warning(name, flags, part, meant):
    assert part(understood(name, "--fail-on-warning", *flags)) == meant


CALENDARS = INPUTS.with_name("calendars")
DATED = {
    sample["input"]: sample for sample in json.loads((CALENDARS / "expected.json").read_bytes())
}


def what_matters(shop):
    """Each piece, and the hours of each machine in the first four days, which no plan outlasts."""
    pieces = sorted(
        repr((job.steps, job.release, job.due, job.weight, job.waits_at))
        for job in shop.jobs
        for _ in range(job.count)
    )
    until = shop.calendar.time_of(shop.calendar.start + datetime.timedelta(4))
    moments = [shop.calendar.moment(time) for time in range(0, until, 30)]
    idle = [
        [x for x in own.tolist() if x[0] < 1000 * until] for own in shop.downtime(until).machines
    ]
    return shop.stations, shop.travel, shop.time_unit, {*shop.changeovers}, pieces, moments, idle


@pytest.mark.parametrize("name", DATED)
def test_a_calendar_sample_is_read_as_it_is_meant_or_named(name):
    sample, result = (
        DATED[name],
        CliRunner().invoke(app, ["check", str(CALENDARS / name), "--json"]),
    )
    answer = json.loads(result.stdout) if result.exit_code == 0 else {"warnings": [result.stderr]}
    if sample["means"]:
        read, meant = map(fmsenv.Instance.from_dict, (answer["instance"], sample["means"]))
        assert what_matters(read) == what_matters(meant)
        assert all(order in str(list(read.orders)) for order in sample.get("shows", ()))
    else:
        said = " ".join(answer["warnings"]).replace(name, "")
        assert any(word in said for word in sample["names"])
