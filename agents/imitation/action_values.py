"""Action values along many episodes of one small shop, from a table of all its nodes."""

import math

import numpy as np

from bounds.automaton.building import ROOT, Automaton, Builder
from bounds.automaton.every_node import EveryNode
from bounds.automaton.priced import NO_WALK
from bounds.problem import Problem
from fmsenv.env.work_and_leads import Reals
from fmsenv.kernel.model import Model
from fmsenv.kernel.records import Ints

# Two players. The second takes, with the chance SLIP, a random type that need not deadlock. The
# optimum hangs on coincidences that no policy foresees, so its values make the better teacher.
EXACT, SLIPPING = PLAYERS = range(2)
SLIP = 0.5
_MOST_STATES = 12_000
_MOST_CELLS = 1_500_000


class ActionValues:
    """The expected time to go of each player, by remaining counts and state."""

    def __init__(self, model: Model, automaton: Automaton) -> None:
        self.model, self.automaton = model, automaton
        tables = [EveryNode(automaton, model.counts, lambda: None, slip) for slip in (0, SLIP)]
        self.strides = tables[0].strides
        self.table = np.stack([each.table for each in tables], axis=-1, dtype=np.float32)
        self.table[self.table >= NO_WALK] = np.inf

    @classmethod
    def of(cls, model: Model) -> "ActionValues | None":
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
