"""Bounds that are too slow for every node, and so are computed once before the search."""

from agents.exact import budgets
from agents.exact.automaton_search import prove_on_automaton
from agents.exact.growing_automaton import GrowingAutomaton
from agents.run import Run
from bounds.at_node import closed_form_values
from bounds.automaton.undated import without_due_dates
from bounds.capacity.bound import capacity_bound
from fmsenv.kernel.layout import NEVER


def bound_by_capacity(run: Run) -> None:
    """Proves the bound `capacity`, in at most a tenth of the time left."""
    bound = capacity_bound(run.model, seconds=run.seconds_left / 10)
    _prove(run, bound.makespan, bound.lateness)


def bound_without_due_dates(run: Run) -> None:
    """Solves the same shop without its due dates, for a bound on the makespan and a sequence.

    It does so only where the automaton is small, and in at most half the time left.
    """
    if not run.model.weights.any():
        return
    settings = run.settings._replace(time_limit=run.seconds_left / 2)
    undated = Run(without_due_dates(run.instance), run.prefix, run.agent, settings)
    with undated.until_stopped():
        if start := GrowingAutomaton(undated).if_small():
            prove_on_automaton(undated, start, most_work=budgets.WORK_WITHOUT_DUE_DATES)
    run.nodes, run.interrupted = run.nodes + undated.nodes, undated.interrupted
    if undated.jobs is not None:
        run.offer(undated.jobs)
    ticks = undated.lower * (undated.model.tick // run.model.tick)  # due dates can make it finer
    _prove(run, min(ticks, NEVER), 0)


def _prove(run: Run, makespan: int, lateness: int) -> None:
    """The makespan and the lateness are bounded apart, so the best bound on each counts."""
    run.least_makespan = max(run.least_makespan, makespan)
    lateness = max(lateness, closed_form_values(run.problem, ())[1])
    run.prove(run.least_makespan * run.model.cost_scale + lateness)
    run.check()
