import numpy as np
import pytest

import agents
import fmsenv
from agents.heuristics.patterns import offer_patterns
from agents.run import Run, Settings
from fmsenv.shop.sequences import as_prefix

UNLIMITED = {"max_jobs": None, "input_capacity": None, "output_capacity": None}


def best_pattern(instance, prefix=()):
    run = Run(instance, as_prefix(instance, prefix), "patterns", Settings())
    offer_patterns(run, run.problem.pooled())
    return run.result()


def test_a_long_book_does_as_well_as_the_optimum_of_one_copy_repeated():
    instance = fmsenv.load("EX73", copies=50, **UNLIMITED)
    short = agents.solve(fmsenv.load("EX73", copies=1, **UNLIMITED)).sequence
    repeated = fmsenv.simulate(instance, short * 50).makespan
    assert repeated < 0.9 * agents.solve(instance, "cyclic").makespan
    assert best_pattern(instance).makespan <= 1.02 * repeated


@pytest.mark.parametrize("seed", range(2))
def test_uneven_lots_shared_routes_and_a_prefix(seed):
    shop, rng = fmsenv.load("EX11", **UNLIMITED), np.random.default_rng(seed)
    jobs = [*shop.jobs, shop.jobs[0]._replace(name="twin")]
    counts = rng.permutation([0, 1, 7, 31, 64, 113]).tolist()
    instance = shop.replace(jobs=[j._replace(count=n) for j, n in zip(jobs, counts, strict=True)])
    prefix = [jobs[counts.index(31)].name] * 3
    result = best_pattern(instance, prefix)
    schedule = fmsenv.simulate(instance, result.sequence)
    assert result.sequence[:3] == prefix and schedule.makespan == result.makespan
