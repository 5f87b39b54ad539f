"""Plans read back from exports: ours, those of earlier releases, and anyone's."""

import json
from pathlib import Path

import pytest

import fmsenv
from fmsenv.show import read_plan, write_export
from fmsenv.show.analysis.comparison import compare
from fmsenv.show.export.plan_file import read_plan_file
from fmsenv.show.export.reading import PlanMismatch, read_plan_to_keep
from fmsenv.simulation.plan import Lot
from tests.support import plans, schedules
from tests.support.shops import chance_shop, floor_shop, shuffled

RELEASED = Path(__file__).parents[2] / "data" / "exports"


@pytest.mark.parametrize("suffix", ["json", "xlsx"])
@pytest.mark.parametrize("shop", [floor_shop, chance_shop])
def test_an_export_gives_back_its_schedule_and_its_shop(tmp_path, shop, suffix):
    played = [
        fmsenv.simulate(instance := shop(seed, 8), shuffled(instance, seed), scenario=scenario)
        for seed in range(25)
        for scenario in [seed if shop is chance_shop else None]
    ]
    complete = [schedule for schedule in played if schedule.makespan is not None]
    assert len(complete) > 15
    for schedule in complete:
        write_export(schedule, path := tmp_path / f"a.{suffix}")
        assert read_plan(path) == read_plan(path, schedule.instance) == schedule


@pytest.mark.parametrize("suffix", ["json", "xlsx"])
def test_the_machine_lists_are_stored_and_play_again(tmp_path, suffix):
    lots = Lot("Hub", 2, ((1,), (2,))), Lot("Shaft", 2, ((1,), (2,)))
    schedule = fmsenv.simulate(plans.turning_shop(), fmsenv.Plan(lots=lots))
    write_export(schedule, path := tmp_path / f"a.{suffix}")
    again = read_plan(path)
    assert again.plan.lots == lots and fmsenv.simulate(again.instance, again.plan) == schedule
    assert read_plan_file(path).summary.whole("version") == 2


@pytest.mark.parametrize("suffix", ["json", "xlsx", "csv"])
@pytest.mark.parametrize("make", [schedules.hostile, plans.mid_week])
def test_names_labels_and_dates_survive(tmp_path, make, suffix):
    write_export(schedule := make(), path := tmp_path / f"a.{suffix}")
    assert read_plan(path, schedule.instance).operations == schedule.operations
    changes = compare(read_plan(path), schedule)
    assert not changes.added and not changes.gone
    assert not any(change.later_by for change in changes.orders)
    assert not any(machine.has_changed for machine in changes.machines)


@pytest.mark.parametrize("suffix", ["json", "xlsx"])
def test_exports_of_earlier_releases_open(suffix):
    first = fmsenv.load("EX11", copies=1)
    path = RELEASED / f"0.1-EX11.{suffix}"
    assert read_plan(path, first) == plans.in_lots(first) == read_plan_to_keep(path, first)
    assert read_plan(path).completions == plans.in_lots(first).completions

    shop = plans.turning_shop()
    path = RELEASED / f"0.2-turning.{suffix}"
    assert read_plan(path, shop) == plans.in_lots(shop)
    overtime = compare(read_plan(path), plans.in_lots(plans.with_saturday(shop)))
    assert [(c.new.order, c.later_by) for c in overtime.orders] == [("WO-2", -2880), ("WO-1", 0)]


def test_csv_as_a_german_spreadsheet_saves_it(tmp_path):
    schedule = plans.in_lots(plans.turning_shop(load_time=0.125))
    write_export(schedule, path := tmp_path / "a.csv")
    text = (
        path.read_text().replace(",", ";").replace(".", ",").replace("load_start;", "Load Start;")
    )
    path.write_text(f"Week 1\n\n{text.replace('Shaft', 'SHAFT ', 1)}")
    assert read_plan(path, schedule.instance).trips == schedule.trips


def least_plan():
    """Two planks in the sawmill, with no column that can be left out."""
    return {
        "operations": [
            {"job": 1, "step": 1, "station": "Saw", "start": 3, "end": 4},
            {"job": 2, "step": 1, "station": 1, "start": 8, "end": 9},
        ],
        "trips": [
            {"job": 1, "step": 1, "vehicle": 1, "load_start": 0},
            {"job": 2, "step": 1, "vehicle": 1, "load_start": 5},
        ],
    }


def read(tmp_path, data):
    (path := tmp_path / "plan.json").write_text(json.dumps(data))
    return read_plan(path, schedules.by_hand().instance.replace(copies=2))


def test_the_least_that_a_plan_must_hold(tmp_path):
    schedule = read(tmp_path, least_plan())
    assert (schedule.makespan, schedule.free, schedule.no_return) == (9, True, True)
    assert schedule.trips[1][3:] == (1, 0, 1, 3, 5, 5.5, 7.5, 8)


@pytest.mark.parametrize(
    ("table", "change", "message"),
    [
        ("operations", {"end": 10}, r'job 2 \("Plank"\), step 1: .* should take 1'),
        ("operations", {"start": 7, "end": 8}, r'job 2 \("Plank"\), step 1'),
        ("operations", {"station": "Mill"}, r'operations\[1\], station: unknown station "Mill"'),
        ("operations", {"job": 1}, "step 1 of job 1 is listed twice"),
        ("operations", {"job": 3}, "job 3 is none of the order book's"),
        ("operations", {"job_type": "Beam"}, 'the shop has no job type "Beam"'),
        ("trips", {"vehicle": 2}, r"trips\[1\]: uses vehicle 2, but the shop has 1"),
        ("trips", {"load_start": 4}, "vehicle 1: makes two trips at once"),
    ],
)
def test_the_first_broken_rule_is_named_as_the_file_counts(tmp_path, table, change, message):
    data = least_plan()
    data[table][1] |= change
    with pytest.raises(PlanMismatch, match=message):
        read(tmp_path, data)


def test_jobs_may_enter_in_any_order(tmp_path):
    data = least_plan()
    for row in (*data["operations"], *data["trips"]):
        row["job"] = 3 - row["job"]
    assert read(tmp_path, data).makespan == 9
    data["operations"][1]["end"] = 10
    with pytest.raises(PlanMismatch, match=r'job 1 \("Plank"\), step 1'):
        read(tmp_path, data)


@pytest.mark.parametrize("claim", ["makespan", "cost"])
def test_a_false_claim_is_refused(tmp_path, claim):
    assert read(tmp_path, least_plan() | {claim: 9})
    with pytest.raises(PlanMismatch, match=f"{claim}: is 8"):
        read(tmp_path, least_plan() | {claim: 8})


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ([], "is not a plan"),
        ({"operations": 5}, "operations: expected a list"),
        ({"operations": [5]}, r"operations\[0\]: expected keys and values"),
        (least_plan() | {"version": 99}, "Upgrade fmsenv"),
        (least_plan() | {"makespan": None}, "deadlocks"),
        (least_plan() | {"trips": [{"job": 1, "step": 1}]}, r'trips\[0\]: has no "load_start"'),
        (least_plan() | {"trips": [{"job": 0}]}, "job: expected a whole number from 1"),
        (least_plan() | {"plan": {"lots": 3}}, "plan.lots: expected a list"),
    ],
)
def test_a_file_that_is_no_plan(tmp_path, data, message):
    with pytest.raises(fmsenv.InstanceError, match=message) as caught:
        read(tmp_path, data)
    assert not isinstance(caught.value, PlanMismatch)


def test_a_plan_of_another_shop(tmp_path):
    shop = plans.turning_shop()
    write_export(plans.in_lots(shop), path := tmp_path / "a.json")
    with pytest.raises(PlanMismatch, match=r"a\.json: .* differs in load_time\.$"):
        read_plan(path, shop.replace(load_time=1))
    assert read_plan_to_keep(path, shop.replace(load_time=1)).instance == shop
    with pytest.raises(fmsenv.InstanceError, match=r'another shop\. Its machines are "Lathe" and'):
        read_plan_to_keep(path, fmsenv.load("EX11"))
    with pytest.raises(fmsenv.InstanceError, match=r'another shop\. Its orders are "WO-1" and'):
        read_plan_to_keep(path, shop.without_labels())
