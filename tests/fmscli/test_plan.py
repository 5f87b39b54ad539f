"""A planner's commands: `plan`, `advance`, `compare`, `promise` and `verify`."""

import json
import os
import subprocess
import sys
from datetime import datetime
from pathlib import Path

import pytest
from typer.testing import CliRunner

import fmsenv
from fmscli.app import app
from fmscli.times import time_or_date
from fmsenv.published import Published
from fmsenv.show import read_plan, write_export
from tests.support import plans

QUICK = "--time-limit 0.3 --threads 1"


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    """The old plan makes WO-1 first, so that WO-2 is 45 minutes late."""
    monkeypatch.chdir(tmp_path)
    fmsenv.save(shop := plans.turning_shop(), "shop.json")
    write_export(plans.in_lots(shop), "old.json")


def run(command):
    words = [word.replace("~", " ") for word in command.split()]
    return CliRunner().invoke(app, words, catch_exceptions=False)


def fms(command, status=0):
    done = run(command)
    assert done.exit_code == status, done.output
    if "--json" in command:
        return json.loads(done.stdout)
    return [" ".join(line.split()) for line in done.stdout.splitlines() if line]


def test_plan_leads_with_the_late_orders_and_saves_against_whole_lots():
    shaft, hub = (shop := plans.turning_shop()).jobs
    fmsenv.save(shop.replace(jobs=[shaft._replace(due=60, weight=0.1), hub]), "shop.json")
    lines = fms(f"plan shop.json {QUICK} --export new.json")
    assert lines[1:7] == [
        '1 of 2 orders is late, in working time: "WO-1" by 1 h 5 min.',
        "order product due finished late by late jobs",
        "WO-1 Shaft Fri 2027-01-08 07:00 Mon 2027-01-11 06:05 1 h 5 min 2 of 2",
        "WO-1: Alone it could finish on Fri 2027-01-08 06:55. "
        "It waited 1 h 10 min for Lathe (behind WO-2).",
        "ends Mon 2027-01-11 06:05, after 2 h 5 min of work",
        "set-ups 20 min in 2 set-ups",
    ]
    assert lines[8].endswith("each on one machine, which cost 185. They leave 1 order late.")
    assert not any(line.startswith(("gap", "status")) for line in lines)
    assert fms("verify shop.json new.json --json")["cost"] == 125 + 0.1 * (45 + 65)


def test_plan_keeps_and_says_what_it_changed():
    command = f"plan shop.json --keep old.json {QUICK}"
    data = fms(f"{command} --change-cost 0 --json")
    assert data["cost"] == 125 and data["changes"]["old"]["cost"] == 185
    assert [len(machine["moved"]) for machine in data["changes"]["machines"]] == [1, 1]
    for flag in ("--change-cost 1000", "--freeze Mon~07:00"):
        assert any("Every machine keeps its orders" in line for line in fms(f"{command} {flag}"))


def test_plan_under_chance_plays_its_lists():
    data = fms("plan shop.json --variability 0.3 --time-limit 1 --threads 1 --json")
    expected = data["expected"]
    assert expected["on_time"].keys() == {"WO-1", "WO-2"} and expected["mean_cost"] != data["cost"]


def test_promise_harms_no_order_and_writes_its_plan():
    data = fms(
        f"promise shop.json old.json 3~x~Shaft {QUICK} --export new.json --save-shop s --json"
    )
    orders = {order["order"]: order for order in data["orders"]}
    assert (orders[data["order"]]["jobs"], orders[data["order"]]["finished"]) == (3, data["finish"])
    assert orders["WO-1"]["finished"] <= 200 and orders["WO-2"]["finished"] <= 125
    assert fms("verify s new.json --json")["valid"]
    assert (
        "can be finished on Mon 2027-01-11"
        in fms(f"promise shop.json old.json 3~x~Shaft {QUICK}")[0]
    )


@pytest.mark.parametrize("target", ["later.json", "later.xlsx", "later"])
def test_advance_and_compare_across_days(target):
    assert fms(f"advance shop.json old.json {target} --to 07:10") == [
        f"Wrote {target}: the shop at Fri 2027-01-08 07:10.",
        "2 of 4 jobs complete, and 2 left in 1 order, 2 of them in progress.",
        "Orders complete: WO-1.",
    ]
    later = fmsenv.load(target)
    assert later == fmsenv.advance(read_plan("old.json"), 70)
    write_export(plans.in_lots(later), "new.xlsx")
    lines = fms("compare old.json new.xlsx")
    assert "1 at the same time. Every machine keeps" in lines[0] and "done or gone WO-1" in lines


def test_compare_shows_overtime_and_what_moved():
    shop = plans.with_saturday(plans.turning_shop())
    write_export(plans.in_lots(shop, "Hub", "Shaft"), "new.json")
    lines = fms("compare old.json new.json")
    assert "ends Mon 2027-01-11 06:05 Sat 2027-01-09 06:05 2 days earlier" in lines
    hub = "WO-2 Hub Mon 2027-01-11 06:05 Fri 2027-01-08 07:15 2 days 22 h 50 min earlier"
    assert f"{hub} on time, was late" in lines
    assert {"late orders 1 0", "set-ups 2 (20 min) 2 (20 min)", "Lathe 2 → 2 moves WO-2"} <= {
        *lines
    }


def test_verify_names_the_broken_rule():
    assert "Valid. The plan breaks no rule of this shop." in fms("verify shop.json old.json")
    data = json.loads(Path("old.json").read_text())
    data["operations"][0]["end"] = 29
    Path("bad.json").write_text(json.dumps(data))
    assert fms("verify shop.json bad.json", 1)[0].startswith('Not valid. bad.json: job 1 ("Shaft")')
    assert not fms("verify shop.json bad.json --json", 1)["valid"]


def test_the_literature_and_its_published_values(monkeypatch):
    flags = "BU11 --literature --time-limit 0.3 --threads 1"
    data = fms(f"solve {flags} --export a.json --json")
    assert (data["trips"], data["no_return"], data["published"]["makespan"]) == ("free", True, 96)
    assert "for BU11 is 96" in fms("verify BU11 a.json --literature")[-1]
    monkeypatch.setattr("fmscli.answer.published_for", lambda *_: Published("X", 999, 999, "Y"))
    assert any("a clash of models, and no record" in line for line in fms(f"solve {flags}"))


def test_solve_points_to_plan_only_with_set_ups_and_an_open_gap():
    def points(command):
        return any("fms plan" in line for line in fms(command))

    week = Path(__file__).parents[2] / "examples" / "week"
    assert points(f"solve {week} --agent cyclic")
    assert not points("solve shop.json") and not points("solve EX11 --agent cyclic")


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("plan shop.json --freeze 5", "--freeze: is about an old plan"),
        (
            "plan EX11 --keep old.json",
            'old.json: is a plan of another shop. Its machines are "Lathe"',
        ),
        ("plan shop.json --keep old.json --export old.json", "is an input"),
        ("plan shop.json --keep shop.json", "shop.json: is not a plan"),
        ("advance EX11 old.json out --to 5", 'releases[0]: the shop has no job type "Shaft"'),
        ("advance shop.json old.json shop.json --to 5", "Choose another name"),
        ("advance shop.json old.json out --to 999", "nothing is left to plan"),
        ("advance shop.json old.json out --to 2027-01-01", "is before the shop's start"),
        ("advance shop.json old.json out --to Tue~2027-01-11", "is a Mon, and no Tue"),
        ("advance shop.json old.json out --to nan", "--to: expected a time"),
        ("advance shop.json old.json out --to soon", "--to: expected a time"),
        ("compare old.json missing.json", "missing.json: cannot be read"),
        ("promise shop.json old.json 3~x~Shaf", '"Shaft"'),
        ("solve BU11 --literature --trips rule", "leave out --trips rule"),
    ],
)
def test_bad_input(command, message):
    done = run(command)
    assert done.exit_code == 2 and message in done.stderr
    assert sorted(os.listdir()) == ["old.json", "shop.json"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("90", 90),
        ("1h 30 min", 90),
        ("7:10", datetime(2027, 1, 8, 7, 10)),
        ("Friday", datetime(2027, 1, 15)),
        ("mon 2027-01-11 06:00", datetime(2027, 1, 11, 6)),
        ("2027-01-11T06:00:30", datetime(2027, 1, 11, 6, 0, 30)),
    ],
)
def test_times_as_people_type_them(text, expected):
    assert time_or_date(text, plans.turning_shop(), "--to") == expected


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
@pytest.mark.parametrize("words", ["--help", "advance shop.json old.json out.json --to 5"])
def test_a_full_disk_under_standard_output(words):
    environment = os.environ | {"PYTHONPATH": str(Path(__file__).parents[2])}
    with open("/dev/full", "w") as full:
        command = [sys.executable, "-m", "fmscli", *words.split()]
        done = subprocess.run(command, env=environment, stdout=full, stderr=subprocess.PIPE)
    assert done.returncode == 2 and Path("out.json").exists() == ("advance" in words)
    assert done.stderr == b"error: standard output: cannot be written: No space left on device.\n"
