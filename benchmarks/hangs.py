"""Sweeps in a row after a solve, none of which may hang.

Run as `python -m benchmarks.hangs [SWEEPS]`. The solve and every sweep use HiGHS. Before the last
twentieth of the sweeps, the program starts a pool of HiGHS's threads, as a user's own code might.
Those sweeps are far slower, because their workers cannot be forked. A worker that hangs is ended,
and its failed case stops this program.
"""

import sys
import time

import highspy

import agents
import fmsenv


def start_a_pool_of_threads() -> None:
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("threads", 4)
    highs.minimize(highs.addVariable(0, 1))


def main(sweeps: int) -> None:
    agents.solve(fmsenv.load("EX11", copies=200), time_limit=3)
    seconds = []
    for number in range(sweeps):
        if number == sweeps - sweeps // 20:
            start_a_pool_of_threads()
        began = time.perf_counter()
        rows = agents.sweep("EX11", copies=[100, 200], max_jobs=2, workers=2, time_limit=3)
        seconds.append(time.perf_counter() - began)
        assert [row["status"] for row in rows] == ["optimal"] * 2, rows
    print(f"{sweeps} sweeps, none hung: {sum(seconds):.0f} s, the longest {max(seconds):.1f} s")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 200)
