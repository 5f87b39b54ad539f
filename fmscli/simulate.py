"""`fms simulate`"""

from typing import Annotated, Any

import typer

import fmsenv
from fmscli import schedule_text as printing
from fmscli.options import InstanceName, Json, LoadFlags, takes_load_flags
from fmscli.output_files import Export, Gantt, Outputs, Report
from fmscli.terminal import NO_SEQUENCE, note, print_json, say
from fmsenv.notation.files import file_named, jobs_given
from fmsenv.show.text.caveats import caveats_of
from fmsenv.show.text.proof import describe_play
from fmsenv.show.text.wording import describe_shop
from fmsenv.simulation.schedule import Schedule, describe_deadlock


@takes_load_flags
def simulate(
    source: InstanceName,
    sequence: Annotated[
        str,
        typer.Option(
            metavar="G1,G2,...",
            help="Every job's type, in order of entry. 3x(G1,G2) repeats, and @FILE reads a list.",
        ),
    ],
    scenario: Annotated[
        int | None,
        typer.Option(metavar="K", help="In a shop with chance, play this future of it."),
    ] = None,
    gantt: Gantt = None,
    report: Report = None,
    export: Export = None,
    as_json: Json = False,
    *,
    flags: LoadFlags,
) -> None:
    """Play one sequence, and show its schedule."""
    instance = flags.load(source)
    read = flags.travel, file_named(sequence, instance)
    outputs = Outputs(instance, source, *read, gantt=gantt, report=report, export=export)
    jobs = jobs_given(sequence, instance, "sequence")
    schedule = fmsenv.simulate(instance, jobs, scenario=scenario)
    if as_json:
        print_json(_as_json(schedule))
        if schedule.deadlock:
            note(describe_deadlock(schedule))
    else:
        say(f"{instance.name or source}: {describe_shop(instance)}")
        printing.say_lateness(schedule)
        printing.say_times(schedule)
        printing.say_cost(schedule)
        if scenario is not None or instance.has_chance or caveats_of(instance)["left_out"]:
            say(describe_play(schedule))
        printing.say_schedule(schedule)
    outputs.write(schedule)
    if schedule.makespan is None:
        raise typer.Exit(NO_SEQUENCE)


def _as_json(schedule: Schedule) -> dict[str, Any]:
    plain = ("makespan", "cost", "scenario", "sequence", "entry_dates", "completions")
    shop = {"instance": schedule.instance.to_dict()} | caveats_of(schedule.instance)
    figures = {name: getattr(schedule, name) for name in plain}
    return figures | printing.records_json(schedule) | printing.figures_json(schedule) | shop
