import gymnasium as gym
import numpy as np
import pytest

from fmsenv.generator import ShopGenerator
from tests.support.shops import awkward_shop

training = pytest.importorskip("agents.training")


@pytest.mark.parametrize("instance", ["EX11", *map(awkward_shop, range(8))])
def test_it_equals_single_environments(instance):
    from sb3_contrib.common.maskable.utils import get_action_masks
    from stable_baselines3.common.vec_env import DummyVecEnv

    ours = training.NativeVecEnv(3, instance)
    theirs = DummyVecEnv([lambda: gym.make("FMS-AGV-v0", instance=instance)] * 3)
    np.testing.assert_equal(ours.reset(), theirs.reset())
    for actions in np.random.default_rng(0).integers(ours.action_space.n, size=(25, 3)):
        np.testing.assert_equal(ours.step(actions), theirs.step(actions))
        np.testing.assert_equal(get_action_masks(ours), get_action_masks(theirs))
        np.testing.assert_equal(ours.reset_infos, theirs.reset_infos)


def test_sb3s_wrappers_and_evaluation_take_it():
    from sb3_contrib import MaskablePPO
    from sb3_contrib.common.maskable.evaluation import evaluate_policy
    from stable_baselines3.common.vec_env import VecMonitor

    envs = VecMonitor(training.NativeVecEnv(4, "EX11", max_jobs=2, strict=True))
    model = MaskablePPO("MlpPolicy", envs, n_steps=16, n_epochs=1, seed=0).learn(64)
    returns, lengths = evaluate_policy(model, envs, 4, return_episode_rewards=True)
    assert lengths == [10] * 4
    assert max(returns) <= -505


@pytest.mark.parametrize("instance", ["EX11", ShopGenerator("test", types=4)])
def test_attributes_are_those_of_each_environment(instance):
    from stable_baselines3.common.vec_env import DummyVecEnv

    options = {"instance": instance, "render_mode": "ansi"}
    ours = training.NativeVecEnv(3, **options)
    theirs = DummyVecEnv([lambda: gym.make("FMS-AGV-v0", **options)] * 3)
    for envs in ours, theirs:
        envs.seed(5)
        envs.reset()
        envs.step(np.array([0, 1, 2]))
        envs.step(np.array([0, 3, 2]))
    for name in "instance", "prefix", "render_mode", "observation_space", "action_space":
        for indices in None, 1, [2, 0]:
            assert ours.get_attr(name, indices) == theirs.get_attr(name, indices)
    masks = [method() for method in ours.get_attr("action_masks")]
    np.testing.assert_equal(masks, theirs.env_method("action_masks"))
    assert ours.env_method("render", indices=1) == theirs.env_method("render", indices=1)
    assert ours.get_attr("spec")[0].id == "FMS-AGV-v0"
    assert ours.has_attr("prefix") and not ours.has_attr("num_envs")
    ours.set_attr("label", "all")
    ours.set_attr("label", "one", indices=1)
    assert ours.get_attr("label") == ["all", "one", "all"]
    with pytest.raises(RuntimeError, match="together"):
        ours.env_method("reset", indices=0)
