import subprocess
import sys
from statistics import fmean

import gymnasium as gym
import numpy as np
import pytest

import agents
import fmsenv
from agents.policy import policy_file
from agents.policy.trips.network import KIND, SHIPPED, shipped
from fmsenv import Instance, InstanceError, choosers
from fmsenv.env.trips.rows import WIDTH
from fmsenv.published import published_for
from fmsenv.suites import suite
from tests.support.shops import chance_shop, floor_shop


def solve(shop, agent, **arguments):
    return agents.solve(shop, agent, trips="free", **arguments)


def test_the_beam_beats_the_policy_and_the_policy_the_rules():
    shops = suite("classic")[::5]

    def excess(agent, **options):
        found = (solve(shop, agent, no_return=True, **options).makespan for shop in shops)
        optima = (published_for(shop, True).makespan for shop in shops)
        return fmean(own / optimum - 1 for own, optimum in zip(found, optima, strict=True))

    assert 0 <= excess("policy-beam", width=8) < 0.04 < excess("policy") < 0.11 < excess("stt")


@pytest.mark.parametrize("agent", ["policy", "policy-beam", "mwkr"])
def test_every_awkward_shop_gets_a_schedule(agent):
    for seed in range(15):
        shop, options = floor_shop(seed, 7), {"width": 2} if agent == "policy-beam" else {}
        result = solve(shop, agent, no_return=seed % 2 == 1, **options)
        fmsenv.check(result.schedule)
        assert result.schedule.instance is shop
        assert result.lower_bound <= result.cost == result.schedule.cost, seed


def test_after_a_deadlock_it_plays_with_fewer_jobs_inside():
    jobs = [{"name": "A", "count": 6, "route": [[1, 9], [1, 1]]}]
    shop = Instance([[0, 1], [1, 0]], jobs, input_capacity=1, output_capacity=1)
    assert fmsenv.play(shop, choosers.fifo).makespan is None
    result = solve(shop, "fifo")
    fmsenv.check(result.schedule)
    assert "fifo deadlocked, and played again" in result.notes[0]


def test_a_long_play_ends_when_the_time_is_up():
    result = solve(fmsenv.load("EX11", copies=60), "policy-beam", time_limit=0)
    assert "ran out of time" in result.notes[0]
    fmsenv.check(result.schedule)


@pytest.mark.parametrize("name", ["policy", "spt"])
def test_acting_in_the_environment_is_the_same_play(name):
    shop, agent = chance_shop(5), agents.make(name, trips="free")
    env = gym.make("FMS-AGV-Trips-v0", instance=shop, observation="graph")
    _, info = env.reset(options={"scenario": None})
    while "cost" not in info:
        info = env.step(agent.act(env))[4]
    assert info["cost"] == solve(shop, name).cost


def test_scores_do_not_depend_on_the_order_of_rows_or_on_other_steps():
    rows = np.random.default_rng(0).uniform(-1, 1, (9, WIDTH)).astype(np.float32)
    together = shipped()(rows, np.array([4, 0, 5]))
    alone = shipped()(rows[:3:-1].copy(), np.array([5]))
    assert together[:3:-1] == pytest.approx(alone, rel=1e-4)


def test_weights_of_another_shape_are_refused(tmp_path):
    arrays = policy_file.read(SHIPPED)[1]
    policy_file.write(tmp_path / "cut", KIND, {}, arrays | {"last.weight": np.zeros((1, 3))})
    with pytest.raises(InstanceError, match="not a network that scores this release's trips"):
        agents.make(tmp_path / "cut", trips="free")


def test_it_plays_without_torch():
    code = "import agents, sys; agents.solve('BU11', 'policy', trips='free'); "
    subprocess.run([sys.executable, "-c", code + "assert 'torch' not in sys.modules"], check=True)
