"""What `solve`, `simulate` and `bounds` say of a wider shop, of chance and of free trips."""

import json
from pathlib import Path

import numpy as np
import pytest
from typer.testing import CliRunner

import fmsenv
from fmscli.app import app
from fmsenv.show.text.wording import duration_text
from tests.support import plans

CHANCE = {"variability": {"processing": 0.3}, "breakdowns": [{"mtbf": 80, "mttr": 20}]}


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("fmscli.searching._SCENARIOS", 20)  # so that the clock decides nothing
    monkeypatch.setattr("fmscli.searching._MOST_ESTIMATE_SECONDS", 30)
    fmsenv.save(plans.paint_shop().instance, "shop.json")


def fms(command):
    done = CliRunner().invoke(app, command.split(), catch_exceptions=False)
    assert done.exit_code == 0, done.output
    if "--json" in command:
        return json.loads(done.stdout)
    return [" ".join(line.split()) for line in done.stdout.splitlines() if line]


def with_chance():
    fmsenv.save(instance := fmsenv.load("shop.json", **CHANCE), "chance.json")
    return instance


@pytest.mark.parametrize("command", ["solve shop.json", "simulate shop.json --sequence Shaft,Hub"])
def test_the_answer_begins_with_the_late_orders(command):
    lines = fms(command)
    assert lines[1:7] == [
        '1 of 2 orders is late, in working time: "Shaft" by 20 min.',
        "order due finished late by late jobs",
        "Shaft Mon 2027-01-04 07:00 Tue 2027-01-05 06:20 20 min 1 of 1",
        "Shaft: Alone it could finish on Tue 2027-01-05 06:20, which is late too. "
        "No other order held it up.",
        "makespan 160 min of working time, from Mon 2027-01-04 06:00 to Wed 2027-01-06 06:40",
        "set-ups 50 min in 2 set-ups",
    ]
    assert "2 Hub Mon 2027-01-04 06:40" in lines
    data = fms(f"{command} --json")
    assert (data["cost"], data["completions"], data["setup_time"]) == (200, [80, 160], 50)
    assert [order["late_by"] for order in data["orders"]] == [20, 0]


def test_the_saving_is_against_whole_lots_by_due_date():
    shaft, hub = (shop := fmsenv.load("shop.json")).jobs
    jobs = [
        hub._replace(count=2, release=0, weight=9, due=170),
        shaft._replace(count=2, weight=0.5),
    ]
    fmsenv.save(shop := shop.replace(jobs=jobs), "shop.json")
    lots = fmsenv.simulate(shop, ["Shaft", "Shaft", "Hub", "Hub"]).cost
    data = fms("solve shop.json --json")
    assert (data["plain_cost"], data["saving"]) == (lots, lots - data["cost"])
    assert data["saving"] > 0
    assert "cheaper than whole lots in order of due date" in " ".join(fms("solve shop.json"))


def test_bounds_are_on_the_cost():
    data = fms("bounds shop.json --json")
    assert 0 < data["lower_bound"] <= 200 and not set(data["withheld"]) & set(data)
    assert f"No sequence costs less than {data['lower_bound']}." in fms("bounds shop.json")


@pytest.mark.parametrize("command", ["solve", "bounds", "simulate --sequence Shaft,Hub"])
def test_what_was_left_out_is_in_the_answer(monkeypatch, command):
    instance = plans.with_notices(fmsenv.load("shop.json"))
    monkeypatch.setattr("fmscli.options.LoadFlags.load", lambda *_: instance)
    printed = " ".join(fms(f"{command} shop.json"))
    assert 'leaves out the sheet "WIP"' in printed and "Proved optimal" not in printed
    data = fms(f"{command} shop.json --json")
    assert (len(data["warnings"]), data["left_out"]) == (2, ['the sheet "WIP"'])


def test_a_scenario_with_its_repairs():
    instance, order = with_chance(), ["Shaft", "Hub"]
    plays = (fmsenv.simulate(instance, order, scenario=k) for k in range(50))
    schedule = next(play for play in plays if play.repairs)
    command = f"simulate chance.json --sequence Shaft,Hub --scenario {schedule.scenario}"
    data = fms(f"{command} --json --export a.json")
    assert (data["scenario"], data["cost"]) == (schedule.scenario, schedule.cost)
    repairing = sum(repair.time for repair in schedule.repairs)
    assert data["utilisation"][0]["times"]["repair"] == pytest.approx(repairing)
    exported = json.loads(Path("a.json").read_text())["repairs"]
    assert [line["time"] for line in exported] == [line["time"] for line in data["repairs"]]
    assert f"This sequence was simulated as given, in scenario {schedule.scenario}." in fms(command)
    assert "nominal play" in " ".join(fms("simulate chance.json --sequence Shaft,Hub"))


def test_what_to_expect():
    instance, data = with_chance(), fms("solve chance.json --json --export a.json")
    expected = data["expected"]
    assert json.loads(Path("a.json").read_text())["expected"] == expected
    plays = (fmsenv.simulate(instance, data["sequence"], scenario=k) for k in range(20))
    mean = np.mean([play.makespan for play in plays])
    assert (expected["scenarios"], expected["mean_makespan"]) == (20, pytest.approx(mean))
    printed = " ".join(fms("solve chance.json"))
    assert f"the mean makespan is {duration_text(mean, instance)}" in printed
    assert f"Shaft {expected['on_time']['Shaft']:.0%}" in printed and "in nominal play" in printed


def test_under_chance_being_on_time_is_no_promise():
    shaft, hub = (shop := with_chance()).jobs
    fmsenv.save(shop.replace(jobs=[shaft._replace(due=81), hub._replace(due=900)]), "chance.json")
    chance = fms("solve chance.json --json")["expected"]["on_time"]["Shaft"]
    lines = fms("solve chance.json --report a.html")
    assert lines[1:3] == [
        "With the stated times and no failures, all 2 orders are on time.",
        "Under chance, 1 order is at risk. The estimated chance of being on time is "
        f'{chance:.0%} for "Shaft".',
    ]
    page = Path("a.html").read_text(encoding="utf-8")
    assert lines[1] in page and "1 order is at risk" in page and "Late orders, as planned" in page
    played = fms("simulate chance.json --sequence Shaft,Hub --scenario 2")
    assert played[1].startswith("In scenario 2, ")


def test_estimates_are_for_a_fixed_order_even_if_the_agent_reacts():
    with_chance()
    assert "kept whatever happens" in " ".join(fms("solve chance.json --agent replan"))
    assert "kept whatever happens" not in " ".join(fms("solve chance.json --agent neh"))


@pytest.mark.parametrize("command", ["simulate --sequence Shaft,Hub", "bounds", "evaluate"])
@pytest.mark.parametrize("flag", ["--rule", "--max-jobs"])
def test_best_is_refused_by_name_where_nothing_searches_for_it(command, flag):
    done = CliRunner().invoke(app, f"{command} shop.json {flag} best".split())
    assert done.exit_code == 2 and '"best" is for fms solve and fms sweep' in done.stderr


def test_free_trips_say_what_they_are_compared_with_and_what_is_estimated():
    flags = "--copies 5 --max-jobs unlimited --rule STT --variability 0.2 --time-limit 0.5"
    printed = " ".join(fms(f"solve EX11 --trips free --threads 1 {flags}"))
    assert "the types in turn under the rule STT" in printed
    assert "The trips are a timetable for the stated times" in printed
    assert "The rules are compared with no cap" in printed


def test_hindsight_is_labelled():
    instance, command = with_chance(), "solve chance.json --agent hindsight --scenario 3"
    costs = (fmsenv.simulate(instance, order, scenario=3).cost for order in ([0, 1], [1, 0]))
    assert fms(f"{command} --json")["cost_in_scenario"] == min(costs)
    assert "knowing scenario 3" in " ".join(fms(command))


@pytest.mark.parametrize(("flag", "words"), [("", ""), ("--no-return", " and no return")])
def test_free_trips(flag, words):
    command = f"solve BU11 --trips free {flag} --time-limit 1 --threads 1"
    data = fms(f"{command} --json --export a.json")
    export = json.loads(Path("a.json").read_text())
    assert f"This holds with free trips{words}." in export["verdict"] and export["rule"] is None
    assert data["verdict"] == export["verdict"]
    assert data["cost"] == export["makespan"] < data["rules_cost"] == export["rules_cost"]
    for trips in (export["trips"], data["schedule"]["trips"]):
        order = [(trip["vehicle"], trip["sent"]) for trip in trips]
        assert order == sorted(order) and len(order) == (13 if flag else 18)
    lines = fms(command)
    assert lines[0].endswith(f"free trips{words}") and "FIFO" not in " ".join(lines[:2])
    assert any(line.startswith("rules The dispatching rules cost ") for line in lines)
    assert "vehicle sets off for job at loaded to unloaded" in lines
