"""What each bound is worth: its gap at the root, and the nodes that it saves.

Run as `python -m benchmarks.bounds`. It counts nodes, so the machine's speed plays no part.
"""

from statistics import fmean

import agents
import bounds
from bounds.registry import CLOSED_FORM, PAPER
from fmsenv import Instance
from fmsenv.suites.builtin import NAMES, builtin

SHOPS = [builtin(name) for name in NAMES if len(builtin(name).jobs) == 5]
GROUPS = {
    "as built in": SHOPS,
    "max_jobs 2": [shop.replace(max_jobs=2) for shop in SHOPS],
    "no limits": [
        shop.replace(max_jobs=None, input_capacity=None, output_capacity=None) for shop in SHOPS
    ],
    "3 vehicles, slow machines": [
        shop.replace(
            vehicles=3,
            jobs=[job._replace(route=[(s, 4 * t) for s, t in job.route]) for job in shop.jobs],
        )
        for shop in SHOPS
    ],
}
CHOICES = {name: [name] for name in bounds.BOUNDS} | {
    "the paper's five": list(PAPER),
    "all closed-form": list(CLOSED_FORM),
}


def column(shops: list[Instance]) -> dict[str, str]:
    alone = [agents.solve(shop, bounds=[], threads=1) for shop in shops]
    roots = [bounds.lower_bounds(shop) for shop in shops]
    cells = {}
    for title, names in CHOICES.items():
        names = [name for name in names if all(name in root for root in roots)]
        if not names:
            cells[title] = "-"
            continue
        gap = fmean(
            1 - max(root[name] for name in names) / proof.makespan
            for root, proof in zip(roots, alone, strict=True)
        )
        nodes = sum(agents.solve(shop, bounds=names, threads=1).nodes for shop in shops)
        cells[title] = f"{gap:.1%} / {1 - nodes / sum(proof.nodes for proof in alone):.1%}"
    return cells


def main() -> None:
    columns = {title: column(shops) for title, shops in GROUPS.items()}
    print(f"Root gap / nodes saved against merging alone, on {len(SHOPS)} ten-job shops")
    print(f"| Bound | {' | '.join(columns)} |")
    for title in CHOICES:
        print(f"| {title} | {' | '.join(cells[title] for cells in columns.values())} |")


if __name__ == "__main__":
    main()
