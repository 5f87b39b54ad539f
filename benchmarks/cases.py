"""Variations on the suites."""

import itertools

import numpy as np

from fmsenv import Instance
from fmsenv.shop.rules import RULES
from fmsenv.suites import suite
from tests.support.reference import distinct60


def some_of(name: str, **changes: object) -> list[Instance]:
    """One case for each job set, with the layouts in turn."""
    cases = suite(name)
    return [cases[4 * job_set + job_set % 4].replace(**changes) for job_set in range(10)]


def uneven(instance: Instance, seed: int) -> Instance:
    """The same number of jobs, shared out at random."""
    rng = np.random.default_rng(seed)
    counts = rng.multinomial(instance.job_count, rng.dirichlet(np.ones(len(instance.jobs))))
    jobs = [job._replace(count=int(n)) for job, n in zip(instance.jobs, counts, strict=True)]
    return instance.replace(jobs=jobs)


def uneven_books(jobs: int) -> list[Instance]:
    """The 40 shops, five under each pair of a rule and a cap of 3 or 4."""
    settings = [*itertools.product(RULES, (3, 4))]
    books = []
    for number, shop in enumerate(suite("week")):
        rule, cap = settings[(number + number // 8) % 8]
        book = shop.replace(copies=jobs // len(shop.jobs), rule=rule, max_jobs=cap)
        books.append(uneven(book, seed=jobs + number))
    return books


def with_setups(instance: Instance, setup: float = 10) -> Instance:
    jobs = [job._replace(route=[(*step, setup) for step in job.route]) for job in instance.jobs]
    return instance.replace(jobs=jobs)


def with_twin(instance: Instance) -> Instance:
    """A second machine in the place of the busiest."""
    twin, loads = len(instance.stations), np.zeros(len(instance.stations))
    for job in instance.jobs:
        for station, time in job.route:
            loads[station] += job.count * time
    busiest = int(loads.argmax())
    places = [*range(twin), busiest]

    def either(station: int, time: float) -> object:
        return {"machines": [(station, time), (twin, time)][: 1 + (station == busiest)]}

    jobs = [job._replace(route=[either(*step) for step in job.route]) for job in instance.jobs]
    travel = np.array(instance.travel)[places][:, places].tolist()
    return instance.replace(stations=None, travel=travel, jobs=jobs)


def with_due_dates(instance: Instance, optimum: float) -> Instance:
    """Spread evenly over the types, from 40% to 100% of the least makespan."""
    dues = np.rint(np.linspace(0.4, 1, len(instance.jobs)) * optimum).tolist()
    jobs = [job._replace(due=due) for job, due in zip(instance.jobs, dues, strict=True)]
    return instance.replace(jobs=jobs)


def like_distinct60(seed: int) -> Instance:
    """Its layout and settings, with other routes."""
    rng = np.random.default_rng(seed)
    routes = [rng.permutation(10)[: rng.integers(3, 8)] + 1 for _ in range(60)]
    jobs = [
        {"name": f"J{number}", "route": [[s, rng.integers(5, 91)] for s in route]}
        for number, route in enumerate(routes, start=1)
    ]
    return distinct60().replace(jobs=jobs, name=f"like it, seed {seed}")
