"""Agents scored against the proven optimum."""

import os
import warnings
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from numbers import Integral
from typing import Any

from fmsenv.show.caveats import caveats_of, describe_left_out

from agents.experiments.cases import (
    Case,
    Outcome,
    Player,
    content_of,
    digest,
    left_out_of,
    settings_of,
)
from agents.experiments.episodes import EpisodePlayer
from agents.experiments.identity import identities_of
from agents.experiments.players import as_player, files_of, name_of, trips_keywords
from agents.experiments.report import Evaluation
from agents.experiments.runner import Progress, Runner, Target, refuse_too_many
from agents.experiments.scores import (
    DERIVED,
    Row,
    Score,
    describe_failures,
    describe_references,
    excess_of,
    reference_of,
    score_of,
)
from agents.measure import measure_of
from agents.registry import as_settings
from fmsenv import suites
from fmsenv.errors import InstanceError, InstanceWarning, printable
from fmsenv.fields import as_whole
from fmsenv.instance import Instance
from fmsenv.loading import Source, input_paths, load
from fmsenv.show.wording import counted

PROVER = "bnb"
Shops = dict[tuple[str, str], Instance]  # by name and content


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
        suite: `paper`, `small`, `medium`, `large`, `week`, `plants` or `wider-plants`.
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
    travel = changes.get("travel")
    inputs = [path for source in sources for path in input_paths(source)]
    inputs += input_paths(load(), travel) if isinstance(travel, str | os.PathLike) else []
    inputs += [path for agent in named.values() for path in files_of(agent)]
    runner = Runner(inputs, out, plot, overwrite, workers, scheduler, progress)

    entrants = []
    for name, agent in ({PROVER: PROVER} | named).items():
        player = as_player(agent, trust_pickle, observation, **(free if name == PROVER else {}))
        if isinstance(player, EpisodePlayer) or files_of(agent):
            _check_fits_some(name, player, shops.values())
        if isinstance(player, EpisodePlayer) and workers is None and scheduler is None:
            player.stays_here = True
        stamps = identities_of(agent) if out else ("", "")
        identity = [digest(name, stamp, observation, limits, *free.items()) for stamp in stamps]
        entrants += [
            (name, player, identity, seed) for seed in seed_list[: 1 if name == PROVER else None]
        ]
    labels = _labels(shops)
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
    with runner.finished(cases, DERIVED) as store:
        rows, references = _scored(cases, store.outcomes, len(entrants))
        store.rewrite({case.key: row for case, row in zip(cases, rows, strict=True)})
    evaluation = _summed_up(rows, references, list(named), limits.time_limit, shops)
    if runner.plot is not None:
        from agents.experiments.score_plot import write_score_plot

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


def _labels(shops: Shops) -> dict[tuple[str, str], Row]:
    is_doubtful = any(map(left_out_of, shops.values()))
    return {
        shop: {"instance": shop[0], **settings_of(instance)}
        | ({"left_out": left_out_of(instance)} if is_doubtful else {})
        for shop, instance in shops.items()
    }


def _problem_of(name: str, free: dict[str, Any]) -> Row:
    """With free trips, the cells that say which problem a row's status speaks of."""
    return free and free | {"rules_cost": None} | ({} if name == PROVER else {"trips": "rule"})


def _check_fits_some(name: str, player: Player, instances: Iterable[Instance]) -> None:
    errors = []
    for instance in instances:
        try:
            return player.rehearse(instance)
        except InstanceError as error:
            errors.append(error)
    raise InstanceError(f"agent {name}: does not fit any instance of this run. {errors[0]}")


def _scored(
    cases: Sequence[Case], outcomes: Mapping[str, Outcome], per_instance: int
) -> tuple[list[Row], list[Row]]:
    """A row for each case, and the reference of each instance."""
    rows, references = [], []
    for first in range(0, len(cases), per_instance):
        group = cases[first : first + per_instance]
        # What holds under the rule is no bound for free trips.
        provers = [case for case in group if case.labels.get("trips") != "rule"]
        reference = reference_of(*([outcomes[c.key] for c in some] for some in (group, provers)))
        references.append(reference)
        for case in group:
            outcome = outcomes[case.key]
            excess = excess_of(outcome.cost, reference["reference"])
            rows.append(case.labels | outcome.to_dict() | reference | {"excess": excess})
    return rows, references


def _summed_up(
    rows: list[Row], references: list[Row], names: list[str], time_limit: float, shops: Shops
) -> Evaluation:
    by_agent = defaultdict(list)
    for row in rows:
        by_agent[row["agent"]].append(row)
    scores = {name: score_of(by_agent[name], time_limit) for name in names}
    for name, runs in by_agent.items():
        for sentence in describe_failures(runs, ("instance", "max_jobs", "rule", "seed")):
            warnings.warn(f"agent {name}: {sentence}", InstanceWarning, stacklevel=3)
    notes, measure = [describe_references(references)], measure_of(*shops.values())
    caveats: dict[str, list[str]] = defaultdict(list)
    for (name, _), instance in shops.items():
        if sentence := describe_left_out(instance):
            notes.append(printable(f"{name} is scored as it was read. {sentence}"))
        for key, listed in caveats_of(instance).items():
            caveats[key] = list(dict.fromkeys([*caveats[key], *listed]))
    if rows[0].get("trips") == "free":
        ending = "no return" if rows[0]["no_return"] else "the trip to the exit"
        under_rule = " The other agents play under the rule." * (names != [PROVER])
        notes.append(f"bnb and the reference have free trips, with {ending}.{under_rule}")
    if measure == "cost":
        notes.append("The score is of the cost: the makespan plus the weighted lateness.")
    return Evaluation(scores, rows, notes + _notes(scores, rows), measure, dict(caveats))


def _notes(scores: dict[str, Score], rows: list[Row]) -> list[str]:
    notes = [
        f"* {name}: no makespan in {score.unfinished:,} of {counted(score.runs, 'run')}. "
        "Its mean and worst leave those out, so they flatter it."
        for name, score in scores.items()
        if score.unfinished
    ]
    if any(score.optimal_share_ci is not None for score in scores.values()):
        seeds = len({row["seed"] for row in rows})
        notes.append(f"± is the 95% confidence interval over {seeds} seeds, in percentage points.")
    return notes
