import csv
import dataclasses
import json
from datetime import datetime

import openpyxl
import pytest

import agents
import fmsenv
from fmsenv.show import read_plan, write_export, write_report
from tests.support import plans, schedules

TABLES = {"releases": "release", "operations": "operation", "trips": "trip"}
TABLES |= {"machine_lists": "machine_list"}


def exported(schedule, path, *more, **keywords):
    write_export(schedule, path, *more, **keywords)
    if path.suffix == ".xlsx":
        return openpyxl.load_workbook(path)
    with path.open(encoding="utf-8-sig", newline="") as file:
        return json.load(file) if path.suffix == ".json" else list(csv.DictReader(file))


def test_json_by_hand(tmp_path):
    data = exported(schedules.by_hand(), tmp_path / "a.json")
    assert (data["version"], data["makespan"]) == (1, 26)
    second = {"job": 2, "job_type": "Plank"}
    assert data["releases"][1] == second | {"entry_date": 5.5, "finished": 21}
    at_saw = {"step": 1, "station": "Saw", "start": 8, "end": 9, "ready": 13.5}
    assert data["operations"][1] == second | at_saw
    home = {"step": 2, "vehicle": 1, "origin": "Gate", "source": "Saw", "target": "Gate"}
    times = {"sent": 16, "load_start": 18, "load_end": 18.5, "unload_start": 20.5, "unload_end": 21}
    assert data["trips"][3] == second | home | times


@pytest.mark.parametrize("make", [schedules.by_hand, schedules.deadlocked])
def test_the_three_formats_agree(tmp_path, make):
    data, book, lines = (exported(make(), tmp_path / f"a.{s}") for s in ("json", "xlsx", "csv"))
    assert book.sheetnames == [*TABLES, "summary", "shop"]
    assert dict(book["summary"].values)["version"] == 1
    assert {(line["kind"], line["version"]) for line in lines} == {
        (k, "1") for k in TABLES.values()
    }
    for table, kind in TABLES.items():
        header, *rows = book[table].values
        assert [dict(zip(header, row, strict=True)) for row in rows] == data[table]
        own = [[line[column] for column in header] for line in lines if line["kind"] == kind]
        assert own == [["" if cell is None else str(cell) for cell in row] for row in rows]


def test_a_deadlock_leaves_dates_empty(tmp_path):
    data = exported(schedules.deadlocked(), tmp_path / "a.json")
    assert data["makespan"] is None
    assert [line["entry_date"] for line in data["releases"]] == [0, 2, 4, 6, 8, 10, None, None]


def test_names_stay_text(tmp_path):
    book = exported(schedules.hostile(), tmp_path / "a.xlsx")
    assert [cell.value for cell in book["releases"]["B"][1:]] == schedules.HOSTILE_NAMES
    assert not any(cell.data_type == "f" for sheet in book for row in sheet for cell in row)
    cells = {c for line in exported(schedules.hostile(), tmp_path / "a.csv") for c in line.values()}
    assert {"'=1+1", "'=A1", '齿轮, "箱"'} <= cells
    assert not any(cell.startswith("=") for cell in cells)


@pytest.mark.parametrize(("write", "name"), [(write_export, "a.json"), (write_report, "a.html")])
def test_a_proof_goes_only_with_its_own_schedule(tmp_path, write, name):
    result = agents.solve("EX11")
    own = fmsenv.simulate("EX11", result.sequence)
    for schedule, answer in (
        (fmsenv.simulate("EX11", sorted(result.sequence)), result),
        (own, dataclasses.replace(result, rule="STT")),
    ):
        with pytest.raises(fmsenv.InstanceError, match="not this schedule's"):
            write(schedule, tmp_path / name, answer)
    write(own, tmp_path / name, result)
    assert "optimal" in (tmp_path / name).read_text(encoding="utf-8")


def test_a_wider_shop_has_its_orders_set_ups_and_dates(tmp_path):
    data = exported(plans.paint_shop(), tmp_path / "a.json")
    figures = {"cost": 200, "late_orders": 1, "setup_time": 50, "time_unit": "min"}
    assert data.items() >= figures.items()
    shaft = {"finished": 80, "late_by": 20, "due_at": "2027-01-04T07:00:00"}
    assert data["releases"][0].items() >= shaft.items() <= data["orders"][0].items()
    assert data["releases"][0]["finished_at"] == "2027-01-05T06:20:00"
    assert [(s["start"], s["end"], s["time"]) for s in data["setups"]] == [
        (10, 40, 20),
        (70, 100, 30),
    ]
    assert data["outages"][0]["end_at"] == "2027-01-04T06:30:00"
    assert data["trips"][1]["target"] == "Dispatch"

    book, lines = (exported(plans.paint_shop(), tmp_path / f"a.{s}") for s in ("xlsx", "csv"))
    assert set(book.sheetnames) == {*TABLES, "setups", "orders", "outages", "summary", "shop"}
    first = dict(zip(*list(book["releases"].values)[:2], strict=True))
    assert first["due_at"] == datetime(2027, 1, 4, 7)
    assert (lines[0]["due_at"], lines[0]["time_unit"]) == ("2027-01-04 07:00:00", "min")


def test_labels_and_a_later_day(tmp_path):
    data = exported(plans.mid_week(), tmp_path / "a.json")
    begun = {"job_type": "Shaft, turned", "order": "WO-1"}
    assert data["operations"][0].items() >= (begun | {"operation": "20 Paint"}).items()
    assert data["trips"][0].items() >= (begun | {"source": "Lathe"}).items()
    assert [(o["order"], o["jobs"], o["customer"]) for o in data["orders"]] == [
        ("WO-1", 3, None),
        ("WO-2", 2, "Acme"),
    ]
    assert data["releases"][-1]["due_at"] == data["orders"][1]["due_at"] == "2027-01-03T23:59:00"
    assert [(o["station"], o["vehicle"]) for o in data["outages"]] == [("Lathe", None), (None, 1)]
    assert [(o["station"], o["start"], o["end"]) for o in data["off_shifts"]] == [("Paint", 70, 80)]
    run = {"station": "Lathe", "order": "WO-1", "product": "Shaft", "step": 1, "family": "bar"}
    run |= {"operation": "10 Turn", "pieces": 2, "setup": 10, "start": 7, "end": 57}
    assert data["machine_lists"][0].items() >= (run | {"end_at": "2027-01-08T06:57:00"}).items()


def test_a_workbook_holds_any_text_and_reports_progress(tmp_path, monkeypatch):
    monkeypatch.setattr("fmsenv.show.export.writing._ROWS_AT_ONCE", 10)
    names, heard = ["_x0041_", "a\x01b", " <&> ", "<r>x</r>", "007"], []
    shop = fmsenv.load("EX11", copies=1)
    jobs = [job._replace(name=name) for job, name in zip(shop.jobs, names, strict=True)]
    schedule = plans.in_lots(shop.replace(jobs=jobs))
    write_export(schedule, path := tmp_path / "a.xlsx", progress=lambda *news: heard.append(news))
    assert read_plan(path) == schedule
    assert heard[:2] == [("operations", 10), ("trips", 10)]


def test_at_a_break_work_ends_before_it_and_starts_after_it(tmp_path):
    shop = plans.paint_shop().instance.replace(travel=[[0, 30, 0], [0, 0, 0], [0, 0, 0]])
    data = exported(schedules.taken_in_turn(shop.replace(load_time=15)), tmp_path / "a.json")
    moments = {
        (key, line[f"{key}_at"])
        for table in ("trips", "setups")
        for line in data[table]
        for key in line
        if f"{key}_at" in line and line[key] == 60
    }
    assert moments == {("load_end", "2027-01-04T07:00:00")}
    data = exported(schedules.taken_in_turn(shop.replace(load_time=30)), tmp_path / "a.json")
    arrival = data["trips"][0]
    assert arrival["unload_start_at"] == arrival["unload_end_at"] == "2027-01-04T07:00:00"
    assert data["setups"][0]["start_at"] == "2027-01-05T06:00:00"


def test_warnings_go_into_every_format(tmp_path):
    instance = plans.with_notices(fmsenv.load("EX11"))
    result = agents.solve(instance)
    schedule = fmsenv.simulate(instance, result.sequence)
    data, book, lines = (
        exported(schedule, tmp_path / f"a.{s}", result) for s in ("json", "xlsx", "csv")
    )
    expected = ["<b>WIP</b> is not read.", "Rounded."]
    assert (data["warnings"], data["left_out"]) == (expected, ['the sheet "WIP"'])
    assert [text for key, text in book["summary"].values if key == "warning"] == expected
    assert [line["message"] for line in lines if line["kind"] == "warning"] == expected
    assert "WIP" in data["verdict"] == dict(book["summary"].values)["verdict"]
