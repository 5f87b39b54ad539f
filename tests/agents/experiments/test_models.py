"""A Stable-Baselines3 model is played in the environment and with the observation it learnt on."""

import gymnasium as gym
import pytest

import agents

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
