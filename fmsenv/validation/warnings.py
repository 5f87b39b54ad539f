"""Warnings about an instance that is valid, but perhaps not what was meant."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any

from fmsenv.errors import quote, suggest
from fmsenv.shop.chance import breakdown_at
from fmsenv.shop.fields import fold
from fmsenv.validation.jobs import weight_warning

Family = str | tuple[str, int]  # a name, or the type and step that has a family to itself


def doubts(shop: Mapping[str, Any]) -> Iterator[str]:
    for k, job in enumerate(shop["jobs"]):
        if job.due is None and job.weight != 1:
            yield weight_warning(f"jobs[{k}] ({quote(job.name)})")
    yield from _like_families(shop)
    if shop["changeovers"]:
        yield from _unknown_families(shop)
        yield from _dodges(shop)
    if shop["breakdowns"]:
        yield from _long_operations(shop)


def _long_operations(shop: Mapping[str, Any]) -> Iterator[str]:
    longest: dict[int, tuple[float, str]] = {}
    for job in shop["jobs"]:
        for station, time, _ in (option for step in job.steps for option in step.options):
            longest[station] = max(longest.get(station, (0, "")), (time, job.name))
    for station, (time, name) in sorted(longest.items()):
        entry = breakdown_at(shop["breakdowns"], station)
        if entry and time > entry.mtbf / 2:
            yield (
                f"breakdowns: {quote(name)} takes {time} on {quote(shop['stations'][station])}, "
                f"more than half of its mtbf of {entry.mtbf}. A machine fails at most once in an "
                "operation, so it will fail less often than that says."
            )


def _like_families(shop: Mapping[str, Any]) -> Iterator[str]:
    spellings: dict[str, str] = {}
    for family in sorted({x.family for job in shop["jobs"] for x in job.steps if x.family}):
        if (first := spellings.setdefault(fold(family), family)) != family:
            yield (
                f"jobs: {quote(first)} and {quote(family)} are two families, with a set-up between "
                "them. If they are one, spell them alike."
            )
            return


def _unknown_families(shop: Mapping[str, Any]) -> Iterator[str]:
    known = sorted({step.family for job in shop["jobs"] for step in job.steps if step.family})
    unknown: dict[str, int] = {}
    for index, entry in enumerate(shop["changeovers"]):
        unknown.setdefault(entry.from_family, index)
        unknown.setdefault(entry.to_family, index)
    for family in (*known, *(entry.family for entry in shop["set_up_for"])):
        unknown.pop(family, None)
    if unknown:
        (family, index), *others = unknown.items()
        more = "".join(f", nor {quote(name)}" for name, _ in others[:5])
        more += f", nor {len(others) - 5:,} more" if len(others) > 5 else ""
        way_out = suggest(family, known) if known else "Give the steps or job types a `family`."
        yield f"changeovers[{index}]: no step has the family {quote(family)}{more}. {way_out}"


def _dodges(shop: Mapping[str, Any]) -> Iterator[str]:
    """A job that takes no set-up after another family saves the changeover between two others."""
    lacks_setup: dict[int, dict[Family, bool]] = defaultdict(dict)
    for job in shop["jobs"]:
        for number, step in enumerate(job.steps if job.count else ()):
            family = step.family or (job.name, number)
            for station, _, setup in step.options:
                lacks_setup[station][family] = lacks_setup[station].get(family) or not setup
    entered_from: dict[tuple[int | None, Family], set[Family]] = defaultdict(set)
    for station, before, after, _ in shop["changeovers"]:
        entered_from[station, after].add(before)
    named = {station for station, _ in entered_from}
    for station, families in sorted(lacks_setup.items()):
        shared = (entered_from.get((None, after), set()) for after in families)
        if station not in named and all(families.keys().isdisjoint(each) for each in shared):
            continue
        for after in filter(families.get, families):
            covered = {after, *entered_from[station, after], *entered_from[None, after]}
            if before := next((family for family in families if family not in covered), None):
                yield (
                    f"changeovers: on {quote(shop['stations'][station])}, going from "
                    f"{_words(before)} to {_words(after)} has neither a changeover nor a set-up, "
                    "so a search will use such a job to dodge the changeovers. Add an entry, or "
                    "give the step a set-up."
                )
                break


def _words(family: Family) -> str:
    if isinstance(family, str):
        return f"the family {quote(family)}"
    return f"step {family[1] + 1} of {quote(family[0])}"
