"""One search in progress: its question, its limits and the best that it has found."""

import math
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

from agents.result import Result, status_of
from bounds.problem import Problem
from fmsenv.compiler.jit import working_time
from fmsenv.compiler.records import Ints
from fmsenv.kernel.layout import NEVER
from fmsenv.kernel.model import model_of
from fmsenv.shop.instance import Instance
from fmsenv.shop.sequences import names_of

Progress = Callable[[Result], None]
_SECONDS_BETWEEN_REPORTS = 0.2


class Stop(Exception):
    """The time is up, or nothing is left to prove."""


class Settings(NamedTuple):
    time_limit: float = math.inf  # seconds
    seed: int = 0
    memory_limit: float = 2000  # MB
    threads: int = 1


class Run:
    """An agent offers completions and proves bounds here, and calls `check` as it works.

    Attributes:
        problem: the decision point after the prefix, and the jobs that remain.
        best: the least cost known, in the model's units; NEVER if there is none.
        jobs: the completion that has it, as type indices, or None.
        ceiling: a cost that is known from elsewhere, so nothing need be proved beyond it.
        lower: no completion costs less.
        least_makespan: no completion is shorter, in ticks. It matters only with due dates.
    """

    def __init__(
        self,
        instance: Instance,
        prefix: Ints,
        agent: str,
        settings: Settings,
        progress: Progress | None = None,
    ) -> None:
        self.began = self._reported = working_time()
        self.instance, self.prefix, self.agent, self.settings = instance, prefix, agent, settings
        self.model = model_of(instance)
        self.problem = Problem.after(self.model, prefix)
        self.rng = np.random.default_rng(settings.seed)
        self.best, self.ceiling, self.lower, self.nodes = NEVER, NEVER, 0, 0
        self.least_makespan = 0
        self.jobs: Ints | None = None
        self.interrupted = False
        self._lock = threading.Lock()
        self._progress, self._thread = progress, threading.get_ident()

    @property
    def seconds_left(self) -> float:
        return self.began + self.settings.time_limit - working_time()

    @property
    def reports_progress(self) -> bool:
        return self._progress is not None

    @property
    def cutoff(self) -> int:
        """A node whose bound is this high can be pruned."""
        return min(self.best, self.ceiling)

    @property
    def memory(self) -> int:
        """The bytes that tables may take. A fifth of the limit is left for temporary arrays."""
        return int(self.settings.memory_limit * 0.8e6)

    def offer(self, jobs: Ints) -> int:
        """Plays a completion and keeps it if it is the best. Returns its cost."""
        jobs = np.array(jobs, dtype=np.int64)
        left = np.bincount(jobs, minlength=len(self.model.counts))[self.problem.types]
        if len(jobs) != self.problem.jobs or (left != self.problem.counts).any():
            raise RuntimeError(f"{self.agent} offered jobs that are not the remaining ones")
        cost = int(self.model.costs(jobs[None], self.problem.state)[0])
        with self._lock:
            if cost < self.best:
                self.best, self.jobs = cost, jobs
        return cost

    def prove(self, cost: int) -> None:
        """Records that no completion costs less than both `cost` and the cutoff."""
        cost = NEVER if cost > self.model.max_cost else int(cost)
        self.lower = max(self.lower, min(cost, self.cutoff))

    def check(self) -> None:
        """Raises Stop when the search should end. Any thread may call it."""
        if self.lower >= self.cutoff or self.interrupted or self.seconds_left <= 0:
            raise Stop
        self.report()

    @contextmanager
    def until_stopped(self) -> Iterator[None]:
        """A block that the time limit, a proof or Ctrl-C ends quietly."""
        try:
            yield
        except Stop:
            pass
        except KeyboardInterrupt:
            self.interrupted = True

    def report(self) -> None:
        """Reports progress now and then, always in the thread that the search began in."""
        if (
            self._progress is not None
            and working_time() - self._reported > _SECONDS_BETWEEN_REPORTS
            and threading.get_ident() == self._thread
        ):
            self._progress(self.result())
            self._reported = working_time()

    def final_result(self) -> Result:
        """The result once the search is over, with what a report of progress leaves out."""
        return self.result()

    def result(self) -> Result:
        with self._lock:
            best, jobs, lower = self.best, self.jobs, self.lower
        model, makespan, cost, sequence = self.model, None, None, []
        if jobs is not None:
            is_dated = model.weights.any()
            ticks = model.makespans(jobs[None], self.problem.state)[0] if is_dated else best
            makespan, cost = model.time(ticks), model.cost(best)
            sequence = names_of(self.instance, [*self.prefix.tolist(), *jobs.tolist()])
        return Result(
            status=status_of(best, lower),
            makespan=makespan,
            lower_bound=model.cost(lower),
            sequence=sequence,
            nodes=int(self.nodes),
            seconds=working_time() - self.began,
            agent=self.agent,
            rule=self.instance.rule,
            released=len(self.prefix),
            interrupted=self.interrupted,
            cost=cost,
            max_jobs=self.instance.max_jobs,
        )
