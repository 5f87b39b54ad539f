"""Agents scored against the proven optimum."""

import os
from collections import Counter
from collections.abc import Iterable, Mapping
from numbers import Integral
from typing import Any

from agents.experiments.problem import Problem
from agents.experiments.running.cases import SCENARIO_COLUMNS, Case, Player, Row
from agents.experiments.running.identity import identities_of, warn_of_former_weights
from agents.experiments.running.players import (
    as_player,
    check_fits_some,
    files_of,
    imported,
    name_of,
)
from agents.experiments.running.runner import Progress, Runner, Target, checked, refuse_too_many
from agents.experiments.running.settings import digest, left_out_of, settings_of
from agents.experiments.running.solver import Solver
from agents.experiments.scoring.references import COLUMNS, PUBLISHED_COLUMNS
from agents.experiments.scoring.report import Evaluation
from agents.experiments.scoring.shops import Shop, shops_of
from agents.experiments.scoring.summary import PROVER, scored, summed_up
from agents.registry import FREE_AGENTS, as_settings
from fmsenv import suites
from fmsenv.choosers import TRIP_RULES
from fmsenv.errors import InstanceError, printable
from fmsenv.files import whole_file
from fmsenv.formats.loading import Source, load
from fmsenv.shop.fields import as_whole


def evaluate(
    agents: Any,
    instances: Source | Iterable[Source] = (),
    *,
    suite: str | None = None,
    seeds: int | Iterable[int] = 3,
    time_limit: float | None = 60,
    memory_limit: float = 2000,
    observation: str | None = None,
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
    literature: bool = False,
    env: str | None = None,
    latex: Target = None,
    markdown: Target = None,
    **changes: Any,
) -> Evaluation:
    """Scores agents' costs against the optimum that `bnb` proves in the same run.

    Where it proves none, the reference is the shop's published value, or else the lower bound.

    Args:
        agents: one, a list, or a dict by name. Each is a name, the path of a trained policy, a
            function `f(observation, mask)` or `f(env)` that returns an action, an object with
            `act(env)`, or a Stable-Baselines3 model; with free trips also a function
            `choose(choices)`, or "rules" for all the baseline rules. "mine.py:choose" names a
            function or an object of that script.
        instances: instances, built-in names, paths, or CSV lists of cases with the columns
            `file`, `travel` and `vehicles`. With no suite either, EX11.
        suite: the name of one in `fmsenv.suites`.
        seeds: how many, from 0 up, or the seeds themselves. `bnb` runs with the first alone.
        time_limit, memory_limit: seconds and MB for each run.
        observation: the one that functions get; by default their environment's own.
        env: the environment that functions and objects play. It is FMS-AGV-v0 unless no return
            or the observation "graph" needs FMS-AGV-Trips-v0.
        trust_pickle: whether to load a .zip policy, which runs its code.
        out: a CSV file with a row for each run. The same call again does only what is missing.
        plot: a .png, .svg or .pdf file.
        latex, markdown: a .tex and a .md file, for the tables by instance and by agent.
        overwrite: whether to start afresh, whatever `out` holds.
        workers: local processes; by default one per core. Your own functions, objects and models
            leave this process only if `workers` or `scheduler` is given, and they pickle.
        scheduler: the address of a Dask scheduler.
        progress: called with the number of runs done and of all runs.
        scenarios: how many every run plays, from 0 up. By default 100 if an instance has chance.
        trips, no_return, literature: as for `solve`. An agent that cannot choose trips plays
            under the rule, and is refused with no return.
        changes: keywords of `fmsenv.load`, for every instance.
    """
    limits = as_settings(time_limit, 0, memory_limit, 1)
    problem = Problem.of(trips, no_return, literature)
    named = {name: imported(agent) for name, agent in _named(agents).items()}
    seed_list = _seeds(seeds)
    sources = _listed(instances) + ([] if suite is None else suites.suite(suite))
    changes |= {"literature": True} if literature else {}
    shops, inputs = shops_of(sources or [load()], problem, changes)
    refuse_too_many(len(shops) * len(named) * len(seed_list))
    count = problem.scenario_count(scenarios, [shop.instance for shop in shops])
    inputs += [path for agent in named.values() for path in files_of(agent)]
    runner = Runner(inputs, out, plot, overwrite, workers, scheduler, progress)
    tables = {
        Evaluation.to_latex: checked(latex, (".tex",), inputs),
        Evaluation.to_markdown: checked(markdown, (".md", ".markdown"), inputs),
    }

    entrants = []
    for name, agent in ({PROVER: PROVER} | named).items():
        player = as_player(agent, problem, trust_pickle, env=env, observation=observation)
        _check(name, player, agent, problem, shops)
        player.stays_here |= not isinstance(player, Solver) and (workers, scheduler) == (None, None)
        question = [observation or "flat", limits, *problem.key_parts, *[count] * bool(count)]
        question += ["chooses trips"] * (player.problem.is_free and name != PROVER)
        stamps = identities_of(agent, player.problem.is_free) if out else ("", "")
        identity = [digest(name, stamp, *question) for stamp in stamps]
        entrants += [
            (name, player, identity, seed) for seed in seed_list[: 1 if name == PROVER else None]
        ]
    columns = problem.columns([shop.instance for shop in shops])
    cases = [
        Case(
            digest((shop.name, shop.content), identity[0], seed),
            labels
            | {"agent": name, "seed": seed}
            | (columns and columns | player.problem._asdict()),
            shop.instance,
            player,
            limits._replace(seed=seed),
            former_key=digest((shop.name, shop.content), identity[1], seed),
            scenarios=count,
        )
        for shop, labels in zip(shops, _labels(shops, bool(count)), strict=True)
        for name, player, identity, seed in entrants
    ]
    derived = [*COLUMNS, *PUBLISHED_COLUMNS * any(shop.published for shop in shops)]
    derived += ["difference", *SCENARIO_COLUMNS] if count else []
    with runner.finished(cases, derived) as store:
        rows = scored(cases, store.outcomes, shops)
        store.rewrite({case.key: row for case, row in zip(cases, rows, strict=True)})

    former = Counter(store.cases[key].labels["agent"] for key in store.former_ids)
    for name, agent in named.items():
        warn_of_former_weights(agent, former[name])
    evaluation = summed_up(rows, named, shops, problem, limits.time_limit, count)
    for text_of, path in tables.items():
        if path is not None:
            with whole_file(path) as draft:
                draft.write_text(text_of(evaluation), encoding="utf-8")
    if runner.plot is not None:
        from agents.experiments.scoring.plot import write_score_plot

        write_score_plot(evaluation, runner.plot)
    evaluation.written.extend(filter(None, (store.path, runner.plot, *tables.values())))
    return evaluation


def _check(name: str, player: Player, agent: Any, problem: Problem, shops: list[Shop]) -> None:
    """Refuses, before any work, an agent that could be scored on no shop."""
    if problem.no_return and not player.problem.is_free:
        raise InstanceError(
            f"agent {name}: takes every job to the exit, so it cannot be scored against an "
            f"optimum with no return. The agents that choose trips are {', '.join(FREE_AGENTS)}."
        )
    if not isinstance(player, Solver) or files_of(agent) or player.problem.is_free:
        check_fits_some(name, player, (shop.instance for shop in shops))


def _listed(given: Any) -> list[Any]:
    is_one = isinstance(given, str | bytes | Mapping) or not isinstance(given, Iterable)
    return [given] if is_one or callable(given) else list(given)


def _named(agents: Any) -> dict[str, Any]:
    named: dict[str, Any] = {}
    is_table = isinstance(agents, Mapping)
    each = [one for a in _listed(agents) for one in (TRIP_RULES if _is_word(a, "rules") else [a])]
    for given, agent in agents.items() if is_table else ((name_of(a), a) for a in each):
        name, number = printable(str(given)), 1
        # A name stands for one agent, and "bnb" for the one that proves the references.
        while ({PROVER: PROVER} | named).get(name, agent) != agent:
            number += 1
            name = f"{printable(str(given))} ({number})"
        named[name] = agent
    if not named:
        raise InstanceError("agents: the list is empty. Name one at least, such as neh.")
    return named


def _is_word(agent: Any, word: str) -> bool:
    return isinstance(agent, str) and agent == word and not os.path.exists(word)


def _seeds(seeds: Any) -> list[int]:
    if isinstance(seeds, Integral):
        return list(range(as_whole(seeds, "seeds", 1, 100_000)))
    if not (listed := [as_whole(seed, "seeds", 0, 2**63) for seed in _listed(seeds)]):
        raise InstanceError("seeds: the list is empty. Give how many, or the seeds themselves.")
    return sorted(set(listed))


def _labels(shops: list[Shop], under_chance: bool) -> list[Row]:
    """The first cells of each shop's rows."""
    left_out = [left_out_of(shop.instance) for shop in shops]
    return [
        {"instance": shop.name, **settings_of(shop.instance, under_chance)}
        | ({"left_out": text} if any(left_out) else {})
        for shop, text in zip(shops, left_out, strict=True)
    ]
