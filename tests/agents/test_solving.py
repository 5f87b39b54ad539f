"""One suite for every agent."""

import math

import gymnasium as gym
import pytest

import agents
import fmsenv
from agents.exact import first_sequences, shop_search
from agents.heuristics import rescue
from agents.registry import AGENTS
from fmsenv.suites import suite
from fmsenv.validation import RULES
from tests.support.enumeration import best_completion
from tests.support.reference import distinct60
from tests.support.shops import awkward_shop, shuffled

every_agent = pytest.mark.parametrize("agent", AGENTS)


@every_agent
def test_results_are_true_on_awkward_shops(agent):
    for seed in range(60):
        instance = awkward_shop(seed)
        prefix = shuffled(instance, seed)[: seed % 3]
        best = best_completion(instance, prefix)
        result = agents.solve(instance, agent, prefix, time_limit=60, seed=seed)
        assert result.lower_bound <= best, seed
        if best == math.inf:
            assert (result.makespan, result.sequence, result.gap) == (None, [], None), seed
            assert result.status in ("infeasible", "unknown")
        else:  # so no agent deadlocks where it need not
            assert fmsenv.simulate(instance, result.sequence).makespan == result.makespan, seed
            assert (result.status == "optimal") == (result.lower_bound == result.makespan), seed
            assert result.released == len(prefix)


@every_agent
def test_the_same_seed_gives_the_same_sequence(agent):
    instance = fmsenv.load("EX21", copies=1)
    first, second = (agents.solve(instance, agent, ["G2"], seed=3).sequence for _ in range(2))
    assert first == second
    assert first[0] == "G2"


@every_agent
def test_with_no_time_at_all_there_is_still_a_sequence(agent):
    instance = fmsenv.load("EX11", copies=400)
    result = agents.solve(instance, agent, time_limit=0)
    assert result.status == "feasible"
    assert fmsenv.simulate(instance, result.sequence).makespan == result.makespan


@every_agent
def test_acting_plays_an_episode_from_any_point(agent):
    env, player = gym.make("FMS-AGV-v0", copies=1, strict=True), agents.make(agent)
    env.reset()
    env.step(3)
    for _ in range(4):
        *_, info = env.step(player.act(env))
    assert info["sequence"] == agents.solve(env.unwrapped.instance, agent, [3]).sequence
    with pytest.raises(gym.error.ResetNeeded):
        player.act(env)


@pytest.mark.parametrize("agent", ["bnb", "paper-bnb", "ig"])
def test_ctrl_c_keeps_the_best_so_far(agent):
    seen = []

    def press(result):
        seen.append(result)
        if result.makespan is not None:
            raise KeyboardInterrupt

    result = agents.solve(distinct60(), agent, progress=press)
    assert result.interrupted
    assert result.status == "feasible"
    assert result.lower_bound < result.makespan <= seen[-1].makespan


def test_the_best_rule():
    for seed in range(40):
        instance = awkward_shop(seed)
        by_rule = {
            rule: best_completion(instance.replace(rule=rule))
            for rule in ("FIFO", "STT", "SPT", "MOQS")
        }
        result = agents.solve(instance, rule="best")
        assert result.lower_bound == min(by_rule.values()) == by_rule[result.rule], seed
        assert result.status == ("optimal" if result.lower_bound < math.inf else "infeasible")
    result = agents.solve(fmsenv.load("EX12", max_jobs=2), rule="best")
    assert (result.rule, result.makespan, result.status) == ("STT", 417, "optimal")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"agent": "nhe"}, 'Did you mean "neh"'),
        ({"time_limit": -1}, "time_limit: expected seconds"),
        ({"time_limit": math.nan}, "time_limit: expected seconds"),
        ({"memory_limit": 0}, "memory_limit: expected MB"),
        ({"threads": 0}, "threads: expected a whole number"),
        ({"seed": -1}, "seed: expected a whole number"),
        ({"bounds": ["lb5"]}, 'unknown bound "lb5"'),
        ({"bounds": ["tv"]}, "is an estimate"),
        ({"agent": "neh", "width": 3}, 'has no option "width"'),
        ({"prefix": "G1"}, "expected a list"),
        ({"rule": "LIFO"}, 'Did you mean "FIFO"'),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(fmsenv.InstanceError, match=message):
        agents.solve("EX11", **arguments)


def test_the_best_rule_gives_a_heuristic_its_full_run_under_each():
    instance = fmsenv.load("EX42", copies=1, vehicles=2)
    each = [agents.solve(instance, "ig", rule=rule).makespan for rule in RULES]
    assert agents.solve(instance, "ig", rule="best").makespan == min(each) < each[0]


def test_the_best_rule_out_of_time_claims_nothing_of_the_rules_not_run():
    result = agents.solve(fmsenv.load("EX12", max_jobs=2), rule="best", time_limit=0)
    assert result.status == "feasible"
    assert 0 < result.lower_bound <= 417


@pytest.mark.parametrize("agent", ["cyclic", "random", "greedy", "neh"])
def test_a_shop_where_almost_every_order_deadlocks(agent):
    instance = fmsenv.load("EX11", copies=10, max_jobs=None)
    assert fmsenv.simulate(instance, [0, 1, 2, 3, 4] * 10).makespan is None
    result = agents.solve(instance, agent)
    assert fmsenv.simulate(instance, result.sequence).makespan == result.makespan is not None


@pytest.mark.parametrize("agent", ["cyclic", "bnb"])
def test_a_shop_where_no_order_of_lots_can_be_mended(agent, monkeypatch):
    for module in rescue, shop_search, first_sequences:
        monkeypatch.setattr(module, "offer_safe_order", lambda run, plays: None)
    instance = fmsenv.load("EX102", copies=10, max_jobs=None, input_capacity=1, output_capacity=1)

    def stop_with_a_sequence(result):
        if result.sequence or result.nodes > 200_000:
            raise KeyboardInterrupt

    result = agents.solve(instance, agent, threads=1, progress=stop_with_a_sequence)
    assert fmsenv.simulate(instance, result.sequence).makespan == result.makespan is not None


@pytest.mark.parametrize("rule", [None, "best"])
def test_the_best_cap(rule):
    for seed in range(40):
        instance = awkward_shop(seed)
        prefix = shuffled(instance, seed)[: seed % 3]
        caps = [*range(1, min(instance.max_jobs or 7, 7)), instance.max_jobs]
        costs = {
            (one, cap): best_completion(instance.replace(rule=one, max_jobs=cap), prefix)
            for one in (RULES if rule else [instance.rule])
            for cap in caps
        }
        result = agents.solve(instance, prefix=prefix, rule=rule, max_jobs="best")
        assert result.status == "optimal", seed
        assert result.cost == min(costs.values()) == costs[result.rule, result.max_jobs], seed


def test_the_best_cap_has_a_sequence_and_a_bound_for_all_caps_however_short_the_time():
    instance = fmsenv.load("EX104", copies=30, rule="SPT", vehicles=2, max_jobs=None)
    result = agents.solve(instance, max_jobs="best", time_limit=0)
    capped = instance.replace(max_jobs=result.max_jobs)
    assert fmsenv.simulate(capped, result.sequence).makespan == result.makespan
    assert result.status == "feasible"
    assert 0 < result.lower_bound <= agents.solve(instance, "cyclic", max_jobs=4).makespan


@pytest.mark.parametrize("searched", [["rule"], ["max_jobs"], ["rule", "max_jobs"]])
def test_no_best_is_worse_than_the_shop_as_given(searched):
    for instance in suite("cells")[:3]:
        given = agents.solve(instance, time_limit=0)
        best = agents.solve(instance, time_limit=0, **dict.fromkeys(searched, "best"))
        assert (best.cost, best.rule, best.max_jobs) == (given.cost, given.rule, given.max_jobs)
