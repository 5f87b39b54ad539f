"""Action values along many episodes of one small shop, from a table of all its nodes."""

import math

import numpy as np

from bounds.automaton import ROOT, Automaton, Builder
from bounds.problem import Problem
from fmsenv.env.outlook import Reals
from fmsenv.env.rows import Floats
from fmsenv.kernel.jit import kernel
from fmsenv.kernel.layout import NEVER
from fmsenv.kernel.model import Model
from fmsenv.kernel.records import Ints

# Two players. The second takes, with the chance SLIP, a random type that need not deadlock. The
# optimum hangs on coincidences that no policy foresees, so its values make the better teacher.
EXACT, SLIPPING = PLAYERS = range(2)
SLIP = 0.5
_MOST_STATES = 12_000
_MOST_CELLS = 1_500_000


class Labels:
    """The expected time to go of each player, by remaining counts and state."""

    def __init__(self, model: Model, automaton: Automaton) -> None:
        self.model, self.automaton, sizes = model, automaton, model.counts + 1
        self.strides = np.cumprod(sizes) // sizes
        self.table = np.empty((sizes.prod(), len(automaton.drain), len(PLAYERS)), dtype=np.float32)
        self.table[0] = np.where(automaton.drain < NEVER, automaton.drain, np.inf)[:, None]
        _fill(automaton, sizes, self.strides, self.table, np.empty_like(sizes))

    @classmethod
    def of(cls, model: Model) -> "Labels | None":
        """None if the table would take longer than the shop is worth. Every type must have jobs."""
        most_states = min(_MOST_STATES, _MOST_CELLS // math.prod((model.counts + 1).tolist()))
        builder = Builder(Problem.after(model, np.empty(0, dtype=np.int64)), lambda: None)
        automaton = None if builder.is_hopeless(most_states // 8) else builder.build(most_states)
        return automaton and cls(model, automaton)

    @property
    def optimum(self) -> float:
        """In ticks. The table's floats are exact for times as short as the generator's."""
        return self.table.item(-1, ROOT, EXACT)

    def along(self, sequences: Ints) -> Reals:
        """The makespan in ticks by sequence, position, next type and player; inf if there is none.

        It means nothing for a type that has no jobs left at that position.
        """
        following, durations, _ = self.automaton
        states = np.full(sequences.shape, ROOT)
        for position in range(sequences.shape[1] - 1):
            states[:, position + 1] = following[states[:, position], sequences[:, position]]
        ticks, taken = durations[states, sequences], self.strides[sequences]
        now = ticks.cumsum(axis=1) - ticks
        mix = len(self.table) - 1 - (taken.cumsum(axis=1) - taken)
        to_go = self.table[(mix[..., None] - self.strides).clip(0), following[states]]
        return (now[..., None] + durations[states])[..., None] + to_go


@kernel
def _fill(automaton: Automaton, sizes: Ints, strides: Ints, table: Floats, kinds: Ints) -> None:
    for mix in range(1, len(table)):
        live = 0
        for kind in range(len(sizes)):
            kinds[live] = kind
            live += mix // strides[kind] % sizes[kind] > 0
        for state in range(table.shape[1]):
            exact = best = np.inf
            total, safe = 0.0, 0
            for number in range(live):
                taken = np.uint32(kinds[np.uint32(number)])  # unsigned: numba adds no wrap-around
                rest, after = np.uint32(mix - strides[taken]), automaton.following[state, taken]
                ticks, to_go = automaton.ticks[state, taken], table[rest, np.uint32(after)]
                if to_go[EXACT] < np.inf:
                    exact, value = min(exact, ticks + to_go[EXACT]), ticks + to_go[SLIPPING]
                    best, total, safe = min(best, value), total + value, safe + 1
            table[mix, state, EXACT] = exact
            table[mix, state, SLIPPING] = (1 - SLIP) * best + SLIP * total / max(safe, 1)
