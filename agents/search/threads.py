"""Runs the parts of a job side by side. Compiled code holds no lock, so threads are enough."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeVar

from agents.run import Run

Value = TypeVar("Value")


def in_parallel(run: Run, work: Callable[[int], Value], threads: int, parts: int) -> list[Value]:
    """`work(part)` for every part, in order. Each must call `run.check` as it goes."""
    if min(threads, parts) <= 1:
        return [work(part) for part in range(parts)]
    with ThreadPoolExecutor(min(threads, parts)) as pool:
        try:
            futures = [pool.submit(work, part) for part in range(parts)]
            for future in futures:
                while not wait([future], timeout=0.1).done:
                    run.report()
            return [future.result() for future in futures]
        except KeyboardInterrupt:
            run.interrupted = True  # the others stop at their next check
            raise
