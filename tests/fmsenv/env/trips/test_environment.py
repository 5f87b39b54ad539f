import copy
import dataclasses
import math
import pickle
from collections import Counter

import gymnasium as gym
import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env, data_equivalence

import fmsenv
from fmsenv import Instance, InstanceError, InstanceWarning
from fmsenv.env.trips.graph import OPERATION_COLUMNS
from fmsenv.env.trips.rows import COLUMNS
from fmsenv.generator import ShopGenerator
from fmsenv.shop.features import FEATURES
from tests.support.shops import chance_shop, floor_shop, wider_shop

ID = "FMS-AGV-Trips-v0"
TRAVEL = [[0, 2, 5], [2, 0, 3], [5, 3, 0]]
OBSERVATIONS = "rows", "graph"


def awkward(seed):
    draw = (floor_shop, wider_shop)[seed % 4 == 0]
    return chance_shop(seed, 7, draw=draw) if seed % 3 == 0 else draw(seed, 9)


def random_steps(env, seed, **options):
    """Yields the observation, the choices and the info before each step, and the last step's."""
    rng, (observation, info), ended = np.random.default_rng(seed), env.reset(options=options), False
    info["return"] = 0
    while not ended:
        choices, paid = env.unwrapped.choices, info["return"]
        yield observation, choices, info
        observation, reward, ended, _, info = env.step(rng.integers(len(choices)))
        info["return"] = paid + reward
    yield observation, env.unwrapped.choices, info


def test_an_episode_worked_by_hand():
    shop = Instance(TRAVEL, [{"name": "A", "route": [[1, 10], [2, 4]]}], vehicles=2)
    env = gym.make(ID, instance=shop)
    env.reset()
    assert [c[:7] for c in env.unwrapped.choices] == [(v, "enter", 0, 0, 0, 1, v) for v in (0, 1)]
    assert env.step(0)[1] == -2
    *_, ahead, wait = env.unwrapped.choices
    assert (ahead.kind, ahead.vehicle, ahead.empty_drive) == ("ahead", 1, 2)
    assert (ahead.loading, ahead.arrival, ahead.end, wait.kind) == (12, 15, 19, "wait")
    assert env.step(ahead.action)[1] == -13
    _, reward, ended, _, info = env.step(env.unwrapped.choices[-1].action)  # waits
    assert (reward, ended) == (-4, False)
    _, reward, ended, _, info = env.step(1)
    assert (reward, ended, info["cost"]) == (-5, True, 24)
    assert info["schedule"].trips[1] == (0, 1, 1, 0, 1, 2, 2, 12, 12, 15, 15)


def test_staying_is_a_choice_with_no_vehicle():
    route = [[1, 4], {"machines": [[1, 9], [2, 1]]}]
    shop = Instance(TRAVEL, [{"name": "A", "route": route}], stay_at_station=True)
    seen = []

    def stays(choices):
        seen.extend((c.kind, c.target, c.vehicle) for c in choices if c.now == 6)
        return next((c for c in choices if c.kind in ("enter", "stay")), choices[-1])

    schedule = fmsenv.play(shop, stays, no_return=True)
    assert seen == [("stay", 1, None), ("ahead", 2, 0), ("wait", None, None)]
    assert (schedule.makespan, len(schedule.trips)) == (15, 1)
    assert fmsenv.play(shop, lambda choices: choices[-1], no_return=True).makespan == 10


@pytest.mark.parametrize("observation", OBSERVATIONS)
def test_random_plays_pass_the_checker_and_return_minus_their_cost(observation):
    seen = Counter()
    for seed in range(150) if observation == "rows" else range(150, 200):
        flags = {"no_return": seed % 5 < 2, "hide_arrivals": seed % 7 < 3}
        env = gym.make(ID, instance=awkward(seed), observation=observation, **flags)
        for shown, choices, info in random_steps(env, seed, scenario=seed):
            assert shown in env.observation_space, seed
            assert np.flatnonzero(info["action_mask"]).tolist() == [c.action for c in choices]
            seen.update({choice.kind for choice in choices})
            if observation == "rows":
                assert (shown.any(axis=1) == info["action_mask"]).all()
            else:
                assert_graph_has(shown, choices)
        schedule = info["schedule"]
        seen["deadlock"] += info["deadlock"]
        if info["deadlock"]:
            assert (schedule.makespan, info["cost"]) == (None, math.inf)
            assert -info["return"] > env.unwrapped._episode.model.cost(
                env.unwrapped._episode.model.max_cost
            )
        else:
            fmsenv.check(schedule)
            assert schedule.free and schedule.no_return == flags["no_return"]
            assert schedule.cost == info["cost"] == pytest.approx(-info["return"]), seed
    assert all(seen[kind] for kind in ("enter", "fetch", "ahead", "stay", "wait", "deadlock"))


def assert_graph_has(graph, choices):
    edges = set(zip(*graph["runs_on"].tolist(), strict=True))
    places = dict(graph["lies_at"].T.tolist())
    for choice in (choice for choice in choices if choice.kind != "wait"):
        operation, machine, vehicle = graph["choices"][choice.action]
        assert (machine, vehicle) == (
            choice.target,
            -1 if choice.kind == "stay" else choice.vehicle,
        )
        assert (operation, machine) in edges and places[operation] == choice.source
        assert graph["operations"][operation, OPERATION_COLUMNS.index("is_next")] == 1


def same_until(first, second, is_past):
    """Counts the steps at which two plays agree, up to the first one that `is_past`."""
    steps = 0
    for (a, a_choices, a_info), (b, b_choices, b_info) in zip(first, second, strict=False):
        if not (a_choices and b_choices) or is_past(max(a_choices[0].now, b_choices[0].now)):
            break
        assert data_equivalence((a, a_info), (b, b_info), exact=True) and a_choices == b_choices
        steps += 1
    return steps


@pytest.mark.parametrize("observation", OBSERVATIONS)
def test_a_hidden_job_shows_nowhere_before_its_release(observation):
    padding = {"actions": 300, "operations": 200, "options": 500}
    arguments = {"observation": observation, "hide_arrivals": True, "padding": padding}
    steps = 0
    for seed in range(25):
        shop = floor_shop(seed, 8)
        release = fmsenv.play(shop, lambda choices: 0).trips[-1].unload_end + 0.001
        late = shop.jobs[0]._replace(name="late", count=2, release=release, due=0, weight=7.5)
        shops = shop, shop.replace(jobs=[*shop.jobs, late])
        plays = [random_steps(gym.make(ID, instance=own, **arguments), seed) for own in shops]
        steps += same_until(*plays, lambda now, release=release: now >= release)
    assert steps > 200


@pytest.mark.parametrize("observation", OBSERVATIONS)
def test_no_draw_shows_before_it_has_played_out(observation):
    """Three vehicles set off at time 0, and later a long operation runs, in two scenarios."""
    jobs = [
        {"name": "A", "route": [[1, 1000], [2, 5]]},
        {"name": "B", "count": 4, "route": [[2, 0]]},
    ]
    shop = Instance(TRAVEL, jobs, vehicles=3, vehicle_start=2)
    for variability, limit in ({"processing": 0.2}, 300), ({"travel": 0.5}, 0.001):
        noisy = shop.replace(variability=variability)
        steps = 0
        for seed in range(8):
            envs = [gym.make(ID, instance=noisy, observation=observation) for _ in range(2)]
            plays = [random_steps(env, seed, scenario=n) for n, env in enumerate(envs)]
            steps += same_until(*plays, lambda now, limit=limit: now >= limit)
        assert steps > 12


def test_columns_are_the_same_for_every_shop():
    env = gym.make(ID, instance=Instance(TRAVEL, [{"name": "A", "route": [[1, 10]]}]))
    row = dict(zip(COLUMNS, env.reset()[0][0], strict=True))
    unit = 4.666  # the mean of two trips of 2 and an operation of 10
    assert (row["allowed"], row["enters"], row["waits"]) == (1, 1, 0)
    assert row["processing"] == pytest.approx(10 / unit / (2 + 10 / unit))
    assert gym.make(ID).observation_space.shape == (11, len(COLUMNS))


@pytest.mark.parametrize("mode", ["NextStep", "SameStep"])
@pytest.mark.parametrize(
    ("instance", "observation"),
    [
        ("BU11", "graph"),
        (chance_shop(1), "rows"),
        (ShopGenerator(features=list(FEATURES)), "graph"),
    ],
    ids=["graph", "chance", "drawn"],
)
def test_the_native_batch_equals_separate_environments(instance, observation, mode):
    arguments = {"instance": instance, "observation": observation}
    native = gym.make_vec(ID, 3, autoreset_mode=mode, **arguments)
    apart = gym.make_vec(ID, 3, "sync", {"autoreset_mode": mode}, **arguments)
    assert data_equivalence(native.reset(seed=4), apart.reset(seed=4))
    ended = 0
    for actions in np.random.default_rng(0).integers(3, size=(120, 3)):
        found, expected = native.step(actions), apart.step(actions)
        assert data_equivalence(found[:4], expected[:4])
        finals = [step[4].get("final_info", step[4]) for step in (found, expected)]
        if found[2].any():
            assert finals[0]["schedule"].tolist() == finals[1]["schedule"].tolist()
            ended += 1
    assert ended and native.unwrapped.choices == list(apart.get_attr("choices"))


@pytest.mark.filterwarnings("ignore:.*(unconventional shape|flatten|image)")
@pytest.mark.parametrize("observation", OBSERVATIONS)
def test_both_libraries_accept_it(observation):
    env = gym.make(ID, instance=chance_shop(2), observation=observation).unwrapped
    check_env(env, skip_render_check=True)
    pytest.importorskip("stable_baselines3.common.env_checker").check_env(env)


def test_a_copy_carries_on_and_the_schedule_is_a_plain_one():
    env = gym.make(ID, instance=chance_shop(4))
    env.reset(seed=1)
    env.step(0)
    ends = []
    for own in pickle.loads(pickle.dumps(env)), copy.deepcopy(env), copy.deepcopy(env), env:
        while not (step := own.step(0))[2]:
            pass
        ends.append(step[4]["schedule"])
    assert pickle.loads(pickle.dumps(ends[0])) == dataclasses.replace(ends[1]) == ends[2]
    assert repr(ends[3]).startswith("Schedule(") and {*map(type, ends)} == {fmsenv.Schedule}


def test_it_renders():
    text, picture = (gym.make(ID, render_mode=mode) for mode in ("ansi", "rgb_array"))
    for env in text, picture:
        env.reset()
        for action in 0, 1, 0, 3:
            env.step(action)
    assert "action 0: enter G" in text.render() and "vehicle 2: " in text.render()
    assert picture.render().std() > 0


def test_a_masked_out_action_is_replaced_or_refused():
    env, strict = gym.make(ID), gym.make(ID, strict=True)
    env.reset(), strict.reset()
    assert env.step(10)[4] | {"action_mask": 0} == {"action": 0, "replaced": True, "action_mask": 0}
    with pytest.raises(InstanceError, match="no choice 10 now"):
        strict.step(10)
    with pytest.raises(InstanceError, match="index of a choice, from 0 to 10"):
        env.step(11)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"observation": "grpah"}, 'Did you mean "graph"'),
        ({"no_return": "no"}, "no_return: expected True or False"),
        ({"padding": {"actions": 3}}, "padding.actions: is 3, but the instance needs 11"),
        ({"instance": lambda rng: "BU11"}, "Give padding"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(InstanceError, match=message):
        gym.make(ID, **arguments)


@pytest.mark.parametrize("name", ["FMS-AGV-v0", ID])
def test_bad_reset_options(name):
    for env in gym.make(name), gym.make_vec(name, 2):
        with pytest.warns(InstanceWarning, match='"scenari" is ignored. Did you mean "scenario"'):
            env.reset(options={"scenari": 1})
        with pytest.raises(InstanceError, match="options: expected a dict"):
            env.reset(options=5)
