"""The bound `capacity`, against exhaustive search and on shops that can be checked by hand."""

import random

import pytest

import fmsenv
from bounds.capacity import bound
from bounds.capacity.bound import capacity_bound
from bounds.capacity.flow import Flow, Prices
from fmsenv.kernel.model import model_of
from tests.support.enumeration import best_completion
from tests.support.free_trips import least_cost, tiny_shop
from tests.support.shops import floor_shop

pytestmark = pytest.mark.filterwarnings("ignore::fmsenv.InstanceWarning")


def least(instance, no_return=False):
    model = model_of(instance)
    return model.cost(capacity_bound(model, no_return).cost)


def shop(*jobs, **keys):
    named = [{"name": f"J{number}"} | job for number, job in enumerate(jobs)]
    return fmsenv.Instance.from_dict({"travel": [[0] * 3] * 3, "jobs": named} | keys)


@pytest.mark.parametrize("no_return", [False, True])
def test_no_free_schedule_costs_less(no_return):
    tight = 0
    for seed in range(60):
        instance = tiny_shop(seed, trips=5, no_return=no_return)
        value, optimum = least(instance, no_return), least_cost(instance, no_return)
        assert value <= optimum, seed
        tight += value == optimum
    assert tight > 20


def test_no_sequence_costs_less_where_trips_take_no_time():
    """Travel would hide an overshoot in the count of set-ups or lateness."""
    tight = 0
    for seed in range(300):
        features = ["setups", "due_dates", *["alternatives", "releases", "outages"][seed % 4 :]]
        on_the_floor = ["waits_at", "set_up_for", "overdue", "stays"][: seed % 5]
        instance = floor_shop(seed, max_total=6, features=features + on_the_floor)
        still = [[0] * len(instance.travel)] * len(instance.travel)
        instance = instance.replace(travel=still, loaded_travel=None, load_time=0, unload_time=0)
        value, optimum = least(instance), best_completion(instance)
        assert value <= optimum, seed
        tight += value == optimum
    assert tight > 20


def test_any_prices_give_a_true_bound(monkeypatch):
    rng = random.Random(0)

    def at_random_prices(flow, seconds):
        machines = {station: rng.choice((0, 1, 3)) for station in flow.stations}
        unloading = {station: rng.randint(-2, 2) for station in flow.rest}
        return flow.bound_at(Prices(machines, rng.choice((0, 1, 2)), unloading))

    monkeypatch.setattr(Flow, "least_makespan", at_random_prices)
    for seed in range(100):
        instance = floor_shop(
            seed, features=["exit", "alternatives", "setups", "waits_at", "stays"]
        )
        assert max(least(instance) for _ in range(3)) <= best_completion(instance), seed


def test_a_work_centre_sets_up_once_for_each_family():
    jobs = [{"count": 2, "route": [{"machines": [[1, 10, 6], [2, 10, 6]]}]}] * 4
    assert least(shop(*jobs)) == (8 * 10 + 4 * 6) / 2


def test_an_earlier_job_may_make_the_set_up_of_one_that_is_due():
    step = {"machines": [[1, 10, 50]], "family": "a"}
    rush = {"route": [step], "release": 100, "due": 110}
    instance = shop({"route": [step]}, rush, {"route": [[2, 300]]})
    assert least(instance) == best_completion(instance) == 300


def test_a_slow_alternative_gets_its_share_of_the_work():
    instance = shop({"count": 12, "route": [{"machines": [[1, 10], [2, 30]]}]})
    assert least(instance) == 9 * 10


def test_a_vehicle_drives_back_empty_when_jobs_do_not_return():
    instance = shop({"count": 5, "route": [[1, 1]]}, travel=[[0, 4, 9], [7, 0, 9], [9, 9, 0]])
    assert least(instance, no_return=True) == 5 * 4 + 4 * 7 + 1


def test_the_lightest_orders_are_the_late_ones():
    jobs = [{"route": [[1, 10]], "due": 10, "weight": weight} for weight in (1, 2, 5)]
    instance = shop(*jobs)
    assert best_completion(instance) == 30 + 2 * 10 + 1 * 20
    assert 30 + 30 <= least(instance) <= 70


def test_whenever_the_time_runs_out_the_bound_so_far_is_kept(monkeypatch):
    jobs = [{"route": [{"machines": [[1, 10], [2, 30]]}], "due": 9 + n} for n in range(6)]
    model, clock = model_of(shop(*jobs)), iter(range(10**6))
    monkeypatch.setattr(bound, "working_time", lambda: next(clock))
    costs = [capacity_bound(model, seconds=seconds).cost for seconds in range(0, 60, 3)]
    assert costs == sorted(costs) and len(set(costs)) > 3
    assert (costs[0], costs[-1]) == (0, capacity_bound(model).cost)
