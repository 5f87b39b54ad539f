"""A Stable-Baselines3 model is played in the environment and with the observation it learnt on."""

import gymnasium as gym
import pytest

import agents
from fmsenv import InstanceError

MaskablePPO = pytest.importorskip("sb3_contrib").MaskablePPO


def last_info(model, env):
    (observation, _), ended = env.reset(), False
    while not ended:
        action, _ = model.predict(observation, action_masks=env.action_masks(), deterministic=True)
        observation, _, ended, _, info = env.step(int(action))
    return info


@pytest.mark.parametrize("observation", ["rows", "lookahead"])
def test_a_model_of_the_sequence(observation):
    env = gym.make("FMS-AGV-v0", observation=observation, max_types=6)
    model = MaskablePPO("MlpPolicy", env, seed=0)
    row = agents.evaluate(model, seeds=1, workers=1).rows[1]
    assert row["sequence"] == last_info(model, env)["sequence"]


@pytest.mark.parametrize(("observation", "kind"), [("rows", "Mlp"), ("graph", "MultiInput")])
def test_a_model_of_trips_plays_any_shop_that_its_padding_holds(observation, kind):
    padding = {"actions": 30, "operations": 25, "options": 26}
    env = gym.make("FMS-AGV-Trips-v0", observation=observation, no_return=True, padding=padding)
    model = MaskablePPO(f"{kind}Policy", env, seed=0)
    options = {"seeds": 1, "workers": 1, "time_limit": 5}
    row = agents.evaluate(model, "BU11", literature=True, **options).rows[1]
    assert (row["trips"], row["reference"]) == ("free", 96)
    assert row["cost"] == last_info(model, env)["cost"]
    with pytest.raises(InstanceError, match="Add --trips free"):
        agents.evaluate(model, "BU11", **options)
    with pytest.raises(InstanceError, match=r"does not fit.*padding"):
        agents.evaluate(model, "BU11", literature=True, vehicles=9, **options)
