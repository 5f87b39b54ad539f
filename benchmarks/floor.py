"""`advance` on the example cell, and loading a shop with 90,000 changeovers.

Run as `python -m benchmarks.floor`. Times are this process's CPU time, the least of three runs.
"""

import json
import random
import tempfile
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

import fmsenv
from benchmarks.simulator import seconds
from fmsenv.shop.jobs import Step
from fmsenv.shop.sequences import in_lots

CELL = Path(__file__).parents[1] / "examples" / "cell"
FAMILIES = [f"F{number}" for number in range(300)]


def report(name: str, work: Callable[[], object], peer: str, other: Callable[[], object]) -> None:
    own, theirs = (min(seconds(each) for _ in range(3)) for each in (work, other))
    print(f"{name}: {own:.3f} s, {own / theirs:.2f} times {peer}")


def with_changeovers(cell: fmsenv.Instance) -> dict[str, Any]:
    """Ten times the cell's orders, with a changeover between every two of 300 families."""
    rng = random.Random(0)
    jobs = [
        job._replace(
            name=f"{job.name} {week}",
            route=[Step(step.options, rng.choice(FAMILIES)) for step in job.steps],
        )
        for week in range(10)
        for job in cell.jobs
    ]
    pairs = ((a, b) for a in FAMILIES for b in FAMILIES if a != b)
    entries = [{"from": a, "to": b, "time": rng.randint(5, 60)} for a, b in pairs]
    return cell.replace(jobs=jobs, changeovers=entries).to_dict()


def main() -> None:
    warnings.simplefilter("ignore", fmsenv.InstanceWarning)
    cell = fmsenv.load(CELL)
    lots = in_lots(cell, np.array([job.count for job in cell.jobs])).tolist()
    schedule = fmsenv.simulate(cell, lots)
    playing = "playing the sequence", lambda: fmsenv.simulate(cell, lots)
    report("advance to 1,440", lambda: fmsenv.advance(schedule, 1440), *playing)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "shop.json")
        path.write_text(json.dumps(with_changeovers(cell)))
        parsing = "json.loads", lambda: json.loads(path.read_bytes())
        report("load with 89,700 changeovers", lambda: fmsenv.load(path), *parsing)
        shop = fmsenv.load(path)
        report("replace(max_jobs=5) on it", lambda: shop.replace(max_jobs=5), *parsing)


if __name__ == "__main__":
    main()
