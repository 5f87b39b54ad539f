"""Lower bounds that rest on no rule, no order in a buffer and no eager vehicle or machine."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from agents.free.problem import FreeProblem
from fmsenv.compiler.records import Ints
from fmsenv.kernel.layout import NEVER, NO_FAMILY


def lower_bound(problem: FreeProblem) -> int:
    """On the cost: the best bound on the makespan, and each job's least lateness."""
    completions = _completions(problem)
    makespan = max(completions.max(), _vehicles(problem), _pallets(problem), *_machines(problem))
    return problem.cost(completions) + int(makespan - completions.max()) * problem.model.cost_scale


def _completions(problem: FreeProblem) -> Ints:
    """When k twins are complete, each of their steps has been done k times on its machines."""
    last = problem.needs[problem.lasts]
    completions = last["head"] + last["duration"] + last["time"]
    for jobs in problem.twins:
        route = problem.needs[problem.firsts[jobs[0]] : problem.lasts[jobs[0]] + 1]
        rounds = np.arange(len(jobs))[:, None] // (route["end"] - route["first"])
        completions[jobs] += (rounds * route["time"]).max(axis=1)
    return completions


def _shared(heads: Ints, work: Ints, tails: Ints, workers: int) -> int:
    """Tasks that begin no sooner than some head are all done, by all workers, after that head."""
    order = np.argsort(-heads, kind="stable")
    turns = -(-np.cumsum(work[order]) // workers)
    return int((heads[order] + turns + np.minimum.accumulate(tails[order])).max())


def _machines(problem: FreeProblem) -> Iterator[int]:
    """For each set of machines that some step may use: the steps that can use no other.

    A lone machine also changes to each of their families at least once.
    """
    needs, steps = problem.needs, problem.model.steps
    needs = needs[steps["trips_left"][needs["first"]] > 1]
    order = np.argsort(needs["first"], kind="stable")
    groups, earliest = defaultdict(list), np.full(problem.model.stations, NEVER)
    for alike in np.split(order, np.flatnonzero(np.diff(needs["first"][order])) + 1):
        stations = steps["station"][needs["first"][alike[0]] : needs["end"][alike[0]]]
        groups[frozenset(stations.tolist())].append(alike)
        arrival = (needs["head"][alike] + needs["duration"][alike]).min()
        earliest[stations] = np.minimum(earliest[stations], arrival)
    sets = sorted(groups, key=len)[:300]  # each is compared with all the others
    for machines in sets:
        tasks = needs[np.concatenate([a for own in sets if own <= machines for a in groups[own]])]
        heads = tasks["head"] + tasks["duration"]
        yield _shared(heads, tasks["time"], tasks["tail"], len(machines))
        if len(machines) == 1:
            work = tasks["time"].sum() + _setups(problem, np.unique(tasks["first"]))
            yield int(earliest[min(machines)] + work + tasks["tail"].min())


def _setups(problem: FreeProblem, options: Ints) -> int:
    """A step with a choice may be the one that brings a family, so all its options count."""
    steps = problem.model.steps
    here = steps[steps["station"] == steps["station"][options[0]]]
    families = dict(zip(steps["family"][options].tolist(), options.tolist(), strict=True))
    families.pop(NO_FAMILY, None)
    own = np.full(here["family"].max() + 1, here["setup"].max())
    np.minimum.at(own, here["family"], here["setup"])
    return sum(
        min([int(own[family]), *problem.changeovers_into(option).values()])
        for family, option in families.items()
    )


def _vehicles(problem: FreeProblem) -> int:
    """Every trip is driven loaded. With nothing unloaded at L/U, a vehicle drives there empty
    for each entry but its first; likewise away from an exit of its own, but for its last.
    """
    model, needs, fleet = problem.model, problem.needs, problem.vehicles
    work, empty = needs["duration"], 0
    if problem.no_return or model.exit_station:
        empty = int(model.travel[1:, 0].min())
    if model.exit_station and not problem.no_return:
        empty = max(
            empty, int(np.delete(model.travel[model.exit_station], model.exit_station).min())
        )
    tails = needs["time"] + needs["tail"]
    total = int(work.sum()) + empty * max(0, len(problem.types) - fleet)
    with_empty = int(needs["head"].min() + -(-total // fleet) + tails.min())
    return max(with_empty, _shared(needs["head"], work, tails, fleet))


def _pallets(problem: FreeProblem) -> int:
    """A job counts against `max_jobs` for at least the length of its route."""
    if not problem.max_jobs:
        return 0
    first = problem.needs[problem.firsts]
    stays = first["duration"] + first["time"] + first["tail"]
    return _shared(first["head"], stays, np.zeros_like(stays), problem.max_jobs)
