"""With due dates: the same shop without them bounds the makespan, and offers its best sequence."""

from agents.exact import budgets
from agents.exact.automaton_search import prove_on_automaton
from agents.exact.growing_automaton import GrowingAutomaton
from agents.run import Run
from bounds.at_node import values_at
from bounds.automaton.undated import without_due_dates
from fmsenv.kernel.layout import NEVER


def bound_the_makespan(run: Run) -> None:
    """Only where the automaton is small, and in at most half the time."""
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
    run.least_makespan = min(ticks, NEVER)
    run.prove(ticks * run.model.cost_scale + values_at(run.problem, ())[1])
    run.check()
