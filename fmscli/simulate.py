"""`fms simulate`"""

from typing import Annotated, Any

import typer

import fmsenv
from fmscli import showing
from fmscli.options import InstanceName, Json, LoadFlags, split_jobs, takes_load_flags
from fmscli.output import NO_SEQUENCE, note, print_json, say
from fmscli.showing import Export, Gantt, Report
from fmsenv.schedule import Schedule, describe_deadlock
from fmsenv.show.wording import describe_shop, time_text


@takes_load_flags
def simulate(
    source: InstanceName,
    sequence: Annotated[
        str, typer.Option(metavar="G1,G2,...", help="Every job's type, in order of entry.")
    ],
    gantt: Gantt = None,
    report: Report = None,
    export: Export = None,
    as_json: Json = False,
    *,
    flags: LoadFlags,
) -> None:
    """Play one sequence, and show its schedule."""
    instance = flags.load(source)
    outputs = showing.Outputs(source, flags.travel, gantt=gantt, report=report, export=export)
    schedule = fmsenv.simulate(instance, split_jobs(sequence, instance))
    outputs.write(schedule)
    if as_json:
        print_json(_as_json(schedule))
        if schedule.deadlock:
            note(describe_deadlock(schedule))
    else:
        say(f"{instance.name or source}: {describe_shop(instance)}")
        makespan = schedule.makespan
        showing.say_field(
            "makespan", "none: the shop deadlocks" if makespan is None else time_text(makespan)
        )
        showing.say_schedule(schedule)
    if schedule.makespan is None:
        raise typer.Exit(NO_SEQUENCE)


def _as_json(schedule: Schedule) -> dict[str, Any]:
    plain = {name: getattr(schedule, name) for name in ("makespan", "sequence", "entry_dates")}
    records = {
        name: [record._asdict() for record in getattr(schedule, name)]
        for name in ("trips", "operations", "blocked", "deadlock")
    }
    rest = {
        "utilisation": showing.utilisation_json(schedule),
        "instance": schedule.instance.to_dict(),
    }
    return plain | records | rest
