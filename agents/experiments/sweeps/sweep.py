"""What if: one shop, solved under every combination of some settings."""

import functools
import itertools
import math
import os
import warnings
from collections.abc import Iterable, Sequence
from numbers import Real
from typing import Any, NamedTuple

from agents.agent import Agent
from agents.experiments.running.cases import (
    BEST_COLUMNS,
    CHANCE_SETTINGS,
    SHOP_SETTINGS,
    Case,
    Player,
    chance_settings_of,
    content_of,
    digest,
    left_out_of,
    settings_of,
)
from agents.experiments.running.identity import identities_of, warn_of_former_weights
from agents.experiments.running.players import (
    as_player,
    check_fits_some,
    files_of,
    name_of,
    trips_keywords,
)
from agents.experiments.running.runner import Progress, Runner, Target, refuse_too_many
from agents.experiments.scenarios import COLUMNS, in_scenarios, scenario_count
from agents.experiments.scoring.scores import Row, describe_failures
from agents.experiments.sweeps.notes import sweep_notes
from agents.registry import as_settings
from fmsenv.errors import InstanceError, InstanceWarning, printable, quote
from fmsenv.formats.loading import PathName, Source, input_paths, load
from fmsenv.formats.options import KEYWORDS
from fmsenv.shop.fields import as_table
from fmsenv.shop.instance import Instance
from fmsenv.suites.builtin import DEFAULT

_SETTINGS = (*SHOP_SETTINGS, *CHANCE_SETTINGS)
_READING = (*KEYWORDS, "fail_on_warning")


class Sweep(list[Row]):
    """The rows, the `instance` that was varied, and `notes` on what the figures speak of."""

    instance: Instance
    notes: list[str]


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
    scenarios: int | None = None,
    trips: str = "rule",
    no_return: bool = False,
    **settings: Any,
) -> Sweep:
    """Solves every combination, and returns a row for each, with the columns of the results file.

    `settings` are `max_jobs`, `rule`, `vehicles`, `input_capacity`, `output_capacity`, `copies`,
    `variability`, `mtbf` and `mttr`, each with a list of values or a single one. A limit can be
    "unlimited" or None.
    `max_jobs` and `rule` can be "best", as for `solve`. The keywords with which `fmsenv.load`
    reads a file are passed on, and the others are those of `evaluate`.
    """
    limits = as_settings(time_limit, seed, memory_limit, 1)
    as_table(settings, "sweep", (*_SETTINGS, *_READING), ())
    values = {key: _values(key, settings[key]) for key in _SETTINGS if key in settings}
    refuse_too_many(math.prod(map(len, values.values())))
    free = trips_keywords(trips, no_return)
    for key in ("rule", *CHANCE_SETTINGS):
        if free and len(values.get(key, ())) > 1:
            raise InstanceError(f"{key}: plays no part with free trips. Give one at most.")
    searched = [key for key in BEST_COLUMNS if "best" in values.get(key, ())]
    firsts = {
        key: listed[0] for key, listed in values.items() if key not in (*searched, *CHANCE_SETTINGS)
    }
    reading = {key: settings[key] for key in _READING if key in settings}
    base = load(instance, travel=travel, alternatives=alternatives, **reading, **firsts)
    inputs = [*input_paths(instance, travel), *files_of(agent)]
    runner = Runner(inputs, out, plot, overwrite, workers, scheduler, progress)

    shops = [
        _Variant.of(base, dict(zip(values, each, strict=True)))
        for each in itertools.product(*values.values())
    ]
    count = scenario_count(scenarios, (shop.instance for shop in shops), bool(free))

    @functools.cache
    def player_for(best: tuple[str, ...]) -> Player:
        keywords = free | dict.fromkeys(best, "best")
        player = as_player(agent, trust_pickle, **keywords)
        if keywords:  # which not every agent or shop takes
            check_fits_some(name_of(agent), player, (s.instance for s in shops if s.best == best))
        return in_scenarios(player, count)

    player_for(shops[0].best)  # refuses a wrong agent before it is examined
    stamps = [digest(stamp, limits) for stamp in (identities_of(agent) if out else ("", ""))]
    more: Row = {BEST_COLUMNS[key]: None for key in searched}
    more |= free and free | {"rules_cost": None}
    more |= {"left_out": left_out} if (left_out := left_out_of(base)) else {}
    by_key = {}  # so that a value that is given twice makes one case
    for shop, best, chance in shops:
        question = [*best, *free.items(), *chance.items(), *[count] * bool(count)]
        key, former_key = (digest(content_of(shop), stamp, *question) for stamp in stamps)
        labels = {"instance": printable(base.name or ""), **settings_of(shop)}
        labels |= (chance_settings_of(shop) if count else {}) | chance
        labels |= dict.fromkeys(best, "best") | more
        by_key[key] = Case(key, labels, shop, player_for(best), limits, former_key)
    cases = list(by_key.values())
    if runner.plot is not None:
        from agents.experiments.sweeps.plot import Layout, write_sweep_plot

        layout = Layout.of(varied([case.labels for case in cases]))
    with runner.finished(cases, COLUMNS if count else ()) as store:
        store.rewrite({})
    warn_of_former_weights(agent, len(store.former_ids))
    rows = Sweep(case.labels | store.outcomes[case.key].to_dict() for case in cases)
    has_chance = any(shop.instance.has_chance for shop in shops)
    rows.instance, rows.notes = base, sweep_notes(rows, base, name_of(agent), has_chance)
    for sentence in describe_failures(rows, list(values) or ["instance"]):
        warnings.warn(sentence, InstanceWarning, stacklevel=2)
    if runner.plot is not None:
        write_sweep_plot(rows, layout, base, rows.notes, runner.plot)
    return rows


class _Variant(NamedTuple):
    instance: Instance
    best: tuple[str, ...]  # the settings that the search chooses
    chance: Row  # as given, since a shop without breakdowns does not keep its `mttr`

    @classmethod
    def of(cls, base: Instance, changes: Row) -> "_Variant":
        best = tuple(key for key in BEST_COLUMNS if changes.get(key) == "best")
        shop = base.replace(**{key: value for key, value in changes.items() if key not in best})
        given = {key: changes[key] for key in CHANCE_SETTINGS if key in changes}
        if not all(isinstance(value, Real | str | None) for value in given.values()):
            raise InstanceError(f"{', '.join(given)}: a sweep takes numbers, got {quote(given)}.")
        return cls(shop, best, {key: _number_or_none(value) for key, value in given.items()})


def _number_or_none(value: Any) -> float | str:
    if not isinstance(value, Real):
        return "none"
    return int(float(value)) if float(value).is_integer() else float(value)


def varied(rows: Sequence[Row]) -> dict[str, list[Any]]:
    """The settings that differ between the rows, each with its values."""
    values = {
        key: list(dict.fromkeys(row[key] for row in rows)) for key in _SETTINGS if key in rows[0]
    }
    return {key: listed for key, listed in values.items() if len(listed) > 1}


def _values(key: str, given: Any) -> list[Any]:
    values = [given] if isinstance(given, str) or not isinstance(given, Iterable) else list(given)
    if not values:
        raise InstanceError(f"{key}: the list is empty. Give a value, or leave the setting out.")
    return ["best" if str(value).casefold() == "best" else value for value in values]
