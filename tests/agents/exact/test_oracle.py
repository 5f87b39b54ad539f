import math

import gymnasium as gym
import pytest

import agents
import fmsenv
from agents.exact import oracle
from tests.support.enumeration import best_completion
from tests.support.reference import distinct60, optima
from tests.support.shops import awkward_shop, wider_shop

METHODS = {"table": {}, "priced": {"_MOST_CELLS": 0}, "no automaton": {"_MOST_STATES": 0}}


@pytest.mark.filterwarnings("ignore::fmsenv.InstanceWarning")
@pytest.mark.parametrize("draw", [awkward_shop, wider_shop])
@pytest.mark.parametrize("limits", METHODS.values(), ids=METHODS)
def test_action_values_equal_enumeration(limits, draw, monkeypatch):
    for name, value in limits.items():
        monkeypatch.setattr(oracle, name, value)
    oracle._oracle_of.cache_clear()
    for seed in range(60):
        instance = draw(seed)
        env = gym.make("FMS-AGV-v0", instance=instance)
        env.action_space.seed(seed)
        (_, info), ended = env.reset(), False
        while not ended:
            expected = [
                best_completion(instance, [*env.unwrapped.prefix, action]) if allowed else math.inf
                for action, allowed in enumerate(info["action_mask"])
            ]
            assert agents.action_values(env).tolist() == expected, seed
            _, _, ended, _, info = env.step(env.action_space.sample())


@pytest.mark.parametrize("copies", [2, 6])
def test_regrets_sum_to_the_excess(copies):
    env = agents.RegretInfo(gym.make("FMS-AGV-v0", copies=copies))
    env.action_space.seed(0)
    (_, info), regrets = env.reset(), []
    for _ in range(5 * copies):
        advised = info["optimal_actions"]
        *_, info = env.step(env.action_space.sample())
        assert (info["regret"] == 0) == (info["job_type"] in advised)
        regrets.append(info["regret"])
    assert sum(regrets) == info["makespan"] - optima()["EX11", copies, 4, "FIFO"] > 0
    assert info["optimal_actions"] == []


def test_past_the_time_limit_it_raises():
    env = gym.make("FMS-AGV-v0", instance=distinct60())
    env.reset()
    with pytest.raises(TimeoutError, match="not proved within"):
        agents.action_values(env, time_limit=0.1)
    for action in range(56):
        env.step(action)
    instance, prefix = env.unwrapped.instance, env.unwrapped.prefix
    assert agents.action_values(env, 60).min() == best_completion(instance, prefix)


def test_the_regret_wrapper_keeps_the_masks_at_hand():
    env = agents.RegretInfo(gym.make("FMS-AGV-v0", copies=1))
    env.reset()
    env.step(3)
    assert env.action_masks().tolist() == [True, True, True, False, True]


def test_a_certain_deadlock_is_infinite_however_long_a_schedule_could_be():
    shop = {
        "travel": [[0, 7.001, 7, 1], [5, 0, 9, 8], [7, 5, 0, 8], [6, 1e9, 9, 0]],
        "jobs": [
            {"name": "A", "count": 25, "route": [[1, 20], [2, 30]]},
            {"name": "B", "count": 25, "route": [[2, 20], [1, 30]]},
        ],
        "input_capacity": 1,
        "output_capacity": 1,
    }
    instance = fmsenv.Instance.from_dict(shop)
    assert agents.solve(instance, bounds=[]).status == "infeasible"
    assert oracle.Oracle(instance).values([]).tolist() == [math.inf] * 2


def test_action_values_of_a_long_book_agree_with_a_search_from_each_action():
    instance = fmsenv.load("EX12", copies=100, max_jobs=3)
    env = gym.make("FMS-AGV-v0", instance=instance)
    env.reset()
    env.step(2)
    each = [agents.solve(instance, prefix=[2, action]) for action in range(5)]
    assert agents.action_values(env).tolist() == [result.lower_bound for result in each]
    assert {result.status for result in each} == {"optimal"}


def test_a_shop_with_chance_is_refused_by_name():
    env = gym.make("FMS-AGV-v0", variability=0.2)
    with pytest.raises(fmsenv.InstanceError, match="no action has an exact value in a shop with"):
        agents.RegretInfo(env).reset()
