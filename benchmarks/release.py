"""This checkout beside another, such as a release, on shops that both can play.

Run as `python -m benchmarks.release OTHER_CHECKOUT` on an idle machine. Both use this Python, and
take turns of a few milliseconds, so that a drift in the machine's speed meets both.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from statistics import fmean
from subprocess import PIPE

import numpy as np
import typer

import fmsenv
from fmsenv.suites import suite

HERE = Path(__file__).parents[1]

# It uses the released interface alone. Each line that it reads names a piece of work and a turn,
# and it answers with the seconds that the piece took.
WORKER = """
import sys, time
import agents, fmsenv, gymnasium as gym, numpy as np
from fmsenv.suites import suite

def play(env, episodes, actions):
    for _ in range(episodes):
        env.reset()
        for action in actions:
            env.step(action)

order, suites = [0, 1, 2, 3, 4] * 2, {name: suite(name) for name in ("small", "medium", "large")}
rows = np.random.default_rng(0).permuted(np.tile(order, (10_000, 1)), axis=1)
one, many = gym.make("FMS-AGV-v0"), gym.make_vec("FMS-AGV-v0", 1024)
work = {
    "environment": lambda _: play(one, 400, order),
    "vector environment": lambda _: play(many, 5, [np.full(1024, job) for job in order]),
    "makespans": lambda _: fmsenv.makespans("EX11", rows),
    "loading a workbook": lambda _: [fmsenv.load(sys.argv[1]) for _ in range(4)],
    **{name: lambda n, of=of: agents.solve(of[n], threads=1) for name, of in suites.items()},
}
for line in sys.stdin:
    name, turn = line.split(",")
    began = time.perf_counter()
    work[name](int(turn))
    print(time.perf_counter() - began, flush=True)
"""
TURNS = {
    **dict.fromkeys(["environment", "vector environment", "makespans", "loading a workbook"], 50),
    **{name: len(suite(name)) for name in ("small", "medium", "large")},
}
Timer = Callable[[int], float]  # the seconds that a turn takes


def start(checkout: Path, *words: object, **variables: str) -> subprocess.Popen[str]:
    environment = os.environ | {"PYTHONPATH": str(checkout)} | variables
    command = [sys.executable, *map(str, words)]
    return subprocess.Popen(
        command, cwd=checkout, env=environment, stdin=PIPE, stdout=PIPE, text=True
    )


def fms(checkout: Path, *words: object, **variables: str) -> str:
    process = start(checkout, "-m", "fmscli", *words, **variables)
    output, _ = process.communicate()
    assert process.returncode == 0
    return output


def in_worker(worker: subprocess.Popen[str], name: str, turn: int) -> float:
    assert worker.stdin and worker.stdout
    print(name, turn, sep=",", file=worker.stdin, flush=True)
    return float(worker.stdout.readline())


def from_the_shell(checkout: Path, cached: bool, _turn: int) -> float:
    with tempfile.TemporaryDirectory() as empty:
        began = time.perf_counter()
        fms(checkout, "solve", **{} if cached else {"FMSENV_CACHE_DIR": empty})
        return time.perf_counter() - began


def compare(name: str, timers: list[Timer], turns: int, rounds: int) -> None:
    """Each turn counts with its best time in any round. The side that goes first alternates."""
    seconds = np.zeros((rounds, turns, 2))
    for number, turn in np.ndindex(rounds, turns):
        for side in (0, 1) if (number + turn) % 2 else (1, 0):
            seconds[number, turn, side] = timers[side](turn)
    ours, theirs = seconds.min(axis=0).sum(axis=0)
    print(f"{name}: {ours:.2f} s against {theirs:.2f} s; ratio {ours / theirs:.2f}", flush=True)


def plants_in(checkout: Path, files: list[Path]) -> tuple[float, float]:
    """The mean makespan and gap after 10 s with one thread."""
    results = []
    for file in files:
        flags = "--time-limit", 10, "--threads", 1, "--json"
        results.append(json.loads(fms(checkout, "solve", file, *flags)))
        schedule = fmsenv.simulate(file, results[-1]["sequence"])
        fmsenv.check(schedule)
        assert schedule.makespan == results[-1]["makespan"]
    return fmean(r["makespan"] for r in results), fmean(r["gap"] for r in results)


def compare_plants(both: tuple[Path, Path]) -> None:
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(2) as pool:
        files = [Path(folder, f"{shop.name}.json") for shop in suite("plants")]
        for shop, file in zip(suite("plants"), files, strict=True):
            fmsenv.save(shop, file)
        for checkout, means in zip(both, pool.map(plants_in, both, [files] * 2), strict=True):
            print(f"plants in {checkout.name}: mean makespan {means[0]:.1f}, gap {means[1]:.2%}")


def main(other: Path, only: list[str] | None = None, rounds: int = 3) -> None:
    """The first round also loads the code, so at least two are needed."""
    both, workbook = (HERE, other.resolve()), HERE / "tests/released/gearbox.xlsx"
    with (
        start(both[0], "-c", WORKER, workbook) as ours,
        start(both[1], "-c", WORKER, workbook) as theirs,
    ):
        pieces: dict[str, tuple[list[Timer], int]] = {
            name: ([partial(in_worker, worker, name) for worker in (ours, theirs)], turns)
            for name, turns in TURNS.items()
        }
        for name, cached, turns in ("fms solve", True, 10), ("first fms solve", False, 1):
            pieces[name] = [partial(from_the_shell, side, cached) for side in both], turns
        for name in only or [*pieces, "plants"]:
            if name == "plants":
                compare_plants(both)
            else:
                compare(name, *pieces[name], rounds)


if __name__ == "__main__":
    typer.run(main)
