"""The runner that `evaluate` and `sweep` share: it does the cases that the store lacks."""

import multiprocessing
import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from typing import Any

from agents.experiments.running.cases import Case, Outcome
from agents.experiments.running.cluster import connected, on_cluster
from agents.experiments.running.local import in_this_process, on_cores
from agents.experiments.running.store import Store
from agents.registry import cores
from fmsenv.errors import InstanceError
from fmsenv.files import check_writable
from fmsenv.shop.fields import as_whole
from fmsenv.show.targets import SUFFIXES

Progress = Callable[[int, int], None]  # the cases done, and all cases
Target = str | os.PathLike[str] | None
# From the outcomes, which grow, to groups of cases. Each group is done before the next is taken.
Stages = Callable[[Mapping[str, Outcome]], Iterable[Sequence[Case]]]
MOST_CASES = 1_000_000


class Runner:
    """Where a run works and what it writes. Making one refuses what is wrong with either."""

    def __init__(
        self,
        inputs: Sequence[Path],
        out: Target,
        plot: Target,
        overwrite: bool,
        workers: int | None,
        scheduler: str | None,
        progress: Progress | None,
    ) -> None:
        self.out = checked(out, (".csv",), inputs)
        self.plot = checked(plot, SUFFIXES["gantt"], inputs)
        if workers is not None and scheduler is not None:
            raise InstanceError("workers: counts local processes. With a scheduler, leave it out.")
        self.workers = cores() if workers is None else as_whole(workers, "workers", 1, 1024)
        self.overwrite, self.scheduler, self.progress = overwrite, scheduler, progress

    @contextmanager
    def finished(
        self, cases: Sequence[Case], derived: Sequence[str] = (), stages: Stages | None = None
    ) -> Iterator[Store]:
        """Does what is missing, and yields the full store while its file is still locked."""
        store = Store(self.out, cases, derived)
        with ExitStack() as stack:
            # Before the file is touched, so that a wrong address costs nothing.
            client = self.scheduler is not None and stack.enter_context(connected(self.scheduler))
            stack.enter_context(store.opened(self.overwrite))
            for stage in stages(store.outcomes) if stages else [cases]:
                self._play([c for c in stage if c.key not in store.outcomes], store, client)
            yield store

    def _play(self, cases: Sequence[Case], store: Store, client: Any) -> None:
        def report() -> None:
            if self.progress is not None:
                self.progress(len(store.outcomes), len(store.cases))

        away = [case for case in cases if not case.player.stays_here]
        workers = min(self.workers, len(away))
        if workers > 1 and not client and not multiprocessing.current_process().daemon:
            arrivals = on_cores(away, workers, report)  # a progress bar's thread forbids a fork
        else:
            report()
            arrivals = on_cluster(away, client) if away and client else in_this_process(away)
        for source in (arrivals, in_this_process([c for c in cases if c.player.stays_here])):
            with closing(source):
                for case, outcome in source:
                    store.add(case, outcome)
                    report()


def refuse_too_many(cases: int) -> None:
    if cases > MOST_CASES:
        raise InstanceError(f"that makes {cases:,} cases, over {MOST_CASES:,}. Split the run.")


def checked(target: Target, suffixes: Sequence[str], inputs: Sequence[Path]) -> Path | None:
    """The path of an output, or InstanceError if it cannot be written or has another suffix."""
    if target is None:
        return None
    path = Path(target)
    check_writable(path, inputs)
    if path.suffix.lower() not in suffixes:
        raise InstanceError(f"{path}: not a format for this. End it with {' or '.join(suffixes)}.")
    return path
