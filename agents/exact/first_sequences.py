"""Sequences for the branch and bound to beat, before it searches."""

import math

import numpy as np

from agents.exact import budgets
from agents.heuristics.lots import offer_in_lots
from agents.heuristics.neh import Neh
from agents.heuristics.safe_orders import offer_safe_order
from agents.run import Run
from fmsenv.kernel.jit import working_time
from fmsenv.sequences import in_turn


def offer_plain_orders(run: Run, finds: bool) -> None:
    """The types in turn and whole lots by due date; if it `finds` and must, also a safe order."""
    problem, model = run.problem, run.model
    cost = run.offer(problem.types[in_turn(problem.counts)])
    if len(set(model.first_steps[problem.types].tolist())) == 1:  # there is no other sequence
        run.prove(cost)
    if model.features:
        order = np.lexsort((model.releases[problem.types], model.dues[problem.types]))
        run.offer(np.repeat(problem.types[order], problem.counts[order]))
    run.check()
    if finds and run.jobs is None:
        offer_safe_order(run, budgets.SAFE_PLAYS * problem.jobs)


def offer_built_sequences(run: Run) -> None:
    """Short lots for a long book, and `neh`'s sequence if there is time for it."""
    offer_in_lots(run, run.problem.pooled())
    if run.problem.jobs <= budgets.ALWAYS_INSERTED or _insertion_fits(run):
        Neh().search(run)
    run.check()


def _insertion_fits(run: Run) -> bool:
    """Inserting n jobs takes as long as playing n² / 6 whole sequences."""
    if run.jobs is None or math.isinf(run.seconds_left):
        return False
    began = working_time()
    run.offer(run.jobs)
    return (working_time() - began) * run.problem.jobs**2 / 6 < run.seconds_left
