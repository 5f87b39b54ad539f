"""A real Dask scheduler and its workers, as processes on loopback."""

import json
import os
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from distributed import Client

ROOT = Path(__file__).parents[2]


class Cluster(NamedTuple):
    address: str
    scheduler: subprocess.Popen
    workers: list[subprocess.Popen]


@contextmanager
def loopback_cluster(workers=2):
    """Its processes run in an empty folder, where no relative path of the caller's leads."""
    started = []
    with tempfile.TemporaryDirectory() as folder:

        def start(*arguments):
            loopback = ["--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0"]
            command = [sys.executable, "-m", "dask", *arguments, *loopback, "--no-dashboard"]
            started.append(
                subprocess.Popen(
                    [*command, "--scheduler-file", "address.json"],
                    cwd=folder,
                    env=os.environ | {"PYTHONPATH": str(ROOT), "DASK_TEMPORARY_DIRECTORY": folder},
                    stderr=subprocess.DEVNULL,
                )
            )

        try:
            start("scheduler", "--port", "0")
            for _ in range(workers):
                start("worker", "--nthreads", "1", "--no-nanny")
            address = _address_in(Path(folder, "address.json"))
            with Client(address, set_as_default=False) as client:
                if workers:
                    client.wait_for_workers(workers, timeout=120)
            yield Cluster(address, started[0], started[1:])
        finally:
            for process in started:
                process.kill()
                process.wait()


def _address_in(file):
    for _ in range(1200):
        try:
            return json.loads(file.read_text())["address"]
        except (OSError, ValueError):
            time.sleep(0.1)
    raise TimeoutError("the scheduler did not start")
