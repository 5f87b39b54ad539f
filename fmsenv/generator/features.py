"""Gives a drawn shop the features of the wider shop. Each function changes the shop's data."""

from collections.abc import Callable, Collection
from typing import Any

import numpy as np

Data = dict[str, Any]  # the instance format
MOST_NEW_STATIONS = 3  # two twins and an exit


def add_features(shop: Data, features: Collection[str], rng: np.random.Generator) -> None:
    for job in shop["jobs"]:
        job["route"] = [{"machines": [list(step)]} for step in job["route"]]
    shop["travel"] = [list(row) for row in shop["travel"]]
    for name, add in _IN_ORDER.items():
        if name in features:
            add(shop, rng)


def _alternatives(shop: Data, rng: np.random.Generator) -> None:
    """Twins for the busiest machines, or a second and slower machine for some steps."""
    machines, steps = len(shop["travel"]) - 1, _steps(shop)
    if machines > 1 and rng.random() < 0.4:
        for step in _some(steps, rng.uniform(0.2, 0.6), rng):
            ((station, time),) = step["machines"]
            other = (station + int(rng.integers(machines - 1))) % machines + 1
            step["machines"].append([other, round(time * rng.uniform(1, 1.5))])
        return
    for station in np.argsort(-_loads(shop), kind="stable")[
        : min(machines, rng.integers(1, 3))
    ].tolist():
        twin, slower = _add_station(shop, station, int(rng.integers(2))), rng.choice([1, 1, 1.3])
        for options in (step["machines"] for step in steps):
            if options[0][0] == station:
                options.append([twin, round(options[0][1] * slower)])


def _setups(shop: Data, rng: np.random.Generator) -> None:
    """On some machines. Types may share families, and those may have changeovers."""
    options, mean = _options(shop), _mean_time(shop) * rng.uniform(0.3, 2.5)
    stations = _some(sorted({option[0] for option in options}), rng.uniform(0.3, 1), rng)
    times = {station: _about(mean, rng) for station in stations}
    for option in options:
        option.append(times.get(option[0], 0))
    if rng.random() < 0.5:
        for job in shop["jobs"]:
            job["family"] = f"F{rng.integers(max(2, min(len(shop['jobs']) // 2, 8))) + 1}"
        if rng.random() < 0.5:
            station = stations[int(rng.integers(len(stations)))]
            visitors = (
                job
                for job in shop["jobs"]
                if any(o[0] == station for step in job["route"] for o in step["machines"])
            )
            families = sorted({job["family"] for job in visitors})
            shop["changeovers"] = [
                {"station": station, "from": before, "to": after, "time": _about(mean, rng)}
                for before in families
                for after in families
                if before != after
            ]


def _outages(shop: Data, rng: np.random.Generator) -> None:
    span, options = _span(shop), _options(shop)
    shop["outages"] = [
        {
            "station": options[int(rng.integers(len(options)))][0],
            "from": start,
            "to": start + _about(0.1 * span, rng),
        }
        for start in rng.integers(int(0.8 * span) + 1, size=int(rng.integers(1, 4))).tolist()
    ]


def _releases(shop: Data, rng: np.random.Generator) -> None:
    span = _span(shop)
    for job in _some(shop["jobs"], 0.4, rng):
        job["release"] = 1 + round(span * rng.uniform(0, 0.5))


def _due_dates(shop: Data, rng: np.random.Generator) -> None:
    span, weighted = _span(shop) * rng.uniform(0.9, 1.5), rng.random() < 0.4
    for job in _some(shop["jobs"], rng.choice([0.5, 1, 1]), rng):
        job["due"] = job.get("release", 0) + round(span * rng.uniform(0.3, 1))
        job["weight"] = int(rng.integers(1, 4)) if weighted else 1


def _variability(shop: Data, rng: np.random.Generator) -> None:
    travel = round(rng.uniform(0.05, 0.3), 2) if rng.random() < 0.5 else 0
    shop["variability"] = {"processing": round(rng.uniform(0.1, 0.5), 2), "travel": travel}


def _breakdowns(shop: Data, rng: np.random.Generator) -> None:
    longest = max(option[1] for option in _options(shop))
    mtbf, mttr = round(longest * rng.uniform(6, 30)), _about(3 * _mean_time(shop), rng)
    shop["breakdowns"] = [{"mtbf": mtbf, "mttr": mttr}]


def _exit(shop: Data, rng: np.random.Generator) -> None:
    beside = int(rng.integers(len(shop["travel"])))
    shop["exit_station"] = _add_station(shop, beside, int(rng.integers(1, 5)))


_IN_ORDER: dict[str, Callable[[Data, np.random.Generator], None]] = {
    "alternatives": _alternatives,
    "setups": _setups,
    "outages": _outages,
    "releases": _releases,
    "due_dates": _due_dates,
    "variability": _variability,
    "breakdowns": _breakdowns,
    "exit": _exit,
}


def _steps(shop: Data) -> list[Data]:
    return [step for job in shop["jobs"] for step in job["route"]]


def _options(shop: Data) -> list[list[int]]:
    return [option for step in _steps(shop) for option in step["machines"]]


def _mean_time(shop: Data) -> float:
    return float(np.mean([option[1] for option in _options(shop)]))


def _loads(shop: Data) -> Any:
    """By station, with one set-up for each lot."""
    loads = np.zeros(len(shop["travel"]))
    loads[0] = -1  # never the busiest
    for job in shop["jobs"]:
        for options in (step["machines"] for step in job["route"]):
            for station, time, *setup in options:
                loads[station] += (job["count"] * time + sum(setup)) / len(options)
    return loads


def _span(shop: Data) -> float:
    """A rough makespan: what the busiest machine, the vehicles or the pallets would need."""
    trip = 1.6 * float(np.mean(shop["travel"])) + shop["load_time"] + shop["unload_time"]
    driving = trip * sum(job["count"] * (len(job["route"]) + 1) for job in shop["jobs"])
    loads, jobs = _loads(shop), sum(job["count"] for job in shop["jobs"])
    stays = (loads.sum() + driving) / min(shop["max_jobs"], jobs)
    return 1.2 * float(max(loads.max(), driving / shop["vehicles"], stays))


def _add_station(shop: Data, beside: int, distance: int) -> int:
    travel = shop["travel"]
    for row in travel:
        row.append(row[beside] + distance)
    travel.append([time + distance for time in travel[beside][:-1]] + [0])
    return len(travel) - 1


def _some(items: list[Any], share: float, rng: np.random.Generator) -> list[Any]:
    """At least one."""
    kept = rng.random(len(items)) < share
    kept[rng.integers(len(items))] = True
    return [items[index] for index in np.flatnonzero(kept)]


def _about(mean: float, rng: np.random.Generator) -> int:
    return max(1, round(mean * rng.uniform(0.5, 1.5)))
