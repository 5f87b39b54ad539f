"""The simulator beside the SimPy model, and its cost as the order book grows.

Run as `python -m benchmarks.simulator`. Times are this process's CPU time.
"""

import time
import tracemalloc
from collections.abc import Callable
from functools import partial
from statistics import median

import numpy as np

import fmsenv
from tests.support.simpy_model import Shop

TARGET_RATIO = 400
JOB_COUNTS = (1_000, 10_000, 100_000)
UNLIMITED_BUFFERS = {"input_capacity": None, "output_capacity": None}
SETTINGS = {
    "max_jobs 4, buffers of 2": {},
    "max_jobs 4, unlimited buffers": UNLIMITED_BUFFERS,
    "no max_jobs, input buffers of 2": {"max_jobs": None, "output_capacity": None},
    "no max_jobs, unlimited buffers": {"max_jobs": None} | UNLIMITED_BUFFERS,
}


def seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def peak_bytes(work: Callable[[], object]) -> int:
    tracemalloc.start()
    work()
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak


def random_sequences(instance: fmsenv.Instance, batch: int) -> np.ndarray:
    book = np.repeat(np.arange(len(instance.jobs)), [job.count for job in instance.jobs])
    return np.random.default_rng(0).permuted(np.tile(book, (batch, 1)), axis=1)


def beside_simpy(rounds: int = 7) -> None:
    instance = fmsenv.load("EX11")
    many = random_sequences(instance, 100_000)
    few = many[:200].tolist()

    def with_simpy() -> list[float | None]:
        return [Shop(instance, sequence).run() for sequence in few]

    assert fmsenv.makespans(instance, few).tolist() == with_simpy()
    ours, theirs = [], []
    for _ in range(rounds):  # in turns, so that a busy moment costs both sides
        ours.append(len(many) / seconds(partial(fmsenv.makespans, instance, many)))
        theirs.append(len(few) / seconds(with_simpy))
    print(f"EX11, random sequences per second, median of {rounds} rounds")
    print(f"  makespans {median(ours):>12,.0f}")
    print(f"  SimPy     {median(theirs):>12,.0f}")
    print(f"  ratio     {median(ours) / median(theirs):>12,.0f}  (target {TARGET_RATIO})")


def growth() -> None:
    print("\nEX11's shop, cost per job (constant if growth is linear)")
    print(f"  {'':32}{'jobs':>8}{'makespans µs':>14}{'simulate µs':>13}{'simulate bytes':>16}")
    for label, changes in SETTINGS.items():
        for jobs in JOB_COUNTS:
            instance = fmsenv.load("EX11", copies=jobs // 5, **changes)
            rows = random_sequences(instance, 1_000_000 // jobs)
            simulate = partial(fmsenv.simulate, instance, rows[0].tolist())
            assert np.isfinite(fmsenv.makespans(instance, rows[:1])), (
                "a deadlock would cut it short"
            )
            batch = seconds(partial(fmsenv.makespans, instance, rows)) / rows.size
            repeats = min(5, max(JOB_COUNTS) // jobs)
            recorded = median(seconds(simulate) for _ in range(repeats)) / jobs
            print(
                f"  {label:32}{jobs:>8,}{batch * 1e6:>14.2f}{recorded * 1e6:>13.1f}"
                f"{peak_bytes(simulate) / jobs:>16,.0f}"
            )


if __name__ == "__main__":
    beside_simpy()
    growth()
