"""What the export and the chart cost for a long plan: python benchmarks/outputs.py [--release DIR]

The shop is examples/cell for eleven weeks with ten times the quantities. Each figure is of a whole
`fms simulate` in a process of its own. DIR is a checkout of an earlier release, to compare with.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from datetime import date, timedelta
from pathlib import Path

import fmsenv

ROOT = Path(__file__).parents[1]
OUTPUTS = {"answer": [], "xlsx": ["--export", "a.xlsx"], "chart": ["--gantt", "a.png"]}


def long_book(is_labelled: bool, closed_days: int) -> dict:
    cell = fmsenv.load(ROOT / "examples" / "cell")
    jobs = [
        job._replace(
            name=f"{job.name}/{week}",
            order=f"{job.order}/{week}",
            count=10 * job.count,
            release=10 * (job.release + 4800 * week),
            due=10 * (job.due + 4800 * week),
        )
        for week in range(11)
        for job in sorted(cell.jobs, key=lambda job: job.due)
    ]
    shop = cell.replace(jobs=jobs, outages=[])
    data = (shop if is_labelled else shop.replace(jobs=shop.without_labels().jobs)).to_dict()
    closed = (date(2027, 1, 6) + timedelta(days=9 * k) for k in range(closed_days))
    data["calendar"]["closed"] = [str(day) for day in closed]
    return data


def measure(checkout: Path, shop: dict, flags: list[str]) -> tuple[float, float]:
    """Seconds of processor time, and the most megabytes in use."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "shop.json").write_text(json.dumps(shop))
        jobs = (job["name"] for job in shop["jobs"] for _ in range(job["count"]))
        Path(folder, "jobs.json").write_text(json.dumps(list(jobs)))
        command = ["-m", "fmscli", "simulate", "shop.json", "--sequence", "@jobs.json", *flags]
        environment = os.environ | {"PYTHONPATH": str(checkout)}
        process = subprocess.Popen(
            [sys.executable, *command], cwd=folder, env=environment, stdout=subprocess.DEVNULL
        )
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{checkout}: the command failed.")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--release", type=Path)
    parser.add_argument("--closed-days", type=int, default=0, help="30000 is a long calendar")
    parser.add_argument("outputs", nargs="*", default=list(OUTPUTS), help=", ".join(OUTPUTS))
    arguments = parser.parse_args()
    for name in arguments.outputs:
        seconds, memory = measure(ROOT, long_book(True, arguments.closed_days), OUTPUTS[name])
        line = f"{name:<7}{seconds:6.1f} s {memory:6.0f} MB"
        if arguments.release:
            shop = long_book(False, arguments.closed_days)
            before, used = measure(arguments.release.resolve(), shop, OUTPUTS[name])
            line += f"   release {before:6.1f} s {used:6.0f} MB   ratio {seconds / before:.2f}"
        print(line, flush=True)


if __name__ == "__main__":
    main()
