"""Exact action values: the least final cost that each action still allows."""

from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache
from typing import Any

import gymnasium
import numpy as np
from numpy.typing import NDArray

from agents.agent import Agent, position_of
from agents.exact.automaton_search import prove_on_automaton
from agents.exact.bnb import BranchAndBound
from agents.exact.priced_search import PricedSearch
from agents.registry import as_settings
from agents.run import Run, Settings, Stop
from bounds.automaton.building import Builder
from bounds.automaton.every_node import EveryNode
from bounds.automaton.priced import Start
from bounds.registry import CLOSED_FORM, applicable
from fmsenv.compiler.records import Ints
from fmsenv.errors import InstanceError
from fmsenv.kernel.model import model_of
from fmsenv.shop.features import in_words
from fmsenv.shop.instance import Instance

_MOST_STATES = 500_000
_MOST_CELLS = 20_000_000  # 160 MB
_MOST_REMEMBERED = 2_000_000  # jobs, over all the prefixes and sequences kept

Prefix = tuple[int, ...]


def action_values(
    env: gymnasium.Env[Any, Any], time_limit: float | None = None
) -> NDArray[np.float64]:
    """For each action, the least final cost that can still be reached after it.

    Without due dates that is the makespan. On a shop with chance it raises InstanceError.

    It is inf for a type with no jobs left, and where every completion deadlocks. Every value is
    proved: past the time limit, in seconds, this raises TimeoutError, and keeps what it has proved.
    """
    instance, prefix = position_of(env)
    if chance := instance.features & {"variability", "breakdowns"}:
        raise InstanceError(
            f"action_values: no action has an exact value in a shop with {in_words(chance)}. "
            "For nominal play, make the environment from the same shop without those keys."
        )
    return _oracle_of(instance).values(prefix, time_limit)


class Oracle:
    """Action values for one instance. The automaton, prices and proofs carry over between calls."""

    def __init__(self, instance: Instance) -> None:
        self.instance, self.model = instance, model_of(instance)
        self.root: Prefix | None = None  # where the automaton begins
        self.start: Start | None = None
        self.every_node: EveryNode | None = None
        self.vectors: list[Ints] = []
        self.proved: dict[Prefix, tuple[int, Prefix]] = {}  # the cost, and a sequence with it

    def values(self, prefix: Sequence[int], time_limit: float | None = None) -> NDArray[np.float64]:
        prefix = tuple(map(int, prefix))
        values = np.full(len(self.model.counts), np.inf)
        run = self._run(prefix, as_settings(time_limit, 0, Settings().memory_limit, None))
        if run.problem.deadlocked:
            return values
        with suppress(Stop):
            if self.root is None or prefix[: len(self.root)] != self.root:
                self._prepare(run)
            node = self.start and self.start.after(prefix[len(self.root or ()) :])
            for job_type in run.problem.types.tolist():
                child = node and node.after([job_type])
                if child and self.every_node:
                    cost = child.ticks(self.every_node.to_go(child.problem.counts, child.state))
                else:
                    cost = self._search((*prefix, job_type), child, run)
                values[job_type] = self.model.cost(cost)
            return values
        raise TimeoutError(
            f"The action values were not proved within {time_limit} s. Raise time_limit, or use "
            "agents.solve for a sequence with a lower bound."
        )

    def _run(self, prefix: Prefix, settings: Settings) -> Run:
        return Run(self.instance, np.array(prefix, dtype=np.int64), "oracle", settings)

    def _prepare(self, run: Run) -> None:
        self.root, self.start, self.every_node, self.vectors = None, None, None, []
        problem = run.problem.pooled()
        builder = Builder(problem, run.check)
        most_states = min(_MOST_STATES, builder.states_in(run.memory))
        is_of_use = not (self.model.weights.any() or builder.is_hopeless(most_states))
        automaton = builder.build(most_states) if is_of_use else None
        self.start = automaton and Start.of(problem, automaton, run.check)
        if self.start and problem.mixes * len(self.start.scaled.automaton.drain) <= _MOST_CELLS:
            self.every_node = EveryNode(self.start.scaled.automaton, problem.counts, run.check)
        self.root = tuple(run.prefix.tolist())

    def _search(self, prefix: Prefix, node: Start | None, whole: Run) -> int:
        """The least cost after the prefix, in the time that the whole call has left."""
        if prefix in self.proved:
            return self.proved[prefix][0]
        at_least, sequence = self.proved.get(prefix[:-1], (0, ()))
        if sequence[: len(prefix)] != prefix:
            run = self._run(prefix, whole.settings._replace(time_limit=whole.seconds_left))
            run.prove(at_least)
            agent: Agent = BranchAndBound(applicable(CLOSED_FORM, self.model))
            if node and PricedSearch.fits(node, run.memory):
                agent = _FromNode(node, self.vectors)
            agent._carry_out(run)
            if run.interrupted:
                raise KeyboardInterrupt
            if run.lower < run.best:
                whole.check()
                raise MemoryError("The action values cannot be proved within 2,000 MB.")
            at_least = run.best
            sequence = prefix if run.jobs is None else (*prefix, *run.jobs.tolist())
        if len(self.proved) * len(sequence) > _MOST_REMEMBERED:
            self.proved.clear()
        self.proved[prefix] = at_least, sequence
        return at_least


class _FromNode(Agent):
    """The proofs on an automaton that is already built."""

    def __init__(self, node: Start, vectors: list[Ints]) -> None:
        self.node, self.vectors = node, vectors

    def search(self, run: Run) -> None:
        prove_on_automaton(run, self.node, self.vectors)


@lru_cache(maxsize=4)
def _oracle_of(instance: Instance) -> Oracle:
    return Oracle(instance)
