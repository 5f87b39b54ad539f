"""The lots that a search starts from when there is no old plan."""

from collections import defaultdict

from fmsenv.kernel.layout import NEVER
from fmsenv.kernel.lists.layout import MOST_OPTIONS
from fmsenv.kernel.lists.memory import TickLot
from fmsenv.kernel.model import Model
from fmsenv.kernel.numbering import Option


def by_due_date(model: Model) -> list[TickLot]:
    """What a planner would do: whole lots by due date, each step on one machine.

    Work that has begun goes first, and lots that are due together are grouped by family. A step
    gets the machine that would be done with it first, set-up and outages included.
    """

    def turn(job_type: int) -> tuple[object, ...]:
        route = [(step[0].station, step[0].family) for step in model.options[job_type]]
        begun = len(route) if model.origins[job_type] else NEVER
        return begun, model.dues[job_type], model.releases[job_type], route

    busy: dict[int, int] = defaultdict(int)
    families = dict(enumerate(model.first_families))

    def done(option: Option, jobs: int, release: int) -> int:
        setup = option.setup * (families[option.station] != option.family)
        start = max(busy[option.station], release)
        end = start + setup + jobs * option.time
        for down, up in model.outages[option.station]:
            if down >= end:
                break
            end += max(0, up - max(down, start))
        return end

    lots = []
    for job_type in sorted(model.counts.nonzero()[0].tolist(), key=turn):
        jobs, release, chosen = int(model.counts[job_type]), int(model.releases[job_type]), []
        for step in model.options[job_type]:
            ends = [done(option, jobs, release) for option in step[:MOST_OPTIONS]]
            chosen.append(ends.index(min(ends)))
            station, _, _, family = step[chosen[-1]]
            busy[station], families[station] = min(ends), family
        lots.append(TickLot(job_type, jobs, tuple(1 << option for option in chosen)))
    return lots


def with_shared_machines(model: Model, lot: TickLot) -> TickLot:
    """The lot, free to use as well every machine that is as fast as its own and needs no set-up."""

    def shared(options: tuple[Option, ...], bits: int) -> int:
        own = options[bits.bit_length() - 1].time
        return bits | sum(
            1 << bit
            for bit, option in enumerate(options[:MOST_OPTIONS])
            if option.time <= own and not model.families[option.station]
        )

    return lot._replace(options=tuple(map(shared, model.options[lot.job_type], lot.options)))
