"""Cases on this machine's cores.

Each worker has a pipe of its own and one case at a time, or a few if they are very quick. So when
one dies, its cases are known and the others lose nothing, which the standard pools do not offer.
"""

import gc
import multiprocessing
import os
import pickle
import queue
import signal
import sys
import threading
import time
from collections import Counter, deque
from collections.abc import Callable, Generator, Sequence
from contextlib import suppress
from multiprocessing.connection import wait
from typing import Any

from threadpoolctl import threadpool_limits

from agents.experiments.running import seeding
from agents.experiments.running.cases import Case, Outcome, play

Arrivals = Generator[tuple[Case, Outcome], None, None]
_ATTEMPTS = 2  # a worker's death need not be the fault of its case
_SECONDS_PER_REPLY = 0.05  # a worker begins no further case of a batch after this long


def in_this_process(cases: Sequence[Case]) -> Arrivals:
    for case in cases:
        yield case, play(case.player, case.instance, case.settings)


def on_cores(cases: Sequence[Case], workers: int, started: Callable[[], None]) -> Arrivals:
    """Yields each outcome as it arrives. Closing the generator ends the workers at once."""
    _compile_once(cases)
    packed = seeding.packed(cases)
    waiting, deaths = deque(range(len(cases))), Counter[int]()
    busy: dict[Any, _Worker] = {}

    def employ(worker: "_Worker", most: int) -> None:
        size = 1 if deaths[waiting[0]] else max(1, min(most, len(waiting) // (2 * workers)))
        busy[worker.pipe] = worker
        worker.give([waiting.popleft() for _ in range(size)])

    try:
        for _ in range(workers):
            employ(_Worker(packed), 1)
        started()
        while busy:
            for pipe in wait(list(busy), timeout=0.5):  # on Windows, Ctrl-C cannot end a wait
                worker = busy.pop(pipe)
                batch = worker.batch
                try:
                    outcomes = worker.pipe.recv()
                except (EOFError, OSError):
                    error = f"its worker died, with exit code {worker.end()}"
                    deaths.update(batch)
                    given_up = deaths[batch[0]] >= _ATTEMPTS  # it was alone this time
                    outcomes = [Outcome("failed", error=error)] if given_up else []
                waiting.extendleft(reversed(batch[len(outcomes) :]))
                if waiting:
                    employ(_Worker(packed) if worker.pipe.closed else worker, 2 * len(outcomes))
                else:
                    worker.end()
                for index, outcome in zip(batch, outcomes, strict=False):
                    if outcome is None:
                        yield from in_this_process([cases[index]])
                    else:
                        yield cases[index], outcome
    finally:
        for worker in busy.values():
            worker.end()


def _compile_once(cases: Sequence[Case]) -> None:
    """Here, or else every worker would do it."""
    for player, instance in {case.player: case.instance for case in reversed(cases)}.items():
        with suppress(Exception):  # the case will meet the same error, and record it
            player.rehearse(instance)


class _Worker:
    def __init__(self, packed: bytes) -> None:
        context = _context()
        self.pipe, theirs = context.Pipe()
        self.process = context.Process(target=_serve, args=(theirs, self.pipe, packed), daemon=True)
        self.process.start()
        theirs.close()

    def give(self, batch: list[int]) -> None:
        self.batch = batch
        with suppress(OSError):  # it has died, as the next read will tell
            self.pipe.send(batch)

    def end(self) -> int | None:
        self.pipe.close()
        self.process.join(0.05)
        if self.process.is_alive():
            self.process.terminate()
            self.process.join()
        return self.process.exitcode


def _context() -> Any:
    """A fork starts with the compiled code loaded, but is safe only without other threads."""
    if sys.platform == "linux" and threading.active_count() == 1 and "torch" not in sys.modules:
        return multiprocessing.get_context("fork")
    from loky.backend import get_context

    return get_context("loky")  # unlike "spawn", it does not run the user's script again


def _serve(pipe: Any, parents_end: Any, packed: bytes) -> None:
    """Answers a batch with its first outcomes, each None if only the parent can load the cases."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent to act on
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    gc.freeze()  # or a collection would visit, and so copy, every page that a fork shares
    parents_end.close()
    batches: queue.SimpleQueue[list[int]] = queue.SimpleQueue()

    def listen() -> None:
        with suppress(EOFError, OSError):
            while True:
                batches.put(pipe.recv())
        os._exit(0)  # even in mid-search: the parent is done, or was killed

    threading.Thread(target=listen, daemon=True).start()
    cases: Sequence[Case] = ()
    with suppress(Exception):
        cases = pickle.loads(packed)
    threadpool_limits(1)
    for batch in iter(batches.get, None):
        outcomes, began = [], time.perf_counter()
        for index in batch:
            outcomes.append(next(in_this_process([cases[index]]))[1] if cases else None)
            if time.perf_counter() - began > _SECONDS_PER_REPLY:
                break
        with suppress(OSError):
            pipe.send(outcomes)
