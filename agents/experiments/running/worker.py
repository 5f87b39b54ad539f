"""A local process that plays cases, and how it is started safely."""

import gc
import multiprocessing
import os
import pickle
import signal
import sys
import threading
import time
import warnings
from collections.abc import Sequence
from contextlib import suppress
from queue import SimpleQueue
from typing import Any

from threadpoolctl import threadpool_limits

from agents.experiments.running.cases import Case, Outcome, play
from fmsenv.compiler.jit import is_compiling

_SECONDS_PER_REPLY = 0.05  # a worker begins no further case of a batch after this long


class WorkerLost(Exception):
    """A worker has died, or has been ended because it `overran`."""

    def __init__(self, message: str, overran: bool) -> None:
        super().__init__(message)
        self.overran = overran


class Worker:
    """The parent's handle on a process that has the `packed` cases.

    Attributes:
        batch: the indices of the cases that it was last given.
        silence: the seconds that the parent has waited since it last heard from it.
    """

    def __init__(self, packed: bytes) -> None:
        context: Any = multiprocessing.get_context("fork") if _may_fork() else _spawning()
        self.pipe, theirs = context.Pipe()
        self.process = context.Process(target=_serve, args=(theirs, self.pipe, packed), daemon=True)
        self.process.start()
        theirs.close()

    def give(self, batch: list[int], seconds_allowed: float) -> None:
        self.batch, self.silence, self._allowed = batch, 0.0, seconds_allowed
        with suppress(OSError):  # it has died, as the next read will tell
            self.pipe.send(batch)

    @property
    def has_overrun(self) -> bool:
        return self.silence > self._allowed

    def reply(self) -> list[Outcome | None]:
        """The first outcomes of its batch, or none while it compiles. Raises WorkerLost.

        An outcome is None if only the parent can load the case.
        """
        try:
            if self.pipe.poll():
                self.silence = 0.0
                return self.pipe.recv()
        except (EOFError, OSError):
            raise WorkerLost(f"its worker died, with exit code {self.end()}", False) from None
        self.end()
        message = f"its worker was ended after {self.silence:.0f} s, far beyond the time limit"
        raise WorkerLost(message, True)

    def end(self) -> int | None:
        """Returns the exit code."""
        self.pipe.close()
        self.process.join(0.05)
        if self.process.is_alive():
            with suppress(OSError):
                os.kill(self.process.pid, getattr(signal, "SIGKILL", signal.SIGTERM))
            self.process.join()
        return self.process.exitcode


def _may_fork() -> bool:
    """A fork starts with the compiled code loaded, but is safe only without other threads.

    Those of libraries count too: a child would wait for ever for HiGHS's, which it does not get.
    """
    if sys.platform != "linux" or threading.active_count() > 1 or "torch" in sys.modules:
        return False
    with suppress(OSError), warnings.catch_warnings(action="ignore", category=DeprecationWarning):
        if len(os.listdir("/proc/self/task")) > 1:
            # A library that is prepared for forks, as NumPy's BLAS is, ends its threads at one.
            os.waitpid(os.fork() or os._exit(0), 0)
        return len(os.listdir("/proc/self/task")) == 1
    return False


def _spawning() -> Any:
    from loky.backend import get_context

    return get_context("loky")  # unlike "spawn", it does not run the user's script again


def _serve(pipe: Any, parents_end: Any, packed: bytes) -> None:
    """The worker's side of `give` and `reply`."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent to act on
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    gc.freeze()  # or a collection would visit, and so copy, every page that a fork shares
    parents_end.close()
    batches, sending = SimpleQueue[list[int]](), threading.Lock()

    def send(outcomes: list[Outcome | None]) -> None:
        with sending, suppress(OSError):
            pipe.send(outcomes)

    def listen() -> None:
        with suppress(EOFError, OSError):
            while True:
                if pipe.poll(1):
                    batches.put(pipe.recv())
                elif is_compiling():  # which no time limit counts
                    send([])
        os._exit(0)  # even in mid-search: the parent is done, or was killed

    threading.Thread(target=listen, daemon=True).start()
    cases: Sequence[Case] = ()
    with suppress(Exception):
        cases = pickle.loads(packed)
    threadpool_limits(1)
    for batch in iter(batches.get, None):
        outcomes, began = [], time.perf_counter()
        for index in batch:
            outcomes.append(play(cases[index]) if cases else None)
            if time.perf_counter() - began > _SECONDS_PER_REPLY:
                break
        send(outcomes)
