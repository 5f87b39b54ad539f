"""`fms solve`"""

import dataclasses
import math
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from fmscli.answer import Solved
from fmscli.options import InstanceName, Json, LoadFlags, Prefix, split, takes_load_flags
from fmscli.output_files import Export, Gantt, Outputs, Report
from fmscli.progress import live_progress
from fmscli.terminal import NO_SEQUENCE, note, print_json
from fmsenv.notation.files import file_named, jobs_given
from fmsenv.suites.builtin import DEFAULT


def _search_flag(metavar: str | None, text: str, *names: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=text, rich_help_panel="Search")


_AGENTS = (
    "bnb, paper-bnb, random, cyclic, greedy, neh, beam, ig, policy, policy-beam, robust, "
    "replan, hindsight, or the path of a trained policy."
)


@takes_load_flags
def solve(
    source: InstanceName = DEFAULT,
    agent: Annotated[str, _search_flag("NAME", _AGENTS)] = "bnb",
    prefix: Prefix = "",
    trips: Annotated[
        Literal["rule", "free"], _search_flag(None, "With free, choose every trip too.")
    ] = "rule",
    no_return: Annotated[
        bool, _search_flag(None, "With free trips, end a job at its last step.", "--no-return")
    ] = False,
    time_limit: Annotated[float, _search_flag("S", "Seconds, or inf for no limit.")] = 60,
    memory_limit: Annotated[float, _search_flag("MB", "For the search's tables.")] = 2000,
    threads: Annotated[int | None, _search_flag("N", "The most cores to use.")] = None,
    seed: Annotated[int, _search_flag("K", "For the agents that draw at random.")] = 0,
    bounds: Annotated[str | None, _search_flag("lb1,lb3", "Prune with these alone.")] = None,
    width: Annotated[int | None, _search_flag("N", "For beam and policy-beam.")] = None,
    scenario: Annotated[int | None, _search_flag("K", "The one that hindsight knows.")] = None,
    trust_pickle: Annotated[
        bool, _search_flag(None, "Load a .zip policy, which runs its code.", "--trust-pickle")
    ] = False,
    gantt: Gantt = None,
    report: Report = None,
    export: Export = None,
    as_json: Json = False,
    *,
    flags: LoadFlags,
) -> None:
    """Find the best order of entry, and say how far it is proved.

    With --rule best or --max-jobs best, choose the dispatching rule or the cap as well.
    """
    import agents

    best: Any = dict.fromkeys(flags.searched(), "best")
    unset: Any = dict.fromkeys(best)
    instance = dataclasses.replace(flags, **unset).load(source)
    read = flags.travel, Path(agent), file_named(prefix, instance)
    outputs = Outputs(instance, source, *read, gantt=gantt, report=report, export=export)
    released = jobs_given(prefix, instance, "prefix")
    names = None if bounds is None else [name.strip() for name in split(bounds)]
    options: dict[str, Any] = {"bounds": names, "width": width, "scenario": scenario}
    options |= {"trust_pickle": trust_pickle or None}
    options = {name: value for name, value in options.items() if value is not None}
    with live_progress(instance) as progress:
        result = agents.solve(
            instance,
            agent,
            released,
            None if time_limit == math.inf else time_limit,
            seed,
            memory_limit=memory_limit,
            threads=threads,
            progress=progress,
            trips=trips,
            no_return=no_return,
            **best,
            **options,
        )
    solved = Solved(instance, result, _estimates_among(names or []), scenario)
    try:
        if solved.schedule is not None:
            _add_expectation(solved)
            solved.reacts = bool(solved.expectation) and agents.make(agent, **options).reacts
            notes = filter(None, [solved.saving_text(), *solved.notes()])
            outputs.write(solved.schedule, result, notes, solved.expectation)
        elif outputs.paths:
            note("There is no schedule, so no file was written.")
    finally:  # a file that fails does not cost the answer
        if not as_json:
            solved.say(source)
        else:
            print_json(solved.as_json())
            if advice := solved.advice():
                note(advice)
    if solved.schedule is None:
        raise typer.Exit(NO_SEQUENCE)


def _add_expectation(solved: Solved) -> None:
    """A free schedule is a timetable for the stated times, so chance cannot be played on it."""
    result = solved.result
    if solved.instance.has_chance and result.trips == "rule":
        from agents.chance.expectation import expect

        compare = result.agent != "robust" and not result.interrupted
        try:
            solved.expectation = expect(
                solved.instance, result.sequence, released=result.released, compare_robust=compare
            )
        except KeyboardInterrupt:
            note("Interrupted, so the answer does not say what to expect under chance.")


def _estimates_among(names: list[str]) -> list[str]:
    import bounds

    return [name for name in names if name in bounds.ESTIMATES]
