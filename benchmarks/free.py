"""Free trips against the published makespans, an exhaustive search and the dispatching rules.

Run as `python -m benchmarks.free [PART ...]`. Cases run side by side, one thread each, and every
schedule goes through the checker.
"""

import argparse
import resource
import sys
from collections.abc import Callable, Iterable
from concurrent.futures import ProcessPoolExecutor
from statistics import fmean, median
from typing import Any, NamedTuple

import agents
import fmsenv
from agents.registry import cores
from fmsenv import Instance
from fmsenv.suites import suite
from tests.support.free_trips import least_cost, published, tiny_shop

EARLY = 20  # seconds
MEMORY_LIMIT = 2000  # MB
UNPROVED = ("BU74", False)  # the one published value with the trip home that has no proof


class Outcome(NamedTuple):
    result: Any
    early: float  # the cost after EARLY seconds
    megabytes: float  # the most that its process has held


def solve(instance: Instance, no_return: bool, seconds: float) -> Outcome:
    reports: list[Any] = []
    result = agents.solve(
        instance,
        trips="free",
        no_return=no_return,
        time_limit=seconds,
        memory_limit=MEMORY_LIMIT,
        threads=1,
        progress=reports.append,
    )
    fmsenv.check(result.schedule)
    assert result.schedule.cost == result.cost
    early = min(report.cost for report in [*reports, result] if report.seconds <= EARLY)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return Outcome(result, early, peak / (1e6 if sys.platform == "darwin" else 1e3))


def side_by_side(work: Callable[..., Any], cases: Iterable[tuple[Any, ...]]) -> list[Any]:
    with ProcessPoolExecutor(cores()) as pool:
        return list(pool.map(work, *zip(*cases, strict=True)))


def classic(seconds: float) -> None:
    values = published()
    cases = [(shop, no_return, seconds) for no_return in (False, True) for shop in suite("classic")]
    outcomes = {
        (shop.name, no_return): outcome
        for (shop, no_return, _), outcome in zip(cases, side_by_side(solve, cases), strict=True)
    }
    excess = [outcome.early / values[case] - 1 for case, outcome in outcomes.items()]
    print(
        f"classic after {min(EARLY, seconds):g} s: the published value on {excess.count(0)} of 80, "
        f"less on {sum(share < 0 for share in excess)}, at worst {max(excess):.1%} above"
    )
    for no_return, ending in (False, "the trip home"), (True, "no return"):
        results = [outcome.result for case, outcome in outcomes.items() if case[1] == no_return]
        times = [result.seconds for result in results if result.status == "optimal"]
        print(
            f"classic with {ending}, {seconds:g} s: {len(times)} of 40 proved, in a median of "
            f"{median(times):.1f} s and at most {max(times):.1f} s; the rules are "
            f"{fmean(r.rules_cost / r.cost - 1 for r in results if r.rules_cost):.1%} longer"
        )
    for case, (result, *_) in outcomes.items():
        if not result.lower_bound == result.cost == values[case]:
            is_below = result.cost < values[case] and case != UNPROVED
            fault = "  CONTRADICTS IT" * (is_below or result.lower_bound > values[case])
            print(f"  {case}: {result.lower_bound}..{result.cost}, published {values[case]}{fault}")


def ex11(seconds: float) -> None:
    result, early, _ = solve(fmsenv.load("EX11"), False, seconds)
    print(
        f"EX11: {result.cost} after {result.seconds:.1f} s ({early} within {EARLY} s), bound "
        f"{result.lower_bound}; the best rule takes {result.rules_cost}"
    )


def _tiny(seed: int) -> tuple[bool, bool]:
    no_return = bool(seed % 2)
    shop = tiny_shop(seed, 4 if no_return else 6, no_return, roomy=seed % 3 == 0)
    result, rules = solve(shop, no_return, 10).result, agents.solve(shop, rule="best", threads=1)
    is_equal = result.status == "optimal" and result.cost == least_cost(shop, no_return)
    return is_equal, rules.cost is not None and result.cost > rules.cost


def tiny(_seconds: float, count: int = 200) -> None:
    equal, above = map(sum, zip(*side_by_side(_tiny, zip(range(count))), strict=True))
    print(
        f"tiny shops: {equal} of {count} proved at the exhaustive optimum; {above} above a rule's"
    )


def _gains(name: str, seconds: float) -> None:
    outcomes = side_by_side(solve, [(shop, False, seconds) for shop in suite(name)])
    results = [outcome.result for outcome in outcomes]
    gains = [1 - result.cost / result.rules_cost for result in results if result.rules_cost]
    print(
        f"{name}, {seconds:g} s: {fmean(gains):.1%} below the best found under the rules "
        f"({min(gains):.1%} to {max(gains):.1%}), mean gap {fmean(r.gap for r in results):.1%}; at "
        f"most {max(r.seconds for r in results):.2f} s, and "
        f"{max(outcome.megabytes for outcome in outcomes):.0f} of {MEMORY_LIMIT} MB"
    )


PARTS: dict[str, Callable[[float], None]] = {
    "classic": classic,
    "ex11": ex11,
    "tiny": tiny,
    "plants": lambda seconds: _gains("plants", seconds),
    "wider-plants": lambda seconds: _gains("wider-plants", seconds),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"of {', '.join(PARTS)}")
    parser.add_argument("--seconds", type=float, default=60, help="for each case")
    arguments = parser.parse_args()
    for part in set(arguments.parts) - set(PARTS):
        parser.error(f"no part is called {part}")
    solve(fmsenv.load("BU14"), False, 10)  # compiles, so that the workers need not
    for part in arguments.parts or PARTS:
        PARTS[part](arguments.seconds)


if __name__ == "__main__":
    main()
