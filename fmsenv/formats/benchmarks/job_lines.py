"""The lines of a benchmark file that hold its jobs, in whichever layout fits them."""

from collections.abc import Sequence
from typing import NamedTuple

from fmsenv.errors import InstanceError
from fmsenv.formats.benchmarks.lines import Line
from fmsenv.shop import limits
from fmsenv.shop.notices import warn

Operations = list[list[tuple[int, float]]]  # a job's, each with its (machine, time) alternatives
_END = ["-1", "-1"]  # closes a job's line where jobs differ in length


class Jobs(NamedTuple):
    layout: str  # in words
    routes: list[Operations]  # with machines from 1
    is_flexible: bool = False


def either_layout(lines: Sequence[Line], machines: int, asked: str | None, likely: bool) -> Jobs:
    """FJSPLIB or OR-Library. `likely` says that the header or the name speaks for FJSPLIB.

    Counts that add up to each line's length are rarely chance. Nor are routes that visit each
    machine once. Mere pairs fit almost anything.
    """
    if asked:
        return (
            _as_pairs(lines, machines)
            if asked == "or-library"
            else _as_flexible(lines, machines, asked)
        )
    flexible_fault = pairs_fault = None
    try:
        flexible = _as_flexible(lines, machines, None, doubt=False)
    except InstanceError as fault:
        flexible_fault = fault
    try:
        pairs = _as_pairs(lines, machines)
    except InstanceError as fault:
        pairs_fault = fault
    visits = [] if pairs_fault else [[step[0][0] for step in route] for route in pairs.routes]
    is_classic = bool(visits) and all(sorted(v) == [*range(1, machines + 1)] for v in visits)
    is_classic &= not likely or len(lines) * machines > 5
    if flexible_fault and not is_classic and _has_one_time(lines, machines):
        return _as_flexible(lines, machines, "one-time")
    revisits = any(len(set(each)) < len(each) for each in visits)
    if flexible_fault is None:
        is_sure = likely or pairs_fault or (revisits and sum(map(len, flexible.routes)) > 3)
        if is_sure:
            return _as_flexible(lines, machines, None)
        if is_classic and flexible.layout != "FJSPLIB":
            return pairs
        raise InstanceError(
            f"{lines[0].place}: the jobs can be read both as FJSPLIB and as OR-Library. Say which, "
            f"with --format {'fjsplib' if flexible.layout == 'FJSPLIB' else 'fjsplib-0'} or "
            "--format or-library."
        )
    counted = sum(_adds_up(line, machines) for line in lines)
    looks_flexible = likely or 2 * counted >= len(lines)
    if pairs_fault is None and (is_classic or not (likely or (revisits and looks_flexible))):
        return pairs
    has_pairs = all(len(line.words) == 2 * machines for line in lines) and not likely
    is_odd = any(len(line.words) % 2 for line in lines)
    if pairs_fault and (has_pairs or not (looks_flexible or (is_odd and counted))):
        raise pairs_fault
    raise flexible_fault


def as_blocks(lines: Sequence[Line], machines: int) -> Jobs:
    """Taillard's: a line of times for each job, then a line of machines for each."""
    half = len(lines) // 2
    times, orders = lines[:half], lines[half:]
    label = orders[0].label.lower()
    if "time" in label or not ("machine" in label or _are_orders(orders, machines)):
        times, orders = orders, times
    for line in lines:
        if len(line.words) != machines:
            raise InstanceError(
                f"{line.place}: expected {machines} numbers, one for each machine, in Taillard's "
                f"layout, got {len(line.words)}."
            )
    first = 0 if any("0" in line.words for line in orders) else 1
    routes = [
        [
            [(order.whole(k, "machine", first, first + machines - 1) + 1 - first, time.time(k))]
            for k in range(machines)
        ]
        for time, order in zip(times, orders, strict=True)
    ]
    return Jobs("Taillard's two blocks", routes)


def is_open_shop(header: Line, lines: Sequence[Line]) -> bool:
    """Taillard's differ from his job shops, which say "Nb of jobs" and "Times", in titles alone."""
    is_his = all(words in header.label.lower() for words in ("number of jobs", "machine seed"))
    return is_his and "processing times" in lines[0].label.lower()


def is_flow_shop(lines: Sequence[Line], types: int, machines: int) -> bool:
    """Taillard's: a line of times for each machine, under a title that says so."""
    own = lines[:machines]
    is_titled = bool(own) and "processing time" in own[0].label.lower()
    return is_titled and [len(line.words) for line in own] == [types] * machines


def as_flow_shop(lines: Sequence[Line]) -> Jobs:
    routes = [
        [[(machine, line.time(k))] for machine, line in enumerate(lines, start=1)]
        for k in range(len(lines[0].words))
    ]
    return Jobs("Taillard's flow shop", routes)


def has_blocks(lines: Sequence[Line], types: int, machines: int) -> bool:
    first, second = lines[:types], lines[types : 2 * types]
    if len(second) < types:
        return False
    if "machine" in (first[0].label + second[0].label).lower() and second[0].label:
        return True
    is_even = all(len(line.words) == machines for line in (*first, *second))
    return is_even and (_are_orders(first, machines) or _are_orders(second, machines))


def _are_orders(lines: Sequence[Line], machines: int) -> bool:
    each = ({*map(str, range(first, first + machines))} for first in (0, 1))
    return any(all(set(line.words) == numbers for line in lines) for numbers in each)


def _as_pairs(lines: Sequence[Line], machines: int) -> Jobs:
    """Pairs of machine and time, with machines from 0, or from 1 if no job then revisits one."""
    lines = [x._replace(words=x.words[:-2]) if x.words[2:][-2:] == _END else x for x in lines]
    used = {word for line in lines for word in line.words[::2]}
    lengths = {len(line.words) // 2 for line in lines}
    is_plain = all(2 * len({*line.words[::2]}) == len(line.words) for line in lines) and (
        lengths == {machines} or not any(_adds_up(line, machines) for line in lines)
    )
    first = int(is_plain and "0" not in used and str(machines) in used)
    routes = []
    for line in lines:
        if len(line.words) % 2 or len(line.words) > 2 * limits.MAX_ROUTE_STEPS:
            raise InstanceError(
                f"{line.place}: expected up to {limits.MAX_ROUTE_STEPS:,} pairs of machine and "
                f"time, got {len(line.words):,} numbers."
            )
        last = first + machines - 1
        routes.append(
            [
                [(line.whole(at, "OR-Library machine", first, last) + 1 - first, line.time(at + 1))]
                for at in range(0, len(line.words), 2)
            ]
        )
    return Jobs("OR-Library" + " with machines from 1" * first, routes)


def _as_flexible(
    lines: Sequence[Line], machines: int, asked: str | None, doubt: bool = True
) -> Jobs:
    """The number of operations, then for each a count k and its k machines with their times."""
    one_time = asked == "one-time"
    places = [_machine_places(line, machines, one_time) for line in lines]
    used = {
        line.words[at] for line, each in zip(lines, places, strict=True) for p in each for at in p
    }
    first = int("0" not in used or str(machines) in used)
    if asked and not one_time:
        first = int(asked == "fjsplib")
    last = first + machines - 1
    routes = [
        [
            [
                (
                    line.whole(at, "FJSPLIB machine", first, last) + 1 - first,
                    line.time(p.stop if one_time else at + 1),
                )
                for at in p
            ]
            for p in each
        ]
        for line, each in zip(lines, places, strict=True)
    ]
    if doubt and not asked and used.isdisjoint(("0", str(machines))):
        warn(
            f"{lines[0].place}: no job uses machine 0 or machine {machines}, so machines are taken "
            "to count from 1. --format fjsplib confirms it, and --format fjsplib-0 counts from 0."
        )
    layout = "FJSPLIB" + " with one time for an operation's machines" * one_time
    return Jobs(layout + " with machines from 0" * (1 - first), routes, is_flexible=True)


def _has_one_time(lines: Sequence[Line], machines: int) -> bool:
    """Whether each operation lists its machines and then one time, and some have several."""
    try:
        routes = _as_flexible(lines, machines, "one-time").routes
    except InstanceError:
        return False
    steps = [step for route in routes for step in route]
    return all(len(set(step)) == len(step) for step in steps) and max(map(len, steps)) > 1


def _machine_places(line: Line, machines: int, one_time: bool = False) -> list[range]:
    """For each operation, where on the line its machines stand."""
    count = line.whole(0, "the number of operations", 1, limits.MAX_ROUTE_STEPS)
    places: list[range] = []
    at = 1
    while len(places) < count and at < len(line.words):
        k = line.whole(at, "the number of alternatives", 1, machines)
        end = at + 1 + (k + 1 if one_time else 2 * k)
        if end > len(line.words):
            break
        places.append(range(at + 1, end - 1, 1 if one_time else 2))
        at = end
    if len(places) < count or at != len(line.words):
        raise InstanceError(
            f"{line.place}: has too {'few' if len(places) < count else 'many'} numbers for "
            f"{count} operations, each a count k and then k "
            + ("machines and one time." if one_time else "pairs of machine and time.")
        )
    return places


def _adds_up(line: Line, machines: int) -> bool:
    try:
        return bool(_machine_places(line, machines))
    except InstanceError:
        return False
