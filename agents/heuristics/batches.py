"""A quick first sequence for a long order book, from short batches with the book's own mix."""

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

_BATCH = 40  # jobs
_LEAST_BATCHES = 5
_WIDTH = 16
_MOST_SEARCHES = 24  # later batches take the order found for their mix, whatever the state


def offer_in_batches(run: Run, problem: Problem) -> None:
    """Orders each batch by a narrow pass from where the last one left the shop.

    The shop soon comes back to a state that it has been in, so few batches need a search.
    """
    batches = problem.jobs // _BATCH
    if batches < _LEAST_BATCHES or run.model.max_jobs > _BATCH:
        return  # a batch must outlast the jobs inside
    if "setups" in run.model.features and len(problem.types) > _BATCH / 2:
        return  # nearly every job would need a set-up
    kinds = np.repeat(np.arange(len(problem.types)), problem.counts)
    state, done = problem.state.copy(), []
    orders: dict[bytes, dict[bytes, Ints]] = {}  # by mix, then by state
    searches = 0
    with run.until_stopped():
        for batch in range(batches):
            run.check()
            mix = kinds[batch::batches]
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
    left = np.bincount(kinds[np.arange(len(kinds)) % batches >= len(done)])  # if it was cut short
    run.offer(run.problem.unpooled(np.concatenate([*done, problem.types[in_turn(left)]])))


def _order(run: Run, problem: Problem, state: Ints, mix: Ints) -> Ints | None:
    kinds, counts = np.unique(mix, return_counts=True)
    space = ShopSpace(run, Problem(run.model, state, problem.types[kinds], counts), bounds=())
    width = space.fitting(_WIDTH, run.memory)
    return descend(run, space, width, NEVER, prove=lambda ticks: None).jobs
