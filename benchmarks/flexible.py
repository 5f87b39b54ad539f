"""The published flexible shops with vehicles, against their published makespans.

Run as `python -m benchmarks.flexible FOLDER [SET ...]`. The folder holds the benchmark files, and
`flexible_best.csv` lies in it or up to two folders above it. Cases run one after the other under
the literature's conventions, and every schedule goes through the checker.
"""

import argparse
import csv
import re
import warnings
from collections.abc import Callable
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

import agents
import fmsenv
from agents.result import Result
from fmsenv import Instance
from fmsenv.show.export.writing import write_export

EARLY = 10  # seconds
Row = dict[str, str]

SETS: dict[str, Callable[[Row], bool]] = {
    "proved": lambda row: row["source"] == "milp",
    "mk": lambda row: row["file"].startswith("Mk"),
    "berterottiere": lambda row: row["source"] == "tabu",
    "mfjs": lambda row: row["source"] == "supplement" and row["file"].startswith("MFJS"),
}


class Outcome(NamedTuple):
    name: str
    best: float  # published
    bound: float | None  # published
    result: Result
    makespan: float
    early: float  # the makespan after EARLY seconds


def name_of(row: Row) -> str:
    return Path(row["file"]).stem + (f"-{row['vehicles']}" if row["travel"] else "")


def shop_of(folder: Path, row: Row) -> Instance:
    travel = folder / row["travel"] if row["travel"] else None
    vehicles = int(row["vehicles"])
    return fmsenv.load(folder / row["file"], travel=travel, vehicles=vehicles, literature=True)


def solve(row: Row, arguments: argparse.Namespace) -> Outcome:
    shop, reports = shop_of(arguments.folder, row), list[Result]()
    result = agents.solve(
        shop,
        literature=True,
        time_limit=arguments.seconds,
        threads=arguments.threads,
        seed=arguments.seed,
        progress=reports.append,
    )
    assert result.schedule is not None and result.makespan is not None
    fmsenv.check(result.schedule)
    assert result.schedule.makespan == result.makespan
    name, best = name_of(row), float(row["best"])
    if arguments.save and result.makespan < best:
        arguments.save.mkdir(parents=True, exist_ok=True)
        fmsenv.save(shop, arguments.save / f"{name}.shop.json")
        write_export(result.schedule, arguments.save / f"{name}.plan.json", result)
    early = [report.makespan for report in reports if report.seconds <= EARLY and report.makespan]
    early += [result.makespan] * (min(result.seconds, arguments.seconds) <= EARLY)
    bound = float(row["lower_bound"]) if row["lower_bound"] else None
    return Outcome(name, best, bound, result, result.makespan, min(early))


def describe(outcome: Outcome) -> str:
    name, best, bound, result, makespan, _ = outcome
    clashes = makespan < (bound or 0) or result.lower_bound > best
    remark = "CLASH" if clashes else "improves" if makespan < best else ""
    return (
        f"{name:<9}{makespan:>9g}{best:>10g}{makespan / best - 1:>+9.2%}{result.lower_bound:>9g}"
        f"{result.seconds:>8.1f}  {result.status:<9}{remark}"
    ).rstrip()


def summarise(name: str, outcomes: list[Outcome], seconds: float) -> str:
    excess = [outcome.makespan / outcome.best - 1 for outcome in outcomes]
    proofs = [own.result.seconds for own in outcomes if own.result.status == "optimal"]
    text = (
        f"{name}, {len(outcomes)} shops, {seconds:g} s: {fmean(excess):+.2%} from the published "
        f"values on average; below on {sum(share < 0 for share in excess)}, equal on "
        f"{excess.count(0)}; {len(proofs)} proved, in {sum(proofs):.0f} s together"
    )
    if seconds > EARLY and name == "proved":
        text += f"; {sum(own.early == own.best for own in outcomes)} met within {EARLY} s"
    if shares := [own.result.lower_bound / own.bound for own in outcomes if own.bound]:
        text += f"; our bound is at least {min(shares):.1%} of the published one"
    return text


def published_rows(folder: Path) -> list[Row] | None:
    for place in [folder, *folder.resolve().parents[:2]]:
        if (path := place / "flexible_best.csv").exists():
            return list(csv.DictReader(path.read_text("utf-8").splitlines()))
    return None


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("sets", nargs="*", metavar="SET", help=f"of {', '.join(SETS)}")
    parser.add_argument("--seconds", type=float, default=10, help="for each case")
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--only", default=".*", metavar="PATTERN", help="such as 'Mk1|0.a-2'")
    parser.add_argument(
        "--save", type=Path, metavar="FOLDER", help="for the plans that improve a published value"
    )
    arguments = parser.parse_args()
    for name in set(arguments.sets) - set(SETS):
        parser.error(f"no set is called {name}")
    if (rows := published_rows(arguments.folder)) is None:
        parser.error(f"flexible_best.csv is neither in {arguments.folder} nor just above it")
    warnings.simplefilter("ignore", fmsenv.InstanceWarning)  # what benchmark files leave unsaid
    rows = [row for row in rows if re.fullmatch(arguments.only, name_of(row))]
    print(f"{'shop':<9}{'ours':>9}{'published':>10}{'':>9}{'bound':>9}{'seconds':>8}")
    for name in arguments.sets or SETS:
        outcomes = []
        for row in filter(SETS[name], rows):
            outcomes.append(solve(row, arguments))
            print(describe(outcomes[-1]), flush=True)
        if outcomes:
            print(summarise(name, outcomes, arguments.seconds), flush=True)


if __name__ == "__main__":
    main()
