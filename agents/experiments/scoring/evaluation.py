"""Agents scored against the proven optimum."""

import os
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from numbers import Integral
from typing import Any

from agents.experiments.running.cases import (
    Case,
    chance_settings_of,
    content_of,
    digest,
    left_out_of,
    settings_of,
)
from agents.experiments.running.episodes import EpisodePlayer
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
from agents.experiments.scoring.report import Evaluation
from agents.experiments.scoring.scores import (
    DERIVED,
    Row,
)
from agents.experiments.scoring.summary import PROVER, Shops, scored, summed_up
from agents.registry import as_settings
from fmsenv import suites
from fmsenv.errors import InstanceError, printable
from fmsenv.formats.loading import Source, input_paths, load
from fmsenv.shop.fields import as_whole
from fmsenv.shop.instance import Instance


def evaluate(
    agents: Any,
    instances: Source | Iterable[Source] = (),
    *,
    suite: str | None = None,
    seeds: int | Iterable[int] = 3,
    time_limit: float | None = 60,
    memory_limit: float = 2000,
    observation: str = "flat",
    trust_pickle: bool = False,
    out: Target = None,
    plot: Target = None,
    overwrite: bool = False,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
    scenarios: int | None = None,
    trips: str = "rule",
    no_return: bool = False,
    **changes: Any,
) -> Evaluation:
    """Scores agents' costs against the optimum that `bnb` proves in the same run, or its bound.

    Args:
        agents: one, a list, or a dict by name. Each is a name, the path of a trained policy, a
            function `f(observation, mask)` or `f(env)` that returns an action, an object with
            `act(env)`, or a Stable-Baselines3 model.
        instances: instances, built-in names or paths. With no suite either, EX11.
        suite: `paper`, `small`, `medium`, `large`, `week`, `plants`, `wider-plants`, `chance`
            or `classic`.
        seeds: how many, from 0 up, or the seeds themselves. `bnb` runs with the first alone.
        time_limit, memory_limit: seconds and MB for each run.
        observation: "flat" or "rows", for functions and objects with `act`.
        trust_pickle: whether to load a .zip policy, which runs its code.
        out: a CSV file with a row for each run. The same call again does only what is missing.
        plot: a .png, .svg or .pdf file.
        overwrite: whether to start afresh, whatever `out` holds.
        workers: local processes; by default one per core. Your own functions, objects and models
            leave this process only if `workers` or `scheduler` is given, and they pickle.
        scheduler: the address of a Dask scheduler.
        progress: called with the number of runs done and of all runs.
        scenarios: how many every run plays, from 0 up. By default 100 if an instance has chance.
        trips, no_return: as for `solve`. They are for `bnb`, and so for the reference. The other
            agents still play under the rule.
        changes: keywords of `fmsenv.load`, for every instance.
    """
    limits = as_settings(time_limit, 0, memory_limit, 1)
    named, seed_list = _named(agents), _seeds(seeds)
    free = trips_keywords(trips, no_return)
    if no_return and (others := [name for name in named if name != PROVER]):
        raise InstanceError(
            f"agent {others[0]}: takes every job to the exit, so it cannot be scored against an "
            "optimum with no return. Name bnb alone."
        )
    sources = _listed(instances) + ([] if suite is None else suites.suite(suite))
    shops = _shops(sources or [load()], changes)
    refuse_too_many(len(shops) * len(named) * len(seed_list))
    count = scenario_count(scenarios, shops.values(), bool(free))
    question = [*free.items(), *[count] * bool(count)]
    travel = changes.get("travel")
    inputs = [path for source in sources for path in input_paths(source)]
    inputs += input_paths(load(), travel) if isinstance(travel, str | os.PathLike) else []
    inputs += [path for agent in named.values() for path in files_of(agent)]
    runner = Runner(inputs, out, plot, overwrite, workers, scheduler, progress)

    entrants = []
    for name, agent in ({PROVER: PROVER} | named).items():
        player = as_player(agent, trust_pickle, observation, **(free if name == PROVER else {}))
        if isinstance(player, EpisodePlayer) or files_of(agent) or (free and name == PROVER):
            check_fits_some(name, player, shops.values())
        if isinstance(player, EpisodePlayer) and workers is None and scheduler is None:
            player.stays_here = True
        player = in_scenarios(player, count)
        stamps = identities_of(agent) if out else ("", "")
        identity = [digest(name, stamp, observation, limits, *question) for stamp in stamps]
        entrants += [
            (name, player, identity, seed) for seed in seed_list[: 1 if name == PROVER else None]
        ]
    labels = _labels(shops, bool(count))
    cases = [
        Case(
            digest(shop, identity[0], seed),
            labels[shop] | {"agent": name, "seed": seed} | _problem_of(name, free),
            instance,
            player,
            limits._replace(seed=seed),
            former_key=digest(shop, identity[1], seed),
        )
        for shop, instance in shops.items()
        for name, player, identity, seed in entrants
    ]
    with runner.finished(cases, (*DERIVED, "difference", *COLUMNS) if count else DERIVED) as store:
        rows, references = scored(cases, store.outcomes, len(entrants))
        store.rewrite({case.key: row for case, row in zip(cases, rows, strict=True)})
    former = Counter(store.cases[key].labels["agent"] for key in store.former_ids)
    for name, agent in named.items():
        warn_of_former_weights(agent, former[name])
    evaluation = summed_up(rows, references, named, limits.time_limit, shops, count)
    if runner.plot is not None:
        from agents.experiments.scoring.plot import write_score_plot

        write_score_plot(evaluation, runner.plot)
    return evaluation


def _listed(given: Any) -> list[Any]:
    is_one = isinstance(given, str | bytes | Mapping) or not isinstance(given, Iterable)
    return [given] if is_one or callable(given) else list(given)


def _named(agents: Any) -> dict[str, Any]:
    named: dict[str, Any] = {}
    is_table = isinstance(agents, Mapping)
    for given, agent in agents.items() if is_table else ((name_of(a), a) for a in _listed(agents)):
        name, number = printable(str(given)), 1
        # A name stands for one agent, and "bnb" for the one that proves the references.
        while ({PROVER: PROVER} | named).get(name, agent) != agent:
            number += 1
            name = f"{printable(str(given))} ({number})"
        named[name] = agent
    if not named:
        raise InstanceError("agents: the list is empty. Name one at least, such as neh.")
    return named


def _seeds(seeds: Any) -> list[int]:
    if isinstance(seeds, Integral):
        return list(range(as_whole(seeds, "seeds", 1, 100_000)))
    if not (listed := [as_whole(seed, "seeds", 0, 2**63) for seed in _listed(seeds)]):
        raise InstanceError("seeds: the list is empty. Give how many, or the seeds themselves.")
    return sorted(set(listed))


def _shops(sources: Sequence[Source], changes: dict[str, Any]) -> Shops:
    """A change can make two cases of a suite one."""
    shops = {}
    for number, source in enumerate(sources, start=1):
        instance = load(source, **changes)
        name = source.name or f"#{number}" if isinstance(source, Instance) else os.fspath(source)
        shops[printable(name), content_of(instance)] = instance
    return shops


def _labels(shops: Shops, under_chance: bool) -> dict[tuple[str, str], Row]:
    is_doubtful = any(map(left_out_of, shops.values()))
    return {
        shop: {"instance": shop[0], **settings_of(instance)}
        | (chance_settings_of(instance) if under_chance else {})
        | ({"left_out": left_out_of(instance)} if is_doubtful else {})
        for shop, instance in shops.items()
    }


def _problem_of(name: str, free: dict[str, Any]) -> Row:
    """With free trips, the cells that say which problem a row's status speaks of."""
    return free and free | {"rules_cost": None} | ({} if name == PROVER else {"trips": "rule"})
