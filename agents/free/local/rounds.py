"""Coolings of growing length, so that a short search ends well and a long one is not wasted."""

from agents.free.local.annealing import Cooling, anneal
from agents.free.local.lists import TripList, list_from, one_by_one, played
from agents.free.run import FreeRun
from agents.free.timetable import cost_of, sent_times
from agents.threads import in_parallel
from fmsenv.compiler.jit import working_time

_FIRST_MOVES, _GROWTH = 300, 4  # the former for each trip
_HOT, _COLD, _SHORT = 0.3, 0.1, 40  # in typical steps, for a list of up to so many trips
_LEAST_HEAT, _LATE_SHARE = 0.18, 0.25


class Rounds:
    """In each round every thread cools once, from the best list so far."""

    def __init__(
        self,
        run: FreeRun,
    ) -> None:
        self.run, self.best = run, _first_list(run)
        self.moves = _FIRST_MOVES * len(run.free.needs)

    def improve(self, moves: float, seconds: float) -> None:
        """Until a thread has made that many moves, or the seconds are over."""
        end, last = working_time() + seconds, 0.0
        while moves >= 1 and (left := end - (began := working_time())) > 0:
            size = moves if 2 * self.moves > moves else self.moves
            self._round(moves if 2 * _GROWTH * last > left else size, left)
            moves, last, self.moves = moves - size, working_time() - began, _GROWTH * self.moves

    def _round(self, moves: float, seconds: float) -> None:
        run, threads = self.run, self.run.settings.threads
        cooling = Cooling(*self._heat(), moves, seconds)
        seeds, found = run.rng.integers(2**63, size=threads), [self.best] * threads

        def work(thread: int) -> None:
            found[thread] = anneal(run, self.best, cooling, int(seeds[thread]))

        in_parallel(run, work, threads)
        self.best = min(found, key=lambda own: cost_of(run.free, played(run.free, own)))

    def _heat(self) -> tuple[float, float]:
        """The first and last temperature, in units of cost.

        A long list is many short ones in a row, which must all be cold at once. A delay costs more
        where it also makes jobs late.
        """
        problem, model = self.run.free, self.run.model
        completions = played(problem, self.best)["ready"][problem.lasts]
        late = model.weights[problem.types] @ (completions > model.dues[problem.types])
        unit = problem.typical_step * (model.cost_scale + _LATE_SHARE * float(late))
        shortness = min(1.0, max(_LEAST_HEAT, (_SHORT / len(problem.needs)) ** 0.6))
        return _HOT * shortness * unit, _COLD * shortness**1.25 * unit


def _first_list(run: FreeRun) -> TripList:
    """The cheapest of the lists that copy the run's best timetable, or else a job at a time."""
    problem, best = run.free, run.timetable
    lists = [one_by_one(problem)]
    lists += [
        list_from(problem, best, times, False)
        for times in (sent_times(problem, best), best["load"])
    ]
    timetables = [
        (timetable, own) for own in lists if (timetable := played(problem, own)) is not None
    ]
    timetable, start = min(timetables, key=lambda pair: cost_of(problem, pair[0]))
    run.offer_timetable(timetable)
    return start
