"""The runner on `small`: two workers beside one, and the cost of going through Dask.

Run as `python -m benchmarks.runner [ROUNDS]` on an idle machine. Every result is stored. The
command's times include starting Python and loading the compiled code; the function's do not.
"""

import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from statistics import median
from typing import Any

import agents
from tests.support.cluster import loopback_cluster
from tests.support.reference import optima

Way = Callable[..., list[dict[str, Any]]]  # takes the options of `evaluate`, and returns the rows

TARGET_RATIO = 1.6
WORK = ("bnb", "bnb,neh,greedy,random")


def command(names: str, **options: Any) -> list[dict[str, Any]]:
    flags = [f"--{key}={value}" for key, value in options.items()]
    words = [sys.executable, "-m", "fmscli", "evaluate", "--json", "--agents", names, *flags]
    return json.loads(subprocess.run(words, capture_output=True, check=True).stdout)["rows"]


def function(names: str, **options: Any) -> list[dict[str, Any]]:
    return agents.evaluate(names.split(","), **options).rows


def timed(way: Way, names: str, **options: Any) -> tuple[float, int]:
    """The seconds that the suite takes, and its number of cases."""
    with tempfile.TemporaryDirectory() as folder:
        began = time.perf_counter()
        rows = way(names, suite="small", out=f"{folder}/a.csv", **options)
        seconds = time.perf_counter() - began
    known = optima()
    for row in rows:
        assert row["reference"] == known[row["instance"], 2, row["max_jobs"], row["rule"]]
    return seconds, len(rows)


def in_turns(way: Way, names: str, rounds: int, *options: dict) -> tuple[list[list[float]], int]:
    """The seconds by round and options, and the cases. In turns, so a busy moment costs all."""
    runs = [[timed(way, names, **one) for one in options] for _ in range(rounds)]
    return [[seconds for seconds, _ in run] for run in runs], runs[0][0][1]


def main(rounds: int) -> None:
    print(f"The suite small, median of {rounds} rounds")
    for names in WORK:
        function(names, workers=1)  # compiles
        for way in (command, function):
            pairs, cases = in_turns(way, names, rounds, {"workers": 1}, {"workers": 2})
            one, two = map(median, zip(*pairs, strict=True))
            ratios = [first / second for first, second in pairs]
            print(
                f"  {names}, {cases:,} cases, the {way.__name__}: one worker {one:.1f} s, two "
                f"{two:.1f} s; {median(ratios):.2f} × (from {min(ratios):.2f} to "
                f"{max(ratios):.2f}; target {TARGET_RATIO})",
                flush=True,
            )
    with loopback_cluster(workers=2) as cluster:
        away = {"scheduler": cluster.address}
        command(WORK[1], seeds=20, **away)  # a cluster's workers load the code only once
        pairs, cases = in_turns(command, WORK[0], rounds, {"workers": 2}, away)
    local, dask = map(median, zip(*pairs, strict=True))
    print(
        f"  {WORK[0]}, two workers: local {local:.1f} s, Dask on loopback {dask:.1f} s, "
        f"{1000 * (dask - local) / cases:.1f} ms more a case"
    )


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 5)
