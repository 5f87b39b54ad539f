"""`evaluate` and `sweep` under chance."""

import statistics

import numpy as np
import pytest

import agents
import fmsenv
from fmsenv import InstanceError
from fmsenv.suites import suite
from tests.support.long_runs import first_left, read_rows, ring

SHOP = suite("chance")[0].replace(copies=1)


def costs(shop, sequence, count):
    return np.array([fmsenv.simulate(shop, sequence, scenario=k).cost for k in range(count)])


def test_every_agent_meets_the_same_scenarios(tmp_path):
    entrants = {
        "function": first_left,
        "fixed": "cyclic",
        "replan": agents.make("replan", plays=200),
        "oracle": agents.make("hindsight", plays=2000),
    }
    options = {"scenarios": 20, "seeds": 2, "workers": 1, "out": tmp_path / "a.csv"}
    evaluation = agents.evaluate(entrants, SHOP, plot=tmp_path / "a.svg", **options)
    blind = costs(SHOP, evaluation.rows[0]["sequence"], 20)
    in_turn = costs(SHOP, ["G1", "G2", "G3", "G4", "G5"], 20)
    for name in "function", "fixed":
        score = evaluation.scores[name]
        assert score.mean_cost == pytest.approx(in_turn.mean())
        assert (score.p90_cost, score.scenario_deadlocks) == (sorted(in_turn)[17], 0)
        assert score.difference == pytest.approx(in_turn.mean() / blind.mean() - 1)
        error = statistics.stdev(in_turn - blind) / 20**0.5 / blind.mean()
        assert score.difference_ci == pytest.approx(2.093 * error, rel=1e-3)
    table = np.array([row["scenario_costs"] for row in evaluation.rows])
    assert (table[-1] == table.min(axis=0)).all() and evaluation.scores["bnb"].difference == 0
    assert "oracle knows each scenario beforehand" in str(evaluation)
    assert "proven nominal optimum, played blind" in str(evaluation)
    assert agents.evaluate(entrants, SHOP, **options).rows == evaluation.rows
    with pytest.raises(InstanceError, match="another run"):
        agents.evaluate(entrants, SHOP, **options | {"scenarios": 21})


def test_workers_give_the_same_figures():
    here, there = (
        agents.evaluate([agents.make("replan", plays=100), "random"], SHOP, scenarios=4, workers=n)
        for n in (1, 2)
    )
    assert [r["scenario_costs"] for r in here.rows] == [r["scenario_costs"] for r in there.rows]


def test_deadlocks_are_counted_apart_and_come_back_from_the_file(tmp_path):
    shops, options = (
        [ring().replace(variability=0.01), ring(max_jobs=1)],
        {"out": tmp_path / "a.csv"},
    )
    for _ in range(2):
        evaluation = agents.evaluate(first_left, shops, scenarios=5, seeds=1, workers=1, **options)
        score = evaluation.scores["first_left"]
        assert (score.scenario_deadlocks, score.mean_cost) == (5, evaluation.rows[-1]["cost"])
        assert "leave out 5 episodes that deadlocked" in str(evaluation)


def test_scenarios_are_played_where_there_is_chance_and_refused_where_there_is_none():
    assert agents.evaluate("neh", SHOP, seeds=1, workers=1).scenarios == 100
    assert "mean excess" in str(agents.evaluate("neh", SHOP, seeds=1, workers=1, scenarios=0))
    with pytest.raises(InstanceError, match="no instance of this run has chance"):
        agents.evaluate("neh", scenarios=5)
    with pytest.raises(InstanceError, match="nominal times"):
        agents.sweep(SHOP, scenarios=5, trips="free")


def test_a_sweep_varies_the_chance(tmp_path):
    grid = {"variability": [0, 0.4], "mtbf": [None, 100], "mttr": [10, 50], "scenarios": 10}
    files = {"out": tmp_path / "a.csv", "plot": tmp_path / "a.png"}
    rows = agents.sweep(fmsenv.load(copies=1), workers=1, **grid, **files)
    assert len(rows) == len(read_rows(files["out"])) == 8
    for row in rows:
        shop = fmsenv.load().replace(
            copies=1, **{key: row[key] for key in ("variability", "mtbf", "mttr")}
        )
        assert row["mean_cost"] == pytest.approx(costs(shop, row["sequence"], 10).mean())
    assert rows[0]["mean_cost"] == rows[0]["cost"] < rows[3]["mean_cost"]
