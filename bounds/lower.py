"""Every true bound at a prefix, on the cost as users see it."""

import math

from bounds.at_node import closed_form_values
from bounds.automaton.building import Builder
from bounds.automaton.priced import PricedTable, Start
from bounds.automaton.prices import Pricer
from bounds.automaton.undated import without_due_dates
from bounds.capacity.bound import capacity_bound
from bounds.problem import Problem
from bounds.registry import CLOSED_FORM, PAPER, applicable
from fmsenv.compiler.records import view
from fmsenv.formats.loading import Source, load
from fmsenv.kernel.layout import NOT_CHOSEN, State
from fmsenv.kernel.model import model_of
from fmsenv.kernel.play import play_prefix
from fmsenv.shop.instance import Instance
from fmsenv.shop.sequences import Jobs, as_prefix

_MOST_WORK = 400_000  # transitions and key words of the automaton: a fraction of a second
_MOST_KINDS = 32
_CAPACITY_SECONDS = 5
_MOST_WALK_WORK = 20_000_000


def lower_bounds(instance: Source, prefix: Jobs = ()) -> dict[str, float]:
    """Every bound that holds for the shop: no sequence that begins with the prefix costs less.

    The prefix is a list of job type names or indices, and may be empty or complete. `capacity`
    is the same for every prefix, and `priced` is there when the shop's automaton is small. A bound
    is infinite where it sees a deadlock.
    """
    instance = load(instance)
    model, jobs = model_of(instance), as_prefix(instance, prefix)
    problem = Problem.after(model, jobs)
    values, lateness, _ = closed_form_values(problem, CLOSED_FORM)
    if problem.deadlocked:
        # The paper's bounds look no further than the last job's entry.
        entered = play_prefix(model.shop, model.start.copy(), jobs) == len(jobs) - 1
        entered &= view(State, problem.state)["chosen"][0] == NOT_CHOSEN
        return {
            name: model.cost(cost) if entered and name in PAPER else math.inf
            for name, cost in values.items()
        }
    values["capacity"] = capacity_bound(model, seconds=_CAPACITY_SECONDS).cost
    undated = model_of(without_due_dates(instance))
    if (ticks := priced_bound(Problem.after(undated, jobs).pooled())) is not None:
        # Due dates can make the tick finer.
        values["priced"] = ticks * (undated.tick // model.tick) * model.cost_scale + lateness
    return {n: model.cost(c) if c <= model.max_cost else math.inf for n, c in values.items()}


def empty_travel(instance: Instance, prefix: Jobs) -> float | None:
    """The estimate `tv`, which is not a bound; None where it does not apply."""
    model = model_of(instance)
    if not applicable(["tv"], model):
        return None
    return closed_form_values(Problem.after(model, as_prefix(instance, prefix)), ())[
        2
    ] * model.time(1)


def priced_bound(problem: Problem) -> int | None:
    """The priced bound in ticks, with prices tuned at this node; None for a large automaton."""
    if problem.jobs == 0:
        return int(problem.model.makespans(problem.types[None], problem.state)[0])
    if len(problem.types) > _MOST_KINDS:
        return None
    builder = Builder(problem, _never_stop)
    most_states = _MOST_WORK // (len(problem.types) + builder.bits.words)
    automaton = None if builder.is_hopeless(most_states) else builder.build(most_states)
    start = automaton and Start.of(problem, automaton, _never_stop)
    if not start or problem.jobs * start.scaled.automaton.ticks.size > 50 * _MOST_WALK_WORK:
        return None
    walk = min(problem.jobs, _MOST_WALK_WORK // start.scaled.automaton.ticks.size)
    pricer = Pricer(start.scaled, start.state, walk, _never_stop)
    prices = pricer.tune(problem.counts)[None]
    return start.bound(PricedTable(start.scaled, prices, problem.jobs, 0, _never_stop))


def _never_stop() -> None:
    pass
