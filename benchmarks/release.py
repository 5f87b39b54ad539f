"""This checkout beside another, such as a release, on shops that both can play.

Run as `python -m benchmarks.release OTHER_CHECKOUT` on an idle machine. Both use this Python, and
take turns, so that a drift in the machine's speed meets both.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import fmean, median

import typer

import fmsenv
from fmsenv.suites import suite

HERE = Path(__file__).parents[1]

# It uses the released interface alone, and prints the least seconds that each piece of work took.
WORK = """
import json, sys, timeit
import agents, fmsenv, gymnasium as gym, numpy as np
from fmsenv.suites import suite

def play(env, episodes, actions):
    for _ in range(episodes):
        env.reset()
        for action in actions:
            env.step(action)

order, names = [0, 1, 2, 3, 4] * 2, ("small", "medium", "large")
rows = np.random.default_rng(0).permuted(np.tile(order, (200_000, 1)), axis=1)
one, many = gym.make("FMS-AGV-v0"), gym.make_vec("FMS-AGV-v0", 1024)
work = {
    "environment": lambda: play(one, 8000, order),
    "vector environment": lambda: play(many, 50, [np.full(1024, job) for job in order]),
    "makespans": lambda: fmsenv.makespans("EX11", rows),
    "loading a workbook": lambda: [fmsenv.load(sys.argv[1]) for _ in range(50)],
    **{n: lambda cases=suite(n): [agents.solve(c, threads=1) for c in cases] for n in names},
}
for case in suite("large")[::8]:
    agents.solve(case)  # loads the code
play(one, 1, order), fmsenv.load(sys.argv[1]), fmsenv.makespans("EX11", rows[:1])
play(many, 1, [np.zeros(1024, int)])
seconds = {}
for name, do in work.items():
    seconds[name] = min(timeit.Timer(do, "gc.enable()").repeat(2 if name in names else 5, 1))
print(json.dumps(seconds))
"""


def run(checkout: Path, *words: object, **variables: str) -> tuple[str, float]:
    environment, began = os.environ | {"PYTHONPATH": str(checkout)} | variables, time.perf_counter()
    command = [sys.executable, *map(str, words)]
    done = subprocess.run(
        command, cwd=checkout, env=environment, capture_output=True, text=True, check=True
    )
    return done.stdout, time.perf_counter() - began


def times_in(checkout: Path) -> dict[str, float]:
    seconds = json.loads(run(checkout, "-c", WORK, HERE / "tests/released/gearbox.xlsx")[0])
    seconds["fms solve"] = min(run(checkout, "-m", "fmscli", "solve")[1] for _ in range(5))
    with tempfile.TemporaryDirectory() as empty:
        _, first = run(checkout, "-m", "fmscli", "solve", FMSENV_CACHE_DIR=empty)
    seconds["first fms solve"] = first
    return seconds


def plants_in(checkout: Path, files: list[Path]) -> tuple[float, float]:
    """The mean makespan and gap after 10 s with one thread."""
    results = []
    for file in files:
        flags = "--time-limit", 10, "--threads", 1, "--json"
        results.append(json.loads(run(checkout, "-m", "fmscli", "solve", file, *flags)[0]))
        schedule = fmsenv.simulate(file, results[-1]["sequence"])
        fmsenv.check(schedule)
        assert schedule.makespan == results[-1]["makespan"]
    return fmean(r["makespan"] for r in results), fmean(r["gap"] for r in results)


def main(other: Path, rounds: int = 3, plants: bool = True) -> None:
    both = HERE, other.resolve()
    pairs = [[times_in(checkout) for checkout in both] for _ in range(rounds)]
    for name in pairs[0][0] if pairs else ():
        ours, theirs = (median(pair[side][name] for pair in pairs) for side in (0, 1))
        ratio = median(pair[0][name] / pair[1][name] for pair in pairs)
        print(f"{name}: {ours:.2f} s against {theirs:.2f} s; time ratio {ratio:.2f}", flush=True)
    if plants:
        with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(2) as pool:
            files = [Path(folder, f"{shop.name}.json") for shop in suite("plants")]
            for shop, file in zip(suite("plants"), files, strict=True):
                fmsenv.save(shop, file)
            for checkout, means in zip(both, pool.map(plants_in, both, [files] * 2), strict=True):
                print(
                    f"plants in {checkout.name}: mean makespan {means[0]:.1f}, gap {means[1]:.2%}"
                )


if __name__ == "__main__":
    typer.run(main)
