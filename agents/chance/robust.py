"""The agent `robust`."""

import numpy as np

from agents.chance.annealing import Annealing
from agents.chance.base import UnderChance, chance_model, nominal_run, starts_of, usual_plays
from agents.chance.scenarios import private
from agents.run import Run
from fmsenv.compiler.records import Ints
from fmsenv.compiler.slices import Slices
from fmsenv.kernel.layout import NEVER
from fmsenv.shop.fields import as_whole

_NOMINAL_SECONDS = 5  # at most, and at most a third of the time limit
_WORK, _PER_PAIR = 3_000_000, 2000
_STARTS = 3
_HEAT = 0.03
_CHECKED = 8  # times as many scenarios choose among the orders found


class Robust(UnderChance):
    """The fixed order with the best mean cost that it finds over sampled scenarios.

    It anneals from the nominal optimum, a few times, each on scenarios of its own. More scenarios,
    which none of those has seen, then choose among the orders found and the nominal one.

    Args:
        scenarios: how many each annealing samples.
        plays: the budget; by default at most three million over the number of jobs.
    """

    def __init__(self, scenarios: int = 400, plays: int | None = None) -> None:
        self.scenarios = as_whole(scenarios, "scenarios", 1, 100_000)
        self.plays = None if plays is None else as_whole(plays, "plays", 1, 10**15)

    def search_under_chance(self, run: Run) -> None:
        nominal = nominal_run(run, "bnb", min(_NOMINAL_SECONDS, run.settings.time_limit / 3))
        run.prove(nominal.lower)
        if nominal.jobs is None:
            return
        plays = self.plays or usual_plays(_WORK, _PER_PAIR, run.problem.jobs)
        fitting = run.memory // ((_CHECKED + 1) * 2 * chance_model(run).start.nbytes)
        sampled = max(1, min(self.scenarios, plays // 100, fitting))
        chosen = nominal.jobs
        with run.until_stopped():
            unseen = starts_of(run, private(run.rng, _CHECKED * sampled))
            least = _score(run, unseen, chosen)
            for _ in range(_STARTS):
                futures = starts_of(run, private(run.rng, sampled))
                if len(futures) == 0:
                    continue
                annealing = Annealing(chance_model(run), futures, chosen)
                found = annealing.cool(plays // _STARTS, _HEAT, run.rng, run.check)
                run.nodes += plays // _STARTS
                if (score := _score(run, unseen, found)) < least:
                    chosen, least = found, score
        if run.offer(chosen) == NEVER:  # a result speaks of nominal play
            run.offer(nominal.jobs)


def _score(run: Run, futures: Ints, jobs: Ints) -> tuple[int, float]:
    """In how many of the futures the order deadlocks, and the sum of its other costs."""
    model, costs = chance_model(run), np.empty(len(futures), dtype=np.int64)
    for first, end in Slices(run.check, first=8).over(0, len(futures)):
        costs[first:end] = model.costs(jobs[None], futures[first:end])[0]
    return int((costs == NEVER).sum()), float(costs[costs < NEVER].sum(dtype=float))
