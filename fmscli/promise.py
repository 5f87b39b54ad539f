"""`fms promise`"""

from typing import Annotated

import typer

from fmscli import searching
from fmscli.options import Json, LoadFlags, PlanPath, Shop, takes_load_flags
from fmscli.output_files import Export, Gantt, Outputs, Report, check_shop_target, file_flag
from fmscli.plan_answer import Promised
from fmscli.searching import Seed, Threads, TimeLimit
from fmscli.terminal import note
from fmsenv import InstanceError, save
from fmsenv.show.export.reading import read_plan_to_keep


@takes_load_flags
def promise(
    source: Shop,
    plan: PlanPath,
    order: Annotated[
        str, typer.Argument(metavar="ORDER", help='How many of which product: "20 x Shaft".')
    ],
    time_limit: TimeLimit = 8,
    threads: Threads = None,
    seed: Seed = 0,
    gantt: Gantt = None,
    report: Report = None,
    export: Export = None,
    save_shop: Annotated[
        str | None, file_flag("The shop with the new order, in any format.")
    ] = None,
    as_json: Json = False,
    *,
    flags: LoadFlags,
) -> None:
    """Find how soon a new order can be finished without harm to the others."""
    instance = flags.load(source)
    outputs = Outputs(
        instance, source, flags.travel, plan, gantt=gantt, report=report, export=export
    )
    if save_shop is not None:
        check_shop_target(save_shop, source, flags.travel, plan, *outputs.paths.values())
    if (seconds := searching.search_seconds(time_limit, instance)) is None:
        raise InstanceError("--time-limit: a promise is never proved, so its search needs a limit.")
    old = read_plan_to_keep(plan, instance)

    import agents

    finish, shop, name, result = agents.promise(
        instance, old, order, seconds, seed=seed, threads=threads
    )
    promised = Promised(shop, result, old=old, order=name, finish=finish)
    searching.add_expectation(promised, time_limit)
    searching.deliver(promised, source, outputs, as_json)
    if save_shop is not None:
        save(shop, save_shop)
        note(f"Wrote {save_shop}.")
