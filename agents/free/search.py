"""The search for free trips, which chooses its methods from the shop's size and features."""

import math

from agents.free.agent import FreeAgent
from agents.free.exact import cp_sat, layered
from agents.free.local.rounds import Rounds
from agents.free.run import FreeRun
from agents.free.start import from_rules, tidy
from agents.free.timetable import Visit
from agents.lots.search import LotSearch, suits_lots
from fmsenv.compiler.records import records

# Shares of the time that is left.
_RULES, _LAYERED, _BEFORE_PASS_SHARE, _BEFORE_CP_SAT = 0.25, 0.85, 0.2, 0.5
_RULES_SECONDS = 15  # without a time limit
# Moves of the annealing, for each trip squared; before a pass, also for the root of its width.
_MOVES, _BEFORE_PASS = 5_000, 6
_MOST_MOVES = 30_000_000


class FreeSearch(FreeAgent):
    """The agent `bnb` with free trips."""

    def search_free(self, run: FreeRun) -> None:
        if suits_lots(run.instance, run.free.no_return):
            LotSearch(run).from_nothing(1)
        if run.schedule is None:
            self.search_trips(run)

    def search_trips(self, run: FreeRun) -> None:
        """The rules, and then the searches that move single trips or prove the optimum."""
        if not len(run.free.needs):  # every job is complete at its release
            run.offer_timetable(records(Visit, 0))
            return run.prove(run.best)
        try:
            _construct(run)
            _improve_and_prove(run)
        finally:
            if run.timetable is not None and run.schedule is None:
                tidy(run, run.timetable, run.timetable["load"])


def _construct(run: FreeRun) -> None:
    """Offers whole schedules, from which the searches over single trips go on."""
    from_rules(run, _RULES * run.seconds_left if run.seconds_left < math.inf else _RULES_SECONDS)


def _improve_and_prove(run: FreeRun) -> None:
    limited, rounds = run.seconds_left < math.inf, Rounds(run)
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
