"""Seeded random shops, small enough to enumerate and full of corner cases."""

import random

from fmsenv import Instance

RULES = ("FIFO", "STT", "SPT", "MOQS")

# Few distinct values make many ties. Each shop draws all its times from one of these.
TIME_SCALES = (
    (0, 0, 0, 1),
    (0, 1, 2, 3),
    (0, 0.1, 0.2, 0.3, 0.7),
    (0.001, 0.25, 1.5, 2.125, 4),
    (0, 1, 2, 3, 10, 25),
    (2, 4, 6, 8, 12),
    tuple(range(1, 20)),
)


def awkward_shop(seed, max_total=6, vehicles=None):
    """A shop of at most `max_total` jobs. `vehicles` fixes the fleet and changes nothing else."""
    rng = random.Random(seed)
    crowded = rng.random() < 0.35  # many jobs, buffers of 1, crossing routes: deadlock is likely
    machines = rng.randint(1, 2 if crowded else 4)
    times = rng.choice(TIME_SCALES)
    total = max_total if crowded else max(rng.randint(1, max_total), rng.randint(1, max_total))
    fleet = rng.choice((1, 1, 1, 2, 2, 3, 5))
    return Instance.from_dict(
        {
            "name": f"awkward-{seed}",
            "travel": _matrix(rng, machines, times),
            "loaded_travel": _matrix(rng, machines, times) if rng.random() < 0.3 else None,
            "jobs": _jobs(rng, machines, times, total),
            "load_time": rng.choice((0, *times[:3])),
            "unload_time": rng.choice((0, *times[:3])),
            "input_capacity": 1 if crowded else _capacity(rng, machines),
            "output_capacity": 1 if crowded else _capacity(rng, machines),
            "max_jobs": rng.choice((None, None, 3, 6) if crowded else (None, 1, 2, 2, 3, 3, 4, 6)),
            "rule": rng.choice(RULES),
            "vehicles": vehicles or fleet,
            "vehicle_start": rng.randint(0, machines),
        }
    )


def _matrix(rng, machines, times):
    stations = range(machines + 1)
    return [[0 if a == b else rng.choice(times) for b in stations] for a in stations]


def _capacity(rng, machines):
    values = (1, 1, 2, 3, None)
    if rng.random() < 0.3:
        return [rng.choice(values) for _ in range(machines)]
    return rng.choice(values)


def _jobs(rng, machines, times, total):
    stretch = rng.choice((1, 1, 3, 10))  # slow machines fill the buffers
    routes = []
    for _ in range(rng.choice((1, 2, 2, 3, 3, 4))):
        route = [
            [rng.randint(1, machines), round(rng.choice(times) * stretch, 3)]
            for _ in range(rng.choice((1, 1, 2, 2, 3, 4)))
        ]
        routes.append(rng.choice(routes) if routes and rng.random() < 0.15 else route)
    drawn = rng.choices(range(len(routes)), k=total)
    return [
        {"name": "ABCD"[index], "count": drawn.count(index), "route": route}
        for index, route in enumerate(routes)
    ]


def shuffled(instance, seed):
    """The order book in a random order, as type indices."""
    sequence = [index for index, job in enumerate(instance.jobs) for _ in range(job.count)]
    random.Random(seed).shuffle(sequence)
    return sequence
