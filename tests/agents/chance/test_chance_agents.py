"""`robust`, `replan` and `hindsight`, against every order of small shops."""

import itertools
import math

import gymnasium as gym
import numpy as np
import pytest

import agents
import fmsenv
from agents.chance import expectation
from agents.chance.expectation import expect
from agents.chance.playing import blind_costs
from agents.chance.scenarios import Spread, private
from fmsenv import InstanceError
from fmsenv.kernel.model import Model
from fmsenv.suites import suite
from tests.support.enumeration import best_completion
from tests.support.long_runs import dated, ring
from tests.support.shops import chance_shop, floor_shop, shuffled, wider_shop

FIVE = suite("chance")[0].replace(copies=1)


def every_order(shop, scenarios, prefix=()):
    jobs = [k for k, job in enumerate(shop.jobs) for _ in range(job.count)]
    orders = [o for o in sorted(set(itertools.permutations(jobs))) if o[: len(prefix)] == prefix]
    return fmsenv.costs(shop, orders, scenarios=scenarios)


def play(agent, shop, scenario):
    env, info = gym.make("FMS-AGV-v0", instance=shop, strict=True), {}
    env.reset(options={"scenario": scenario})
    while "cost" not in info:
        *_, info = env.step(agent.act(env))
    return info


def test_hindsight_finds_the_best_order_of_a_small_shop():
    compared = 0
    for seed in range(25):
        shop = chance_shop(seed, draw=(wider_shop, floor_shop)[seed % 2])
        prefix = tuple(shuffled(shop, seed)[: seed % 2])
        result = agents.solve(shop, "hindsight", prefix, scenario=seed, plays=3000)
        if math.inf in (every_order(shop, [seed], prefix).min(), best_completion(shop, prefix)):
            continue
        least, compared = every_order(shop, [seed], prefix).min(), compared + 1
        assert fmsenv.simulate(shop, result.sequence, scenario=seed).cost == least
        assert result.lower_bound <= result.cost == fmsenv.simulate(shop, result.sequence).cost
    assert compared >= 20
    with pytest.raises(InstanceError, match="must be told the scenario"):
        play(agents.make("hindsight"), FIVE, 0)


def test_robust_comes_near_the_best_mean_of_any_order():
    for shop in FIVE, dated().replace(variability=0.8, mtbf=20, mttr=30, max_jobs=3):
        means = every_order(shop, range(2000)).mean(axis=1)
        result = agents.solve(shop, "robust", plays=60_000)
        assert np.mean(blind_costs(shop, result.sequence, 2000)) < 1.003 * means.min()
        assert result.lower_bound == agents.solve(shop).cost <= result.cost
        assert result.sequence == agents.solve(shop, "robust", plays=60_000).sequence


def test_robust_gives_a_sequence_at_the_time_limit():
    result = agents.solve(FIVE.replace(copies=400), "robust", time_limit=0.3)
    assert len(result.sequence) == 2000


def test_replan_beats_every_fixed_order():
    shop, agent = FIVE.replace(copies=2, max_jobs=3), agents.make("replan", futures=48, plays=600)
    shop = shop.replace(jobs=shop.jobs[:4], variability=0.8)
    mean = np.mean([play(agent, shop, scenario)["cost"] for scenario in range(100)])
    assert mean < every_order(shop, range(100)).mean(axis=1).min()


def test_a_seed_repeats_replan_whatever_it_played_before():
    used, fresh = (agents.make("replan", seed=3, plays=300, futures=16) for _ in range(2))
    shop = FIVE.replace(copies=2)
    first = [play(used, shop, scenario)["sequence"] for scenario in range(4)]
    assert play(fresh, shop, 3)["sequence"] == first[3] and len(set(map(tuple, first))) > 1
    nominal = agents.solve(shop, fresh, seed=3)
    assert nominal.sequence == play(fresh, shop, None)["sequence"]


def test_no_search_samples_a_scenario_that_an_episode_can_have(monkeypatch):
    sampled, futures = [], Model.futures

    def recording(model, state, scenarios):
        sampled.extend(scenarios)
        return futures(model, state, scenarios)

    monkeypatch.setattr(Model, "futures", recording)
    play(agents.make("replan", plays=200), FIVE, 5)
    agents.solve(FIVE, "robust", plays=3000)
    assert len(sampled) > 500 and max(sampled) < -1 > private(np.random.default_rng(0), 99).max()


def test_replan_plays_awkward_shops_from_any_point():
    agent, finished = agents.make("replan", plays=100, futures=8), 0
    for seed in range(25):
        shop = chance_shop(seed, draw=(wider_shop, floor_shop)[seed % 2])
        env = gym.make("FMS-AGV-v0", instance=shop, strict=True)
        env.reset(options={"scenario": seed})
        *_, ended, _, info = env.step(shuffled(shop, seed)[0])
        while not ended:
            *_, ended, _, info = env.step(agent.act(env))
        if not info["deadlock"]:
            assert info["cost"] == fmsenv.simulate(shop, info["sequence"], scenario=seed).cost
            finished += 1
    assert finished >= 20


def test_a_spread_counts_deadlocks_apart():
    assert Spread.of([*range(1, 21), math.inf]) == (10.5, 18, 1)
    assert Spread.of([7]) == (7, 7, 0) and Spread.of([math.inf]) == (None, None, 1)


def test_what_to_expect_is_what_the_scenarios_give():
    shop = dated().replace(variability=0.5)
    shop = shop.replace(jobs=[shop.jobs[0], shop.jobs[1]._replace(due=21)])
    sequence = ["B", "B", "A", "A", "A"]
    expected = expect(shop, sequence, 200, compare_robust=False)
    played = [fmsenv.simulate(shop, sequence, scenario=k) for k in range(200)]
    assert expected.mean_cost == pytest.approx(np.mean([each.cost for each in played]))
    assert expected.p90_makespan == sorted(each.makespan for each in played)[179]
    share = np.mean([max(each.completions[:2]) <= 21 for each in played])
    assert expected.on_time == {"B": share} and 0.1 < share < 0.9
    stuck = expect(
        ring().replace(variability=0.01), ["A"] * 3 + ["B"] * 3, 10, compare_robust=False
    )
    assert (stuck.deadlocks, stuck.mean_cost) == (10, None)


def test_robust_is_named_only_where_it_gains():
    shop = dated().replace(variability=0.3)
    assert expect(shop, ["A", "A", "A", "B", "B"], 100, time_limit=30).robust_gain > 0.2
    best = agents.solve(shop, "robust", plays=20_000).sequence
    assert expect(shop, best, 100, time_limit=30).robust_gain is None


def test_orders_are_on_time_as_their_schedules_say():
    shares = set()
    for seed in range(30):
        shop = chance_shop(seed, features=["due_dates", "waits_at", "stays"], draw=floor_shop)
        sequence = shuffled(shop, seed)
        expected = expect(shop, sequence, 4, compare_robust=False)
        played = [fmsenv.simulate(shop, sequence, scenario=k) for k in range(4)]
        assert expected.makespans.tolist() == [p.makespan for p in played if p.makespan is not None]
        for order, share in expected.on_time.items() if not expected.deadlocks else ():
            late = [any(p.lateness[job] for job in p.jobs_by_order[order]) for p in played]
            assert share == 1 - np.mean(late), (seed, order)
            shares.add(share)
    assert len(shares) > 2


def test_the_estimates_end_at_the_time_limit(monkeypatch):
    clock = itertools.count()  # a second for each scenario
    monkeypatch.setattr(expectation, "working_time", lambda: next(clock))
    monkeypatch.setattr(expectation, "solve", None)  # no time is left for `robust`
    assert [expect(FIVE, range(5), time_limit=limit).scenarios for limit in (0, 6.5)] == [1, 7]
