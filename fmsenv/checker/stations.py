"""A station: its buffers, its machine and its set-ups."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Hashable, Mapping
from itertools import chain, groupby, pairwise

from fmsenv.checker.basics import NEVER, ScheduleError, check_room
from fmsenv.checker.jobs import Visit
from fmsenv.errors import quote
from fmsenv.shop.instance import Instance, per_machine

Changeovers = Mapping[tuple[int | None, Hashable, Hashable], float]  # by station, from and to


def check_station(instance: Instance, station: int, visits: list[Visit]) -> None:
    name = quote(instance.stations[station])
    places_in = per_machine(instance, instance.input_capacity)[station - 1]
    places_out = per_machine(instance, instance.output_capacity)[station - 1]
    check_room(f"{name}, machine", ((v.taken, v.ready) for v in visits), 1)
    check_room(f"{name}, input buffer", ((v.expected, v.taken) for v in visits), places_in)
    check_room(f"{name}, output buffer", ((v.ready, v.loaded) for v in visits), places_out)
    for first, second in pairwise(visits):
        if second.taken < first.ready or second.sent_for < first.sent_for:
            raise ScheduleError(
                f"{name}: job {second.job} overtakes job {first.job}, "
                "but buffers are first in, first out."
            )
    came, left = [v.ready for v in visits], sorted(v.loaded for v in visits)
    free_since: float = 0
    for visit in visits:
        if visit.taken > max(visit.arrived, free_since):
            raise ScheduleError(f"{name}: job {visit.job} waits although the machine is empty.")
        free_since = visit.ready
        # Nothing enters the buffer during a spell, so if it is full at the end, it always was.
        held = bisect_left(came, visit.ready) - bisect_left(left, visit.ready)
        if visit.ready > visit.finished and held != places_out:
            raise ScheduleError(f"{name}: job {visit.job} is blocked although the buffer has room.")


def check_setups(name: str, station: int, visits: list[Visit], changeovers: Changeovers) -> None:
    """Of jobs that pass through in one instant, any may have come before any other."""

    def due(before: Hashable, visit: Visit) -> float:
        if before == visit.family:
            return 0
        general = changeovers.get((None, before, visit.family), visit.own_setup)
        return changeovers.get((station, before, visit.family), general)

    earlier: set[Hashable] = {None}
    taken = (visit for visit in visits if visit.taken < NEVER)
    for _, group in groupby(taken, key=lambda visit: visit[:3]):
        together = list(group)
        if not any(due(family, visit) == visit.setup for visit in together for family in earlier):
            visit = together[0]
            raise ScheduleError(
                f"{quote(name)}: job {visit.job} has a set-up of {visit.setup / 1000}, but should "
                f"have {min(due(family, visit) for family in earlier) / 1000}."
            )
        families = Counter(visit.family for visit in together)
        for visit in together:
            others = (family for family in families if families[family] > (family == visit.family))
            if all(due(family, visit) != visit.setup for family in chain(earlier, others)):
                raise ScheduleError(f"{quote(name)}: job {visit.job} lacks its set-up.")
        earlier = set(families)
