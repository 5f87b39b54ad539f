"""Version 3 shops in the kernel, against the reference cases and the SimPy model."""

import math
from collections import Counter

import gymnasium
import pytest

import fmsenv
from tests.support import reference, simpy_model
from tests.support.enumeration import best_completion
from tests.support.shops import FLOOR_FEATURES, chance_shop, floor_shop, shuffled


@pytest.fixture(scope="module")
def cases():
    cases = reference.floor_cases()
    for case in cases:
        names = [job.name for job in case["instance"].jobs]
        case["indices"] = [names.index(name) for name in case["sequence"]]
    assert len(cases) == 120
    return cases


def test_the_reference_cases_and_their_optima(cases):
    for case in cases:
        schedule = fmsenv.simulate(case["instance"], case["sequence"], scenario=case["scenario"])
        for key in "makespan", "cost", "entry_dates", "completions":
            assert getattr(schedule, key) == case[key]
        visited = {(done.job, done.step): done.station for done in schedule.operations}
        visited |= {(trip.job, trip.step): trip.target for trip in schedule.trips}
        stations = [visited[key] for key in sorted(visited)]
        assert stations == [station for job in case["stations"] for station in job]
        if "optimum" in case:
            optimum = math.inf if case["optimum"] is None else case["optimum"]
            assert best_completion(case["instance"]) == optimum


def test_the_simpy_model_gives_the_reference_cases_too(cases):
    for case in cases:
        schedule = simpy_model.schedule(case["instance"], case["indices"], case["scenario"])
        assert (schedule and schedule.cost) == case["cost"]


@pytest.mark.parametrize("features", [*([name] for name in FLOOR_FEATURES), None], ids=str)
def test_the_kernel_equals_the_simpy_model(features):
    seen = Counter()
    for seed in range(60):
        scenario = seed if seed % 5 == 0 else None
        shop = floor_shop(seed, 10, features)
        if scenario is not None and "hours" not in shop.features:
            shop = chance_shop(seed, 10, features, draw=floor_shop)
        sequence = shuffled(shop, seed)
        found = fmsenv.simulate(shop, sequence, scenario=scenario)
        rows = found.trips, found.operations, found.setups, found.repairs
        assert (found.makespan, *rows) == simpy_model.play(shop, sequence, scenario), seed
        seen.update(shop.features)
    assert all(seen[name] > 10 for name in features or FLOOR_FEATURES)


@pytest.mark.parametrize("observation", ["flat", "rows", "lookahead"])
def test_an_episode_returns_minus_the_cost(cases, observation):
    nominal = [x for x in cases if x["cost"] is not None and not x["instance"].has_chance]
    shops = [(x["instance"], x["indices"], x["cost"]) for x in nominal[::2]]
    for seed in range(10):
        shop = floor_shop(seed, features=FLOOR_FEATURES)
        shops.append((shop, shuffled(shop, seed), fmsenv.costs(shop, [shuffled(shop, seed)])[0]))
    for shop, sequence, cost in shops:
        env = gymnasium.make("FMS-AGV-v0", instance=shop, observation=observation)
        seen, rewards = [env.reset()[0]], []
        for action in sequence if cost < math.inf else ():
            observed, reward, *_ = env.step(action)
            seen.append(observed)
            rewards.append(reward)
        assert cost == math.inf or sum(rewards) == pytest.approx(-cost, abs=1e-6)
        assert all(observed in env.observation_space for observed in seen)
