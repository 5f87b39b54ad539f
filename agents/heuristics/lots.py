"""A quick first sequence for a long order book, from short lots with the book's own mix."""

import numpy as np

from agents.exact.layers.passes import descend
from agents.exact.layers.shop_space import ShopSpace
from agents.run import Run
from bounds.problem import Problem
from fmsenv.compiler.records import Ints
from fmsenv.kernel.keys import key_of
from fmsenv.kernel.layout import NEVER
from fmsenv.kernel.play import play_prefix
from fmsenv.shop.sequences import in_turn

_LOT = 40  # jobs
_LEAST_LOTS = 5
_WIDTH = 16
_MOST_SEARCHES = 24  # after that a lot takes the order found for its mix, whatever the state


def offer_in_lots(run: Run, problem: Problem) -> None:
    """Orders each lot by a narrow pass from where the last one left the shop.

    The shop soon comes back to a state that it has been in, so few lots need a search.
    """
    lots = problem.jobs // _LOT
    if lots < _LEAST_LOTS or run.model.max_jobs > _LOT:  # a lot must outlast the jobs inside
        return
    kinds = np.repeat(np.arange(len(problem.types)), problem.counts)
    state, done = problem.state.copy(), []
    orders: dict[bytes, dict[bytes, Ints]] = {}  # by mix, then by state
    searches = 0
    with run.until_stopped():
        for lot in range(lots):
            run.check()
            mix = kinds[lot::lots]
            known = orders.setdefault(mix.tobytes(), {})
            key = key_of(run.model, state).tobytes()
            jobs = known.get(key)
            if jobs is None and known and searches >= _MOST_SEARCHES:
                jobs = next(reversed(known.values()))
            elif jobs is None:
                jobs = _order(run, problem, state, mix)
                searches += 1
                if jobs is None:
                    break
                known[key] = jobs
            done.append(jobs)
            if play_prefix(run.model.shop, state, jobs) < len(jobs):
                break
    left = np.bincount(kinds[np.arange(len(kinds)) % lots >= len(done)])  # if it was cut short
    run.offer(run.problem.unpooled(np.concatenate([*done, problem.types[in_turn(left)]])))


def _order(run: Run, problem: Problem, state: Ints, mix: Ints) -> Ints | None:
    kinds, counts = np.unique(mix, return_counts=True)
    space = ShopSpace(run, Problem(run.model, state, problem.types[kinds], counts), bounds=())
    width = space.fitting(_WIDTH, run.memory)
    return descend(run, space, width, NEVER, prove=lambda ticks: None).jobs
