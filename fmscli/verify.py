"""`fms verify`"""

from typing import Any

import typer

from fmscli.answer import published_json
from fmscli.options import Json, Literature, LoadFlags, PlanPath, Shop, takes_load_flags
from fmscli.schedule_text import say_cost, say_times
from fmscli.terminal import NO_SEQUENCE, print_json, say
from fmsenv.published import published_for
from fmsenv.show.export.reading import PlanMismatch, read_plan
from fmsenv.show.text.caveats import as_read, caveats_of
from fmsenv.show.text.wording import describe_shop


@takes_load_flags
def verify(
    source: Shop,
    plan: PlanPath,
    as_json: Json = False,
    literature: Literature = False,
    *,
    flags: LoadFlags,
) -> None:
    """Check that a plan, ours or anyone's, is possible, and name the first rule that it breaks."""
    instance = flags.load(source, literature)
    try:
        schedule = read_plan(plan, instance)
    except PlanMismatch as fault:
        if as_json:
            print_json({"valid": False, "fault": str(fault)} | caveats_of(instance))
        else:
            say(f"Not valid. {fault}")
        raise typer.Exit(NO_SEQUENCE) from None
    published = published_for(instance, schedule.no_return)
    if as_json:
        keys = ("makespan", "cost", "free", "no_return", "scenario")
        data: dict[str, Any] = {"valid": True} | {key: getattr(schedule, key) for key in keys}
        print_json(data | published_json(published, schedule.makespan) | caveats_of(instance))
        return
    say(f"{instance.name or source}: {describe_shop(instance, schedule.free, schedule.no_return)}")
    scenario = "" if schedule.scenario is None else f", in scenario {schedule.scenario}"
    say(f"Valid. {as_read(instance, f'The plan breaks no rule of this shop{scenario}.')}")
    if schedule.no_return:
        say("It makes no trips to the exit: a job is complete at the end of its last operation.")
    if not schedule.free:
        say("Whether a dispatching rule would have chosen these trips is not checked.")
    say_times(schedule)
    say_cost(schedule)
    if published:
        say(published.describe(schedule.makespan))
