"""Named lists of cases, for scoring and for benchmarks."""

import json
from collections import Counter
from collections.abc import Callable
from functools import partial
from importlib import resources

from fmsenv.errors import InstanceError, quote, suggest
from fmsenv.shop.instance import Instance
from fmsenv.shop.rules import PAPER_RULES
from fmsenv.suites.builtin import CLASSIC_NAMES, NAMES, builtin

__all__ = ["SUITES", "suite"]

# The order of entry in each row of the paper's tables 4 and 5.
PAPER_SEQUENCES = (
    ("G1",) * 10,
    ("G4",) * 10,
    ("G1", "G2", "G3", "G4", "G5") * 2,
    ("G1", "G2", "G3", "G1", "G2") * 2,
    ("G4", "G5", "G4", "G5", "G4") * 2,
)


def _paper() -> list[Instance]:
    shop = builtin("EX11")
    return [
        shop.replace(
            name=f"table{table}-row{row}",
            max_jobs=max_jobs,
            jobs=[job._replace(count=Counter(sequence)[job.name]) for job in shop.jobs],
        )
        for table, max_jobs in ((4, 2), (5, 4))
        for row, sequence in enumerate(PAPER_SEQUENCES, start=1)
    ]


def _small() -> list[Instance]:
    return [
        builtin(name).replace(max_jobs=max_jobs, rule=rule)
        for name in NAMES
        for max_jobs in (2, 3, 4)
        for rule in PAPER_RULES
    ]


def _about(jobs: int) -> list[Instance]:
    return [shop.replace(copies=round(jobs / len(shop.jobs))) for shop in map(builtin, NAMES)]


def _chance() -> list[Instance]:
    return [
        shop.replace(
            jobs=[
                job._replace(route=[(at, 4 * time) for at, time in job.route]) for job in shop.jobs
            ],
            copies=3,
            variability=0.3,
            mtbf=1500,
            mttr=200,
        )
        for shop in map(builtin, NAMES)
    ]


def _stored(file: str) -> list[Instance]:
    shops = json.loads(resources.files("fmsenv").joinpath(f"data/{file}").read_bytes())
    return [Instance.from_dict(shop) for shop in shops]


SUITES: dict[str, Callable[[], list[Instance]]] = {
    "paper": _paper,
    "small": _small,
    "medium": partial(_about, 30),
    "large": partial(_about, 50),
    "week": partial(_about, 1000),
    "plants": partial(_stored, "plants.json"),
    "wider-plants": partial(_stored, "wider_plants.json"),
    "cells": partial(_stored, "cells.json"),
    "chance": _chance,
    "classic": lambda: list(map(builtin, CLASSIC_NAMES)),
}


def suite(name: str) -> list[Instance]:
    """The cases of one of the `SUITES`."""
    if name not in SUITES:
        raise InstanceError(f"suite: unknown suite {quote(name)}. {suggest(name, SUITES)}")
    return SUITES[name]()
