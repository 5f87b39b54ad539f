"""The search for free trips, which chooses its methods from the shop's size and features."""

import math
from functools import partial

from agents.free.agent import FreeAgent
from agents.free.exact import cp_sat, layered
from agents.free.local.rounds import Rounds
from agents.free.no_limits import race
from agents.free.run import FreeRun
from agents.free.start import from_rules, tidy
from agents.free.timetable import Visit
from agents.lots.search import LotSearch, share_for_lots
from agents.threads import in_parallel
from fmsenv.compiler.records import records

# Shares of the time limit for the rules, and for the others of the time that is left.
_RULES, _LAYERED, _BEFORE_PASS_SHARE = 0.25, 0.85, 0.2
_BEFORE_CP_SAT, _BEFORE_LARGE_CP_SAT = 0.5, 0.9
_FIRST_PROOFS, _BETWEEN_PROOFS_SHARE = 0.15, 0.35  # most small shops need only the first try
_LARGE_FOR_CP_SAT = 50  # trips, from which it seldom finds a proof
_RULES_SECONDS = 15  # without a time limit
_BRIEF_RULES_SECONDS = 0.2  # before the race, which does not build on them
# Moves of the local search, for each trip squared; before a pass, also for the root of its width.
_MOVES, _BEFORE_PASS, _BEFORE_LARGE = 5_000, 6, 20_000
_BEFORE_BOTH, _BETWEEN_PROOFS = 1_000, 15_000
_MOST_MOVES = 30_000_000  # without a time limit
_NARROW = 2**15  # nodes of a layer, where CP-SAT is waiting for the thread


class FreeSearch(FreeAgent):
    """The agent `bnb` with free trips."""

    def search_free(self, run: FreeRun) -> None:
        if share := share_for_lots(run.instance, run.free.no_return):
            LotSearch(run).from_nothing(share)
        if share < 1 or run.schedule is None:
            self.search_trips(run)

    def search_trips(self, run: FreeRun) -> None:
        """The rules, and then the searches that move single trips or prove the optimum."""
        if not len(run.free.needs):  # every job is complete at its release
            run.offer_timetable(records(Visit, 0))
            return run.prove(run.best)
        try:
            from_rules(run, _seconds_for_rules(run))
            _improve_and_prove(run)
        finally:
            if run.timetable is not None and run.schedule is None:
                tidy(run, run.timetable, run.timetable["load"])


def _suits_race(run: FreeRun) -> bool:
    """Shops as small as Bilge and Ulusoy's are left to the annealing of trips."""
    return race.applies(run.free) and not (layered.applies(run) and layered.is_quickest(run))


def _seconds_for_rules(run: FreeRun) -> float:
    if run.seconds_left == math.inf:
        return _RULES_SECONDS
    most = _BRIEF_RULES_SECONDS if _suits_race(run) else math.inf
    return min(_RULES * run.settings.time_limit, most)


def _improve_and_prove(run: FreeRun) -> None:
    """Local search, in turn with whichever exact searches take the shop."""
    run.check()
    local = race.Race(run) if _suits_race(run) else Rounds(run)
    trips, obstacle = len(run.free.needs), cp_sat.obstacle(run)

    def improve(moves: float, share: float) -> None:
        most = _MOST_MOVES if run.seconds_left == math.inf else math.inf
        local.improve(min(moves * trips**2, most), share * run.seconds_left)

    def before_pass(width: int) -> None:
        improve(min(_BEFORE_PASS * math.sqrt(width), _MOVES), _BEFORE_PASS_SHARE)

    try:
        if layered.applies(run) and not obstacle and not layered.is_quickest(run):
            improve(_BEFORE_BOTH, _BEFORE_CP_SAT)
            with run.share(_FIRST_PROOFS):
                _prove_both_ways(run)
            improve(_BETWEEN_PROOFS, _BETWEEN_PROOFS_SHARE)
            return _prove_both_ways(run)
        if layered.applies(run):
            with run.share(_LAYERED):
                layered.search(run, before_pass)
        if obstacle:
            improve(_MOVES if run.seconds_left == math.inf else math.inf, 1)
        elif trips < _LARGE_FOR_CP_SAT:
            improve(_MOVES, _BEFORE_CP_SAT)
            cp_sat.search(run)
        else:
            improve(_BEFORE_LARGE, _BEFORE_LARGE_CP_SAT)
            cp_sat.search(run)
    finally:
        if obstacle and run.lower < run.best:
            run.notes.append(f"CP-SAT was not used: {obstacle}.")


def _prove_both_ways(run: FreeRun) -> None:
    """The layered search and CP-SAT, where either may be the quicker by far."""
    others = run.settings.threads - 1
    if others:
        searches = partial(layered.search, run), partial(cp_sat.search, run, others)
        in_parallel(run, lambda part: searches[part](), len(searches))
    else:
        layered.search(run, widest=_NARROW)
        run.check()
        cp_sat.search(run)
