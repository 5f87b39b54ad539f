"""Bounds, the branch and bound and action values, against enumeration beyond the paper's shop."""

import math
import warnings
from pathlib import Path

import pytest

import agents
import bounds
import fmsenv
from agents.registry import AGENTS
from fmsenv.shop.features import in_words
from fmsenv.suites import suite
from tests.agents.exact.test_bnb import CLOSED_FORM, EXACT, until
from tests.support.enumeration import best_completion
from tests.support.reference import floor_cases, wider_cases, wider_plants
from tests.support.shops import floor_shop, shuffled, wider_shop

pytestmark = pytest.mark.filterwarnings("ignore::fmsenv.InstanceWarning")


def assert_true(result, instance, optimum):
    assert result.lower_bound <= optimum, instance
    if result.sequence:
        schedule = fmsenv.simulate(instance, result.sequence)
        assert (schedule.cost, schedule.makespan) == (result.cost, result.makespan), instance
    assert (result.status == "optimal") == (result.lower_bound == result.cost), instance


@pytest.mark.parametrize(("draw", "shops"), [(wider_shop, 300), (floor_shop, 120)])
def test_the_search_equals_enumeration(draw, shops):
    for seed in range(shops):
        instance = draw(seed, max_total=8)
        prefix = shuffled(instance, seed)[: seed % 4 * (seed % 2)]
        optimum = best_completion(instance, prefix)
        for arguments in EXACT.values():
            result = agents.solve(instance, prefix=prefix, **arguments)
            assert_true(result, instance, optimum)
            assert result.lower_bound == optimum == (result.cost if result.sequence else math.inf)


@pytest.mark.parametrize("reference", [wider_cases, floor_cases])
def test_the_reference_optima(reference):
    cases = [case for case in reference() if case.get("optimum") is not None]
    assert len(cases) > 20
    for case in cases:
        result = agents.solve(case["instance"])
        assert (result.status, result.cost) == ("optimal", case["optimum"])


@pytest.mark.parametrize(("draw", "shops"), [(wider_shop, 200), (floor_shop, 80)])
def test_no_bound_exceeds_the_best_completion(draw, shops):
    tight = set()
    for seed in range(shops):
        instance = draw(seed, max_total=6)
        sequence = shuffled(instance, seed)
        for fixed in range(len(sequence) + 1):
            best = best_completion(instance, sequence[:fixed])
            for name, value in bounds.lower_bounds(instance, sequence[:fixed]).items():
                assert value <= best, (seed, fixed, name)
                tight |= {name} if value == best < math.inf else set()
    assert tight >= {"machine", "vehicle", "pallet", "route", "capacity", "priced"}


def test_bounds_that_can_be_checked_by_hand():
    def machine_bound(jobs, **keys):
        shop = {"travel": [[0] * 3] * 3, "jobs": jobs, "max_jobs": 4} | keys
        return bounds.lower_bounds(fmsenv.Instance.from_dict(shop))["machine"]

    two_families = [{"name": name, "count": 2, "route": [[1, 10, 7]]} for name in "AB"]
    assert machine_bound(two_families) == 4 * 10 + 2 * 7
    assert machine_bound(two_families, outages=[{"station": 1, "from": 5, "to": 25}]) == 74
    twins = [{"name": "A", "count": 4, "route": [{"machines": [[1, 10], [2, 12]]}]}]
    assert machine_bound(twins) == 4 * 10 / 2
    dated = [{"name": "A", "count": 3, "route": [[1, 10]], "due": 15, "weight": 2}]
    assert machine_bound(dated) == 30 + 2 * (5 + 15)
    overdue = [dated[0] | {"due": -5}]
    assert machine_bound(overdue) == 30 + 2 * (15 + 25 + 35)
    named = [job | {"family": job["name"]} for job in two_families]
    assert machine_bound(named, set_up_for=[{"station": 1, "family": "A"}]) == 4 * 10 + 7


def test_a_job_with_a_choice_of_machines_may_make_another_jobs_set_up_early():
    routes = [
        [{"machines": [[1, 1, 50], [2, 1, 60]], "family": "x"}],
        [[3, 100], {"machines": [[1, 10, 50]], "family": "x"}],
    ]
    jobs = [{"name": name, "route": route} for name, route in zip("AB", routes, strict=True)]
    instance = fmsenv.Instance.from_dict({"travel": [[0] * 4] * 4, "jobs": jobs})
    assert max(bounds.lower_bounds(instance).values()) == best_completion(instance) == 110


@pytest.mark.parametrize("feature", ["alternatives", "exit", "waits_at", "stays"])
def test_the_papers_bounds_are_withheld_by_name(feature):
    shops = (floor_shop(seed, features=[feature, "due_dates"], vehicles=1) for seed in range(50))
    instance = next(shop for shop in shops if feature in shop.features)
    assert not {"lb1", "lb2", "graph", "lb3", "lb4"} & set(bounds.lower_bounds(instance))
    with warnings.catch_warnings(record=True, action="always") as said:
        agents.solve(instance, bounds=["lb3"])
        agents.solve(instance, "paper-bnb")
    assert [f"does not hold with {in_words([feature])}" in str(one.message) for one in said] == [
        True,
        True,
    ]


def test_nodes_that_differ_in_time_and_lateness_are_both_kept():
    for case in suite("small")[8::60]:
        jobs = [job._replace(due=90 * k, weight=1 + k % 3) for k, job in enumerate(case.jobs[:5])]
        instance = case.replace(jobs=jobs)
        assert agents.solve(instance, bounds=CLOSED_FORM).lower_bound == best_completion(instance)


@pytest.mark.parametrize("agent", AGENTS)
def test_every_agent_tells_the_truth(agent):
    for seed in range(36):
        instance = (wider_shop, floor_shop)[seed % 2](seed)
        optimum = best_completion(instance)
        result = agents.solve(instance, agent, seed=seed)
        assert_true(result, instance, optimum)
        assert bool(result.sequence) == (optimum < math.inf)


def test_a_plant_gets_below_a_hill_climb():
    instance = suite("wider-plants")[7]
    target = 0.92 * wider_plants()[instance.name]["climb"]["cost"]
    result = until(lambda result: result.cost <= target, instance, threads=1)
    assert result.lower_bound < result.cost <= target


def test_with_no_time_it_is_no_worse_than_the_lots_that_its_saving_is_measured_against():
    week = fmsenv.load(Path(__file__).parents[3] / "examples/week").replace(outages=[])
    lots = [job.name for job in sorted(week.jobs, key=lambda j: j.due) for _ in range(job.count)]
    for options in {}, {"rule": "best"}:
        assert agents.solve(week, time_limit=0, **options).cost <= fmsenv.simulate(week, lots).cost


def test_a_job_on_a_machine_whose_last_shift_is_over_never_ends():
    day = {"from": "06:00", "to": "14:00"}
    shifts = [day | {"stations": [1]}, day | {"stations": [2], "last_day": "2027-01-04"}]
    shop = {
        "travel": [[0] * 3] * 3,
        "time_unit": "h",
        "calendar": {"start": "2027-01-04T06:00", "shifts": shifts},
        "input_capacity": 1,
        "jobs": [
            {"name": name, "count": 3, "route": [{"machines": [[1, time], [2, time]]}]}
            for name, time in (("A", 5), ("B", 6))
        ],
    }
    instance = fmsenv.Instance.from_dict(shop)
    for arguments in EXACT.values():
        assert agents.solve(instance, **arguments).status == "infeasible"
    assert agents.solve(instance, max_jobs="best").status == "optimal"
