import gymnasium as gym
import numpy as np
import pytest

import fmsenv
from fmsenv.generator import ShopGenerator


def test_text_shows_blocked_machines_and_a_deadlock():
    jobs = [{"name": "A", "count": 5, "route": [[1, 2.5], [1, 1]]}]
    shop = fmsenv.Instance([[0, 1], [1, 0]], jobs, input_capacity=1, output_capacity=1)
    env = gym.make("FMS-AGV-v0", instance=shop, render_mode="ansi")
    env.reset()
    env.step(0)
    assert env.render().splitlines() == [
        "time 1: the next job is wanted",
        "fixed: A",
        "left: A:4",
        "vehicle 1: idle at M1",
        "M1: in - | [M1 L/U], 2.5 to go | out -",
    ]
    while not env.step(0)[2]:
        pass
    assert "deadlocked" in env.render()
    assert "M1: in [M1 M1 L/U] | [M1 L/U], blocked | out [M1 L/U]" in env.render()


def test_text_shows_vehicles_at_work():
    env = gym.make("FMS-AGV-v0", vehicles=2, render_mode="ansi")
    env.reset()
    env.step(0)
    assert "vehicle 1: fetches [M1 M2 M4 L/U] from L/U, 9 to go" in env.render()


def test_frames_differ_and_keep_their_size():
    env = gym.make("FMS-AGV-v0", copies=1, render_mode="rgb_array")
    env.reset()
    first = env.render()
    for action in range(5):
        env.step(action)
    last = env.render()
    assert (first.dtype, first.shape[2], first.shape) == (np.uint8, 3, last.shape)
    assert last.mean() < first.mean()


def test_so_they_do_on_drawn_shops():
    env = gym.make("FMS-AGV-v0", instance=ShopGenerator(machines=(2, 25)), render_mode="rgb_array")
    frames, sizes = [], set()
    for seed in range(3):
        env.reset(seed=seed)
        env.step(0)
        frames.append(env.render())
        sizes.add(len(env.unwrapped.instance.stations))
    assert len(sizes) > 1 and {frame.shape for frame in frames} == {(720, 1280, 3)}
    assert all(frame.min() < 100 for frame in frames)


def test_text_shows_choices_outages_and_the_exit():
    jobs = [{"name": "A", "count": 2, "route": [[1, 4], {"machines": [[1, 1], [2, 1]]}], "due": 3}]
    outages = [{"station": 1, "from": 0, "to": 7}]
    shop = fmsenv.Instance(1 - np.eye(4), jobs, exit_station=3, outages=outages)
    env = gym.make("FMS-AGV-v0", instance=shop, render_mode="ansi")
    env.reset()
    env.step(0)
    assert env.render().splitlines()[4:] == [
        "M1: in - | [M1/M2 M3], 10 to go, in an outage until 7 | out -",
        "M2: in - | idle | out -",
    ]


def test_a_batch_renders_each_environment():
    envs = gym.make_vec("FMS-AGV-v0", num_envs=2, render_mode="ansi")
    envs.reset()
    envs.step([0, 3])
    assert [text.splitlines()[1] for text in envs.render()] == ["fixed: G1", "fixed: G4"]


def test_no_mode_warns():
    with pytest.warns(UserWarning, match="needs render_mode"):
        assert gym.make("FMS-AGV-v0").render() is None
