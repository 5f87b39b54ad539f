"""What a heuristic does when its sequence deadlocks."""

from agents.exact.layers.guide import SAFE_GUIDE
from agents.exact.layers.shop_space import ShopSpace
from agents.exact.layers.widening import Widening
from agents.heuristics.safe_orders import offer_nearest_safe, offer_safe_order
from agents.run import Run
from fmsenv.compiler.records import Ints
from fmsenv.kernel.layout import NEVER

_PLAYS_PER_JOB = 20_000
_MOST_PLAYS = 10_000_000
_WIDEST = 4096


def offer_or_rescue(run: Run, jobs: Ints) -> None:
    """Offers the jobs in that order or, if it deadlocks, the first safe order that it finds."""
    run.nodes += 1
    if run.offer(jobs) < NEVER or offer_nearest_safe(run, jobs):
        return
    offer_safe_order(run, min(_PLAYS_PER_JOB * len(jobs), _MOST_PLAYS))
    if run.jobs is None:
        space = ShopSpace(run, run.problem.pooled())
        space.guide = SAFE_GUIDE
        beam = Widening(run, space, widest=_WIDEST)
        while beam.step() and run.jobs is None:
            pass
