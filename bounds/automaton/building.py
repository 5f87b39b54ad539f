"""The shop as an automaton: (state, kind) → (next state, ticks), whatever the number of jobs."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from bounds.problem import Problem
from fmsenv.compiler.hash_index import Slots, find_or_add, index_of
from fmsenv.compiler.jit import kernel
from fmsenv.compiler.records import Ints
from fmsenv.compiler.slices import Check, Slices
from fmsenv.kernel.keys import KeyFormat, key_format, key_of, pack, unpack
from fmsenv.kernel.layout import NEVER, as_shop, as_state, copy_state
from fmsenv.kernel.step import drain, enter

DEAD, ROOT = 0, 1


class Automaton(NamedTuple):
    """State ROOT is the problem's decision point. A deadlock leads to DEAD, which has no end."""

    following: NDArray[np.int32]  # by state and kind
    ticks: Ints  # by state and kind
    drain: Ints  # by state: the time to empty the shop, or NEVER

    @property
    def nbytes(self) -> int:
        return sum(array.nbytes for array in self)


class Builder:
    """Finds the states breadth first, and can be stopped and asked to go on.

    States that only the problem's last job reaches get no transitions, since none is ever taken.
    """

    def __init__(self, problem: Problem, check: Check) -> None:
        self.problem, self.bits = problem, key_format(problem.model)
        self.slices = Slices(check)
        kinds = len(problem.types)
        root = key_of(problem.model, problem.state)
        self.keys = np.stack([np.full_like(root, -1), root])  # no state has DEAD's key
        self.table = Automaton(
            np.zeros((0, kinds), np.int32), np.zeros((0, kinds), np.int64), np.zeros(0, np.int64)
        )
        self.scratch = np.stack([problem.state] * 2)
        self.fronts = np.zeros(problem.model.stations, dtype=np.int64)
        self.found, self.done, self.depth_end, self.depth = ROOT + 1, ROOT, ROOT, -1
        self.depth_start = ROOT
        self._make_room(64 + 2 * kinds)

    def states_in(self, memory: int) -> int:
        """How many states can be found, copied and minimised in that many bytes."""
        return memory // (3 * (8 * self.bits.words + 12 * len(self.problem.types) + 20))

    def is_hopeless(self, most_states: int) -> bool:
        """Whether the automaton will very likely have more states than that.

        It will if the mixes of jobs inside are too many by themselves, or if the states would be
        after two more depths at half their present growth.
        """
        growth = (self.found - self.depth_end) / max(1, self.done - self.depth_start)
        ahead = (
            (self.found - self.done) * growth**2 / 2 if self.depth + 3 < self.problem.jobs else 0
        )
        inside = min(self.problem.model.max_jobs - 1, self.problem.jobs, 64)
        return max(len(self.problem.types) ** inside, ahead) > most_states

    def build(self, most_states: int) -> Automaton | None:
        """The automaton, or None if it has more states than that."""
        model, types = self.problem.model, self.problem.types
        while self.done < self.found:
            if self.done == self.depth_end:
                self.depth, self.depth_start, self.depth_end = self.depth + 1, self.done, self.found
            kinds = types if self.depth < self.problem.jobs else types[:0]
            for first, end in self.slices.over(self.done, self.depth_end):
                while first < end:
                    if self.found + len(kinds) >= len(self.keys):
                        if len(self.keys) >= most_states:
                            return None
                        self._make_room(min(2 * len(self.keys), most_states) + len(kinds))
                    first, self.found = _expand(
                        model.shop, model.start, self.scratch, self.fronts, kinds, self.bits,
                        self.keys, self.slots, self.table, first, end, self.found,
                    )  # fmt: skip
                    self.done = first
        self.table.drain[DEAD] = NEVER
        return Automaton._make(_with_rows(array, self.found) for array in self.table)

    def _make_room(self, states: int) -> None:
        self.keys = _with_rows(self.keys, states)
        self.table = Automaton._make(_with_rows(array, states) for array in self.table)
        self.slots = index_of(self.keys, self.found, 0)


def _with_rows(array: Any, rows: int) -> Any:
    """A copy that is cut, or filled up with zeros."""
    copy = np.zeros((rows, *array.shape[1:]), dtype=array.dtype)
    copy[: len(array)] = array[:rows]
    return copy


@kernel
def _expand(
    shop_memory: Ints,
    empty: Ints,
    scratch: Ints,
    fronts: Ints,
    types: Ints,
    bits: KeyFormat,
    keys: Ints,
    slots: Slots,
    table: Automaton,
    first: int,
    end: int,
    found: int,
) -> tuple[int, int]:
    """Fills in states until `end` or a full table. Returns the next state and the number found."""
    shop, parent, child = as_shop(shop_memory), as_state(scratch[0]), as_state(scratch[1])
    for number in range(first, end):
        if found + len(types) >= len(keys):
            return number, found
        copy_state(as_state(empty), parent)
        unpack(shop, keys[number], bits, parent)
        for kind in range(len(types)):
            copy_state(parent, child)
            if enter(shop, child, types[kind]):
                pack(shop, child, bits, keys[found], fronts)
                following = find_or_add(slots, keys, found, 0)
                found += following == found
                table.following[number, kind] = following
                table.ticks[number, kind] = child.now - parent.now
        began = parent.now  # not 0 where the key holds the clock
        table.drain[number] = NEVER if drain(shop, parent) == NEVER else parent.now - began
    return end, found
