import math

import gymnasium as gym
import numpy as np
import pytest

import fmsenv
from fmsenv import Instance
from fmsenv.env.observations.rows import DEADLOCKS, FEATURES, HAS_JOBS, SHARE
from tests.support.shops import awkward_shop, shuffled, wider_shop

# Small enough to check by hand. A's trips take 8, 8 and 12, and B's 10 and 12.
TINY = Instance.from_dict(
    {
        "travel": [[0, 6, 8], [12, 0, 6], [10, 6, 0]],
        "jobs": [
            {"name": "A", "count": 2, "route": [[1, 8], [2, 16]]},
            {"name": "B", "count": 1, "route": [[2, 14]]},
        ],
        "load_time": 1, "unload_time": 1, "input_capacity": 2, "max_jobs": 2, "rule": "STT",
    }
)  # fmt: skip


def rows_after(instance, prefix=(), **options):
    env = gym.make("FMS-AGV-v0", instance=instance, observation="rows", **options)
    rows, _ = env.reset()
    for job in prefix:
        rows, *_ = env.step(job)
    return rows


def test_columns_hold_what_the_manual_says():
    to_m1, to_m2 = 3 / 5 * 6, 2 / 5 * 6  # of the five operations, two are at M1
    stay_a, stay_b, empty_a, empty_b = 28 + 24, 22 + 14, to_m1 + to_m2, to_m2
    unit = (2 * (stay_a + empty_a) + stay_b + empty_b) / 8
    row = rows_after(TINY)[0]
    assert row[:13] == pytest.approx(
        [1, 2 / 3, 0, 0, 1, 0, 0, 1, 1 / 2, 1 / 2, 1 / 3, 1 / 2, 1 / 2]
    )
    expected = {
        13: (1 / 2, 1),
        14: (0, 1),
        17: (2, unit),
        18: (28, 6 * unit),
        19: (stay_a, 6 * unit),
        20: (empty_a, 6 * unit),
        21: (3, 6),
        23: (stay_a - (2 * stay_a + stay_b) / 3, 2 * unit),
        26: (16 - 46 / 3, 2 * unit),
        30: (12, 2 * unit),
        31: (8, 6 * unit),  # the vehicle takes A to M1, and the next job is wanted
        33: (0, 4 * unit),
        49: (12, unit),
        54: (8, 2 * unit),  # lead 0 is that A
        57: (8, 2 * unit),
        59: (16, 2 * unit),
        62: (8 + 16 + 12, 4 * unit),
        96: (12 + 8 + 8, 2 * unit),  # lead 3 is the other A, and lead 4 is B
        110: (12 + 10 + 14, 2 * unit),
        131: (6, 2 * unit),  # leads 0 and 3: from M2 to M1
        135: (6, 2 * unit),  # leads 0 and 4: from M1 to M2
    }
    for column, (value, scale) in expected.items():
        assert row[column] == pytest.approx(value / math.hypot(value, scale), abs=1e-6), column
    assert not row[64:92].any()  # there are no leads 1 and 2


@pytest.mark.parametrize("seed", range(3))
def test_rows_agree_with_the_episode_in_awkward_shops(seed):
    deadlocks = 0
    for number in range(60 * seed, 60 * seed + 60):
        shop = (wider_shop if seed else awkward_shop)(number, max_total=8)
        env = gym.make("FMS-AGV-v0", instance=shop, observation="rows", max_types=6)
        rows, _ = env.reset()
        left = np.pad([job.count for job in shop.jobs], (0, 6 - len(shop.jobs)))
        for job in shuffled(shop, number):
            assert rows.shape == (6, FEATURES) and np.abs(rows).max() <= 1
            assert (rows[:, HAS_JOBS] == (left > 0)).all() and not rows[left == 0].any()
            assert rows[:, SHARE] == pytest.approx(left / left.sum())
            foreseen, left[job] = rows[job, DEADLOCKS], left[job] - 1
            rows, _, ended, _, info = env.step(job)
            assert foreseen == info.get("deadlock", False)
            if ended:
                deadlocks += info["deadlock"]
                assert (rows[:, DEADLOCKS] == rows[:, HAS_JOBS]).all()
                break
    assert deadlocks


def test_the_unit_of_time_does_not_matter():
    shop = fmsenv.load("EX11")
    slower = shop.replace(
        travel=(np.array(shop.travel) * 0.007).round(3).tolist(),
        load_time=0.007,
        unload_time=0.007,
        jobs=[j._replace(route=[(s, round(t * 0.007, 3)) for s, t in j.route]) for j in shop.jobs],
    )
    assert (rows_after(slower, [0, 3, 1, 1]) == rows_after(shop, [0, 3, 1, 1])).all()


def test_rows_follow_their_types_when_the_order_book_is_listed_backwards():
    shop = fmsenv.load("EX11")
    backwards = rows_after(shop.replace(jobs=shop.jobs[::-1]), [4, 1, 3, 3])
    assert backwards[::-1] == pytest.approx(rows_after(shop, [0, 3, 1, 1]), abs=1e-6)


def test_a_shop_in_which_nothing_takes_time_has_finite_rows():
    shop = Instance([[0, 0], [0, 0]], [{"name": name, "route": [[1, 0]]} for name in "AB"])
    assert np.isfinite(rows_after(shop)).all()


def test_rows_count_set_ups_outages_releases_and_the_exit():
    def times(column, job=None, **changes):
        """A column of A's first row, where A alone is ordered, over its scale."""
        order_book = [{"name": "A", "count": 2, "route": [[1, 8]]} | (job or {})]
        value = rows_after(TINY.replace(jobs=order_book, **changes))[0, column]
        return value / math.sqrt(1 - value**2)

    inside, next_type, carrying = 54, 96, 18  # when leads 0 and 3 are ready; the type's trips
    set_up, outage = {"route": [[1, 8, 40]]}, [{"station": 1, "from": 10, "to": 14}]
    assert times(inside, set_up) / times(inside) == pytest.approx(48 / 8, rel=1e-4)
    assert times(next_type, set_up) / times(inside) == pytest.approx(56 / 8, rel=1e-4)
    assert times(inside, outages=outage) / times(inside) == pytest.approx(12 / 8, rel=1e-4)
    assert times(31, {"release": 16}) / times(31) == pytest.approx(24 / 8, rel=1e-4)
    ratio = times(carrying, exit_station=2) / times(inside, exit_station=2)
    assert ratio == pytest.approx((8 + 8) / 6 / (8 / 2), rel=1e-4)


def test_a_step_loads_each_of_its_machines():
    either = [{"name": "A", "count": 4, "route": [{"machines": [[1, 80], [2, 80]]}]}]
    one = [{"name": "A", "count": 4, "route": [[1, 80]]}]
    busiest = 46  # the busiest machine's share of the time that is left
    assert (
        rows_after(TINY.replace(jobs=either))[0, busiest]
        < rows_after(TINY.replace(jobs=one))[0, busiest]
    )
