"""What holds the shop back, in a sentence."""

from statistics import fmean

from fmsenv.errors import quote
from fmsenv.show.analysis.usage import TimeUse, share_at_limit
from fmsenv.show.text.wording import counted, share_text
from fmsenv.simulation.schedule import Schedule, describe_deadlock

_BUSY = 0.6  # what works less than this share of the time is not called a bottleneck


def _load(use: TimeUse) -> float:
    """Utilisation within the machine's own hours."""
    return use.utilisation and use.utilisation / (1 - use.share("off_shift"))


def describe_bottleneck(schedule: Schedule, uses: list[TimeUse]) -> str:
    """Names the busiest machine or the fleet, whose vehicles can all take any job."""
    if schedule.makespan is None:
        return describe_deadlock(schedule)
    if schedule.makespan == 0:
        return "There is no bottleneck: nothing takes any time."
    machine = max((use for use in uses if use.kind == "machine"), key=_load)
    vehicles = [use for use in uses if use.kind == "vehicle"]
    driving = fmean(use.utilisation for use in vehicles)
    fleet = "the vehicle" if len(vehicles) == 1 else f"the fleet of {len(vehicles)} vehicles"
    if driving > _load(machine):
        empty = share_text(fmean(use.share("empty") for use in vehicles))
        busiest = (
            f"{fleet}, which works {share_text(driving)} of the time ({empty} driving empty), "
            f"against {share_text(machine.utilisation)} for the busiest machine, "
            f"{quote(machine.name)}"
        )
        most = driving
    else:
        setup, off = machine.share("setup"), machine.share("off_shift")
        outage = machine.share("outage") + machine.share("repair")
        setting_up = f" ({share_text(setup)} setting up)" if setup else ""
        down = f" and is out of service for {share_text(outage)}" if outage else ""
        down += f" and has no shift for {share_text(off)}" if off else ""
        busiest = (
            f"the machine {quote(machine.name)}, which works {share_text(machine.utilisation)} "
            f"of the time{setting_up}{down}, against {share_text(driving)} for {fleet}"
        )
        # Of the time in which it can work.
        most = machine.utilisation / (1 - outage - off) if machine.utilisation else 0
    if most >= _BUSY:
        return f"The bottleneck is {busiest}."
    limit = schedule.instance.max_jobs
    if limit is not None and (full := share_at_limit(schedule)) >= _BUSY:
        return (
            f"The bottleneck is the limit of {counted(limit, 'job')} inside, which keeps a job out "
            f"{share_text(full)} of the time. The busiest is {busiest}."
        )
    return f"There is no clear bottleneck: the busiest is {busiest}."
