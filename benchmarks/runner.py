"""The runner on `small`: two workers beside one, and the cost of going through Dask.

Run as `python -m benchmarks.runner [ROUNDS]` on an idle machine. Times are from the shell, so they
include start-up, and every result is stored.
"""

import json
import subprocess
import sys
import tempfile
import time
from statistics import median

from tests.support.cluster import loopback_cluster
from tests.support.reference import optima

TARGET_RATIO = 1.6
WORK = {
    "bnb alone": ["--agents", "bnb"],
    "the default agents and seeds": [],
    "bnb and policy-beam": ["--agents", "bnb,policy-beam", "--seeds", "1"],
}


def evaluate(*flags: str) -> tuple[float, int]:
    """The seconds that the command takes, and its number of cases."""
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "fmscli", "evaluate", "--json", "--out", f"{folder}/a.csv"]
        began = time.perf_counter()
        done = subprocess.run([*command, *flags], capture_output=True, check=True)
        seconds = time.perf_counter() - began
    rows, known = json.loads(done.stdout)["rows"], optima()
    for row in rows:
        assert row["reference"] == known[row["instance"], 2, row["max_jobs"], row["rule"]]
    return seconds, len(rows)


def in_turns(work: list[str], ways: list[list[str]], rounds: int) -> tuple[list[float], int]:
    """The median seconds of each way, and the cases. In turns, so that a busy moment costs all."""
    runs = [[evaluate("--suite", "small", *work, *way) for way in ways] for _ in range(rounds)]
    return [median(s for s, _ in way) for way in zip(*runs, strict=True)], runs[0][0][1]


def main(rounds: int) -> None:
    evaluate("--workers", "1")  # compiles
    print(f"fms evaluate --suite small, median of {rounds} rounds")
    for name, work in WORK.items():
        (one, two), cases = in_turns(work, [["--workers", "1"], ["--workers", "2"]], rounds)
        print(
            f"  {name}, {cases:,} cases: one worker {one:.2f} s, two {two:.2f} s, "
            f"{one / two:.2f} × (target {TARGET_RATIO})"
        )
    with loopback_cluster(workers=2) as cluster:
        ways = [["--workers", "2"], ["--scheduler", cluster.address]]
        evaluate(*ways[1], "--seeds", "20")  # a cluster's workers load the code only once
        (local, dask), cases = in_turns(WORK["bnb alone"], ways, rounds)
    print(
        f"  bnb alone, two workers: local {local:.2f} s, Dask on loopback {dask:.2f} s, "
        f"{1000 * (dask - local) / cases:.1f} ms more a case"
    )


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 3)
