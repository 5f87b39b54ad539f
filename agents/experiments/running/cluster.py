"""Cases on a Dask cluster. Instances and agents travel by value, so workers read no user file."""

import pickle
import queue
import time
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache
from typing import Any

from agents.experiments.running.cases import Case, Outcome, Player, failure, play
from agents.experiments.running.local import Arrivals
from agents.experiments.running.seeding import packed
from fmsenv.errors import InstanceError, InstanceWarning, printable, quote

_CONNECT_SECONDS = 5
_QUIET_SECONDS = 5  # without a result, before asking whether there are workers


@contextmanager
def connected(address: str) -> Iterator[Any]:
    """A Dask client, or InstanceError within a few seconds."""
    try:
        from distributed import Client
    except ImportError:
        raise InstanceError(
            'scheduler: needs Dask. Install it with: pip install "fmsenv[cluster]"'
        ) from None
    try:
        if not isinstance(address, str) or not address.strip():  # Dask would start a cluster
            raise ValueError("that is not an address")
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except Exception as error:
        raise InstanceError(
            f"scheduler: cannot reach a Dask scheduler at {quote(address)} "
            f"({printable(str(error))}). Start one with `dask scheduler`, and give the address "
            "that it prints, such as tcp://127.0.0.1:8786."
        ) from None
    try:
        yield client
    finally:
        client.close()


def on_cluster(cases: Sequence[Case], client: Any) -> Arrivals:
    """Yields each outcome as it arrives. Dask gives a lost worker's cases to the others."""
    # As tasks and not as scattered data, which would be lost with the worker that held them.
    players = {
        player: client.submit(bytes, packed(player), pure=False)
        for player in {case.player for case in cases}
    }
    futures = client.map(
        _play_packed,
        [players[case.player] for case in cases],
        [pickle.dumps({**case._asdict(), "player": None, "labels": {}}) for case in cases],
        pure=False,
    )
    left = dict(zip(futures, cases, strict=True))
    finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
    for future in futures:
        future.add_done_callback(finished.put)
    while left:
        batch = _next_batch(finished, client)
        good = [future for future in batch if future.status == "finished"]
        try:
            outcomes = dict(zip(good, client.gather(good), strict=True))
            outcomes |= {future: _late(future) for future in batch if future not in outcomes}
        except Exception as error:
            raise _lost(error) from None
        for future, outcome in outcomes.items():
            future.release()
            yield left.pop(future), outcome


def _late(future: Any) -> Outcome:
    """The outcome of a case that killed its workers, or whose result was lost with one."""
    error = future.exception()
    return future.result() if error is None else failure(error)


def _next_batch(finished: "queue.SimpleQueue[Any]", client: Any) -> list[Any]:
    began, warned = time.monotonic(), False
    while True:
        try:
            return [finished.get(timeout=0.5), *(finished.get() for _ in range(finished.qsize()))]
        except queue.Empty:
            if client.status != "running":
                raise _lost(client.status) from None
        if not warned and time.monotonic() - began > _QUIET_SECONDS:
            began = time.monotonic()
            if warned := not client.scheduler_info().get("workers"):
                message = "the scheduler has no workers. Waiting for one: `dask worker ADDRESS`."
                warnings.warn(message, InstanceWarning, stacklevel=2)


def _lost(cause: object) -> InstanceError:
    return InstanceError(
        f"scheduler: the connection was lost ({printable(str(cause))[:200]}). Check that it runs "
        "and has fmsenv installed. With --out, the same command then does what is missing."
    )


@lru_cache(maxsize=16)
def _unpacked(player: bytes) -> Player:
    return pickle.loads(player)


def _play_packed(player: bytes, case: bytes) -> Outcome:
    return play(Case(**pickle.loads(case) | {"player": _unpacked(player)}))
