"""Set-ups, which must follow from the order of work on each machine."""

from collections import Counter, defaultdict
from collections.abc import Hashable
from itertools import groupby, pairwise

from fmsenv.checker.basics import exact, shown, station_name
from fmsenv.checker.jobs import Job
from fmsenv.checker.routes import Visit, Work
from fmsenv.simulation.schedule import Schedule

Changeovers = dict[tuple[Hashable, Hashable], float]  # by the families before and after
Kind = tuple[Work, Hashable]  # of a visit: its first work, and the family that it leaves behind
_MOST_ORDERS = 20_000


def check_setups(schedule: Schedule, visits: list[list[Visit]], jobs: list[Job]) -> None:
    """The visits are by station."""
    instance = schedule.instance
    if not (schedule.setups or "setups" in instance.features):
        return
    changeovers: dict[int | None, Changeovers] = defaultdict(dict)
    for at, before, after, time in instance.changeovers:
        changeovers[at][before, after] = time
    at_first = dict(instance.set_up_for)
    for station, its_visits in enumerate(visits):
        machine = _Machine(changeovers[station], changeovers[None], its_visits)
        if wrong := machine.first_wrong_setup(at_first.get(station), schedule.free):
            job, step, given, due = wrong
            fault = "which no order of that instant's work explains"
            fault = fault if due == given else f"but should have {shown(due)}"
            name = station_name(instance, station)
            raise jobs[job].fault(step, f"on {name} it has a set-up of {shown(given)}, {fault}.")


class _Machine:
    def __init__(self, own: Changeovers, shared: Changeovers, visits: list[Visit]) -> None:
        self._own, self._shared = own, shared
        self._visits = [visit for visit in visits if visit.works]
        self._special: set[Hashable] | None = None

    def first_wrong_setup(
        self, family: Hashable, free: bool
    ) -> tuple[int, int, float, float] | None:
        """Its job, its step, the set-up that it has, and the one that is due."""

        def instant(visit: Visit) -> tuple[float, ...]:
            return (visit.taken, visit.ready) if free else visit[:3]

        families = {family}  # that the machine may have
        for _, group in groupby(sorted(self._visits, key=instant), key=instant):
            together = list(group)
            for visit in together:
                for s, (before, work) in enumerate(pairwise(visit.works), 2 - len(visit.works)):
                    if work.setup != (due := self._due(before.family, work)):
                        return visit.job, visit.step + s, work.setup, due
            if not (after := self._families_after(families, together)):
                visit, work = together[0], together[0].works[0]
                due = min(self._due(before, work) for before in families)
                return visit.job, visit.step + 1 - len(visit.works), work.setup, due
            families = after
        return None

    def _due(self, before: Hashable, work: Work) -> float:
        if before == work.family:
            return 0
        time = self._own.get((before, work.family), self._shared.get((before, work.family)))
        return work.own_setup if time is None else exact(time)

    def _families_after(self, families: set[Hashable], visits: list[Visit]) -> set[Hashable]:
        """Those that the machine may have after visits of one instant, in any order that fits."""
        kinds = [(visit.works[0], visit.works[-1].family) for visit in visits]
        counts = Counter(map(self._simplified, kinds) if len(kinds) > 1 else kinds)
        # An order need not come back to a kind of visit more often than there are kinds.
        left = tuple(min(count, len(counts) + 1) for count in counts.values())
        orders = {(family, left) for family in families}
        for _ in range(sum(left)):
            orders = {
                (leaves, (*rest[:kind], rest[kind] - 1, *rest[kind + 1 :]))
                for family, rest in orders
                for kind, (work, leaves) in enumerate(counts)
                if rest[kind] and work.setup == self._due(family, work)
            }
            if len(orders) > _MOST_ORDERS:  # then each need only be able to follow some other
                last = {leaves for _, leaves in counts}
                fits = (any(w.setup == self._due(f, w) for f in families | last) for w, _ in counts)
                return last if all(fits) else set()
        return {family for family, _ in orders}

    def _simplified(self, kind: Kind) -> Kind:
        """Families that can change no set-up here count as one, which leaves fewer orders."""
        if self._special is None:
            self._special = {family for pair in (*self._own, *self._shared) for family in pair}
            self._special.update(w.family for v in self._visits for w in v.works if w.own_setup)
        work, leaves = kind
        return (
            work if work.family in self._special else work._replace(family=None),
            leaves if leaves in self._special else None,
        )
