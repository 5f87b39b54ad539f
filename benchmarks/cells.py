"""Planning a machining cell's week, and planning it again.

Run as `python -m benchmarks.cells [PART ...]` on an idle machine. Each search has two threads, and
every schedule goes through the checker.
"""

import argparse
import resource
import time
from collections.abc import Callable
from functools import cache
from itertools import combinations
from statistics import fmean, geometric_mean
from typing import Any

import agents
import fmsenv
from benchmarks.cell_generator import WEEK, drawn_cell, weeks_in_a_row
from benchmarks.solving import solved
from fmsenv import Instance, Schedule
from fmsenv.suites import suite

# What `fms solve` of release 0.2.0 finds for the suite `cells` in 10 s on two threads.
RELEASE = (466503.8, 1108965.6, 139361.3, 34263.4, 229522.6, 16290.7, 4015.4, 1363219.6)
LATER = 1440  # minutes: when the rush order is due, and how far a plan is followed


def planned(shop: Instance, seconds: float, **options: Any) -> agents.Result:
    result = agents.plan(shop, seconds, threads=2, **options)
    fmsenv.check(result.schedule)
    assert result.lower_bound <= result.schedule.cost == result.cost
    return result


@cache
def first_plans(seconds: float, seed: int = 0) -> list[agents.Result]:
    return [planned(cell, seconds, seed=seed) for cell in suite("cells")]


def show(title: str, values: list[float], form: str = ".3f") -> None:
    each = " ".join(format(value, form) for value in values)
    print(f"{title}: geometric mean {geometric_mean(values):{form}}; {each}", flush=True)


def show_shares(title: str, results: list[agents.Result]) -> None:
    show(f"{title}, cost", [result.cost for result in results], ".0f")
    show(f"{title}, share", [r.cost / release for r, release in zip(results, RELEASE, strict=True)])


def plan(seconds: float) -> None:
    results = first_plans(seconds)
    show_shares(f"plan, {seconds} s", results)
    show("  against whole lots by due date", [r.cost / r.baseline.cost for r in results])
    print(f"  longest {max(r.seconds for r in results):.2f} s")


def seeds(seconds: float) -> None:
    show_shares("plan, another seed", first_plans(seconds, 1))
    pairs = zip(first_plans(seconds), first_plans(seconds, 1), strict=True)
    show("  the dearer over the cheaper", [max(a.cost / b.cost, b.cost / a.cost) for a, b in pairs])


def solve(seconds: float) -> None:
    results = [solved(cell, time_limit=seconds, threads=2) for cell in suite("cells")]
    show_shares(f"solve, {seconds} s", results)


def _against_solve(title: str, shops: list[Instance], seconds: float) -> None:
    costs = (
        planned(s, seconds).cost / solved(s, time_limit=seconds, threads=2).cost for s in shops
    )
    show(f"{title}, plan over solve", list(costs))


def drawn(seconds: float) -> None:
    _against_solve("six drawn cells", [drawn_cell(seed) for seed in range(100, 106)], seconds)


def plants(seconds: float) -> None:
    for name in "wider-plants", "plants":
        _against_solve(name, suite(name), seconds)
    _against_solve("examples/week", [fmsenv.load("examples/week")], seconds)


def weeks(seconds: float, number: int = 1) -> None:
    cell = suite("cells")[number]
    alone = planned(cell, seconds)
    began, result = time.perf_counter(), planned(weeks_in_a_row(cell, 10), 10 * seconds)
    schedule, lateness = result.schedule, [0.0] * 10
    for job, late_by in zip(schedule.job_types, schedule.lateness, strict=True):
        lateness[int(job.release // WEEK)] += job.weight * late_by
    print(
        f"ten weeks, {len(schedule.sequence)} jobs: {result.seconds:.1f} s, "
        f"{time.perf_counter() - began:.1f} s with the checker, peak "
        f"{resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3:.0f} MB; weighted lateness "
        f"{fmean(lateness):.0f} a week ({' '.join(f'{late:.0f}' for late in lateness)}), and "
        f"{alone.cost - alone.makespan:.0f} for a week alone, which ends at {alone.makespan}"
    )


def busy_weeks(seconds: float) -> None:
    weeks(seconds, 7)


def keep(seconds: float) -> None:
    changes = {
        "no change": lambda cell: cell,
        "one more vehicle": lambda cell: cell.replace(vehicles=cell.vehicles + 1),
        "no outages": lambda cell: cell.replace(outages=[]),
    }
    for title, changed in changes.items():
        olds = [result.schedule for result in first_plans(seconds)]
        costs = [planned(changed(o.instance), seconds / 10, keep=o).cost / o.cost for o in olds]
        show(f"kept with {title}, new cost over old", costs)


def pairs_of(schedule: Schedule) -> set[tuple[int, str, str]]:
    """(machine, order, an order that begins there later)"""
    lists: dict[int, dict[str, None]] = {}
    for done in sorted(schedule.operations, key=lambda done: done.start):
        lists.setdefault(done.station, {})[schedule.job_types[done.job].order_name] = None
    return {(at, *pair) for at, orders in lists.items() for pair in combinations(orders, 2)}


def rush(seconds: float) -> None:
    kept, ends, costs = [], [], []
    for old in (result.schedule for result in first_plans(seconds)):
        cell = old.instance
        order = cell.jobs[0]._replace(name="Rush", count=8, due=LATER, weight=3, release=0)
        new = planned(cell.replace(jobs=[*cell.jobs, order]), seconds, keep=old).schedule
        kept.append(len(pairs_of(old) & pairs_of(new)) / len(pairs_of(old)))
        ends.append(max(new.completions[job] for job in new.jobs_by_order["Rush"]) / new.makespan)
        costs.append(new.cost / old.cost)
    show("a rush order, pairs kept", kept)
    show("  its end, as a share of the makespan", ends)
    show("  new cost over old", costs)


def advance(seconds: float) -> None:
    costs = []
    for old in (result.schedule for result in first_plans(seconds)):
        jobs = zip(old.job_types, old.completions, old.lateness, strict=True)
        left = old.makespan - LATER + sum(j.weight * late for j, end, late in jobs if end > LATER)
        shop = fmsenv.advance(old, LATER)
        unfinished = sum(end > LATER for end in old.completions)
        assert unfinished - shop.vehicles <= shop.job_count <= unfinished
        new = planned(shop, seconds, keep=old).schedule
        costs.append(new.cost / left)
    show("advanced and kept, cost over what was left", costs)


def promise(seconds: float) -> None:
    for old in (result.schedule for result in first_plans(seconds)[:4]):
        began = time.perf_counter()
        answer = agents.promise(
            old.instance, old, f"20 x {old.instance.jobs[0].name}", 8, threads=2
        )
        fmsenv.check(answer.result.schedule)
        taken = time.perf_counter() - began
        print(f"promise: {answer.finish} in a plan of {old.makespan}, in {taken:.1f} s", flush=True)


PARTS: dict[str, Callable[[float], None]] = {
    part.__name__: part
    for part in (plan, seeds, solve, drawn, plants, weeks, busy_weeks, keep, rush, advance, promise)
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(PARTS))
    parser.add_argument("--seconds", type=float, default=10)
    arguments = parser.parse_args()
    for name in arguments.parts or PARTS:
        PARTS[name](arguments.seconds)
