"""Cases on this machine's cores.

Each worker has a pipe of its own and one case at a time, or a few if they are very quick. So when
one dies or hangs, its cases are known and the others lose nothing, which the standard pools do not
offer.
"""

import time
from collections import Counter, deque
from collections.abc import Callable, Generator, Sequence
from contextlib import suppress
from multiprocessing.connection import wait

from agents.experiments.running import seeding
from agents.experiments.running.cases import Case, Outcome, play
from agents.experiments.running.worker import Worker, WorkerLost

Arrivals = Generator[tuple[Case, Outcome], None, None]
_GRACE_SECONDS = 20  # for a worker to start, and to set up a large shop
_POLL_SECONDS = 0.5  # on Windows, Ctrl-C cannot end a wait


def in_this_process(cases: Sequence[Case]) -> Arrivals:
    for case in cases:
        yield case, play(case)


def on_cores(cases: Sequence[Case], workers: int, started: Callable[[], None]) -> Arrivals:
    """Yields each outcome as it arrives. Closing the generator ends the workers at once."""
    _compile_once(cases)
    packed = seeding.packed(cases)
    waiting, losses = deque(range(len(cases))), Counter[int]()
    busy: list[Worker] = []

    def employ(worker: Worker, most: int) -> None:
        size = 1 if losses[waiting[0]] else max(1, min(most, len(waiting) // (2 * workers)))
        batch = [waiting.popleft() for _ in range(size)]
        busy.append(worker)
        worker.give(batch, max(_seconds_allowed(cases[index]) for index in batch))

    try:
        for _ in range(workers):
            employ(Worker(packed), 1)
        started()
        while busy:
            for worker in _to_attend(busy):
                batch = worker.batch
                try:
                    if not (outcomes := worker.reply()):
                        continue
                except WorkerLost as loss:
                    losses.update(batch)
                    # A death need not be the fault of the case, so that gets a second try.
                    given_up = len(batch) == 1 and (loss.overran or losses[batch[0]] > 1)
                    outcomes = [Outcome("failed", error=str(loss))] if given_up else []
                busy.remove(worker)
                waiting.extendleft(reversed(batch[len(outcomes) :]))
                if waiting:
                    employ(Worker(packed) if worker.pipe.closed else worker, 2 * len(outcomes))
                else:
                    worker.end()
                for index, outcome in zip(batch, outcomes, strict=False):
                    yield cases[index], outcome or play(cases[index])
    finally:
        for worker in busy:
            worker.end()


def _to_attend(busy: list[Worker]) -> list[Worker]:
    """Waits a moment, and returns the workers that have sent something, died or overrun."""
    began = time.monotonic()
    ready = wait([worker.pipe for worker in busy], timeout=_POLL_SECONDS)
    # A far longer wait means that the whole run was suspended, which is no worker's fault.
    waited = min(time.monotonic() - began, 2 * _POLL_SECONDS)
    for worker in busy:
        worker.silence += waited
    return [worker for worker in busy if worker.pipe in ready or worker.has_overrun]


def _seconds_allowed(case: Case) -> float:
    """The time limit holds for nominal play and for each scenario."""
    return _GRACE_SECONDS + (1 + case.scenarios) * (2 * case.settings.time_limit + 1)


def _compile_once(cases: Sequence[Case]) -> None:
    """Here, or else every worker would do it."""
    for player, case in {case.player: case for case in reversed(cases)}.items():
        with suppress(Exception):  # the case will meet the same error, and record it
            player.rehearse(case.instance, bool(case.scenarios))
