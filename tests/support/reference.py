"""The reference figures in tests/data, whose README says where they come from."""

import csv
import json
import warnings
from pathlib import Path
from typing import NamedTuple

from fmsenv import Instance, InstanceWarning

DATA = Path(__file__).parents[1] / "data"


class Case(NamedTuple):
    instance: Instance
    sequence: list[str]
    makespan: float | None
    entry_dates: list[float]


class Trap(NamedTuple):
    instance: Instance
    prefix: list[str]
    false_bound: str
    its_value: float
    best_completion: float


def cases():
    """120 sequences with their results."""
    return _records(Case, "cases.json")


def wider_cases():
    """Sequences on version 2 shops, as dicts. Some have a `scenario` or an `optimum`."""
    return _with_instances(_read("wider_cases.json"))


def floor_cases():
    """The same on version 3 shops."""
    return _with_instances(_read("floor_cases.json"))


def _with_instances(rows):
    with warnings.catch_warnings(action="ignore", category=InstanceWarning):
        return [row | {"instance": Instance.from_dict(row["instance"])} for row in rows]


def traps():
    """Three shops in which a plausible bound is above the best completion of a prefix."""
    return _records(Trap, "traps.json")


def optima():
    """Proven optima of built-in instances, by (name, copies, max_jobs, rule)."""
    with (DATA / "optima.csv").open(newline="", encoding="utf-8") as file:
        _, *rows = csv.reader(file)
    return {
        (name, int(copies), int(max_jobs), rule): int(optimum)
        for name, copies, max_jobs, rule, optimum in rows
    }


def week_optima():
    """Proven optima of some `week` cases, by name."""
    with (DATA / "week_optima.csv").open(newline="", encoding="utf-8") as file:
        _, *rows = csv.reader(file)
    return {row[0]: int(row[-1]) for row in rows}


def plants():
    """By name: under `released`, the makespans and the bound of release 0.1.0."""
    return _read("plants.json")


def wider_plants():
    """By name: the figures of `lots_by_due_date`, and of a `climb` from there."""
    return _read("wider_plants.json")


def distinct60():
    """A shop whose 60 jobs all differ."""
    return Instance.from_dict(_read("distinct60.json"))


def _read(name):
    return json.loads((DATA / name).read_bytes())


def _records(kind, name):
    return [kind(**row | {"instance": Instance.from_dict(row["instance"])}) for row in _read(name)]
