import math

import gymnasium as gym
import numpy as np
import pytest

from fmsenv import Instance
from fmsenv.env.observations.lookahead.observer import (
    CHEAPNESS,
    FEATURES,
    LOSSES,
    REGRETS,
    Lookahead,
)
from fmsenv.env.observations.lookahead.rollouts import DEPTH
from fmsenv.env.observations.rows import HAS_JOBS, Rows
from fmsenv.kernel.model import model_of
from tests.support.enumeration import best_completion
from tests.support.shops import awkward_shop, chance_shop, shuffled, wider_shop

# No drive takes time, so the work is the processing: 10 on M1 for an A, and 20 on M2 for the B.
A, B = {"name": "A", "count": 2, "route": [[1, 10]]}, {"name": "B", "route": [[2, 20]]}
SPAN = (math.sqrt(2 * 20**8) + ((10 + 10 + 20) / 2) ** 4) ** 0.25
PACE = SPAN / 3


def tiny(a=(), b=(), **keys):
    jobs = [A | dict(a), B | dict(b)]
    return Instance.from_dict({"travel": [[0] * 3] * 3, "jobs": jobs, "max_jobs": 2} | keys)


def observations(shop, jobs=(), observation="lookahead", **options):
    env = gym.make("FMS-AGV-v0", instance=shop, observation=observation, **options)
    found = [env.reset(seed=1)[0]]
    for job in jobs:
        rows, _, ended, *_ = env.step(job)
        found.append(rows)
        if ended:
            break
    assert all(rows in env.observation_space for rows in found)
    return np.array(found)


def scaled(value, scale):
    return pytest.approx(value / math.hypot(value, scale), abs=1e-4)


def test_columns_hold_what_the_manual_says():
    a, b = observations(tiny(b={"release": 7}))[0]
    assert FEATURES == len(a) == 287
    assert a[210] == 1 and a[211] == 0
    assert a[212] == scaled(20, SPAN) and a[213] == scaled(20 * 2 ** (1 / 8), SPAN)
    assert a[218] == scaled(SPAN, 40 * PACE)
    assert a[225] == scaled(10 / 2, 2 * PACE) and b[226] == scaled(20, 2 * PACE)
    assert a[229] == 0 and b[229] == scaled(7, 2 * PACE)
    assert a[242] == scaled(1, 4) and b[242] == 0
    # A, A, B ends at 30. After B has waited for its release, the As are done by 27 too.
    assert b[LOSSES + DEPTH - 1] == scaled(27 - SPAN, 3 * PACE)


def test_a_lot_that_is_late_raises_the_price_of_time():
    assert observations(tiny({"due": 10**4}))[0, 0, CHEAPNESS] == 1
    a, b = observations(tiny({"due": 0, "weight": 1.5}))[0]
    assert a[CHEAPNESS] == b[CHEAPNESS] == pytest.approx(1 / (1 + 2 * 1.5))
    assert a[230] < 0 < b[230]
    assert a[238] == b[239] == scaled(3, 4 / 2) and a[239] == b[238] == 0


def test_chance_is_stated():
    breakdowns = [{"station": 2, "mtbf": 100, "mttr": 25}]
    a, b = observations(tiny(variability={"processing": 0.3}, breakdowns=breakdowns))[0]
    assert list(a[220:224]) == [
        scaled(0.3, 0.5),
        0,
        scaled(5 / 3 / PACE, 0.5),
        scaled(25 / (8 * PACE), 0.5),
    ]
    assert a[241] == 0 and b[241] == scaled(20 * 25 / 100, PACE / 2)


@pytest.mark.parametrize("draw", [awkward_shop, wider_shop, chance_shop])
def test_it_extends_rows(draw):
    for seed in range(25):
        shop = draw(seed)
        jobs, padded = shuffled(shop, seed), len(shop.jobs) + 1
        seen = observations(shop, jobs, max_types=padded)
        assert (
            seen[..., : Rows.features] == observations(shop, jobs, "rows", max_types=padded)
        ).all()
        assert not seen[seen[..., HAS_JOBS] == 0].any()


@pytest.mark.parametrize("draw", [awkward_shop, wider_shop])
def test_with_three_jobs_left_the_roll_outs_find_the_best_costs(draw):
    regrets = []
    for seed in range(60):
        shop = draw(seed)
        model, jobs = model_of(shop), shuffled(shop, seed)
        prefix, types = jobs[:-3], sorted(set(jobs[-3:]))
        costs = np.array([best_completion(shop, [*prefix, job]) for job in types])
        if costs.min() < math.inf:
            rows, pace = observations(shop, prefix)[-1, types], Lookahead(model).unit
            for row, cost in zip(rows, costs, strict=True):
                regrets.append(min(cost - costs.min(), 1e12) * 1000 / model.tick * row[CHEAPNESS])
                assert row[REGRETS + DEPTH - 1] == scaled(regrets[-1], pace)
    assert np.count_nonzero(regrets) > 15


def test_futures_that_agree_up_to_now_look_the_same():
    differed = 0
    for seed in range(25):
        shop = chance_shop(seed)
        model, jobs = model_of(shop, chance=True), shuffled(shop, seed)
        env = gym.make("FMS-AGV-v0", instance=shop, observation="lookahead").unwrapped
        rows, _ = env.reset(seed=seed)
        for position, job in enumerate(jobs):
            futures = model.futures(env.seen_state(), [1, 2, 3])
            left = np.tile(np.bincount(jobs[position:], minlength=len(rows)), (3, 1))
            seen = np.empty((3, *rows.shape), np.float32)
            Lookahead(model).observe(model.seen(futures), left, seen)
            assert (seen == rows).all()
            differed += len(set(model.costs(np.array([jobs[position:]]), futures)[0])) > 1
            rows, _, ended, *_ = env.step(job)
            if ended:
                break
    assert differed > 30
