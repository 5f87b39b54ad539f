"""Solves cases for a benchmark. Every sequence is replayed through the checker."""

import math
import multiprocessing
import sys
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from statistics import fmean, median
from typing import Any

import agents
import fmsenv
from fmsenv import Instance


def solved(instance: Instance, *arguments: Any, **options: Any) -> agents.Result:
    return replayed(instance, agents.solve(instance, *arguments, **options))


def replayed(instance: Instance, result: agents.Result) -> agents.Result:
    shop = instance.replace(rule=result.rule, max_jobs=result.max_jobs)
    schedule = fmsenv.simulate(shop, result.sequence)
    fmsenv.check(schedule)
    assert result.lower_bound <= schedule.cost == result.cost
    return result


def with_peak(instance: Instance, **options: Any) -> tuple[agents.Result, float]:
    """The result, and the most megabytes that this process has held so far (nan on Windows)."""
    result = agents.solve(instance, **options)
    if sys.platform == "win32":
        return result, math.nan
    import resource

    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return result, peak * (1 if sys.platform == "darwin" else 1024) / 1e6


def pool_of(workers: int) -> ProcessPoolExecutor:
    return ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"))


def summarise(
    title: str, cases: Sequence[Instance], seconds: float, at_once: int = 2, **options: Any
) -> list[agents.Result]:
    """With several cases at once, each has one thread."""
    solve = partial(with_peak, time_limit=seconds, threads=1 if at_once > 1 else None, **options)
    with pool_of(at_once) as pool:
        results, peaks = zip(*pool.map(solve, cases), strict=True)
        list(pool.map(replayed, cases, results))  # afterwards, so that it is no part of the peak
    times = [result.seconds for result in results]
    unproved = {
        f"{case.name} {result.gap:.3%}": result.gap
        for case, result in zip(cases, results, strict=True)
        if result.status != "optimal"
    }
    print(
        f"{title}, {seconds} s: {sum(r.status == 'optimal' for r in results)} of {len(cases)} "
        f"proved; {sum(times):.1f} s in all, median {median(times):.2f} s, longest "
        f"{max(times):.2f} s; mean gap {fmean(r.gap for r in results):.3%}; "
        f"peak {max(peaks):.0f} MB" + (f"; open: {', '.join(unproved)}" if unproved else ""),
        flush=True,
    )
    return list(results)
