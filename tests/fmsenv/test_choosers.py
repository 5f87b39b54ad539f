from collections import Counter

import pytest

import fmsenv
from fmsenv import Instance, InstanceError, choosers
from tests.support.shops import chance_shop, floor_shop, shuffled


def by_job(schedule):
    """A free schedule numbers its jobs by entry date, so jobs are compared without a number."""
    jobs = [[name] for name in schedule.sequence]
    for record in schedule.trips + schedule.operations + schedule.setups + schedule.repairs:
        jobs[record.job].append(record[1:])
    return Counter(map(tuple, jobs))


def test_the_four_rules_as_functions_give_the_schedule_of_simulate():
    seen = Counter()
    for seed in range(100):
        scenario = seed if seed % 4 == 0 else None
        shop = floor_shop(seed, 9) if scenario is None else chance_shop(seed, 9, draw=floor_shop)
        sequence = shuffled(shop, seed)
        expected = fmsenv.simulate(shop, sequence, scenario=scenario)
        if expected.makespan is not None:
            found = fmsenv.play(shop, choosers.following(shop, sequence), scenario)
            assert (found.cost, by_job(found)) == (expected.cost, by_job(expected)), seed
            seen[shop.rule] += 1
    assert len(seen) == 4 and min(seen.values()) > 12


@pytest.mark.parametrize(
    ("name", "first"),
    [
        ("fifo", "A"),
        ("spt", "B"),
        ("mwkr", "C"),
        ("lwkr", "A"),
        ("mor", "B"),
        ("edd", "D"),
        ("stt", "E"),
    ],
)
def test_each_usual_rule_begins_with_the_job_that_it_should(name, first):
    jobs = [
        {"name": "A", "route": [[1, 2]]},
        {"name": "B", "route": [[1, 1], [2, 1], [1, 1]]},
        {"name": "C", "route": [[1, 30]]},
        {"name": "D", "route": [[1, 5]], "due": 9},
        {"name": "E", "route": [[1, 6]], "waits_at": 2},
    ]
    shop = Instance([[0, 2, 5], [2, 0, 3], [5, 3, 0]], jobs, vehicle_start=2)
    schedule = fmsenv.play(shop, choosers.TRIP_RULES[name])
    fmsenv.check(schedule)
    assert schedule.sequence[0] == first


@pytest.mark.parametrize("returned", [None, 99, -1, True, fmsenv.Choice(0, "wait")])
def test_a_function_must_return_one_of_its_choices(returned):
    with pytest.raises(InstanceError, match="choose: at time 0 it returned"):
        fmsenv.play("BU11", lambda choices: returned)
