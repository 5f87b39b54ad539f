import math
import re
from collections import defaultdict
from dataclasses import replace

import gymnasium as gym
import numpy as np
import pytest

import fmsenv
from fmsenv import Instance, InstanceError, InstanceWarning, ScheduleError
from fmsenv.checker.draws import Draws, splitmix64
from fmsenv.kernel.model import model_of, now_of
from fmsenv.kernel.play import play_prefix
from fmsenv.suites import suite
from tests.support import simpy_model
from tests.support.shops import FEATURES, chance_shop, shuffled

SHOP = suite("chance")[0]
IN_TURN = [0, 1, 2, 3, 4] * 3


def test_the_suite_and_the_generator_of_numbers_are_the_specified_ones():
    assert splitmix64(0) == 0xE220A8397B1DCDAF
    assert (SHOP.variability, SHOP.breakdowns) == ((0.3, 0), ((None, 1500, 200),))
    assert (SHOP.job_count, SHOP.jobs[0].route[0]) == (15, (1, 32))
    assert Instance.from_dict(SHOP.to_dict()) == SHOP


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"variability": {"travel": -0.1}}, "variability.travel: expected a coefficient"),
        ({"variability": {"proccessing": 0.1}}, 'Did you mean "processing"'),
        ({"variability": 20}, "0.2 for 20%"),
        ({"variability": 10, "copies": 20_000, "load_time": 1000}, "could overflow"),
        ({"mtbf": 0}, "must be more than 0"),
        ({"mttr": -1}, "mttr: expected a time"),
        ({"breakdowns": [], "mttr": 1}, "give mtbf too"),
        ({"breakdowns": SHOP.breakdowns * 2}, "given twice"),
        ({"breakdowns": [{"station": 0, "mtbf": 1, "mttr": 1}]}, "load/unload"),
    ],
)
def test_faults_name_the_key_and_the_cause(changes, cause):
    with pytest.raises(InstanceError, match=re.escape(cause)):
        SHOP.replace(**changes)


def test_a_long_operation_on_a_frail_machine_is_warned_of():
    with pytest.warns(InstanceWarning, match="more than half of its mtbf of 150"):
        SHOP.replace(mtbf=150)


def test_without_a_scenario_a_shop_is_played_as_stated():
    certain = SHOP.replace(variability=0, mtbf=None)
    assert certain.to_dict()["version"] == 1
    trips = fmsenv.simulate(SHOP, IN_TURN).trips
    assert trips == fmsenv.simulate(certain, IN_TURN, scenario=5).trips
    assert trips != fmsenv.simulate(SHOP, IN_TURN, scenario=5).trips


@pytest.mark.parametrize("bad", [-1, 2**63, 1.5, "1", True])
def test_bad_scenarios_are_refused(bad):
    with pytest.raises(InstanceError, match="scenario: expected a whole number"):
        fmsenv.simulate(SHOP, IN_TURN, scenario=bad)
    with pytest.raises(InstanceError, match=r"scenarios\[1\]"):
        fmsenv.costs(SHOP, [IN_TURN], scenarios=[0, bad])
    with pytest.raises(InstanceError, match="scenario: expected a whole number"):
        gym.make("FMS-AGV-v0", instance=SHOP).reset(options={"scenario": bad})


@pytest.mark.parametrize("features", [(), None, FEATURES], ids=str)
def test_the_kernel_equals_the_simpy_model(features):
    repairs = 0
    for seed in range(150):
        shop, scenario = chance_shop(seed, 12, features), (seed, 2**63 - 1 - seed)[seed % 2]
        sequence = shuffled(shop, seed)
        found = fmsenv.simulate(shop, sequence, scenario=scenario)
        records = found.makespan, found.trips, found.operations, found.setups, found.repairs
        assert records == simpy_model.play(shop, sequence, scenario), seed
        cost = fmsenv.costs(shop, [sequence], scenarios=[scenario])[0, 0]
        assert cost == (math.inf if found.cost is None else found.cost)
        repairs += len(found.repairs)
    assert repairs > 100


def test_a_batch_has_a_result_for_each_sequence_in_each_scenario():
    shop = SHOP.replace(jobs=[job._replace(due=700, weight=0.5) for job in SHOP.jobs])
    rows = [shuffled(shop, seed) for seed in range(20)]
    makespans, costs = (
        f(shop, rows, scenarios=range(1100)) for f in (fmsenv.makespans, fmsenv.costs)
    )
    assert makespans.shape == costs.shape == (20, 1100)
    for row, scenario in (0, 0), (19, 3), (7, 1099):
        schedule = fmsenv.simulate(shop, rows[row], scenario=scenario)
        assert (makespans[row, scenario], costs[row, scenario]) == (
            schedule.makespan,
            schedule.cost,
        )


def test_the_checker_holds_a_schedule_to_its_scenario():
    schedule = fmsenv.simulate(SHOP.replace(mtbf=300), IN_TURN, scenario=1)
    first, *others = schedule.repairs
    moved = first._replace(start=round(first.start + 1, 3), end=round(first.end + 1, 3))
    for changes in (
        {"scenario": 2},
        {"scenario": None},
        {"repairs": others},
        {"repairs": [moved, *others]},
    ):
        with pytest.raises(ScheduleError):
            fmsenv.check(replace(schedule, **changes))


def test_each_reset_draws_a_scenario_that_replays_the_episode():
    env, scenarios = gym.make("FMS-AGV-v0", instance=SHOP), []
    for reset in (
        {"seed": 1},
        {},
        {"seed": 1},
        {"options": {"scenario": 0}},
        {"options": {"scenario": None}},
    ):
        env.reset(**reset)
        steps = [env.step(action) for action in IN_TURN]
        info = steps[-1][4]
        assert "scenario" not in steps[-2][4]
        assert info["cost"] == fmsenv.simulate(SHOP, IN_TURN, scenario=info["scenario"]).cost
        assert sum(step[1] for step in steps) == pytest.approx(-info["cost"])
        scenarios.append(info["scenario"])
    assert scenarios[0] == scenarios[2] != scenarios[1] and scenarios[3:] == [0, None]
    envs = gym.make_vec("FMS-AGV-v0", 2, instance=SHOP)
    envs.reset(options={"scenario": [4, 9]})
    infos = [envs.step([action] * 2)[4] for action in IN_TURN][-1]
    assert infos["cost"].tolist() == fmsenv.costs(SHOP, [IN_TURN], scenarios=[4, 9])[0].tolist()


def past_of(schedule, now):
    """All that has happened by now."""
    tables = (
        (schedule.trips, 6),
        (schedule.operations, 3),
        (schedule.setups, 3),
        (schedule.repairs, 3),
    )
    return tuple(
        tuple(
            (
                row[:first],
                *(
                    t if t is not None and t <= now else None
                    for t in row[first:][: 2 if number > 1 else 5]
                ),
            )
            for row in rows
            if row[first] <= now
        )
        for number, (rows, first) in enumerate(tables)
    )


def has_an_unlisted_failure(schedule):
    """One whose repair takes no time. It can be seen, but the schedule does not show it."""
    shop = schedule.instance
    for job, step, station, *_ in schedule.operations:
        (time,) = (o.time for o in shop.jobs[job].steps[step].options if o.station == station)
        _, lasts, repair = Draws(shop, schedule.scenario, job, 0).operation(step, station, time)
        if lasts < math.inf and repair == 0:
            return True
    return False


def coarse(seed):
    """Times of a few thousandths, so that scenarios often agree for a while and then part."""
    shop = SHOP.replace(copies=1, max_jobs=3, vehicles=1 + seed % 2, breakdowns=[])
    options = [[1, 0.012, 0.002], [2, 0.009]]
    routes = [[{"machines": options}, [3, 0.01]], [[3, 0.008], {"machines": options}]] * 2
    return shop.replace(
        travel=(1 - np.eye(5)) * 0.002,
        load_time=0.001,
        unload_time=0,
        jobs=[{"name": f"J{k}", "route": route, "due": 0.01} for k, route in enumerate(routes)],
        outages=[{"station": 3, "from": 0.009, "to": 0.011}],
        variability={"processing": 0.4, "travel": 0.3 * (seed // 2)},
        breakdowns=[{"mtbf": 0.025, "mttr": 0.01}],
    )


@pytest.mark.parametrize("seed", range(4))
def test_no_draw_shows_before_it_has_played_out(seed):
    shop, views, endings = coarse(seed), {}, defaultdict(set)
    envs = [
        gym.make("FMS-AGV-v0", instance=shop, observation=name, render_mode="ansi")
        for name in ("flat", "rows")
    ]
    model = model_of(shop, chance=True)
    for scenario in range(300):
        schedule = fmsenv.simulate(shop, range(4), scenario=scenario)
        if has_an_unlisted_failure(schedule):
            continue
        for env in envs:
            env.reset(options={"scenario": scenario})
        for action in range(3):
            steps = [env.step(action) for env in envs]
            assert all(
                step[0] in env.observation_space for step, env in zip(steps, envs, strict=True)
            )
            state, true = envs[0].seen_state(), envs[0]._episode.state(0)
            futures = model.futures(state, [7, 8])
            assert (futures == model.futures(true, [7, 8])).all()
            shown = [*(step[0].tobytes() for step in steps), steps[0][1], envs[0].render()]
            shown += [state.tobytes(), futures.tobytes()]
            past = action, now_of(state), past_of(schedule, model.time(now_of(state)))
            assert views.setdefault(past, shown) == shown, scenario
            endings[past].add(schedule.cost)
    assert sum(len(costs) > 1 for past, costs in endings.items() if past[0] > 0) > 2


def test_nor_does_one_show_in_a_frame():
    shop, frames = coarse(0), set()
    env = gym.make("FMS-AGV-v0", instance=shop, render_mode="rgb_array")
    by_state = defaultdict(dict)
    for scenario in range(40):
        env.reset(options={"scenario": scenario})
        env.step(0), env.step(1)
        first, second = fmsenv.simulation.simulator.record(shop, np.arange(2), scenario).completions
        by_state[env.seen_state().tobytes()][first < second] = scenario
    for scenario in next(pair.values() for pair in by_state.values() if len(pair) == 2):
        env.reset(options={"scenario": scenario})
        env.step(0), env.step(1)
        frames.add(env.render().tobytes())
    assert len(frames) == 1


def test_text_shows_the_repairs_that_are_under_way():
    shop, seen = SHOP.replace(mtbf=300), 0
    env = gym.make("FMS-AGV-v0", instance=shop, render_mode="ansi")
    env.reset(options={"scenario": 1})
    repairs = fmsenv.simulate(shop, IN_TURN, scenario=1).repairs
    for action in IN_TURN:
        env.step(action)
        now = now_of(env.seen_state()) / 1000
        under_way = sum(repair.start <= now < repair.end for repair in repairs)
        assert env.render().count("under repair") == under_way
        seen += under_way
    assert seen


@pytest.mark.parametrize("seed", range(4))
def test_futures_are_drawn_as_the_shop_itself_would_go_on(seed):
    """Redrawing what lies ahead must leave the distribution of each later outcome as it was."""
    stretch = [
        [[at, 1000 * time] for at, time, _ in step.options] for step in coarse(0).jobs[0].steps
    ]
    route = [{"machines": [[*option, 1] for option in options]} for options in stretch]
    shop = coarse(seed).replace(
        travel=(1 - np.eye(5)) * 9,
        jobs=[{"name": "A", "count": 4, "route": route}],
        mtbf=25,
        mttr=10,
        load_time=1,
        vehicles=2,
        max_jobs=2 + seed % 2,
    )
    model, differences = model_of(shop, chance=True), []
    jobs = np.zeros((1, 4), dtype=np.int64)
    for scenario, state in enumerate(model.starts(np.arange(4000))):
        play_prefix(model.shop, state, jobs[0, :3])
        futures = model.futures(state, -2 - 4 * scenario - np.arange(4))
        true, drawn = model.costs(jobs[:, 3:], state)[0], model.costs(jobs[:, 3:], futures)[0]
        differences.append(
            (
                true - drawn.mean(),
                ((true - now_of(state)) ** 2 - ((drawn - now_of(state)) ** 2.0).mean()),
            )
        )
    errors = np.std(differences, axis=0) / math.sqrt(len(differences))
    assert (np.abs(np.mean(differences, axis=0)) < 3.5 * errors).all()
