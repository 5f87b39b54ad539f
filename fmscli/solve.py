"""`fms solve`"""

import dataclasses
from pathlib import Path
from typing import Annotated, Any, Literal

from fmscli import searching
from fmscli.answer import Solved
from fmscli.options import (
    InstanceName,
    Json,
    Literature,
    LoadFlags,
    Prefix,
    split,
    takes_load_flags,
)
from fmscli.output_files import Export, Gantt, Outputs, Report
from fmscli.searching import MemoryLimit, NoReturn, Seed, Threads, TimeLimit, search_flag
from fmsenv.errors import InstanceError
from fmsenv.notation.files import file_named, jobs_given
from fmsenv.suites.builtin import DEFAULT

_AGENTS = (
    "bnb, paper-bnb, random, cyclic, greedy, neh, beam, ig, policy, policy-beam, robust, "
    "replan, hindsight, or the path of a trained policy."
)


@takes_load_flags
def solve(
    source: InstanceName = DEFAULT,
    agent: Annotated[str, search_flag("NAME", _AGENTS)] = "bnb",
    prefix: Prefix = "",
    trips: Annotated[
        Literal["rule", "free"] | None,
        search_flag(None, "With free, choose every trip too. The default is rule."),
    ] = None,
    no_return: NoReturn = False,
    time_limit: TimeLimit = 60,
    memory_limit: MemoryLimit = 2000,
    threads: Threads = None,
    seed: Seed = 0,
    bounds: Annotated[str | None, search_flag("lb1,lb3", "Prune with these alone.")] = None,
    width: Annotated[int | None, search_flag("N", "For beam and policy-beam.")] = None,
    scenario: Annotated[int | None, search_flag("K", "The one that hindsight knows.")] = None,
    trust_pickle: Annotated[
        bool, search_flag(None, "Load a .zip policy, which runs its code.", "--trust-pickle")
    ] = False,
    gantt: Gantt = None,
    report: Report = None,
    export: Export = None,
    as_json: Json = False,
    literature: Literature = False,
    *,
    flags: LoadFlags,
) -> None:
    """Find the best order of entry, and say how far it is proved.

    With --rule best or --max-jobs best, choose the dispatching rule or the cap as well.
    """
    import agents

    if literature and trips == "rule":
        raise InstanceError("--literature: its trips are free, so leave out --trips rule.")
    best: Any = dict.fromkeys(flags.searched(), "best")
    unset: Any = dict.fromkeys(best)
    instance = dataclasses.replace(flags, **unset).load(source, literature)
    read = flags.travel, Path(agent), file_named(prefix, instance)
    outputs = Outputs(instance, source, *read, gantt=gantt, report=report, export=export)
    released = jobs_given(prefix, instance, "prefix")
    names = None if bounds is None else [name.strip() for name in split(bounds)]
    options: dict[str, Any] = {"bounds": names, "width": width, "scenario": scenario}
    options |= {"trust_pickle": trust_pickle or None}
    options = {name: value for name, value in options.items() if value is not None}
    with searching.live_progress(instance) as progress:
        result = agents.solve(
            instance,
            agent,
            released,
            searching.search_seconds(time_limit, instance),
            seed,
            memory_limit=memory_limit,
            threads=threads,
            progress=progress,
            trips="free" if literature else trips or "rule",
            no_return=no_return or literature,
            **best,
            **options,
        )
    solved = Solved(instance, result, _estimates_among(names or []), scenario)
    searching.add_expectation(solved, time_limit)
    if solved.expectation and result.trips == "rule":
        solved.reacts = agents.make(agent, **options).reacts
    searching.deliver(solved, source, outputs, as_json)


def _estimates_among(names: list[str]) -> list[str]:
    import bounds

    return [name for name in names if name in bounds.ESTIMATES]
