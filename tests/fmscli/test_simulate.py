import json
import shutil
from pathlib import Path

import pytest
from typer.testing import CliRunner

from fmscli.app import app
from tests.support import schedules

IN_TURN = "G1,G2,G3,G4,G5,G1,G2,G3,G4,G5"


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def simulate(*arguments):
    return CliRunner().invoke(app, ["simulate", *arguments], catch_exceptions=False)


def replay(schedule, *arguments):
    Path("shop.json").write_text(json.dumps(schedule.instance.to_dict()))
    quoted = ('"' + name.replace('"', '""') + '"' for name in schedule.sequence)
    return simulate("shop.json", "--sequence", ",".join(quoted), *arguments)


def test_text_by_hand():
    done = replay(schedules.by_hand())
    lines = [" ".join(line.split()) for line in done.stdout.splitlines()]
    assert done.exit_code == 0
    assert {"makespan 26", "entry dates 0.5,5.5,10.5", "Saw 11.5% 32.7% 55.8%"} <= set(lines)
    assert "Vehicle 1 100.0% 46.2% 23.1% 30.8% 0.0%" in lines


def test_json_and_every_file():
    files = ["--gantt", "a.svg", "--report", "a.html", "--export", "a.csv"]
    data = json.loads(simulate("EX11", "--sequence", IN_TURN, "--json", *files).stdout)
    assert (data["makespan"], data["entry_dates"][:2], data["deadlock"]) == (569, [9, 29], [])
    assert (len(data["trips"]), len(data["operations"])) == (36, 26)
    assert max(trip["unload_end"] for trip in data["trips"]) == 569
    assert all("569" in Path(name).read_text(encoding="utf-8") for name in files[1::2])


def test_a_deadlock_is_explained_and_still_shown():
    done = replay(schedules.deadlocked(), "--export", "a.json")
    assert done.exit_code == 1 and Path("a.json").exists()
    assert 'job 1 ("A") at "M1" waits for room at "M2"' in done.stdout
    done = replay(schedules.deadlocked(), "--json")
    data = json.loads(done.stdout)
    assert done.exit_code == 1 and data["makespan"] is None
    assert data["deadlock"][0] == {"job": 0, "station": 1, "waits_for": 2}


def test_the_printed_sequence_is_text_and_can_be_given_back():
    schedule = schedules.hostile()
    printed = replay(schedule).stdout
    assert "[red]a[/]" in printed
    listed = next(line for line in printed.splitlines() if line.startswith("sequence"))
    again = simulate("shop.json", "--sequence", listed.removeprefix("sequence"), "--json")
    assert json.loads(again.stdout)["sequence"] == schedule.sequence


@pytest.mark.parametrize(
    ("sequence", "message"), [("G1,G2", "has 2 jobs"), ("G1,G9", "unknown job"), ("", "has 0 jobs")]
)
def test_a_wrong_sequence(sequence, message):
    done = simulate("EX11", "--sequence", sequence, "--json")
    assert (done.exit_code, done.stdout) == (2, "")
    assert message in done.stderr


@pytest.mark.parametrize(
    ("name", "message"), [("routes.csv", "is an input"), ("orders.csv", "shop's orders table")]
)
def test_an_export_cannot_change_a_folder_of_tables(name, message):
    shop = shutil.copytree(Path(__file__).parents[2] / "examples" / "gearbox", Path("shop"))
    (shop / "orders.csv").unlink()
    before = {path: path.read_bytes() for path in shop.iterdir()}
    done = simulate("shop", "--sequence", "0,1,2,3,4", "--export", f"shop/../shop/{name}")
    assert done.exit_code == 2 and message in done.stderr
    assert {path: path.read_bytes() for path in shop.iterdir()} == before
    assert simulate("shop", "--sequence", "0,1,2,3,4", "--export", "shop/plan.csv").exit_code == 0
