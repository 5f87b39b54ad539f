import gymnasium as gym
import numpy as np
import pytest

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
