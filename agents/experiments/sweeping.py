"""What if: one shop, solved under every combination of some settings."""

import functools
import itertools
import math
import os
import warnings
from collections.abc import Iterable, Sequence
from typing import Any

from agents.agent import Agent
from agents.experiments.cases import (
    BEST_COLUMNS,
    SHOP_SETTINGS,
    Case,
    content_of,
    digest,
    left_out_of,
    settings_of,
)
from agents.experiments.identity import identities_of
from agents.experiments.players import as_player, files_of, trips_keywords
from agents.experiments.runner import Progress, Runner, Target, refuse_too_many
from agents.experiments.scores import Row, describe_failures
from agents.registry import as_settings
from fmsenv.builtin import DEFAULT
from fmsenv.errors import InstanceError, InstanceWarning, printable
from fmsenv.fields import as_table
from fmsenv.formats.options import KEYWORDS
from fmsenv.instance import Instance
from fmsenv.loading import PathName, Source, input_paths, load

_READING = (*KEYWORDS, "fail_on_warning")


class Sweep(list[Row]):
    """The rows, and the `instance` that was varied."""

    instance: Instance


def sweep(
    instance: Source = DEFAULT,
    *,
    agent: str | os.PathLike[str] | Agent = "bnb",
    time_limit: float | None = 60,
    memory_limit: float = 2000,
    seed: int = 0,
    trust_pickle: bool = False,
    out: Target = None,
    plot: Target = None,
    overwrite: bool = False,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
    travel: PathName | None = None,
    alternatives: str | None = None,
    trips: str = "rule",
    no_return: bool = False,
    **settings: Any,
) -> Sweep:
    """Solves every combination, and returns a row for each, with the columns of the results file.

    `settings` are `max_jobs`, `rule`, `vehicles`, `input_capacity`, `output_capacity` and
    `copies`, each with a list of values or a single one. A limit can be "unlimited" or None.
    `max_jobs` and `rule` can be "best", as for `solve`. The keywords with which `fmsenv.load`
    reads a file are passed on, and the others are those of `evaluate`.
    """
    limits = as_settings(time_limit, seed, memory_limit, 1)
    as_table(settings, "sweep", (*SHOP_SETTINGS, *_READING), ())
    values = {key: _values(key, settings[key]) for key in SHOP_SETTINGS if key in settings}
    refuse_too_many(math.prod(map(len, values.values())))
    free = trips_keywords(trips, no_return)
    if free and len(values.get("rule", ())) > 1:
        raise InstanceError("rule: plays no part with free trips. Give one at most.")
    searched = [key for key in BEST_COLUMNS if "best" in values.get(key, ())]
    firsts = {key: listed[0] for key, listed in values.items() if key not in searched}
    reading = {key: settings[key] for key in _READING if key in settings}
    base = load(instance, travel=travel, alternatives=alternatives, **reading, **firsts)
    inputs = [*input_paths(instance, travel), *files_of(agent)]
    runner = Runner(inputs, out, plot, overwrite, workers, scheduler, progress)

    player_for = functools.cache(
        lambda best: as_player(agent, trust_pickle, **free, **dict.fromkeys(best, "best"))
    )
    player_for(())  # refuses a wrong agent before it is examined
    stamps = identities_of(agent) if out else ("", "")
    more: Row = {BEST_COLUMNS[key]: None for key in searched}
    more |= free and free | {"rules_cost": None}
    more |= {"left_out": left_out} if (left_out := left_out_of(base)) else {}
    by_key = {}  # so that a value that is given twice makes one case
    for combination in itertools.product(*values.values()):
        changes = dict(zip(values, combination, strict=True))
        best = tuple(key for key in searched if changes[key] == "best")
        shop = base.replace(**{key: value for key, value in changes.items() if key not in best})
        key, former_key = (
            digest(content_of(shop), digest(stamp, limits), *best, *free.items())
            for stamp in stamps
        )
        labels = {"instance": printable(base.name or ""), **settings_of(shop)}
        labels |= dict.fromkeys(best, "best") | more
        by_key[key] = Case(key, labels, shop, player_for(best), limits, former_key)
    cases = list(by_key.values())
    if runner.plot is not None:
        from agents.experiments.sweep_plot import Layout, write_sweep_plot

        layout = Layout.of(varied([case.labels for case in cases]))
    with runner.finished(cases) as store:
        store.rewrite({})
    rows = Sweep(case.labels | store.outcomes[case.key].to_dict() for case in cases)
    rows.instance = base
    for sentence in describe_failures(rows, list(values) or ["instance"]):
        warnings.warn(sentence, InstanceWarning, stacklevel=2)
    if runner.plot is not None:
        write_sweep_plot(rows, layout, base, runner.plot)
    return rows


def varied(rows: Sequence[Row]) -> dict[str, list[Any]]:
    """The settings that differ between the rows, each with its values."""
    values = {key: list(dict.fromkeys(row[key] for row in rows)) for key in SHOP_SETTINGS}
    return {key: listed for key, listed in values.items() if len(listed) > 1}


def _values(key: str, given: Any) -> list[Any]:
    values = [given] if isinstance(given, str) or not isinstance(given, Iterable) else list(given)
    if not values:
        raise InstanceError(f"{key}: the list is empty. Give a value, or leave the setting out.")
    return ["best" if str(value).casefold() == "best" else value for value in values]
