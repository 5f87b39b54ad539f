"""A model's score is that of the same model played with Stable-Baselines3's own loop."""

import gymnasium as gym
import numpy as np
import pytest

import agents
from fmsenv import InstanceError
from tests.support.long_runs import ring

pytest.importorskip("agents.training")
import torch
from sb3_contrib import MaskablePPO, RecurrentPPO
from stable_baselines3 import PPO
from stable_baselines3.common.vec_env import DummyVecEnv, VecNormalize

SHORT = {"n_steps": 32, "batch_size": 32, "n_epochs": 1, "seed": 0}


def raw(wrapper=lambda env: env):
    return DummyVecEnv([lambda: wrapper(gym.make("FMS-AGV-v0"))])


def as_trained(model, envs, remember=True):
    observation, state, ended = envs.reset(), None, [False]
    while not ended[0]:
        masked = isinstance(model, MaskablePPO)
        masks = {"action_masks": np.stack(envs.env_method("action_masks"))} if masked else {}
        action, state = model.predict(
            observation, state if remember else None, deterministic=True, **masks
        )
        observation, _, ended, infos = envs.step(action)
    return infos[0]["sequence"]


def scored(agent, *instances, **options):
    return agents.evaluate(agent, *instances, seeds=1, workers=1, **options).rows[1]["sequence"]


def test_a_model_plays_and_one_that_does_not_fit_is_refused(tmp_path):
    model, out = MaskablePPO("MlpPolicy", raw(), seed=0), tmp_path / "scores.csv"
    assert scored(model, out=out) == as_trained(model, raw())
    with pytest.raises(InstanceError, match="another run"):
        scored(MaskablePPO("MlpPolicy", raw(), seed=1), out=out)
    with pytest.raises(InstanceError, match=r"does not fit.*5 actions.*2 actions"):
        scored(model, ring())


def test_the_statistics_of_vecnormalize_are_used_and_left_as_they_are(tmp_path):
    envs, out = VecNormalize(raw()), tmp_path / "scores.csv"
    model = MaskablePPO("MlpPolicy", envs, **SHORT).learn(64)
    count = envs.obs_rms.count
    sequence = scored(model, out=out)
    assert envs.training and envs.obs_rms.count == count
    envs.training = False
    assert sequence == as_trained(model, envs) != as_trained(model, raw())
    model.save(tmp_path / "model.zip")
    envs.save(tmp_path / "statistics")
    attached = VecNormalize.load(tmp_path / "statistics", raw())
    assert scored(MaskablePPO.load(tmp_path / "model.zip", attached), out=out) == sequence
    envs.obs_rms.mean += 1
    with pytest.raises(InstanceError, match="another run"):
        scored(model, out=out)


def test_a_model_that_has_lost_its_statistics_is_refused(tmp_path):
    path = tmp_path / "model.zip"
    PPO("MlpPolicy", VecNormalize(raw()), **SHORT).learn(32).save(path)
    wrapped = PPO("MlpPolicy", raw(gym.wrappers.NormalizeObservation), **SHORT).learn(32)
    loaded = [PPO.load(path, envs) for envs in (None, raw(), VecNormalize(raw()))]
    for agent in path, wrapped, *loaded:
        with pytest.raises(InstanceError, match=r"VecNormalize\.load"):
            scored(agent, trust_pickle=True)


def test_normalised_rewards_alone_need_no_statistics(tmp_path):
    model = PPO("MlpPolicy", VecNormalize(raw(), norm_obs=False), **SHORT).learn(32)
    model.save(path := tmp_path / "model.zip")
    for agent in model, path, PPO.load(path):
        assert scored(agent, trust_pickle=True) == as_trained(model, raw())


def test_a_recurrent_model_keeps_its_state_through_an_episode_and_no_longer(tmp_path):
    model = RecurrentPPO("MlpLstmPolicy", raw(), policy_kwargs={"lstm_hidden_size": 8}, **SHORT)
    with torch.no_grad():
        model.policy.lstm_actor.weight_hh_l0.mul_(30)
    expected = as_trained(model, raw())
    assert expected != as_trained(model, raw(), remember=False)
    rows = agents.evaluate(model, seeds=2, workers=1).rows[1:]
    assert [row["sequence"] for row in rows] == [expected] * 2
    model.save(tmp_path / "model.zip")
    for released in range(9):
        result = agents.solve(
            "EX11", tmp_path / "model.zip", expected[:released], trust_pickle=True
        )
        assert result.sequence == expected
