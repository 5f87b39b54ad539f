"""Outages: a machine's own clock, which stands still during them, and vehicles out of service."""

from fmsenv.compiler.jit import inline, routine
from fmsenv.kernel.layout import IDLE, NEVER, Outage, Shop, State, machine_at, outage_at, vehicle_at


@inline
def next_outage(shop: Shop, station: int, time: int) -> Outage:
    """The machine's first outage that ends after the time. It starts at NEVER if there is none."""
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


@inline
def next_vehicle_outage(shop: Shop, vehicle: int, time: int) -> Outage:
    return next_outage(shop, shop.stations + vehicle, time)


@routine
def update_service(shop: Shop, state: State) -> None:
    """Sorts the vehicles without a trip into the idle ones and those that are in an outage now."""
    state.idle = state.out_of_service = 0
    for number in range(shop.vehicles):
        if vehicle_at(shop, state, number).phase == IDLE:
            if next_vehicle_outage(shop, number, state.now).start <= state.now:
                state.out_of_service |= 1 << number
            else:
                state.idle += 1


@inline
def next_return(shop: Shop, state: State) -> int:
    """When a vehicle that is out of service can next be sent; NEVER if none is out."""
    soonest = NEVER
    for number in range(shop.vehicles if state.out_of_service else 0):
        if state.out_of_service >> number & 1:
            soonest = min(soonest, next_vehicle_outage(shop, number, state.now).end)
    return soonest
