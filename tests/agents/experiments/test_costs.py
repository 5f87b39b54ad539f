"""`evaluate` and `sweep` on wider shops, and on files that were not read whole."""

import math
import shutil
import warnings
from pathlib import Path

import pytest

import agents
import fmsenv
from fmsenv import InstanceError
from fmsenv.shop.notices import Notice
from tests.support.enumeration import best_completion
from tests.support.long_runs import dated, first_left, read_rows
from tests.support.reference import distinct60, optima
from tests.support.shops import floor_shop, wider_shop


def test_scores_are_of_the_cost_and_come_back_from_the_file(tmp_path):
    shops = [dated(), *(wider_shop(seed).replace(name=str(seed)) for seed in range(8))]
    options = {"seeds": 1, "workers": 1, "out": tmp_path / "a.csv", "plot": tmp_path / "a.svg"}
    evaluation = agents.evaluate(first_left, shops, **options)
    for shop, row in zip(shops, evaluation.rows[1::2], strict=True):
        played = fmsenv.simulate(shop, [job.name for job in shop.jobs for _ in range(job.count)])
        assert (row["makespan"], row["cost"]) == (played.makespan, played.cost)
        if played.cost:
            assert row["reference"] == (best := best_completion(shop))
            assert row["excess"] == pytest.approx(played.cost / best - 1)
    assert evaluation.rows[1]["cost"] > evaluation.rows[1]["makespan"]
    assert "weighted lateness" in str(evaluation)
    assert "Cost above the optimum" in options["plot"].read_text()
    assert agents.evaluate(first_left, shops, **options).rows == evaluation.rows


def test_shops_of_version_3_are_scored_against_enumeration():
    shops = [floor_shop(seed).replace(name=str(seed)) for seed in range(12)]
    rows = agents.evaluate(first_left, shops, seeds=1, workers=1, scenarios=0).rows
    for shop, row in zip(shops, rows[1::2], strict=True):
        played = fmsenv.simulate(shop, [job.name for job in shop.jobs for _ in range(job.count)])
        assert row["cost"] == played.cost
        assert (row["reference"] or math.inf) == (best_completion(shop) or math.inf)


def test_a_vehicles_outage_holds_in_every_case_that_has_the_vehicle():
    shop = dated(vehicles=2, outages=[{"vehicle": 2, "from": 0, "to": 500}])
    with warnings.catch_warnings(action="ignore"):
        one, two = agents.sweep(shop, vehicles=[1, 2], workers=1)
    assert one["cost"] == two["cost"] > best_completion(dated(vehicles=2))


def test_a_sweep_minimises_the_cost(tmp_path):
    rows = agents.sweep(dated(), max_jobs=[1, 2], workers=1, plot=tmp_path / "a.svg")
    assert [row["cost"] for row in rows] == [best_completion(dated(max_jobs=n)) for n in (1, 2)]
    assert "cost by setting" in (tmp_path / "a.svg").read_text()


def test_a_sweep_searches_what_is_best_and_keeps_the_winner(tmp_path):
    options = {"max_jobs": [2, "best"], "rule": ["FIFO", "Best"], "workers": 1}
    rows = agents.sweep("EX11", out=tmp_path / "a.csv", plot=tmp_path / "a.png", **options)
    known = {key[2:]: value for key, value in optima().items() if key[:2] == ("EX11", 2)}
    for row in rows:
        won = row["best_max_jobs"] or row["max_jobs"], row["best_rule"] or row["rule"]
        allowed = [
            value
            for (cap, rule), value in known.items()
            if row["max_jobs"] in (cap, "best") and row["rule"] in (rule, "best")
        ]
        assert (row["status"], row["makespan"]) == ("optimal", min(allowed))
        assert known[won] == row["makespan"]
    assert agents.sweep("EX11", out=tmp_path / "a.csv", **options) == rows
    with pytest.raises(InstanceError, match="needs an agent that searches"):
        agents.sweep(agent=first_left, rule="best")


def test_a_file_without_costs_resumes_whatever_the_unit_is_called(tmp_path):
    out = shutil.copy(Path(__file__).parents[2] / "released" / "sweep.csv", tmp_path)
    before = read_rows(out)
    shop = fmsenv.load("EX11", time_unit="min")
    agents.sweep(shop, max_jobs=[2, 3], rule=["FIFO", "STT"], out=out, workers=1)
    assert read_rows(out) == [row | {"cost": row["makespan"]} for row in before]


def test_optimal_is_said_with_what_the_file_left_out(tmp_path):
    notice = Notice("the sheet WIP was not read", 'the sheet "WIP"')
    shop = fmsenv.load("EX11", max_jobs=2).replace(notices=(notice,))
    evaluation = agents.evaluate("neh", [shop, "EX12"], seeds=1, workers=1, out=tmp_path / "a.csv")
    assert 'leaves out the sheet "WIP"' in str(evaluation)
    assert evaluation.to_dict()["warnings"] == [notice.message]
    cells = [row["left_out"] for row in read_rows(tmp_path / "a.csv")]
    assert cells == [notice.left_out] * 2 + [""] * 2
    (row,) = agents.sweep(shop, workers=1, out=tmp_path / "b.csv", plot=tmp_path / "b.svg")
    assert row["left_out"] == notice.left_out and "WIP" in (tmp_path / "b.svg").read_text()
    (again,) = agents.sweep(shop.replace(notices=()), workers=1, out=tmp_path / "b.csv")
    assert again["seconds"] == row["seconds"] and "left_out" not in again


def test_without_a_proof_the_best_found_is_a_second_yardstick():
    evaluation = agents.evaluate(["cyclic", "random"], distinct60(), seeds=1, time_limit=0.2)
    best = min(row["cost"] or math.inf for row in evaluation.rows)
    score = evaluation.scores["cyclic"]
    assert score.mean_above_best_found == pytest.approx(evaluation.rows[1]["cost"] / best - 1)
    assert score.mean_above_best_found < score.mean_excess and "above best" in str(evaluation)
