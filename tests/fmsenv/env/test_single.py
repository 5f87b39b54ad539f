import copy
import json
import math
import pickle

import gymnasium as gym
import numpy as np
import pytest
from gymnasium.envs.registration import EnvSpec
from gymnasium.error import ResetNeeded
from gymnasium.utils.env_checker import check_env

import fmsenv
from fmsenv import InstanceError
from fmsenv.generator import ShopGenerator
from tests.support.enumeration import all_sequences
from tests.support.shops import FEATURES, awkward_shop, shuffled, wider_shop

IN_TURN = [0, 1, 2, 3, 4] * 2


def started(**arguments):
    env = gym.make("FMS-AGV-v0", **arguments)
    env.reset(seed=0)
    return env


def play(env, actions):
    """The return and the last info."""
    total = 0.0
    for action in actions:
        _, reward, ended, truncated, info = env.step(action)
        total += reward
        assert not truncated
        if ended:
            break
    assert ended
    return total, info


def test_the_papers_order_takes_569_in_every_episode():
    env = started()
    for _ in range(2):
        total, info = play(env, IN_TURN)
        assert (total, info["makespan"], info["deadlock"]) == (-569, 569, False)
        assert info["sequence"] == ["G1", "G2", "G3", "G4", "G5"] * 2
        assert env.unwrapped.prefix == tuple(IN_TURN)
        env.reset()
        assert env.unwrapped.prefix == ()


def test_returns_are_minus_the_makespan_and_deadlocks_are_worst():
    deadlocks = 0
    for seed in range(300):
        shop = awkward_shop(seed)
        makespans = fmsenv.makespans(shop, all_sequences(shop))
        sequence = shuffled(shop, seed)
        total, info = play(started(instance=shop), sequence)
        makespan = fmsenv.simulate(shop, sequence).makespan
        if makespan is None:
            deadlocks += 1
            assert (info["makespan"], info["deadlock"]) == (math.inf, True)
            assert total < -makespans[np.isfinite(makespans)].max(initial=0)
        else:
            assert info["makespan"] == makespan
            assert abs(total + makespan) <= (math.ulp(makespan) if makespan % 1 else 0)
    assert deadlocks > 10


def test_a_deadlock_costs_something_when_nothing_takes_time():
    jobs = [{"name": "A", "count": 5, "route": [[1, 0], [1, 0]]}]
    shop = fmsenv.Instance([[0, 0], [0, 0]], jobs, input_capacity=1, output_capacity=1)
    total, info = play(started(instance=shop), [0] * 5)
    assert (total, info["deadlock"], info["action_mask"].tolist()) == (-1, True, [0])


def test_it_takes_a_name_a_path_and_the_keywords_of_load(tmp_path):
    changes = {"copies": 3, "max_jobs": 2, "rule": "STT", "vehicles": 2}
    path = tmp_path / "shop.json"
    path.write_text(json.dumps(fmsenv.load("EX52").to_dict()))
    for source in ("EX52", path, str(path), fmsenv.load("EX52")):
        assert started(instance=source, **changes).instance == fmsenv.load("EX52", **changes)


def test_a_masked_out_action_takes_the_next_type_with_jobs():
    env = started(copies=1)
    infos = [env.step(3)[4] for _ in range(5)]
    assert [info["job_type"] for info in infos] == [3, 4, 0, 1, 2]
    assert [info["replaced"] for info in infos] == [False, True, True, True, True]
    assert infos[1]["action_mask"].tolist() == [1, 1, 1, 0, 0]
    assert infos[1]["action_mask"].dtype == np.int8


def test_strict_refuses_it_and_changes_nothing():
    env = started(copies=1, strict=True)
    env.step(3)
    with pytest.raises(InstanceError, match="job type 3 has no jobs left"):
        env.step(3)
    assert env.prefix == (3,)
    assert env.action_masks().tolist() == [True, True, True, False, True]


@pytest.mark.parametrize("action", [-1, 5, 2**70, 1.0, "G1", None, [1], np.array([1, 2])])
def test_what_is_no_job_type_is_refused(action):
    with pytest.raises(
        InstanceError, match="action: expected the index of a job type, from 0 to 4"
    ):
        started().step(action)


def test_numpy_integers_are_actions():
    env = started()
    for action in (np.int8(1), np.uint64(2), np.array(3)):
        env.step(action)
    assert env.prefix == (1, 2, 3)


def test_a_step_needs_a_running_episode():
    finished = started()
    play(finished, IN_TURN)
    for env in (gym.make("FMS-AGV-v0"), finished):
        with pytest.raises(ResetNeeded, match=r"Call reset\(\)"):
            env.step(0)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"observation": "row"}, 'Did you mean "rows"'),
        ({"max_job": 3}, 'Did you mean "max_jobs"'),
        ({"max_types": 8}, "pads the observation"),
        ({"observation": "rows", "max_types": 4}, "has 5 job types"),
        ({"instance": lambda rng: fmsenv.load("EX11")}, "max_types"),
    ],
)
def test_bad_arguments_are_refused(arguments, message):
    with pytest.raises(InstanceError, match=message):
        gym.make("FMS-AGV-v0", **arguments)


@pytest.mark.parametrize("clone", [copy.deepcopy, lambda env: pickle.loads(pickle.dumps(env))])
@pytest.mark.parametrize("observation", ["flat", "rows"])
def test_a_copy_carries_on_by_itself(clone, observation):
    env = started(observation=observation)
    for action in IN_TURN[:4]:
        env.step(action)
    twin, other = clone(env), [4, 4, 3, 2, 1, 0]
    assert play(twin, other)[1]["makespan"] == fmsenv.simulate("EX11", twin.prefix).makespan != 569
    assert play(env, IN_TURN[4:])[1]["makespan"] == 569
    assert twin.reset()[0].tolist() == env.reset()[0].tolist()


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("instance", ["EX11", awkward_shop(3), awkward_shop(11)])
def test_both_libraries_checks_pass_without_a_warning(instance):
    sb3 = pytest.importorskip("stable_baselines3.common.env_checker")
    check_env(gym.make("FMS-AGV-v0", instance=instance))
    sb3.check_env(gym.make("FMS-AGV-v0", instance=instance))


def test_masks_reach_through_monitor_and_subprocess_workers():
    utils = pytest.importorskip("sb3_contrib.common.maskable.utils")
    from stable_baselines3.common.env_util import make_vec_env
    from stable_baselines3.common.vec_env import SubprocVecEnv

    envs = make_vec_env("fmsenv:FMS-AGV-v0", env_kwargs={"copies": 1}, vec_env_cls=SubprocVecEnv)
    try:
        envs.reset()
        envs.step(np.array([2]))
        assert utils.get_action_masks(envs).tolist() == [[True, True, False, True, True]]
    finally:
        envs.close()


def test_each_reset_draws_a_shop_and_a_seed_repeats_it():
    env = gym.make("FMS-AGV-v0", instance=ShopGenerator(types=(2, 6)), max_types=7, rule="STT")
    shops = []
    for seed in (5, None, 5):
        observation, info = env.reset(seed=seed)
        shops.append(env.instance)
        types = len(env.instance.jobs)
        assert observation in env.observation_space
        assert not observation[types:].any()
        assert observation[:, 0].tolist() == info["action_mask"].tolist()
        _, last = play(env, [6] * env.instance.job_count)  # padding, and so masked out
        assert last["makespan"] == fmsenv.simulate(env.instance, last["sequence"]).makespan
    assert shops[0] == shops[2] != shops[1]
    assert {shop.rule for shop in shops} == {"STT"}
    check_env(env, skip_render_check=True)
    assert gym.make("FMS-AGV-v0", instance=ShopGenerator(types=(2, 6))).action_space.n == 6


def test_each_step_is_charged_the_time_and_the_lateness_that_arise_in_it():
    late_steps = 0
    for seed in range(150):
        shop = wider_shop(seed, features=None if seed % 2 else FEATURES)
        sequence, env = shuffled(shop, seed), started(instance=shop, render_mode="ansi")
        schedule = fmsenv.simulate(shop, sequence)
        if schedule.cost is None:
            costs = fmsenv.costs(shop, all_sequences(shop))
            total, info = play(env, sequence)
            assert info["cost"] == math.inf and -total > costs.max(initial=0, where=costs < np.inf)
            continue
        total = 0
        for action in sequence:
            _, reward, ended, _, info = env.step(action)
            total, now = total + reward, float(env.render().split()[1][:-1])
            jobs = zip((shop.jobs[k] for k in sequence), schedule.completions, strict=True)
            late = sum(
                j.weight * max(0, min(now, end) - j.due) for j, end in jobs if j.due is not None
            )
            assert -total == pytest.approx(now + late, abs=1e-9), seed
            late_steps += late > 0 and not ended
        assert (info["makespan"], info["cost"]) == (schedule.makespan, schedule.cost)
    assert late_steps > 50


@pytest.mark.parametrize("make", [gym.make, gym.make_vec])
def test_a_spec_with_an_instance_survives_json(make):
    shop = wider_shop(1, features=FEATURES).replace(changeovers=[])
    for arguments in {"instance": shop}, {"instance": shop, "jobs": shop.jobs[::-1]}:
        env = make("FMS-AGV-v0", max_episode_steps=9, **arguments)
        spec = EnvSpec.from_json(env.spec.to_json())
        assert spec == env.spec and env.spec.kwargs["instance"] == shop
        assert make(spec).unwrapped._options._source == env.unwrapped._options._source
    with pytest.raises(ValueError, match="callable"):
        make("FMS-AGV-v0", instance=ShopGenerator()).spec.to_json()
