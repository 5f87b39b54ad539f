"""`fms solve`"""

import dataclasses
import math
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import fmsenv
from fmscli import printing
from fmscli.options import (
    InstanceName,
    Json,
    LoadFlags,
    Prefix,
    split,
    takes_load_flags,
)
from fmscli.output import NO_SEQUENCE, note, print_json, say
from fmscli.progress import live_progress
from fmscli.showing import Export, Gantt, Outputs, Report
from fmsenv.builtin import DEFAULT
from fmsenv.notation.files import file_named, jobs_given
from fmsenv.schedule import Schedule
from fmsenv.show.caveats import caveats_of
from fmsenv.show.proof import describe_proof, gap_text, status_text
from fmsenv.show.saving import Saving, describe_saving, in_turn_makespan, saving_of
from fmsenv.show.wording import cost_text, counted, describe_shop

if TYPE_CHECKING:
    from agents.result import Result


def _search_flag(metavar: str | None, text: str, *names: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=text, rich_help_panel="Search")


_AGENTS = (
    "bnb, paper-bnb, random, cyclic, greedy, neh, beam, ig, policy, policy-beam, "
    "or the path of a trained policy."
)


@takes_load_flags
def solve(
    source: InstanceName = DEFAULT,
    agent: Annotated[str, _search_flag("NAME", _AGENTS)] = "bnb",
    prefix: Prefix = "",
    time_limit: Annotated[float, _search_flag("S", "Seconds, or inf for no limit.")] = 60,
    memory_limit: Annotated[float, _search_flag("MB", "For the search's tables.")] = 2000,
    threads: Annotated[int | None, _search_flag("N", "The most cores to use.")] = None,
    seed: Annotated[int, _search_flag("K", "For the agents that draw at random.")] = 0,
    bounds: Annotated[str | None, _search_flag("lb1,lb3", "Prune with these alone.")] = None,
    width: Annotated[int | None, _search_flag("N", "For beam and policy-beam.")] = None,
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

    With --rule best, find the best pair of dispatching rule and order.
    """
    import agents

    any_rule = (flags.rule or "").strip().lower() == "best"
    instance = (dataclasses.replace(flags, rule=None) if any_rule else flags).load(source)
    read = flags.travel, Path(agent), file_named(prefix, instance)
    outputs = Outputs(instance, source, *read, gantt=gantt, report=report, export=export)
    released = jobs_given(prefix, instance, "prefix")
    names = None if bounds is None else [name.strip() for name in split(bounds)]
    options = {"bounds": names, "width": width, "trust_pickle": trust_pickle or None}
    with live_progress(instance) as progress:
        result = agents.solve(
            instance,
            agent,
            released,
            None if time_limit == math.inf else time_limit,
            seed,
            memory_limit=memory_limit,
            threads=threads,
            rule="best" if any_rule else None,
            progress=progress,
            **{name: value for name, value in options.items() if value is not None},
        )
    instance = instance.replace(rule=result.rule)
    estimates = _estimates_among(names or [])
    notes = _notes(result, any_rule, estimates)
    schedule = saving = None
    try:
        if result.makespan is not None:
            schedule = fmsenv.simulate(instance, result.sequence)
            saving = saving_of(instance, released, schedule.cost or 0)
            outputs.write(schedule, result, [describe_saving(saving, instance), *notes])
        elif outputs.paths:
            note("There is no schedule, so no file was written.")
    finally:  # a file that fails does not cost the answer
        if as_json:
            figures = _as_json(result, instance, schedule, saving)
            print_json(figures | {"estimates": estimates} | caveats_of(instance))
        else:
            say(f"{instance.name or source}: {describe_shop(instance)}")
            under = "any dispatching rule" if any_rule else ""
            verdict = [describe_proof(result, instance, under), *notes]
            _say_result(result, instance, verdict, schedule, saving)
    if schedule is None:
        raise typer.Exit(NO_SEQUENCE)


def _estimates_among(names: list[str]) -> list[str]:
    import bounds

    return [name for name in names if name in bounds.ESTIMATES]


def _notes(result: "Result", any_rule: bool, estimates: list[str]) -> list[str]:
    notes = []
    if any_rule:
        best = "" if result.makespan is None else f", and this sequence is for {result.rule}"
        notes.append(f"The search covers all four dispatching rules{best}.")
    if estimates:
        notes.append(
            f"The search pruned with an estimate ({', '.join(estimates)}), which can discard the "
            "best sequence. The status and the lower bound do not rest on it."
        )
    if result.interrupted:
        notes.append("The search was interrupted.")
    return notes


def _as_json(
    result: "Result", instance: fmsenv.Instance, schedule: Schedule | None, saving: Saving | None
) -> dict[str, Any]:
    prefix = result.sequence[: result.released]
    return result.to_dict() | {
        "time_unit": instance.time_unit,
        "entry_dates": schedule.entry_dates if schedule else [],
        "completions": schedule.completions if schedule else [],
        "in_turn_makespan": in_turn_makespan(instance, prefix) if schedule else None,
        "plain_plan": saving.plan if saving else None,
        "plain_cost": saving.cost if saving else None,
        "saving": saving.amount if saving else None,
        **printing.figures_json(schedule),
    }


def _say_result(
    result: "Result",
    instance: fmsenv.Instance,
    verdict: list[str],
    schedule: Schedule | None,
    saving: Saving | None,
) -> None:
    """With due dates, what the plan means for the orders comes before how far it is proved."""
    dated = schedule is not None and "due_dates" in instance.features
    if schedule and dated:
        printing.say_lateness(schedule)
        printing.say_times(schedule)
        say("")
    for sentence in (*verdict, ""):
        say(sentence)
    printing.say_field("status", status_text(result, instance))
    if schedule is None:
        printing.say_field("makespan", "none")
    elif dated:
        printing.say_cost(schedule)
    else:
        printing.say_times(schedule)
    if math.isfinite(result.lower_bound):
        printing.say_field("lower bound", cost_text(result.lower_bound, instance))
    if result.gap is not None:
        printing.say_field("gap", gap_text(result.gap))
    if saving:
        printing.say_field("saving", describe_saving(saving, instance))
    printing.say_field(
        "search", f"{result.agent}, {counted(result.nodes, 'node')}, {result.seconds:.2f} s"
    )
    if schedule:
        printing.say_schedule(schedule)
