"""Both environments beside CartPole-v1, and FMS-AGV-v0 beside two job shop environments.

Run as `python -m benchmarks.environment`. Times are this process's CPU time, resets included.
The job shop environments are measured if they are installed: pip install job-shop-lib JSSEnv
Use a virtual environment of their own for that: JSSEnv installs a package `tests` that hides ours.
"""

import random
import tempfile
import time
from collections.abc import Callable
from importlib.util import find_spec
from pathlib import Path
from statistics import median
from typing import Any

import gymnasium as gym
import numpy as np

import fmsenv
from fmsenv.suites import suite

Work = Callable[[], int]  # returns how many steps or episodes it played

NUM_ENVS = 1024
TARGETS = {"gym.make": 0.7, f"gym.make_vec, {NUM_ENVS:,} environments": 8}
CHANCE_TARGETS = {"gym.make, with chance": 1, "gym.make_vec, with chance": 8}
TRIPS_TARGETS = {"Trips on BU11, gym.make": 0.5, "Trips on BU11, gym.make_vec": 5}
JOBS, MACHINES = 10, 3  # 30 operations, where EX11 has 10 jobs and 26


def random_orders(count: int) -> np.ndarray:
    book = [k for k, job in enumerate(fmsenv.load("EX11").jobs) for _ in range(job.count)]
    return np.random.default_rng(0).permuted([book] * count, axis=1)


def single(name: str, actions: list[int], **arguments: Any) -> Work:
    env = gym.make(name, **arguments)

    def play() -> int:
        env.reset(seed=0)
        for action in actions:
            _, _, terminated, truncated, _ = env.step(action)
            if terminated or truncated:
                env.reset()
        return len(actions)

    return play


def batch(episodes: int, **arguments: Any) -> Work:
    envs = gym.make_vec("FMS-AGV-v0", num_envs=NUM_ENVS, **arguments)
    sequences = random_orders(NUM_ENVS * episodes)
    rounds = sequences.reshape(episodes, NUM_ENVS, -1).transpose(0, 2, 1).copy()

    def play() -> int:
        envs.reset()
        for steps in rounds:
            for actions in steps:
                envs.step(actions)
            envs.step(steps[0])  # the autoreset, which is timed but not counted
        return sequences.size

    return play


def random_trips(envs: Any, steps: int) -> list[np.ndarray]:
    """Allowed actions, drawn in advance, for a batch of FMS-AGV-Trips-v0 from its reset."""
    rng, actions = np.random.default_rng(0), []
    envs.reset()
    for _ in range(steps):
        actions.append(rng.integers(envs.action_masks().sum(axis=1)))
        envs.step(actions[-1])
    return actions


def trips(steps: int) -> list[Work]:
    """One environment, and then a batch."""
    one, envs = (
        gym.make_vec("FMS-AGV-Trips-v0", size, autoreset_mode="SameStep") for size in (1, NUM_ENVS)
    )
    actions = random_trips(envs, steps)

    def play() -> int:
        envs.reset()
        for own in actions:
            envs.step(own)
        return steps * NUM_ENVS

    alone = np.concatenate(random_trips(one, 50 * steps)).tolist()
    return [single("FMS-AGV-Trips-v0", alone), play]


def job_shop() -> list[list[tuple[int, int]]]:
    rng = random.Random(0)
    routes = [rng.sample(range(MACHINES), MACHINES) for _ in range(JOBS)]
    return [[(machine, rng.randint(8, 20)) for machine in route] for route in routes]


def job_shop_lib(episodes: int) -> Work:
    from job_shop_lib import JobShopInstance, Operation
    from job_shop_lib.graphs import build_disjunctive_graph
    from job_shop_lib.reinforcement_learning import SingleJobShopGraphEnv

    instance = JobShopInstance([[Operation(*step) for step in route] for route in job_shop()])
    env = SingleJobShopGraphEnv(build_disjunctive_graph(instance), ["is_ready"])
    rng = random.Random(0)

    def play() -> int:
        for _ in range(episodes):
            (_, info), done = env.reset(), False
            while not done:
                _, machine, job = rng.choice(info["available_operations_with_ids"])
                _, _, done, _, info = env.step((job, machine))
        return episodes

    return play


def jss_env(episodes: int) -> Work:
    from JSSEnv.envs import JssEnv

    lines = [" ".join(f"{machine} {time}" for machine, time in route) for route in job_shop()]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "instance"
        path.write_text("\n".join([f"{JOBS} {MACHINES}", *lines]))
        env = JssEnv({"instance_path": path})
    rng = random.Random(0)

    def play() -> int:
        for _ in range(episodes):
            observation, done = env.reset(), False
            while not done:
                action = rng.choice(np.flatnonzero(observation["action_mask"]).tolist())
                observation, _, done, _, _ = env.step(action)
        return episodes

    return play


def rates(works: dict[str, Work], rounds: int = 7) -> dict[str, float]:
    """Medians per second. The works take turns, so that a busy moment costs them all."""
    found: dict[str, list[float]] = {name: [] for name in works}
    for _ in range(rounds):
        for name, work in works.items():
            start = time.process_time()
            found[name].append(work() / (time.process_time() - start))
    return {name: median(values) for name, values in found.items()}


def main() -> None:
    instance = fmsenv.load("EX11")
    actions, targets = random_orders(3000).ravel().tolist(), TARGETS | CHANCE_TARGETS
    targets |= TRIPS_TARGETS
    ours = [
        work
        for shop in (instance, suite("chance")[0].replace(copies=2))
        for work in (single("FMS-AGV-v0", actions, instance=shop), batch(30, instance=shop))
    ]
    ours += trips(200)
    pushes = np.random.default_rng(0).integers(2, size=30_000).tolist()
    works = {"CartPole-v1": single("CartPole-v1", pushes)} | dict(zip(targets, ours, strict=True))
    peers = {"job_shop_lib": job_shop_lib, "JSSEnv": jss_env}
    found = rates(works | {name: build(30) for name, build in peers.items() if find_spec(name)})

    print("Steps per second with random actions, and the ratio to CartPole-v1")
    for name in works:
        target = f"  (target {targets[name]})" if name in targets else ""
        print(f"  {name:36}{found[name]:>12,.0f}{found[name] / found['CartPole-v1']:>8.2f}{target}")
    print("\nEpisodes per second")
    for name in TARGETS:
        print(f"  {name:36}{found[name] / instance.job_count:>12,.0f}")
    for name in peers:
        missing = "not installed: pip install job-shop-lib JSSEnv"
        print(f"  {name:36}{f'{found[name]:,.0f}' if name in found else missing:>12}")
    print(
        f"Their problem differs: a job shop of {JOBS} jobs on {MACHINES} machines, with no vehicle "
        "and no buffer limits,\nwhere a step places one operation. Here a step lets one job enter."
    )


if __name__ == "__main__":
    main()
