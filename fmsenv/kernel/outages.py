"""A machine's own clock, which stands still during its outages."""

from fmsenv.compiler.jit import inline, routine
from fmsenv.kernel.layout import Outage, Shop, machine_at, outage_at


@inline
def next_outage(shop: Shop, station: int, time: int) -> Outage:
    """The first that ends after the time. Each machine's last one never begins."""
    machine = machine_at(shop, station)
    low, high = 0, machine.outages
    while low < high:
        middle = (low + high) >> 1
        if outage_at(shop, machine, middle).end > time:
            high = middle
        else:
            low = middle + 1
    return outage_at(shop, machine, low)


@routine
def uptime(shop: Shop, station: int, time: int) -> int:
    """The time that the machine has had outside its outages."""
    outage = next_outage(shop, station, time)
    return min(time, outage.start) - outage.lost_before


@routine
def finish(shop: Shop, station: int, start: int, work: int) -> int:
    """The earliest moment, not before `start`, by which the machine has done the work."""
    machine = machine_at(shop, station)
    if machine.outages == 0 or work == 0:
        return start + work
    needed = uptime(shop, station, start) + work
    low, high = 0, machine.outages
    while low < high:
        middle = (low + high) >> 1
        outage = outage_at(shop, machine, middle)
        if outage.start - outage.lost_before >= needed:
            high = middle
        else:
            low = middle + 1
    return needed + outage_at(shop, machine, low).lost_before
