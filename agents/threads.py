"""Runs the parts of a job side by side. Compiled code holds no lock, so threads are enough."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait

from agents.run import Run


def in_parallel(run: Run, work: Callable[[int], None], parts: int) -> None:
    """`work(part)` for every part, each in a thread. They must call `run.check` as they go."""
    if parts == 1:
        return work(0)
    with ThreadPoolExecutor(parts) as pool:
        try:
            futures = [pool.submit(work, part) for part in range(parts)]
            while wait(futures, timeout=0.1).not_done:
                run.report()
        except BaseException:
            run.interrupted = True  # the threads stop at their next check
            raise
    while futures:  # one that was kept would form a cycle with its Stop, and so hold the tables
        futures.pop(0).result()
