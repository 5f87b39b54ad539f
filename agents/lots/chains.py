"""The annealing chains of one window, one for each thread."""

import math
from collections.abc import Callable

import numpy as np

from agents.lots.annealing import Chain, Goal, anneal, anneal_roughly, play_as_it_is
from agents.lots.changes import Price
from agents.lots.checkpoints import BEST, CURRENT, Checkpoints
from agents.lots.rough import bookings_words
from agents.lots.windows import Window
from agents.run import Run
from agents.threads import in_parallel
from fmsenv.compiler.jit import working_time
from fmsenv.compiler.records import view
from fmsenv.compiler.slices import Slices
from fmsenv.kernel.layout import NEVER
from fmsenv.kernel.lists.layout import Lists
from fmsenv.kernel.lists.memory import (
    TickLot,
    for_lists,
    lists_memory,
    lots_of,
    most_steps,
    table_memory,
)
from fmsenv.kernel.model import lateness_of, now_of

_MOST_CHECKPOINTS = 48
_SPLITS = 60  # the room in a table for the lots that moves make
_ROUND_SECONDS = 0.1  # after which all chains go on from the best one
# The first and the last temperature, as shares of the cost.
_ROUGH_HEAT, _PLAYED_HEAT = (0.02, 0.002), (0.012, 0.0007)
_TIDINESS = 0.02  # the makespan that is given up to save one tick of set-up
_WAITING_JOBS = 2  # of later windows, whose lateness a longer makespan of this one is taken to add


class Chains:
    """Anneals a window's lots. After each short round, every thread goes on from the best chain."""

    def __init__(self, run: Run, window: Window, price: Price) -> None:
        self._run, self._window, model = run, window, window.model
        whole, frozen = window.play(), window.frozen_until
        now = window.play(frozen)
        under_way = np.flatnonzero(whole.opened < frozen)
        closed = np.flatnonzero(whole.opened >= frozen)
        self._can_move = len(closed) > 0
        heaviest = max((int(model.weights[lot.job_type]) for lot in window.later), default=0)
        makespan_weight = model.cost_scale + _WAITING_JOBS * heaviest
        self._goal = Goal(
            start=now.state,
            outside=now.outside,
            fixed=int(closed.min(initial=len(window.lots))),
            frozen_until=frozen,
            makespan_weight=makespan_weight,
            past_cost=float(frozen * makespan_weight + lateness_of(now.state)),
            price=price,
            tidiness=_TIDINESS * model.cost_scale,
        )
        self._rough_goal = self._goal._replace(fixed=int(under_way.max(initial=-1)) + 1)
        span = now_of(whole.state) - frozen
        self._chains = [self._new_chain(span) for _ in range(run.settings.threads)]
        self._slices = [Slices(run.check) for _ in self._chains]

    @property
    def best(self) -> list[TickLot]:
        """The window's lots in the best table that any chain has played."""
        chain = min(self._chains, key=lambda chain: chain.values[BEST])
        return lots_of(self._window.model, chain.tables[BEST])

    @property
    def plays(self) -> int:
        """How many trials have been played."""
        return int(sum(chain.trials[0] for chain in self._chains))

    def anneal_roughly(self, seconds: float) -> None:
        """Anneals on the rough estimate, and leaves the chains at the table that played best."""
        shop = self._window.model.shop

        def work(chain: Chain, sweeps: int, progress: float) -> None:
            anneal_roughly(shop, self._rough_goal, chain, sweeps, _between(_ROUGH_HEAT, progress))
            if progress > 0.5:
                play_as_it_is(shop, self._goal, chain)

        self._rounds(work, seconds, seconds)
        for chain in self._chains:
            chain.tables[:] = chain.tables[BEST]
            play_as_it_is(shop, self._goal, chain)
        self._join()
        self._slices = [Slices(self._run.check) for _ in self._chains]

    def anneal(self, seconds: float, after_round: Callable[[], None], heat: float = 1) -> None:
        """Anneals on the played cost. `heat` scales the usual temperatures."""
        shop = self._window.model.shop

        def work(chain: Chain, moves: int, progress: float) -> None:
            temperature = heat * _between(_PLAYED_HEAT, progress)
            anneal(shop, self._goal, chain, moves, temperature, progress)

        def finish_round() -> None:
            self._join()
            after_round()

        self._rounds(work, seconds, _ROUND_SECONDS, finish_round)

    def _rounds(
        self,
        work: Callable[[Chain, int, float], None],
        seconds: float,
        round_seconds: float,
        after_round: Callable[[], None] = lambda: None,
    ) -> None:
        """Calls `work(chain, amount, progress)` for every chain, in slices, for that long."""
        began = working_time()

        def one_round(part: int) -> None:
            for size in self._slices[part]:
                if working_time() >= round_ends:
                    return
                work(self._chains[part], size, (working_time() - began) / seconds)

        while self._can_move and working_time() < began + seconds:
            round_ends = min(working_time() + round_seconds, began + seconds)
            in_parallel(self._run, one_round, len(self._chains))
            after_round()

    def _join(self) -> None:
        """Every chain takes over the current table, and its play, of the one that stands lowest."""
        leader = min(self._chains, key=lambda chain: chain.values[CURRENT])
        for chain in self._chains:
            if chain.values[CURRENT] > leader.values[CURRENT]:
                chain.tables[:BEST] = leader.tables[:BEST]
                chain.values[CURRENT] = leader.values[CURRENT]
                for name in "states", "progress", "lateness", "counts", "signatures":
                    getattr(chain.plays, name)[CURRENT] = getattr(leader.plays, name)[CURRENT]
                chain.plays.opened[:] = leader.plays.opened

    def _new_chain(self, span: int) -> Chain:
        """A chain at the window's lots, whose play from the frozen time on lasts about `span`."""
        window, model, settings = self._window, self._window.model, self._run.settings
        capacity = len(window.lots) + _SPLITS
        state = for_lists(model.start.copy(), window.no_return)
        lists = lists_memory(model, capacity)
        progress = np.append(0, lists[view(Lists, lists)["tallies_at"][0] :])
        fitting = self._run.memory // (4 * settings.threads * (state.nbytes + progress.nbytes))
        count = max(1, min(_MOST_CHECKPOINTS, fitting))
        interval = span // max(1, count - 3) + 1
        first = max(0, window.frozen_until - 3 * interval // 2)  # so that one lies just before it
        times = first + interval * np.arange(count + 1)
        times[count] = NEVER
        plays = Checkpoints(
            state=state.copy(),
            lists=lists,
            times=times,
            states=np.zeros((2, count, len(state)), np.int64),
            progress=np.zeros((2, count, len(progress)), np.int64),
            lateness=np.zeros((2, count + 1), np.int64),
            counts=np.ones(2, np.int64),
            signatures=np.zeros((2, capacity), np.int64),
            opened=np.full(capacity, NEVER),
        )
        plays.states[CURRENT, 0], plays.progress[CURRENT, 0] = state, progress
        chain = Chain(
            tables=np.stack([table_memory(model, window.lots, capacity)] * 3),
            values=np.full(3, math.inf),
            bookings=np.zeros((3, bookings_words(model.stations, most_steps(model))), np.int64),
            random=np.array([self._run.rng.integers(NEVER), 0]),
            seen=np.zeros((model.stations, capacity + 1), np.int64),
            plays=plays,
            trials=np.zeros(1, np.int64),
        )
        play_as_it_is(model.shop, self._goal, chain)
        return chain


def _between(heat: tuple[float, float], progress: float) -> float:
    return float(heat[0] * (heat[1] / heat[0]) ** progress)
