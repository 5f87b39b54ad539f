"""`evaluate` with free trips: users' own rules beside ours."""

import time

import pytest

import agents
import fmsenv
from fmsenv import InstanceError
from fmsenv.choosers import TRIP_RULES
from tests.support.free_trips import published
from tests.support.long_runs import dated, first_left


def evaluate(entrants, shop="BU11", **options):
    return agents.evaluate(entrants, shop, **{"trips": "free", "seeds": 1, "workers": 1} | options)


def first(choices):
    return choices[0]


@pytest.mark.parametrize("no_return", [False, True])
def test_a_rule_scores_what_it_plays_against_the_free_optimum(no_return, tmp_path):
    entrants = {"first": first, "any name": lambda c: c[0].action, "function": TRIP_RULES["spt"]}
    options = {"no_return": no_return, "out": tmp_path / "a.csv", "workers": 2}
    rows = evaluate(entrants, **options).rows
    for row in rows[1:]:
        cost = fmsenv.play("BU11", entrants[row["agent"]], no_return=no_return).cost
        assert (row["trips"], row["cost"], row["scored_against"]) == ("free", cost, "optimum")
        assert row["excess"] == pytest.approx(cost / published()["BU11", no_return] - 1)
    assert evaluate(entrants, **options).rows == rows


def test_the_baseline_rules_and_the_shipped_policy_choose_trips(tmp_path):
    rows = evaluate(["rules", "policy"], literature=True, out=tmp_path / "a.csv").rows[1:]
    assert [(row["agent"], row["trips"]) for row in rows] == [
        (n, "free") for n in [*TRIP_RULES, "policy"]
    ]
    for row, rule in zip(rows, TRIP_RULES.values(), strict=False):
        assert row["cost"] == fmsenv.play("BU11", rule, no_return=True).cost
    assert rows[-1]["cost"] == agents.solve("BU11", "policy", literature=True).cost


def test_agents_of_the_sequence_still_play_under_the_rule_and_are_named():
    entrants = {"mask": first_left, "short": lambda e: e.action_masks().argmax(), "neh": "neh"}
    evaluation = evaluate(entrants)
    assert [row["trips"] for row in evaluation.rows] == ["free", "rule", "rule", "rule"]
    assert "under the dispatching rule: mask, short, neh." in str(evaluation)
    with pytest.raises(InstanceError, match="neh: takes every job to the exit"):
        evaluate("neh", no_return=True)


def test_functions_of_an_environment_can_play_that_of_trips():
    entrants = [first_left, lambda env: env.choices[0].action]
    rows = evaluate(entrants, dated(), env="FMS-AGV-Trips-v0").rows[1:]
    played = fmsenv.play(dated(), first)
    assert [(row["cost"], row["late_orders"]) for row in rows] == [(played.cost, 1)] * 2


def test_a_slow_rule_runs_out_of_time_and_a_wrong_one_fails():
    entrants = {"slow": lambda choices: time.sleep(0.05) or 0, "wrong": lambda choices: None}
    with pytest.warns(fmsenv.InstanceWarning, match="Return one of the choices"):
        scores = evaluate(entrants, time_limit=0.1).scores
    assert (scores["slow"].timeouts, scores["wrong"].failed) == (1, 1)


def test_a_rule_for_trips_is_refused_without_them():
    with pytest.raises(InstanceError, match=r"first chooses every trip\. Add --trips free"):
        evaluate(first, trips="rule")


def test_a_rule_is_taken_from_a_script(tmp_path):
    script = tmp_path / "rules.py"
    script.write_text("PLACE = 0\ndef mine(choices):\n    return choices[PLACE]\n")
    assert evaluate(f"{script}:mine").rows[1]["cost"] == fmsenv.play("BU11", first).cost
    with pytest.raises(InstanceError, match='Did you mean "mine"'):
        evaluate(f"{script}:mien")
    with pytest.raises(InstanceError, match=r"absent\.py: cannot be run"):
        evaluate(f"{tmp_path}/absent.py:mine")
