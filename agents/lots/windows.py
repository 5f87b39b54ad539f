"""The part of an order book that a search works on. A long book is planned a window at a time."""

import dataclasses
from typing import NamedTuple

import numpy as np

from fmsenv.compiler.records import Ints
from fmsenv.kernel.layout import NEVER
from fmsenv.kernel.lists.memory import (
    TickLot,
    for_lists,
    lists_memory,
    table_memory,
    tallies,
    unsent_counts,
)
from fmsenv.kernel.lists.playing import play_lists
from fmsenv.kernel.model import Model, now_of

_WIDTH, _STRIDE = 60, 35  # lots that may move, and how many of them the next window leaves behind
_LAST_WIDTH = 95  # so that no window is made for a few lots


class Play(NamedTuple):
    """What came of playing a window. The arrays are by position."""

    cost: int  # NEVER on deadlock, and PAUSED if it was not played to its end
    state: Ints
    opened: Ints  # the time; NEVER for a lot that has not opened
    outside: Ints  # the jobs that have not entered


@dataclasses.dataclass(frozen=True)
class Window:
    """The first lots of a plan, of which those that open from a given time on may change.

    Attributes:
        lots: those in the window.
        later: the rest of the plan, which the window's plays leave out.
        frozen_until: what happens before this time stays as it is.
    """

    model: Model
    no_return: bool
    lots: list[TickLot]
    later: list[TickLot]
    frozen_until: int = 0

    @property
    def plan(self) -> list[TickLot]:
        return self.lots + [_not_before(lot, self.frozen_until) for lot in self.later]

    @property
    def windows_left(self) -> int:
        """About how many there will be, with this one."""
        return 1 + bool(self.later) + max(0, len(self.later) - _LAST_WIDTH + _WIDTH - 1) // _STRIDE

    def play(self, until: int = NEVER) -> Play:
        model, count = self.model, len(self.lots)
        state, lists = for_lists(model.start.copy(), self.no_return), lists_memory(model, count)
        cost = play_lists(model.shop, state, lists, table_memory(model, self.lots, count), until)
        return Play(cost, state, tallies(lists)["opened"], unsent_counts(model, lists)[:, 0].copy())

    def with_lots(self, lots: list[TickLot]) -> "Window":
        return dataclasses.replace(self, lots=lots)

    def frozen(self, until: int) -> "Window":
        """The same plan, in which the lots that open from that time on may not open sooner."""
        opened = self.play().opened.tolist()
        pairs = zip(self.lots, opened, strict=True)
        lots = [lot if time < until else _not_before(lot, until) for lot, time in pairs]
        return dataclasses.replace(self, lots=lots, frozen_until=max(until, self.frozen_until))

    def filled(self) -> "Window":
        """With as many of the later lots as a window holds."""
        movable = int((self.play().opened >= self.frozen_until).sum()) if self.lots else 0
        is_last = movable + len(self.later) <= _LAST_WIDTH
        end = len(self.lots) + (len(self.later) if is_last else max(_WIDTH - movable, _STRIDE // 2))
        return dataclasses.replace(self, lots=self.plan[:end], later=self.plan[end:])

    def following(self) -> "Window":
        """The next window. Its frozen past is that of this one's play."""
        play = self.play()
        times = np.sort(play.opened[play.opened >= self.frozen_until])
        until = times[max(0, len(times) - (_WIDTH - _STRIDE))] if len(times) else NEVER
        return self.frozen(min(int(until), now_of(play.state))).filled()


def _not_before(lot: TickLot, time: int) -> TickLot:
    return lot._replace(not_before=max(lot.not_before, time))
