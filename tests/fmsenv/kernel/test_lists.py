import json
import random
from itertools import groupby

import pytest

import fmsenv
from fmsenv import Instance, InstanceError, Plan
from fmsenv.simulation.free_plans import plan_costs
from fmsenv.simulation.plan import Lot
from tests.support.shops import chance_shop, floor_shop


def random_plan(shop, seed, no_return=False):
    rng, lots = random.Random(seed), []
    for job in shop.jobs:
        left = job.count
        while left:
            jobs = rng.randint(1, left)
            left -= jobs
            stations = [[option.station for option in step.options] for step in job.steps]
            machines = tuple(tuple(rng.sample(own, rng.randint(1, len(own)))) for own in stations)
            waits = tuple(step for step in range(len(machines)) if rng.random() < 0.2)
            lots.append(
                Lot(job.name, jobs, machines, waits, rng.randint(-9, 9), rng.choice([0, 7]))
            )
    rng.shuffle(lots)
    return Plan(lots=tuple(lots), no_return=no_return)


def test_any_lots_end_without_deadlock_in_a_schedule_that_the_checker_accepts():
    for seed in range(300):
        shop = floor_shop(seed, max_total=14)
        no_return = seed % 3 == 0 and all(job.route for job in shop.jobs)
        plan = random_plan(shop, seed, no_return)
        schedule = fmsenv.simulate(shop, plan)
        assert schedule.makespan is not None, seed
        fmsenv.check(schedule)
        for done in schedule.operations:
            own = (lot for lot in plan.lots if lot.job_type == schedule.sequence[done.job])
            assert any(done.station in lot.machines[done.step] for lot in own)


def test_lists_are_played_in_scenarios_with_the_draws_of_the_specification():
    for seed in range(40):
        shop = chance_shop(seed, max_total=10)
        plan = random_plan(shop, seed)
        schedules = [fmsenv.simulate(shop, plan, scenario=scenario) for scenario in (3, 4)]
        for schedule in schedules:
            fmsenv.check(schedule)
        assert plan_costs(shop, plan, [3, 4]).tolist() == [each.cost for each in schedules]


def two_machines(families="aba", **changes):
    jobs = [
        {
            "name": name,
            "count": 4,
            "family": family,
            "route": [{"machines": [[1, 3, 5]]}, {"machines": [[2, 4, 5]]}],
        }
        for name, family in zip("XYZ", families, strict=True)
    ]
    travel = [[0, 1, 1], [1, 0, 1], [1, 1, 0]]
    return Instance.from_dict({"travel": travel, "jobs": jobs, "vehicles": 3} | changes)


def lots_of(names, **changes):
    return Plan(lots=tuple(Lot(name, 4, ((1,), (2,)), **changes) for name in names))


@pytest.mark.parametrize("order", ["XYZ", "ZYX", "YXZ"])
def test_each_machine_follows_the_list_and_sets_up_once_for_each_lot(order):
    schedule = fmsenv.simulate(two_machines("abc", output_capacity=1), lots_of(order))
    for station in 1, 2:
        work = sorted((o.start, o.job) for o in schedule.operations if o.station == station)
        assert "".join(name for name, _ in groupby(schedule.sequence[j] for _, j in work)) == order
    assert len(schedule.setups) == 6


def test_a_lot_waits_for_its_time():
    schedule = fmsenv.simulate(two_machines(), lots_of("XYZ", not_before=50))
    assert min(trip.sent for trip in schedule.trips) == 50


def test_a_plan_is_stored_and_read_back_whole():
    shop = floor_shop(5)
    plan = random_plan(shop, 5)
    assert Plan.from_dict(json.loads(json.dumps(plan.to_dict()))) == plan


@pytest.mark.parametrize(
    ("lot", "message"),
    [
        (Lot("W", 4, ((1,), (2,))), r'plan.lots\[2\]: the shop has no job type "W"'),
        (Lot("Z", 3, ((1,), (2,))), 'hold 3 of "Z", and the order book has 4'),
        (Lot("Z", 4, ((1,),)), "each of the 2 steps"),
        (Lot("Z", 4, ((1,), (1,))), r"plan.lots\[2\].machines\[1\]"),
        (Lot("Z", 4, ((1,), ())), r"plan.lots\[2\].machines\[1\]"),
    ],
)
def test_lots_that_do_not_fit_the_shop_are_refused(lot, message):
    with pytest.raises(InstanceError, match=message):
        fmsenv.simulate(two_machines(), Plan(lots=(*lots_of("XY").lots, lot)))
