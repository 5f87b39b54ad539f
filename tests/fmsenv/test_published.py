"""Published values are found by a shop's content, and only for the model that they speak of."""

import pytest

import fmsenv
from fmsenv.published import Published, digest_of, published_for
from tests.support.free_trips import published


def test_every_classic_shop_has_its_value_for_both_endings():
    for (name, no_return), makespan in published().items():
        found = published_for(fmsenv.load(name), no_return)
        assert (found.name, found.makespan) == (name, makespan)
        assert found.is_proved == (not no_return and name != "BU74")


def test_names_and_the_order_of_the_jobs_play_no_part():
    shop = fmsenv.load("BU11")
    jobs = [job._replace(name=f"part {n}") for n, job in enumerate(reversed(shop.jobs))]
    travel = [[float(time) for time in row] for row in shop.travel]
    other = shop.replace(name="mine", jobs=jobs, travel=travel, rule="STT", max_jobs=5)
    assert published_for(other, True).makespan == 96


@pytest.mark.parametrize(
    "change",
    [
        {"vehicles": 3},
        {"copies": 2},
        {"max_jobs": 4},
        {"input_capacity": 1},
        {"load_time": 1},
        {"vehicle_start": 1},
        {"variability": 0.2},
        {"travel": [[0 if a == b else 7 for b in range(5)] for a in range(5)]},
        {"loaded_travel": [[0 if a == b else 7 for b in range(5)] for a in range(5)]},
    ],
    ids=lambda change: next(iter(change)),
)
def test_another_shop_has_no_value(change):
    assert published_for(fmsenv.load("BU11", **change), True) is None


def flexible(options, **changes):
    job = {"name": "J", "route": [{"machines": options}, [1, 4]]}
    return fmsenv.Instance([[0, 1, 2], [1, 0, 1], [2, 1, 0]], [job]).replace(**changes)


def test_the_order_of_options_plays_no_part_but_their_times_do():
    options = [[1, 3], [2, 5]], [[2, 5], [1, 3]], [[1, 5], [2, 3]]
    first, turned, other = (digest_of(flexible(each), True) for each in options)
    assert first == turned != other


@pytest.mark.parametrize(
    ("makespan", "bound", "ending"),
    [
        (110, 80, "10.00% above it."),
        (100, 100, "meets it."),
        (90, 80, "10.00% below it."),
        (89, 80, "a clash of models, and no record."),
        (110, 101, "a clash of models, and no record."),
        (None, 80, "with a bound of 90 (a table)."),
    ],
)
def test_a_result_is_compared(makespan, bound, ending):
    assert Published("X", 100, 90, "a table").describe(makespan, bound).endswith(ending)


def test_a_shop_in_which_jobs_stay_has_a_digest_of_its_own():
    data = {"travel": [[0, 1], [1, 0]], "jobs": [{"name": "A", "route": [[1, 2], [1, 3]]}]}
    shop = fmsenv.Instance.from_dict(data)
    assert digest_of(shop.replace(stay_at_station=True), True) not in (None, digest_of(shop, True))
