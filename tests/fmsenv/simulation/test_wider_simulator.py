import math
import pickle
import subprocess
import sys
from collections import Counter

import gymnasium
import pytest

import fmsenv
from fmsenv import Instance
from fmsenv.kernel.model import model_of
from fmsenv.suites import suite
from tests.support import reference, simpy_model
from tests.support.enumeration import best_completion
from tests.support.shops import FEATURES, shuffled, wider_shop


def indices(instance, sequence):
    return [[job.name for job in instance.jobs].index(name) for name in sequence]


def test_a_schedule_worked_by_hand():
    instance = Instance(
        travel=[[0, 1, 9], [1, 0, 2], [9, 2, 0]],
        jobs=[
            {"name": "A", "count": 2, "route": [[1, 10, 4]], "release": 5, "due": 25, "weight": 1.5}
        ],
        exit_station=2,
        outages=[{"station": 1, "from": 8, "to": 11}, {"station": 1, "from": 23, "to": 24}],
    )
    schedule = fmsenv.simulate(instance, ["A", "A"])
    assert schedule.setups == [(0, 0, 1, 6, 13, 4)]
    assert schedule.operations == [(0, 0, 1, 13, 23, 23), (1, 0, 1, 23, 34, 34)]
    assert (schedule.completions, schedule.lateness) == ([25, 38], [0, 13])
    assert (schedule.makespan, schedule.cost) == (38, 57.5)


def test_the_reference_cases_and_their_optima():
    cases = reference.wider_cases()
    assert len(cases) == 195
    for case in cases:
        schedule = fmsenv.simulate(
            case["instance"], case["sequence"], scenario=case.get("scenario")
        )
        for key in "makespan", "cost", "entry_dates", "completions":
            assert getattr(schedule, key) == case[key]
        jobs = range(len(schedule.sequence))
        assert [[t.target for t in schedule.trips if t.job == j] for j in jobs] == case["stations"]
        if "optimum" in case:
            optimum = math.inf if case["optimum"] is None else case["optimum"]
            assert best_completion(case["instance"]) == optimum


def test_the_simpy_model_gives_the_reference_cases_too():
    for case in reference.wider_cases():
        instance = case["instance"]
        makespan, trips, *_ = simpy_model.play(
            instance, indices(instance, case["sequence"]), case.get("scenario")
        )
        assert makespan == case["makespan"]
        assert [trip[5] for trip in trips] == [at for job in case["stations"] for at in job]


@pytest.mark.parametrize("features", [*([name] for name in FEATURES), None, FEATURES], ids=str)
def test_the_kernel_equals_the_simpy_model(features):
    seen = Counter()
    for seed in range(150):
        instance = wider_shop(seed, 12, features)
        sequence, model = shuffled(instance, seed), model_of(instance)
        found = fmsenv.simulate(instance, sequence)
        expected = simpy_model.play(instance, sequence)
        assert (found.makespan, found.trips, found.operations, found.setups) == expected[:4], seed
        batch = fmsenv.makespans(instance, [sequence])[0], fmsenv.costs(instance, [sequence])[0]
        if found.makespan is None:
            assert batch == (math.inf, math.inf)
        else:
            assert batch == (found.makespan, found.cost)
            assert found.makespan <= model.time(model.horizon)
            assert found.cost <= model.cost(model.max_cost)
        seen.update([*instance.features, *["deadlock"] * (found.makespan is None)])
    assert seen["deadlock"] > 5 and all(seen[name] > 30 for name in features or FEATURES)


def test_the_wider_plants_cost_what_they_should_in_lots_by_due_date():
    figures = reference.wider_plants()
    for shop in suite("wider-plants"):
        lots = sorted(shop.jobs, key=lambda job: math.inf if job.due is None else job.due)
        schedule = fmsenv.simulate(shop, [job.name for job in lots for _ in range(job.count)])
        expected = figures[shop.name]["lots_by_due_date"]
        assert {"makespan": schedule.makespan, "cost": schedule.cost} == expected


def test_types_share_a_first_step_unless_something_tells_them_apart():
    def shared(first, second):
        jobs = [
            {"name": name, "route": [[1, 5]]} | own
            for name, own in zip("AB", (first, second), strict=True)
        ]
        return len(set(model_of(Instance([[0, 1], [1, 0]], jobs)).first_steps)) == 1

    set_up = {"route": [[1, 5, 2]]}
    assert shared({"family": "x"}, {"family": "y"}) and shared({"due": 3}, {"due": 3})
    assert shared(set_up | {"family": "x"}, set_up | {"family": "x"})
    assert not shared(set_up, set_up) and not shared({"release": 1}, {})
    assert not shared({"due": 3}, {"due": 4}) and not shared({"due": 3}, {"due": 3, "weight": 2})


def test_an_environment_carries_on_in_another_process():
    env = gymnasium.make("FMS-AGV-v0", instance=wider_shop(3, features=FEATURES))
    env.reset()
    code = "import pickle, sys; print(pickle.load(sys.stdin.buffer).step(0)[1])"
    done = subprocess.run(
        [sys.executable, "-c", code], input=pickle.dumps(env), capture_output=True
    )
    assert float(done.stdout) == env.step(0)[1]
