"""Seeded random shops, small enough to enumerate and full of corner cases."""

import copy
import random
import warnings

from fmsenv import Instance, InstanceError, InstanceWarning

RULES = ("FIFO", "STT", "SPT", "MOQS")
FEATURES = ("exit", "alternatives", "setups", "outages", "releases", "due_dates")
FLOOR_FEATURES = ("waits_at", "set_up_for", "overdue", "stays", "vehicle_outages", "hours")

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


def wider_shop(seed, max_total=6, features=None, vehicles=None):
    """An awkward shop with some of the `FEATURES`: those named, or else one or a mix, by the seed.

    Now and then a feature comes out empty, such as alternatives among one machine.
    """
    rng = random.Random(f"wider {seed}")
    if features is None:
        features = rng.sample(FEATURES, rng.choice((1, 1, 2, 3, 4, 6)))
    shop = awkward_shop(seed, max_total, vehicles).to_dict()
    del shop["version"], shop["stations"]
    times = sorted({time for row in shop["travel"] for time in row} | {0, 1})
    span = sum(
        job["count"] * (time + 2 * times[-1]) for job in shop["jobs"] for _, time in job["route"]
    )

    def length():
        return round(rng.choice(times) * rng.choice((1, 1, 2, 5)), 3)

    def date():
        return round(rng.choice(times[1:]) * round(rng.random() ** 2 * span / times[-1] / 2), 3)

    if "alternatives" in features and len(shop["travel"]) == 2:
        _add_station(rng, shop, times, 2)
    if "exit" in features:
        shop["exit_station"] = rng.randint(1, len(shop["travel"]))
        _add_station(rng, shop, times, shop["exit_station"])
    machines = [n for n in range(1, len(shop["travel"])) if n != shop.get("exit_station")]
    for job in shop["jobs"]:
        job["route"] = [{"machines": [step]} for step in job["route"]]
        for step in job["route"]:
            options = step["machines"]
            if "alternatives" in features and rng.random() < 0.6:
                others = [n for n in machines if n != options[0][0]]
                for station in rng.sample(others, min(len(others), rng.choice((1, 1, 2)))):
                    options.append([station, rng.choice((options[0][1], length()))])
            if "setups" in features:
                step["family"] = rng.choice((None, None, *"xyz"))
                for option in options:
                    option.append(rng.choice((0, length(), length())))
        if "setups" in features:
            job["family"] = rng.choice((None, None, *"xy"))
        if "releases" in features and rng.random() < 0.6:
            job["release"] = date()
        if "due_dates" in features and rng.random() < 0.8:
            job |= {"due": date(), "weight": rng.choice((1, 1, 1, 0, 2, 0.5, 0.125, 7))}
    if "setups" in features and rng.random() < 0.6:
        shop["changeovers"] = [
            {"station": station, "from": before, "to": after, "time": length()}
            for station in (None, *machines)
            for before in "xyz"
            for after in "xyz"
            if before != after and rng.random() < 0.4
        ]
    if "outages" in features:
        shop["outages"] = [
            {
                "station": rng.choice(machines),
                "from": start,
                "to": round(start + length() + length(), 3),
            }
            for start in (date() for _ in range(rng.randint(1, 5)))
        ]
    with warnings.catch_warnings(action="ignore", category=InstanceWarning):
        return Instance.from_dict(shop | {"name": f"wider-{seed}"})


def floor_shop(seed, max_total=6, features=None, vehicles=None):
    """A wider shop with some of the `FLOOR_FEATURES`: those named, or else a mix, by the seed.

    `features` may name `FEATURES` too. If it names none, the seed chooses them.
    """
    rng = random.Random(f"floor {seed}")
    if features is None:
        features = rng.sample(FLOOR_FEATURES, rng.choice((1, 1, 2, 3, 4, 6)))
    others = [name for name in features if name in FEATURES]
    others = others or rng.sample(FEATURES, rng.choice((0, 1, 2, 3, 6)))
    others += ["setups"] * ("set_up_for" in features)
    shop = wider_shop(seed, max_total, others, vehicles).to_dict()
    del shop["version"]
    machines = [n for n in range(1, len(shop["travel"])) if n != shop.get("exit_station")]
    times = sorted({time for row in shop["travel"] for time in row} | {0, 1})

    def length():
        return round(rng.choice(times) * rng.choice((1, 1, 2, 5)), 3)

    for job in shop["jobs"]:
        if "waits_at" in features and rng.random() < 0.6:
            job["waits_at"] = rng.choice(machines)
            job["route"] = job["route"][rng.choice((0, 0, 1, 1, 9)) :]
        if "overdue" in features and rng.random() < 0.6:
            job["due"] = -length()
        if rng.random() < 0.3:
            job["order"] = rng.choice(("WO-1", "WO-2"))
    if "set_up_for" in features:
        chosen = rng.sample(machines, rng.randint(1, len(machines)))
        shop["set_up_for"] = [{"station": at, "family": rng.choice("xxyzw")} for at in chosen]
    if "stays" in features:
        shop["stay_at_station"] = True
    for _ in range(rng.randint(1, 4) if "vehicle_outages" in features else 0):
        start = rng.choice((0, length(), round(4 * length(), 3)))
        outage = {"from": start, "to": round(start + length() + length(), 3)}
        shop.setdefault("outages", []).append(
            outage | {"vehicle": rng.randint(1, shop["vehicles"])}
        )
    if "hours" in features:
        shop |= {"time_unit": "h", "calendar": _hours_that_differ(rng, machines)}
    with warnings.catch_warnings(action="ignore", category=InstanceWarning):
        return Instance.from_dict(shop | {"name": f"floor-{seed}"})


def _hours_that_differ(rng, machines):
    """It starts shortly before the end of a year of 53 weeks. Every machine has shifts for good."""

    def some():
        return rng.sample(machines, rng.randint(1, max(1, len(machines) - 1)))

    week = ["Mon", "Tue", "Wed", "Thu", "Fri"]
    shifts = [
        {"from": "06:00", "to": "14:00", "days": rng.choice((None, week))},
        {"from": "14:00", "to": rng.choice(("15:30", "22:00", "02:00")), "stations": some()},
        {"from": "22:00", "to": "06:00", "stations": some(), "weeks": rng.choice(("odd", "even"))},
        {"from": "04:00", "to": "07:00", "stations": some(), "last_day": "2026-12-31"},
        {"from": "12:00", "to": "18:00", "stations": some(), "first_day": "2027-01-02"},
    ]
    closed = [
        "2027-01-01",
        {"from": "2026-12-30T09:00", "to": "2026-12-30T11:30", "stations": some()},
        {"from": "2026-12-31T12:00", "to": "2026-12-31"},
    ]
    return {
        "start": rng.choice(("2026-12-30T06:00", "2026-12-30T13:00", "2026-12-27T23:00")),
        "shifts": shifts[:1] + rng.sample(shifts[1:], rng.randint(1, 4)),
        "closed": rng.sample(closed, rng.randint(0, 3)),
    }


def chance_shop(seed, max_total=6, features=None, draw=wider_shop):
    """A shop from `draw`, with random times, breakdowns or both."""
    rng, shop = random.Random(f"chance {seed}"), draw(seed, max_total, features)
    options = [option for job in shop.jobs for step in job.steps for option in step.options]
    if not options:
        return shop.replace(variability={"travel": 0.5})
    longest = max(0.01, *(option.time for option in options))
    kind = rng.choice(("variability", "breakdowns", "both", "both"))
    processing, travel = rng.choice(((0.3, 0), (0, 0.5), (0.1, 0.1), (1.5, 0.8)))
    breakdowns = [
        {
            "station": station,
            "mtbf": round(longest * rng.choice((0.3, 1, 4)), 3),
            "mttr": rng.choice((0, 0.002, longest, longest)),
        }
        for station in rng.choice(([None], [options[0].station], [None, options[0].station]))
    ]
    with warnings.catch_warnings(action="ignore", category=InstanceWarning):
        return shop.replace(
            variability=None
            if kind == "breakdowns"
            else {"processing": processing, "travel": travel},
            breakdowns=None if kind == "variability" else breakdowns,
        )


def _add_station(rng, shop, times, number):
    for matrix in filter(None, (shop["travel"], shop.get("loaded_travel"))):
        matrix.insert(number, [rng.choice(times) for _ in matrix])
        for station, row in enumerate(matrix):
            row.insert(number, 0 if station == number else rng.choice(times))
    for key in "input_capacity", "output_capacity":
        if isinstance(shop[key], list):
            shop[key].insert(number - 1, 1)
    for job in shop["jobs"]:
        job["route"] = [[station + (station >= number), time] for station, time in job["route"]]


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


def refusals_of_damaged(instance, junk, tries):
    """Puts junk somewhere in the instance's data. What is accepted must be written back equal."""
    rng = random.Random(0)
    refused = 0
    for _ in range(tries):
        holder = data = instance.to_dict()
        while True:
            key = rng.choice(list(holder) if isinstance(holder, dict) else range(len(holder)))
            if not (holder[key] and isinstance(holder[key], list | dict)) or rng.random() < 0.2:
                break
            holder = holder[key]
        holder[key] = copy.deepcopy(rng.choice(junk))
        try:
            shop = Instance.from_dict(data)
        except InstanceError:
            refused += 1
        else:
            assert Instance.from_dict(shop.to_dict()) == shop
    return refused
