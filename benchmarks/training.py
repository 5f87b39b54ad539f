"""Training's throughput, and how near the optimum a policy trained per instance comes.

Run as `python -m benchmarks.training throughput` and `python -m benchmarks.training quality`.
Times are CPU time, with torch on one thread.
"""

import multiprocessing
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor, as_completed
from statistics import fmean, median

import gymnasium as gym
import torch
import typer
from sb3_contrib import MaskablePPO

import agents
from agents.training import train
from fmsenv import Instance
from fmsenv.suites import suite

TARGET_RATIO = 10
TARGET_EXCESS = 0.015
app = typer.Typer(add_completion=False)


def with_defaults(steps: int) -> int:
    return MaskablePPO("MlpPolicy", gym.make("FMS-AGV-v0"), seed=0).learn(steps).num_timesteps


def with_train(steps: int) -> int:
    with tempfile.TemporaryDirectory() as folder:
        return train("EX11", folder, steps=steps).curve[-1].steps


def rate(learn: Callable[[int], int], steps: int) -> float:
    start = time.process_time()
    return learn(steps) / (time.process_time() - start)


@app.command()
def throughput(rounds: int = 3) -> None:
    """`train`, with its evaluations, checkpoints and logs, beside MaskablePPO's defaults."""
    torch.set_num_threads(1)
    with_train(100)  # imports and compiles
    pairs = [(rate(with_train, 100_000), rate(with_defaults, 4096)) for _ in range(rounds)]
    ours, theirs = map(median, zip(*pairs, strict=True))
    print(f"EX11, training steps per second, median of {rounds} rounds")
    print(f"  train.py                                  {ours:>8,.0f}")
    print(f"  MaskablePPO's defaults on one environment {theirs:>8,.0f}")
    print(f"  ratio {ours / theirs:.1f}  (target {TARGET_RATIO})")


def one_run(instance: Instance, seed: int, steps: int | None) -> tuple[float, float, float]:
    """The makespans of the saved policy and of the last one, and the seconds of training."""
    start = time.process_time()
    with tempfile.TemporaryDirectory() as folder:
        last = train(instance, folder, seed=seed, steps=steps).curve[-1].greedy
        seconds = time.process_time() - start
        return agents.solve(instance, folder).makespan, last, seconds


@app.command()
def quality(seeds: int = 3, workers: int = 2, steps: int | None = None) -> None:
    """The default run on each of the paper's six rows with several job types."""
    rows = [row for row in suite("paper") if sum(job.count > 0 for job in row.jobs) > 1]
    exact = {row.name: agents.solve(row) for row in rows}
    assert all(result.status == "optimal" for result in exact.values())
    print(f"{'row':12}{'seed':>5}{'optimum':>9}{'saved':>7}{'excess':>8}{'last':>6}{'seconds':>9}")
    excesses = []
    with ProcessPoolExecutor(workers, multiprocessing.get_context("spawn")) as pool:
        cases = [(row, seed) for seed in range(seeds) for row in rows]
        runs = {pool.submit(one_run, row, seed, steps): (row.name, seed) for row, seed in cases}
        for run in as_completed(runs):
            (name, seed), (saved, last, seconds) = runs[run], run.result()
            optimum = exact[name].makespan
            excesses.append((saved / optimum - 1, last / optimum - 1))
            print(
                f"{name:12}{seed:>5}{optimum:>9}{saved:>7}{excesses[-1][0]:>8.2%}{last:>6}"
                f"{seconds:>9.0f}",
                flush=True,
            )
    for which, values in zip(("saved", "last"), zip(*excesses, strict=True), strict=True):
        print(f"{which} policy: mean excess {fmean(values):.2%}, worst {max(values):.2%}")
    print(f"target: a mean of at most {TARGET_EXCESS:.1%} for the saved policy")


if __name__ == "__main__":
    app()
