"""What if: one shop, solved under every combination of some settings."""

import functools
import itertools
import math
import os
import warnings
from collections.abc import Iterable, Sequence
from numbers import Integral, Real
from pathlib import Path
from typing import Any, NamedTuple

from agents.agent import Agent
from agents.experiments.problem import Problem
from agents.experiments.running.cases import SCENARIO_COLUMNS, Case, Player, Row, describe_failures
from agents.experiments.running.identity import identities_of, warn_of_former_weights
from agents.experiments.running.players import (
    as_player,
    check_fits_some,
    files_of,
    imported,
    name_of,
)
from agents.experiments.running.runner import Progress, Runner, Target, refuse_too_many
from agents.experiments.running.settings import (
    BEST_COLUMNS,
    CHANCE_SETTINGS,
    SHOP_SETTINGS,
    content_of,
    digest,
    left_out_of,
    settings_of,
)
from agents.experiments.sweeps.keeping import Grid, TwoSearches
from agents.experiments.sweeps.notes import sweep_notes
from agents.registry import as_settings, wrong_trips
from fmsenv.errors import InstanceError, InstanceWarning, printable, quote
from fmsenv.formats.loading import PathName, Source, input_paths, load
from fmsenv.formats.options import KEYWORDS
from fmsenv.shop.fields import as_table, as_variation
from fmsenv.shop.instance import Instance
from fmsenv.suites.builtin import DEFAULT

_SETTINGS = (*SHOP_SETTINGS, *CHANCE_SETTINGS)
_READING = (*KEYWORDS, "fail_on_warning")


class Sweep(list[Row]):
    """The rows, the `instance` that was varied, `notes` on the figures, and the files `written`."""

    instance: Instance
    notes: list[str]
    written: list[Path]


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
    literature: bool = False,
    **settings: Any,
) -> Sweep:
    """Solves every combination, and returns a row for each, with the columns of the results file.

    `settings` are `max_jobs`, `rule`, `vehicles`, `input_capacity`, `output_capacity`, `copies`,
    `variability`, `mtbf` and `mttr`, each with a list of values or a single one. A limit can be
    "unlimited" or None.
    `max_jobs` and `rule` can be "best", as for `solve`. The keywords with which `fmsenv.load`
    reads a file are passed on, and the others are those of `evaluate`.

    With free trips, `bnb` carries each plan on to the cases with more vehicles or more room, which
    so never cost more. The rows then have their `saving`, and an estimate of the search's `noise`.
    """
    limits = as_settings(time_limit, seed, memory_limit, 1)
    as_table(settings, "sweep", (*_SETTINGS, *_READING), ())
    values = {key: _values(key, settings[key]) for key in _SETTINGS if key in settings}
    refuse_too_many(math.prod(map(len, values.values())))
    problem, agent = Problem.of(trips, no_return, literature), imported(agent)
    for key in ("rule", *CHANCE_SETTINGS):
        if problem.is_free and len(values.get(key, ())) > 1:
            raise InstanceError(f"{key}: plays no part with free trips. Give one at most.")
    searched = [key for key in BEST_COLUMNS if "best" in values.get(key, ())]
    reading = {key: settings[key] for key in _READING if key in settings}
    reading |= {"literature": True} if literature else {}
    fixed = _for_loading({key: values[key] for key in values if key not in searched})
    base = load(instance, travel=travel, alternatives=alternatives, **reading, **fixed)
    inputs = [*input_paths(instance, travel), *files_of(agent)]
    runner = Runner(inputs, out, plot, overwrite, workers, scheduler, progress)

    shops = [
        _Variant.of(base, dict(zip(values, each, strict=True)))
        for each in itertools.product(*values.values())
    ]
    count = problem.scenario_count(scenarios, [shop.instance for shop in shops])
    keeps_plans = problem.is_free and agent == "bnb" and len(shops) > 1

    @functools.cache
    def player_for(best: tuple[str, ...]) -> Player:
        player = as_player(agent, problem, trust_pickle, best=best)
        if player.problem != problem:
            raise wrong_trips(name_of(agent), problem.trips)
        if best or problem.is_free:  # which not every agent or shop takes
            check_fits_some(name_of(agent), player, (s.instance for s in shops if s.best == best))
        return TwoSearches(problem, best) if keeps_plans else player

    player_for(shops[0].best)  # refuses a wrong agent before it is examined
    identities = identities_of(agent, problem.is_free) if out else ("", "")
    stamps = [digest(identity, limits) for identity in identities]
    more: Row = {BEST_COLUMNS[key]: None for key in searched} | problem.columns([base])
    more |= {"noise": None} if keeps_plans else {}
    more |= {"left_out": left_out} if (left_out := left_out_of(base)) else {}
    by_key = {}  # so that a value that is given twice makes one case
    for shop, best, chance in shops:
        question = [*best, *problem.key_parts, *chance.items(), *[count] * bool(count)]
        key, former_key = (digest(content_of(shop), stamp, *question) for stamp in stamps)
        labels = {"instance": printable(base.name or ""), **settings_of(shop, bool(count))}
        labels |= chance | dict.fromkeys(best, "best") | more
        by_key[key] = Case(key, labels, shop, player_for(best), limits, former_key, count)
    cases = list(by_key.values())
    axes = _varied([case.labels for case in cases])
    if runner.plot is not None:
        from agents.experiments.sweeps.plot import Layout, write_sweep_plot

        layout = Layout.of(axes)

    grid = Grid(cases, axes, 1 if scheduler else runner.workers) if keeps_plans else None
    derived = ("saving",) if grid else SCENARIO_COLUMNS if count else ()
    with runner.finished(cases, derived, grid.stages if grid else None) as store:
        savings = grid.settle(store.outcomes) if grid else {}
        store.rewrite(savings)
    warn_of_former_weights(agent, len(store.former_ids))
    rows = Sweep(c.labels | store.outcomes[c.key].to_dict() | savings.get(c.key, {}) for c in cases)
    has_chance = any(shop.instance.has_chance for shop in shops)
    rows.instance, rows.notes = base, sweep_notes(rows, base, name_of(agent), problem, has_chance)
    rows.notes += grid.notes(store.outcomes) if grid else []
    for sentence in describe_failures(rows, list(values) or ["instance"]):
        warnings.warn(sentence, InstanceWarning, stacklevel=2)
    if runner.plot is not None:
        write_sweep_plot(rows, layout, base, rows.notes, runner.plot)
    rows.written = list(filter(None, (store.path, runner.plot)))
    return rows


def _for_loading(values: dict[str, list[Any]]) -> Row:
    """One value of each shop setting. The largest fleet, since a smaller would drop outages."""
    chosen = {key: listed[0] for key, listed in values.items() if key in SHOP_SETTINGS}
    if "vehicles" in chosen and all(isinstance(n, Integral) for n in values["vehicles"]):
        chosen["vehicles"] = max(values["vehicles"])
    return chosen


class _Variant(NamedTuple):
    instance: Instance
    best: tuple[str, ...]  # the settings that the search chooses
    chance: Row  # as given, since a shop without breakdowns does not keep its `mttr`

    @classmethod
    def of(cls, base: Instance, changes: Row) -> "_Variant":
        best = tuple(key for key in BEST_COLUMNS if changes.get(key) == "best")
        given = {key: changes[key] for key in CHANCE_SETTINGS if key in changes}
        if not all(isinstance(value, Real | str | None) for value in given.values()):
            raise InstanceError(f"{', '.join(given)}: a sweep takes numbers, got {quote(given)}.")
        if given.get("variability") is not None:
            as_variation(given["variability"], "variability")
        shop = base.replace(**{key: value for key, value in changes.items() if key not in best})
        return cls(shop, best, {key: _number_or_none(value) for key, value in given.items()})


def _number_or_none(value: Any) -> float | str:
    if not isinstance(value, Real):
        return "none"
    return int(float(value)) if float(value).is_integer() else float(value)


def _varied(rows: Sequence[Row]) -> dict[str, list[Any]]:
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
