"""Machining cells of the kind in the suite `cells`, and longer order books for them."""

import numpy as np

from fmsenv import Instance

WEEK, DAY = 4800, 960  # minutes: five days of two shifts
QUANTITIES = (4, 5, 6, 8, 10, 10, 12, 15, 20, 30)


def drawn_cell(seed: int) -> Instance:
    """A week of 40 to 85 orders that load the busiest work centres to between 55% and 80%."""
    rng = np.random.default_rng([seed, 2026])
    centres, machines = [], 0
    for _ in range(rng.integers(6, 10)):
        size, setup = int(rng.choice([1, 1, 2, 2])), int(rng.choice([0, 10, 25, 40, 40, 60]))
        centres.append((range(machines + 1, machines + 1 + size), setup, int(rng.integers(2, 5))))
        machines += size
    products = [
        [
            (centre, f"F{centre}-{rng.integers(centres[centre][2])}", rng.uniform(0.6, 1.4))
            for centre in sorted(rng.choice(len(centres), rng.integers(2, 6), replace=False))
        ]
        for _ in range(rng.integers(12, 22))
    ]
    orders = [
        (int(rng.integers(len(products))), int(rng.choice(QUANTITIES)))
        for _ in range(rng.integers(40, 86))
    ]
    work = np.zeros(len(centres))
    for product, count in orders:
        for centre, _, time in products[product]:
            work[centre] += count * time / len(centres[centre][0])
    loads = [rng.uniform(0.55, 0.8) if setup > 10 else 0.15 for _, setup, _ in centres]
    scales = np.array(loads) * WEEK * 0.85 / np.maximum(work, 1)

    def step(centre: int, family: str, time: float) -> dict:
        stations, setup, _ = centres[centre]
        minutes = max(0.5, round(float(time * scales[centre]), 1))
        return {"machines": [[station, minutes, setup] for station in stations], "family": family}

    jobs = []
    for number, (product, count) in enumerate(orders):
        day = int(rng.choice(5, p=[0.13, 0.2, 0.2, 0.2, 0.27])) + 1
        is_late_material = day > 2 and rng.random() < 0.2
        jobs.append(
            {
                "name": f"Item {product + 1} (WO-{1001 + number})",
                "count": count,
                "due": day * DAY,
                "release": int(rng.integers(1, min(3, day - 1))) * DAY if is_late_material else 0,
                "weight": int(rng.choice([1, 1, 1, 2, 3])),
                "route": [step(*each) for each in products[product]],
            }
        )
    spots = rng.uniform(0, 0.5, (len(centres) + 2, 2))
    owners = [0, *(n + 1 for n, centre in enumerate(centres) for _ in centre[0]), len(centres) + 1]
    travel = np.abs(spots[owners][:, None] - spots[owners]).sum(axis=2).round(1)
    return Instance.from_dict(
        {
            "name": f"drawn{seed}",
            "time_unit": "min",
            "travel": travel.tolist(),
            "exit_station": machines + 1,
            "jobs": jobs,
            "load_time": 0.1,
            "unload_time": 0.1,
            "input_capacity": int(rng.integers(2, 4)),
            "output_capacity": int(rng.integers(2, 4)),
            "max_jobs": int(rng.integers(16, 24)),
            "vehicles": int(rng.integers(2, 4)),
        }
    )


def weeks_in_a_row(cell: Instance, weeks: int) -> Instance:
    """The cell's orders and outages again in each week. No order is released before its week."""
    jobs = [
        job._replace(
            name=f"{job.name}, week {week + 1}",
            due=(job.due or 0) + week * WEEK,
            release=job.release + week * WEEK,
        )
        for week in range(weeks)
        for job in cell.jobs
    ]
    outages = [
        {"station": outage.station, "from": outage.start + later, "to": outage.end + later}
        for later in range(0, weeks * WEEK, WEEK)
        for outage in cell.outages
    ]
    return cell.replace(jobs=jobs, outages=outages)
