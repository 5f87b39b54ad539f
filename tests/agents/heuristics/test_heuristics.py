import gymnasium as gym
import numpy as np
import pytest

import agents
import fmsenv
from fmsenv.suites.builtin import NAMES
from tests.support.reference import optima


def alone(instance, jobs):
    counts = [job._replace(count=jobs.count(k)) for k, job in enumerate(instance.jobs)]
    return fmsenv.makespans(instance.replace(jobs=counts), [jobs])[0]


@pytest.mark.parametrize("name", ["EX11", "EX42", "EX104"])
def test_neh_is_plain_insertion(name):
    instance = fmsenv.load(name)

    def vehicle_time(k):
        stops = [0, *(station for station, _ in instance.jobs[k].route), 0]
        return sum(instance.travel[a][b] + 2 for a, b in zip(stops, stops[1:], strict=False))  # noqa: RUF007

    jobs = []
    for job in sorted(sorted(list(range(len(instance.jobs))) * 2), key=vehicle_time, reverse=True):
        trials = [[*jobs[:at], job, *jobs[at:]] for at in range(len(jobs) + 1)]
        jobs = min(trials, key=lambda trial: alone(instance, trial))
    assert agents.solve(instance, "neh").sequence == [instance.jobs[k].name for k in jobs]


def test_cyclic_takes_the_types_in_turn():
    result = agents.solve("EX11", "cyclic", prefix=["G2", "G2"])
    assert result.sequence == ["G2", "G2", "G1", "G3", "G4", "G5", "G1", "G3", "G4", "G5"]


def test_more_effort_gives_shorter_makespans():
    best = np.array([optima()[name, 2, 4, "FIFO"] for name in NAMES])
    excess = [
        np.mean([agents.solve(name, agent).makespan for name in NAMES] / best) - 1
        for agent in ("random", "greedy", "neh", "beam")
    ]
    assert excess == sorted(excess, reverse=True)
    assert excess[-1] < 0.02
    assert agents.solve("EX11", "ig").makespan < agents.solve("EX11", "neh").makespan


def test_random_plays_each_episode_differently():
    env, agent, sequences = gym.make("FMS-AGV-v0"), agents.make("random"), set()
    for _ in range(3):
        env.reset()
        for _ in range(10):
            *_, info = env.step(agent.act(env))
        sequences.add(tuple(info["sequence"]))
    assert len(sequences) == 3
