"""The branch and bound: suites, long books, wider shops, the paper's method, and limits.

Run as `python -m benchmarks.solver PART` on an idle machine; `--help` lists the parts. Times are
wall time without compilation.
"""

import itertools
import signal
import subprocess
import sys
import time
from statistics import fmean, median

import typer

import fmsenv
from benchmarks import cases
from benchmarks.solving import solved, summarise
from fmsenv.suites import suite
from tests.support import reference

app = typer.Typer(add_completion=False)
FMS = [sys.executable, "-m", "fmscli"]
UNLIMITED = {"max_jobs": None, "input_capacity": None, "output_capacity": None}


@app.command()
def suites(names: list[str]) -> None:
    """Whole suites, against the reference optima."""
    known = reference.optima()
    for case in suite("week"):
        known[_key(case)] = reference.week_optima().get(case.name)
    for name in names:
        results = summarise(name, suite(name), 10 if name == "week" else 60)
        pairs = zip((known.get(_key(case)) for case in suite(name)), results, strict=True)
        equal = [optimum == result.makespan for optimum, result in pairs if optimum]
        print(f"  equal to the reference optimum: {sum(equal)} of {len(equal)}")


def _key(case: fmsenv.Instance) -> tuple[object, ...]:
    return case.name, case.jobs[0].count, case.max_jobs, case.rule


@app.command()
def long_books() -> None:
    """Uneven lots at three sizes, every length of one book, and larger automata."""
    for jobs in (200, 1000, 100_000):
        summarise(f"uneven lots, {jobs:,} jobs", cases.uneven_books(jobs), 10)
    summarise("EX11, 1 to 300 copies", [fmsenv.load(copies=n) for n in range(1, 301)], 60)
    summarise("week, max_jobs 5", cases.some_of("week", max_jobs=5), 60)
    summarise("week, 2 vehicles", cases.some_of("week", vehicles=2), 60)


@app.command()
def best_cap(seconds: float = 60) -> None:
    """A book with no limits at all, as it stands and under the best cap."""
    instance = fmsenv.load("EX73", copies=50, **UNLIMITED)
    uncapped = solved(instance, time_limit=seconds / 6)
    best = solved(instance, time_limit=seconds, max_jobs="best")
    print(
        f"no cap: {uncapped.makespan}; best: {best.makespan} at {best.max_jobs}, gap {best.gap:.1%}"
    )


@app.command()
def wider() -> None:
    """Set-ups, a twin machine and due dates on the built-in shops."""
    medium, optima = suite("medium"), reference.optima()
    summarise("medium, set-ups", [*map(cases.with_setups, medium)], 60)
    summarise("medium, a twin", [*map(cases.with_twin, medium)], 60)
    summarise("week, set-ups", [*map(cases.with_setups, suite("week"))], 10)
    dated = [cases.with_due_dates(case, optima[_key(case)]) for case in suite("small")]
    summarise("small, due dates", dated, 10)


@app.command()
def wider_plants(seconds: float = 10) -> None:
    """Beside `ig` in the same time, and the recorded hill climb."""
    shops = suite("wider-plants")
    bnb, ig = (summarise(name, shops, seconds, agent=name) for name in ("bnb", "ig"))
    climb = [reference.wider_plants()[shop.name]["climb"]["cost"] for shop in shops]
    for name, costs in (("ig", [result.cost for result in ig]), ("climb", climb)):
        savings = [1 - result.cost / cost for result, cost in zip(bnb, costs, strict=True)]
        print(f"below {name}: mean {fmean(savings):.1%}, least {min(savings):.1%}")


@app.command()
def beside_paper(seconds: float = 60) -> None:
    """Both searches on copies of EX11, up to the first that the paper's method cannot prove."""
    for copies in itertools.count(2):
        instance = fmsenv.load("EX11", copies=copies)
        paper = solved(instance, "paper-bnb", time_limit=seconds)
        seconds_of_bnb = median(solved(instance).seconds for _ in range(9))
        print(
            f"{copies} copies: paper-bnb {paper.status}, {paper.seconds:.2f} s, {paper.nodes:,} "
            f"nodes; bnb {seconds_of_bnb:.4f} s; {paper.seconds / seconds_of_bnb:,.0f} ×",
            flush=True,
        )
        if paper.status != "optimal":
            break


@app.command()
def distinct(seconds: float = 10) -> None:
    """Sixty jobs that all differ: bnb beside neh and ig."""
    shops = [reference.distinct60(), *map(cases.like_distinct60, (1, 2, 3))]
    for agent in ("neh", "ig", "bnb"):
        print([result.makespan for result in summarise(agent, shops, seconds, agent=agent)])


@app.command()
def limits() -> None:
    """Time limits on long order books, and Ctrl-C."""
    for name, copies, changes in (
        ("EX11", 20_000, {}),
        ("EX73", 125, {"vehicles": 2}),
        ("EX11", 2000, UNLIMITED),
        ("EX73", 125, UNLIMITED),
        ("EX73", 125, {"max_jobs": None}),
    ):
        instance = fmsenv.load(name, copies=copies, **changes)
        for limit in (1, 5):
            result = solved(instance, time_limit=limit)
            print(f"{instance}, {limit} s: took {result.seconds:.2f} s, gap {result.gap:.3%}")
    if sys.platform != "win32":
        signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
        command = [*FMS, "solve", "EX73", "--copies", "125", "--vehicles", "2"]
        with subprocess.Popen(command, stdout=subprocess.DEVNULL) as search:
            time.sleep(6)
            began = time.perf_counter()
            search.send_signal(signal.SIGINT)
        print(f"Ctrl-C: status {search.returncode} after {time.perf_counter() - began:.2f} s")


if __name__ == "__main__":
    app()
