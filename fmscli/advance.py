"""`fms advance`"""

from typing import Annotated

import typer

import fmsenv
from fmscli.options import Json, LoadFlags, PlanPath, Shop, takes_load_flags
from fmscli.output_files import check_shop_target
from fmscli.terminal import print_json, say
from fmscli.times import time_or_date
from fmsenv.show import read_plan
from fmsenv.show.analysis.orders import types_by_order
from fmsenv.show.text.dates import moment_text
from fmsenv.show.text.wording import counted, listed, shorten


@takes_load_flags
def advance(
    source: Shop,
    plan: PlanPath,
    target: Annotated[
        str,
        typer.Argument(metavar="OUT", help="A .json, .toml or .xlsx file, or a folder for CSV."),
    ],
    to: Annotated[
        str,
        typer.Option(
            metavar="TIME", help='Such as "2027-01-05 06:00", "Tue 06:00", "16 h" or 960.'
        ),
    ],
    as_json: Json = False,
    *,
    flags: LoadFlags,
) -> None:
    """Write the shop as it stands at a later time, if the plan is followed until then."""
    before = flags.load(source)
    check_shop_target(target, source, flags.travel, plan)
    moment = time_or_date(to, before, "--to")
    after = fmsenv.advance(read_plan(plan, before), moment)
    fmsenv.save(after, target)
    orders = types_by_order(after)
    figures = {
        "jobs_complete": before.job_count - after.job_count,
        "jobs_left": after.job_count,
        "jobs_in_progress": sum(job.count for job in after.jobs if job.waits_at),
        "orders_left": len(orders),
    }
    complete = [name for name in types_by_order(before) if name not in orders]
    if as_json:
        start = after.calendar and after.calendar.start.isoformat()
        print_json({"target": target, "start": start, **figures, "orders_complete": complete})
        return
    when = moment_text(0, after) if after.calendar else f"time {to}, which is its time 0"
    say(f"Wrote {target}: the shop at {when}.")
    say(
        f"{figures['jobs_complete']:,} of {counted(before.job_count, 'job')} complete, and "
        f"{after.job_count:,} left in {counted(len(orders), 'order')}, "
        f"{figures['jobs_in_progress']:,} of them in progress."
    )
    if complete:
        say(f"Orders complete: {listed([shorten(name, 40) for name in complete], 20)}.")
