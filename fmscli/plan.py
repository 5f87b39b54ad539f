"""`fms plan`"""

from pathlib import Path
from typing import Annotated, Any

import typer

from fmscli import searching
from fmscli.options import Json, Literature, LoadFlags, Shop, takes_load_flags
from fmscli.output_files import Export, Gantt, Outputs, Report
from fmscli.plan_answer import Planned
from fmscli.searching import MemoryLimit, NoReturn, Seed, Threads, TimeLimit
from fmscli.times import shop_time
from fmsenv.errors import InstanceError
from fmsenv.show.export.reading import read_plan_to_keep


def _replanning(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text, rich_help_panel="Planning again")


@takes_load_flags
def plan(
    source: Shop,
    keep: Annotated[
        Path | None, _replanning("PLAN", "An export to start from, and to change only if it pays.")
    ] = None,
    change_cost: Annotated[
        float | None,
        _replanning("COST", "What parting or swapping two orders on a machine must save."),
    ] = None,
    freeze: Annotated[
        str | None,
        _replanning("TIME", 'Leave what begins before this date, or time such as "4 h".'),
    ] = None,
    time_limit: TimeLimit = 10,
    memory_limit: MemoryLimit = 2000,
    threads: Threads = None,
    seed: Seed = 0,
    no_return: NoReturn = False,
    gantt: Gantt = None,
    report: Report = None,
    export: Export = None,
    as_json: Json = False,
    literature: Literature = False,
    *,
    flags: LoadFlags,
) -> None:
    """Plan the orders: a list for each machine, and every trip."""
    for flag, value in (("--change-cost", change_cost), ("--freeze", freeze)):
        if value is not None and keep is None:
            raise InstanceError(f"{flag}: is about an old plan. Name that with --keep PLAN.")
    instance = flags.load(source, literature)
    outputs = Outputs(
        instance, source, flags.travel, keep, gantt=gantt, report=report, export=export
    )
    old = None if keep is None else read_plan_to_keep(keep, instance)
    frozen = None if freeze is None else shop_time(freeze, instance, "--freeze")
    replanning: dict[str, Any] = {"keep": old, "change_cost": change_cost, "freeze": frozen}

    import agents

    with searching.live_progress(instance) as progress:
        result = agents.plan(
            instance,
            searching.search_seconds(time_limit, instance),
            seed,
            memory_limit=memory_limit,
            threads=threads,
            progress=progress,
            no_return=no_return or literature,
            **{key: value for key, value in replanning.items() if value is not None},
        )
    planned = Planned(instance, result, old=old, frozen=frozen, has_files=bool(outputs.paths))
    searching.add_expectation(planned, time_limit)
    searching.deliver(planned, source, outputs, as_json)
