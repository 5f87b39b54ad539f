"""Sequences for the branch and bound to beat, before it searches."""

import math

from agents.exact import budgets
from agents.heuristics.batches import offer_in_batches
from agents.heuristics.neh import Neh
from agents.heuristics.patterns import offer_patterns
from agents.heuristics.safe_orders import offer_safe_order
from agents.run import Run
from fmsenv.compiler.jit import working_time
from fmsenv.shop.sequences import in_lots, in_turn


def offer_plain_orders(run: Run, uses_heuristics: bool) -> None:
    """Offers the types in turn, and whole lots by due date.

    If both deadlock and heuristics may be used, it looks briefly for an order that does not.
    """
    problem, model = run.problem, run.model
    cost = run.offer(problem.types[in_turn(problem.counts)])
    if len(set(model.first_steps[problem.types].tolist())) == 1:  # there is no other sequence
        run.prove(cost)
    if model.features:
        run.offer(in_lots(run.instance, problem.left))
    run.check()
    if uses_heuristics and run.jobs is None:
        offer_safe_order(run, budgets.SAFE_PLAYS * problem.jobs)


def offer_quickly_built(run: Run) -> None:
    """Offers `neh`'s sequence for a short book, and short batches for a long one."""
    if run.problem.jobs <= budgets.ALWAYS_INSERTED:
        Neh().search(run)
    offer_in_batches(run, run.problem.pooled())
    run.check()


def offer_slowly_built(run: Run) -> None:
    """For a long book, offers repeated patterns, and `neh`'s sequence if there is time for it."""
    offer_patterns(run, run.problem.pooled())
    jobs, began = run.problem.jobs, working_time()
    if jobs > budgets.ALWAYS_INSERTED and run.jobs is not None:
        run.offer(run.jobs)
        # Inserting n jobs takes as long as playing n² / 6 whole sequences.
        if (working_time() - began) * jobs**2 / 6 < run.seconds_left / 2 < math.inf:
            Neh().search(run)
    run.check()
