"""The search for free trips: the rules, then annealing, then the searches that prove."""

import dataclasses
import math

from agents.free.bounds import lower_bound
from agents.free.exact import cp_sat, layered
from agents.free.local.rounds import Rounds
from agents.free.plan import as_schedule
from agents.free.run import FreeRun
from agents.free.start import from_rules, tidy
from agents.result import Result
from agents.run import Progress, Settings
from fmsenv.errors import InstanceError
from fmsenv.shop.instance import Instance

# Shares of the time that is left.
_RULES, _LAYERED, _BEFORE_PASS_SHARE, _BEFORE_CP_SAT = 0.25, 0.85, 0.2, 0.5
_RULES_SECONDS = 15  # without a time limit
# Moves of the annealing, for each trip squared; before a pass, also for the root of its width.
_MOVES, _BEFORE_PASS = 5_000, 6
_MOST_MOVES = 30_000_000


def solve_free(
    instance: Instance, no_return: bool, settings: Settings, progress: Progress | None
) -> Result:
    if instance.outages:
        raise InstanceError(
            "outages: a shop with outages cannot be scheduled with free trips. Solve it under a "
            "rule, or leave the outages out (for tables, --ignore outages)."
        )
    run = FreeRun(instance, no_return, settings, progress)
    with run.until_stopped():
        _search(run)
    if run.plan is None:
        raise KeyboardInterrupt
    tidy(run, run.plan, run.plan["load"])
    if run.rules_cost is not None and run.rules_cost < run.best:
        run.rules_cost = None
        run.notes.append(
            "The rules are not compared: their last operations end sooner, but in this layout "
            "that rests on the trips to the exit."
        )
    schedule = as_schedule(run.free, run.plan)
    return dataclasses.replace(run.result(), schedule=schedule)


def _search(run: FreeRun) -> None:
    run.prove(lower_bound(run.free))
    limited = run.seconds_left < math.inf
    rounds = Rounds(run, from_rules(run, _RULES * run.seconds_left if limited else _RULES_SECONDS))
    size, obstacle = len(run.free.needs) ** 2, cp_sat.obstacle(run)

    def anneal(moves: float, share: float) -> None:
        rounds.anneal(moves, share * run.seconds_left)

    def before_pass(width: int) -> None:
        anneal(min(_BEFORE_PASS * size * math.sqrt(width), _MOVES * size), _BEFORE_PASS_SHARE)

    try:
        if layered.applies(run):
            with run.share(_LAYERED):
                layered.search(run, before_pass)
        if obstacle is None:
            anneal(min(_MOVES * size, _MOST_MOVES), _BEFORE_CP_SAT)
            cp_sat.search(run)
        else:
            anneal(math.inf if limited else min(_MOVES * size, _MOST_MOVES), 1)
    finally:
        if obstacle and run.lower < run.best:
            run.notes.append(f"CP-SAT was not used: {obstacle}.")
