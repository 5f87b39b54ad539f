"""What the agents for chance share."""

import math
from abc import abstractmethod

from numpy.typing import ArrayLike

from agents.agent import Agent
from agents.registry import make
from agents.run import Run
from fmsenv.compiler.records import Ints
from fmsenv.kernel.model import Model, model_of
from fmsenv.kernel.play import play_prefix
from fmsenv.shop.sequences import in_lots, in_turn

_MOST_INSERTED = 300  # jobs: the work of `neh` grows with their cube


class UnderChance(Agent):
    """An agent for shops with chance. On a shop without any, it is `bnb`."""

    minimises_nominal_cost = False

    def search(self, run: Run) -> None:
        if run.instance.has_chance:
            self.search_under_chance(run)
        else:
            make("bnb")._carry_out(run)

    @abstractmethod
    def search_under_chance(self, run: Run) -> None:
        """Offers one completion alone, since a run keeps the one that is nominally best."""


def usual_plays(work: int, per_pair: int, jobs: int) -> int:
    """A default budget of plays: `work` jobs in all, but at most `per_pair` for each two jobs."""
    return max(1, min(work // jobs, per_pair * jobs**2))


def nominal_run(run: Run, agent: str, seconds: float = math.inf) -> Run:
    """Another agent's search of the run's problem, for at most that long."""
    limits = run.settings._replace(time_limit=min(seconds, run.seconds_left))
    other = Run(run.instance, run.prefix, agent, limits)
    make(agent)._carry_out(other)
    run.nodes, run.interrupted = run.nodes + other.nodes, run.interrupted or other.interrupted
    return other


def first_order(run: Run) -> Ints:
    """A fair order of the run's jobs that does not depend on the clock, short of a time limit."""
    found = nominal_run(run, "neh").jobs if run.problem.jobs <= _MOST_INSERTED else None
    types, counts = run.problem.types, run.problem.counts
    if found is None and run.model.weights.any():
        return in_lots(run.instance, run.problem.left)
    return types[in_turn(counts)] if found is None else found


def chance_model(run: Run) -> Model:
    """The model that plays scenarios. The run's own is nominal, and has another tick."""
    return model_of(run.instance, chance=True)


def starts_of(run: Run, scenarios: ArrayLike) -> Ints:
    """The run's decision point in each scenario. One where the prefix deadlocks is left out."""
    model = chance_model(run)
    states = model.starts(scenarios)
    return states[[play_prefix(model.shop, s, run.prefix) == len(run.prefix) for s in states]]
