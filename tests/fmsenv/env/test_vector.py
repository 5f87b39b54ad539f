import copy

import gymnasium as gym
import numpy as np
import pytest
from gymnasium.error import ResetNeeded
from gymnasium.vector import AutoresetMode

from fmsenv import InstanceError
from tests.support.shops import awkward_shop, chance_shop, wider_shop


def assert_same(ours, theirs):
    if isinstance(theirs, dict):
        assert ours.keys() == theirs.keys()
        for key in theirs:
            assert_same(ours[key], theirs[key])
    elif isinstance(theirs, tuple) or getattr(theirs, "dtype", None) == np.dtype(object):
        for one, other in zip(ours, theirs, strict=True):
            assert_same(one, other)
    else:
        np.testing.assert_array_equal(ours, theirs, strict=True)


def assert_equals_single_environments(mode, **arguments):
    ours = gym.make_vec("FMS-AGV-v0", 4, autoreset_mode=mode, **arguments)
    theirs = gym.make_vec("FMS-AGV-v0", 4, "sync", {"autoreset_mode": mode}, **arguments)
    assert ours.metadata == theirs.metadata
    assert ours.observation_space == theirs.observation_space
    assert ours.action_space == theirs.action_space
    ours.action_space.seed(0)
    results = [(ours.reset(seed=7), theirs.reset(seed=7))]
    for step in range(20):
        actions = ours.action_space.sample()
        results.append((ours.step(actions), theirs.step(actions)))
        assert_same(ours.action_masks(), np.array(theirs.call("action_masks")))
        again = (results[-1][1][2] | results[-1][1][3]) & (mode == AutoresetMode.DISABLED) | (
            np.arange(4) == step - 2
        )
        if again.any():
            results.append([envs.reset(options={"reset_mask": again}) for envs in (ours, theirs)])
    for result in results:  # compared at the end, so that a reused array would show
        assert_same(*result)


@pytest.mark.parametrize("mode", AutoresetMode)
def test_it_equals_single_environments(mode):
    for instance in [
        "EX11",
        *map(awkward_shop, range(12)),
        *map(wider_shop, range(8)),
        *map(chance_shop, range(8)),
    ]:
        assert_equals_single_environments(mode, instance=instance)


@pytest.mark.parametrize("mode", AutoresetMode)
@pytest.mark.parametrize("steps", [1, 3, 5, -1])
def test_so_it_does_with_a_limit_on_the_steps(mode, steps):
    assert_equals_single_environments(mode, copies=1, max_episode_steps=steps)


def test_gymnasiums_episode_statistics_see_the_makespan():
    envs = gym.wrappers.vector.RecordEpisodeStatistics(gym.make_vec("FMS-AGV-v0", num_envs=3))
    envs.reset()
    for action in [*[0, 1, 2, 3, 4] * 2, 0, *[0, 1, 2, 3, 4] * 2]:
        infos = envs.step(np.full(3, action))[4]
    assert infos["episode"]["r"].tolist() == [-569] * 3
    assert infos["episode"]["l"].tolist() == [10] * 3


@pytest.mark.parametrize(
    ("actions", "message"),
    [
        ([0, 5], r"actions\[1\]: expected the index of a job type, from 0 to 4, got 5"),
        ([-1, 0], r"actions\[0\].*got -1"),
        ([0], "expected 2 indices"),
        ([0.0, 1.0], "got float64"),
        ([2, 1], r"actions\[1\]: job type 1 has no jobs left"),
    ],
)
def test_bad_actions_are_refused_and_change_nothing(actions, message):
    envs = gym.make_vec("FMS-AGV-v0", num_envs=2, copies=1, strict=True)
    envs.reset()
    envs.step([0, 1])
    twin = copy.deepcopy(envs)
    with pytest.raises(InstanceError, match=message):
        envs.step(actions)
    assert_same(envs.step([3, 4]), twin.step([3, 4]))


def test_a_step_needs_running_episodes():
    envs = gym.make_vec("FMS-AGV-v0", num_envs=2, copies=1, autoreset_mode="Disabled")
    with pytest.raises(ResetNeeded):
        envs.step([0, 0])
    envs.reset()
    for _ in range(5):
        envs.step([0, 0])
    with pytest.raises(ResetNeeded, match="reset_mask"):
        envs.step([0, 0])


def test_bad_arguments_are_refused():
    with pytest.raises(InstanceError, match="num_envs"):
        gym.make_vec("FMS-AGV-v0", num_envs=0)
    with pytest.raises(InstanceError, match='Did you mean "SameStep"'):
        gym.make_vec("FMS-AGV-v0", autoreset_mode="same_step")
    with pytest.raises(InstanceError, match="expected one or 2 seeds"):
        gym.make_vec("FMS-AGV-v0", num_envs=2).reset(seed=[1])
    with pytest.raises(InstanceError, match="expected 2 booleans"):
        gym.make_vec("FMS-AGV-v0", num_envs=2).reset(options={"reset_mask": [0, 1]})


@pytest.mark.parametrize("mode", AutoresetMode)
@pytest.mark.parametrize(
    "instance",
    ["EX11", lambda rng: rng.choice([awkward_shop, chance_shop])(int(rng.integers(1000)))],
)
def test_so_it_does_with_rows_and_drawn_shops(mode, instance):
    assert_equals_single_environments(mode, instance=instance, observation="rows", max_types=6)
