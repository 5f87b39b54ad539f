"""What each machine does, in order: its runs over the whole plan, and its list for each day."""

from collections.abc import Hashable, Iterator
from datetime import date
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

from fmsenv.shop.jobs import JobType
from fmsenv.show.analysis.lanes import end_of
from fmsenv.show.text.dates import WallClock
from fmsenv.simulation.schedule import Schedule


class Run(NamedTuple):
    """Pieces that a machine makes for one step of one job type.

    Attributes:
        step: counted from 0.
        setup: the time spent setting up for its first piece.
        start: when the machine takes its first piece, which is before the set-up.
        end: of the processing of its last piece.
    """

    station: int
    job_type: JobType
    step: int
    pieces: int
    setup: float
    start: float
    end: float

    @property
    def family(self) -> str | None:
        return self.job_type.steps[self.step].family

    @property
    def operation(self) -> str | None:
        """The step's label."""
        return self.job_type.operations[self.step] if self.job_type.operations else None


class DayList(NamedTuple):
    """One machine's work on one day. Without a calendar `day` is None, and it is all its work."""

    station: int
    day: date | None
    runs: list[Run]

    @property
    def is_mixed(self) -> bool:
        """Whether the pieces of some runs alternate."""
        return any(a.end > b.start for a, b in zip(self.runs, self.runs[1:], strict=False))


def machine_lists(schedule: Schedule) -> Iterator[Run]:
    """By machine and then by time. A run ends whenever the machine turns to other work."""
    for _, pieces in groupby(
        single_pieces(schedule), lambda p: (p.station, p.job_type.name, p.step)
    ):
        yield _joined(list(pieces))


def day_lists(schedule: Schedule) -> list[DayList]:
    """By machine and then by day. A piece belongs to the day on which the machine takes it.

    To keep a list short, it has one run for each order and operation between two set-ups, even if
    pieces of other orders come between.
    """
    pieces, calendar = single_pieces(schedule), schedule.instance.calendar
    days: list[date | None] = [None] * len(pieces)
    if calendar:
        clock = WallClock(calendar, end_of(schedule))
        starts = clock.dates([p.start for p in pieces], [p.start < p.end for p in pieces])
        days = [start and start.date() for start in starts]
    lists: dict[tuple[int, date | None], dict[Hashable, list[Run]]] = {}
    setups = 0
    for piece, day in zip(pieces, days, strict=True):
        job = piece.job_type
        setups += piece.setup > 0
        # Work in progress has a shorter route than the rest of its order, with the same ending.
        work = job.order_name, job.product, len(job.route) - piece.step, piece.operation
        runs = lists.setdefault((piece.station, day), {})
        runs.setdefault((setups, piece.family, work), []).append(piece)
    return [DayList(*key, [*map(_joined, runs.values())]) for key, runs in lists.items()]


def single_pieces(schedule: Schedule) -> list[Run]:
    """Each operation as a run of one piece, by machine and then by time."""
    types = schedule.job_types
    setups = {(setup.job, setup.step): (setup.time, setup.start) for setup in schedule.setups}
    pieces = [
        Run(station, types[job], step, 1, *setups.get((job, step), (0, start)), end)
        for job, step, station, start, end, _ in schedule.operations
    ]
    return sorted(pieces, key=attrgetter("station", "start", "end"))


def _joined(pieces: list[Run]) -> Run:
    return pieces[0]._replace(pieces=len(pieces), end=pieces[-1].end)
