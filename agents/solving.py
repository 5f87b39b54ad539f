"""Instance in, result out."""

import os
from typing import Any

from agents.agent import Agent
from agents.registry import agents_for, as_settings, make, wrong_trips
from agents.result import Result
from agents.run import Progress, Run
from agents.variants import VariantSearch
from fmsenv.errors import InstanceError
from fmsenv.formats.loading import Source, load
from fmsenv.shop.sequences import Jobs, as_prefix


def solve(
    instance: Source,
    agent: str | os.PathLike[str] | Agent = "bnb",
    prefix: Jobs = (),
    time_limit: float | None = None,
    seed: int = 0,
    *,
    memory_limit: float = 2000,
    threads: int | None = None,
    rule: str | None = None,
    progress: Progress | None = None,
    max_jobs: int | str | None = None,
    trips: str = "rule",
    no_return: bool = False,
    literature: bool = False,
    **options: Any,
) -> Result:
    """The best sequence that the agent finds. At the time limit or on Ctrl-C, its best so far.

    Args:
        instance: an instance, a built-in name or a path.
        agent: a name, the path of a trained policy, or an agent from `make`.
        prefix: the jobs already released, by name or index.
        time_limit: in seconds, set-up included and compilation excluded.
        memory_limit: in MB, for the search's tables.
        threads: at most this many; by default one per core. It never uses more than 8.
        rule: in place of the instance's. "best" finds the best pair of rule and sequence.
        progress: called a few times a second with the result so far.
        max_jobs: in place of the instance's. "best" searches every cap up to the instance's own.
        trips: "free" also chooses every trip and the order of work on each machine.
        no_return: with free trips, a job is complete at the end of its last operation.
        literature: the conventions of the papers on flexible shops with vehicles: free trips, no
            return, no trip between two steps on one machine, and two vehicles unless the file
            says otherwise.
        options: the agent's own, such as `bounds` for `bnb` and `width` for `beam`.
    """
    settings = as_settings(time_limit, seed, memory_limit, threads)
    given = {"rule": rule, "max_jobs": max_jobs}
    searched = tuple(key for key, value in given.items() if _is_best(value))
    changes: Any = {
        k: value for k, value in given.items() if value is not None and k not in searched
    }
    if literature:
        changes, trips, no_return = changes | {"literature": True}, "free", True
    instance = load(instance, **changes)
    jobs = as_prefix(instance, prefix)
    if not isinstance(agent, Agent):
        agent = make(agent, trips=trips, **options)
    elif options:
        raise InstanceError(f"{', '.join(options)}: give an agent's options to agents.make.")
    if agents_for(trips) is not agents_for(agent.trips):
        raise wrong_trips(agent.name, trips)
    if trips == "free":
        from agents.free.run import FreeRun

        _refuse_with_free_trips(rule=rule is not None and "rule" not in searched, prefix=len(jobs))
        return agent._answer(FreeRun(instance, bool(no_return), settings, progress, agent.name))
    if no_return:
        raise InstanceError(
            "no_return: under a dispatching rule every job is taken to the exit. Add --trips free "
            '(in Python, trips="free").'
        )
    if searched and not agent.minimises_nominal_cost:
        raise InstanceError(
            f'{searched[0]}: "best" compares nominal costs, which {agent.name} does not '
            "minimise. Name a value, or compare several with sweep."
        )
    if searched:
        return VariantSearch(instance, agent, jobs, settings, searched).search(progress)
    return agent._answer(Run(instance, jobs, agent.name, settings, progress))


def _is_best(value: object) -> bool:
    return isinstance(value, str) and value.strip().casefold() == "best"


def _refuse_with_free_trips(**given: int) -> None:
    """A rule is not used there, and no lower cap can do better, so "best" is met for both."""
    for name in filter(given.get, given):
        raise InstanceError(
            f"{name}: is for sequences under a dispatching rule. With free trips one search "
            "chooses the whole schedule, so leave it out."
        )
