"""The branch and bound: suites, other shops, the paper's method, limits and start-up.

Run as `python -m benchmarks.solver PART` on an idle machine; `--help` lists the parts. Times are
wall time without compilation. Every sequence is replayed through the checker.
"""

import itertools
import math
import multiprocessing
import signal
import subprocess
import sys
import time
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from statistics import fmean, median
from typing import Any

import numpy as np
import typer

import agents
import fmsenv
from fmsenv import Instance
from fmsenv.suites import suite
from tests.support.reference import distinct60, optima

app = typer.Typer(add_completion=False)
FMS = [sys.executable, "-m", "fmscli"]


def solved(instance: Instance, *arguments: Any, **options: Any) -> agents.Result:
    result = agents.solve(instance, *arguments, **options)
    schedule = fmsenv.simulate(instance, result.sequence)
    fmsenv.check(schedule)
    assert result.lower_bound <= schedule.makespan == result.makespan
    return result


def with_peak(instance: Instance, **options: Any) -> tuple[agents.Result, float]:
    """The result, and the most megabytes that this process has held so far (nan on Windows)."""
    result = solved(instance, **options)
    if sys.platform == "win32":
        return result, math.nan
    import resource

    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return result, peak * (1 if sys.platform == "darwin" else 1024) / 1e6


def summarise(title: str, cases: Sequence[Instance], seconds: float, at_once: int) -> list[Any]:
    """With several cases at once, each has one thread."""
    solve = partial(with_peak, time_limit=seconds, threads=1 if at_once > 1 else None)
    with ProcessPoolExecutor(at_once, multiprocessing.get_context("spawn")) as pool:
        results, peaks = zip(*pool.map(solve, cases), strict=True)
    times, gaps = [r.seconds for r in results], [r.gap for r in results]
    print(
        f"{title}: {sum(r.status == 'optimal' for r in results)} of {len(cases)} proved; "
        f"{sum(times):.1f} s in all, median {median(times):.2f} s, "
        f"longest {max(times):.2f} s ({cases[np.argmax(times)].name}); "
        f"gap mean {fmean(gaps):.3%}, worst {max(gaps):.3%} ({cases[np.argmax(gaps)].name}); "
        f"peak {max(peaks):.0f} MB",
        flush=True,
    )
    return list(results)


@app.command()
def suites(names: list[str], at_once: int = 1) -> None:
    """Whole suites, with 30 s a case for week and 60 s for the others."""
    known = optima()
    for name in names:
        cases = suite(name)
        results = summarise(name, cases, 30 if name == "week" else 60, at_once)
        keys = [(case.name, case.jobs[0].count, case.max_jobs, case.rule) for case in cases]
        pairs = [(known[k], r.makespan) for k, r in zip(keys, results, strict=True) if k in known]
        print(f"  equal to the reference optimum: {sum(a == b for a, b in pairs)} of {len(pairs)}")


def uneven(instance: Instance, seed: int) -> Instance:
    rng = np.random.default_rng(seed)
    counts = rng.multinomial(instance.job_count, rng.dirichlet(np.ones(len(instance.jobs))))
    jobs = [job._replace(count=int(n)) for job, n in zip(instance.jobs, counts, strict=True)]
    return instance.replace(jobs=jobs)


def some_of(name: str, **changes: Any) -> list[Instance]:
    """One case for each job set, with the layouts in turn."""
    cases = suite(name)
    return [cases[4 * job_set + job_set % 4].replace(**changes) for job_set in range(10)]


@app.command()
def variants(at_once: int = 2) -> None:
    """Uneven lots, the other rules and fleets, on one case of each job set."""
    rules = itertools.cycle(("STT", "SPT", "MOQS"))
    for name, seconds in (("large", 60), ("week", 10)):
        lots = [uneven(case, seed) for seed, case in enumerate(some_of(name))]
        summarise(f"{name}, uneven lots, {seconds} s", lots, seconds, at_once)
        others = [case.replace(rule=next(rules)) for case in some_of(name)]
        summarise(f"{name}, other rules, {seconds} s", others, seconds, at_once)
    for vehicles in (2, 3):
        summarise(
            f"large, {vehicles} vehicles, 20 s", some_of("large", vehicles=vehicles), 20, at_once
        )


@app.command()
def beside_paper(seconds: float = 60) -> None:
    """The most copies of EX11 that each search proves, and both on the first that the paper's
    method cannot."""
    for copies in itertools.count(2):
        instance = fmsenv.load("EX11", copies=copies)
        paper = solved(instance, "paper-bnb", time_limit=seconds)
        ours = median(solved(instance).seconds for _ in range(9))
        print(
            f"{copies} copies: paper-bnb {paper.status}, {paper.seconds:.2f} s, {paper.nodes:,} "
            f"nodes; bnb {ours:.4f} s; {paper.seconds / ours:,.0f} ×",
            flush=True,
        )
        if paper.status != "optimal":
            break
    for copies in (20, 30, 40, 60, 80, 120, 160, 200):
        result = solved(fmsenv.load("EX11", copies=copies), time_limit=seconds)
        print(f"{copies} copies: bnb {result.status}, {result.seconds:.1f} s", flush=True)
        if result.status != "optimal":
            break


def like_distinct60(seed: int) -> Instance:
    """Its layout and settings, with other routes."""
    rng = np.random.default_rng(seed)
    routes = [rng.permutation(10)[: rng.integers(3, 8)] + 1 for _ in range(60)]
    jobs = [
        {"name": f"J{number}", "route": [[s, rng.integers(5, 91)] for s in route]}
        for number, route in enumerate(routes, start=1)
    ]
    return distinct60().replace(jobs=jobs, name=f"like it, seed {seed}")


@app.command()
def distinct(seconds: float = 10) -> None:
    """Sixty jobs that all differ: bnb with one thread and with all, beside neh and ig."""
    for instance in (distinct60(), like_distinct60(1), like_distinct60(2)):
        neh, ig = (solved(instance, name, time_limit=seconds).makespan for name in ("neh", "ig"))
        one, many = (solved(instance, time_limit=seconds, threads=n) for n in (1, None))
        print(
            f"{instance.name or 'distinct60'}: neh {neh}, ig {ig}, bnb {one.makespan} with one "
            f"thread and {many.makespan} with all ({1 - many.makespan / neh:.1%} under neh), "
            f"lower bound {many.lower_bound}",
            flush=True,
        )


@app.command()
def threads() -> None:
    """The nodes that wide passes make in 5 s, with one thread and with all."""
    instance = fmsenv.load("EX22", copies=16)
    rounds = [
        [solved(instance, time_limit=5, threads=n).nodes for n in (1, None)] for _ in range(3)
    ]
    one, many = map(median, zip(*rounds, strict=True))
    print(f"one thread {one:,} nodes, all {many:,}: {many / one:.2f} ×")


@app.command()
def limits() -> None:
    """Time limits on long order books, Ctrl-C, and the command's start-up."""
    unlimited = {"max_jobs": None, "input_capacity": None, "output_capacity": None}
    for name, copies, changes in (
        ("EX73", 125, {}),
        ("EX11", 2000, {}),
        ("EX11", 2000, unlimited),
        ("EX73", 125, unlimited),
        ("EX73", 125, {"max_jobs": None}),
        ("EX11", 20_000, {}),
    ):
        instance = fmsenv.load(name, copies=copies, **changes)
        for limit in (1, 5):
            result = solved(instance, time_limit=limit)
            print(f"{instance}, {limit} s: took {result.seconds:.2f} s, gap {result.gap:.3%}")
    if sys.platform != "win32":
        signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
        command = [*FMS, "solve", "EX73", "--copies", "125"]
        with subprocess.Popen(command, stdout=subprocess.DEVNULL) as search:
            time.sleep(6)
            began = time.perf_counter()
            search.send_signal(signal.SIGINT)
        print(f"Ctrl-C: status {search.returncode} after {time.perf_counter() - began:.2f} s")
    times = []
    for _ in range(5):
        began = time.perf_counter()
        subprocess.run([*FMS, "solve"], capture_output=True, check=True)
        times.append(time.perf_counter() - began)
    print(f"fms solve from the shell: median {median(times):.2f} s")


if __name__ == "__main__":
    app()
