import math
import tracemalloc

import gymnasium as gym
import pytest

import agents
import bounds
import fmsenv
from agents.exact.layers import priced_space
from agents.exact.shop_search import ShopSearch
from agents.run import Stop
from fmsenv.suites import suite
from tests.support.enumeration import best_completion
from tests.support.reference import distinct60, optima, traps
from tests.support.shops import awkward_shop, shuffled

PAPER = ["lb1", "lb2", "graph", "lb3", "lb4"]
CLOSED_FORM = [name for name in bounds.BOUNDS if name not in ("capacity", "priced")]
pytestmark = pytest.mark.filterwarnings("ignore:.*holds for one vehicle only")
EXACT = {
    "default": {},
    "closed-form": {"bounds": CLOSED_FORM},
    "merging-alone": {"bounds": []},
    "paper-bnb": {"agent": "paper-bnb"},
}


def assert_proved(instance, optimum, **arguments):
    result = agents.solve(instance, **arguments)
    assert result.lower_bound == optimum, instance
    if optimum == math.inf:
        assert (result.status, result.makespan) == ("infeasible", None), instance
    else:
        assert (result.status, result.gap) == ("optimal", 0), instance
        assert fmsenv.simulate(instance, result.sequence).makespan == result.makespan == optimum
    return result


@pytest.mark.parametrize("arguments", EXACT.values(), ids=EXACT)
def test_the_search_equals_enumeration(arguments):
    for seed in range(300):
        instance = awkward_shop(seed, max_total=8)
        prefix = shuffled(instance, seed)[: seed % 4 * (seed % 2)]
        assert_proved(instance, best_completion(instance, prefix), prefix=prefix, **arguments)
    for trap in traps():
        assert_proved(trap.instance, trap.best_completion, prefix=trap.prefix, **arguments)


@pytest.mark.parametrize("job_set", [1, 4, 5, 9])
def test_the_optima_of_small(job_set):
    names = [f"EX{job_set}{layout}" for layout in range(1, 5)]
    cases = {key: value for key, value in optima().items() if key[0] in names and key[1] == 2}
    assert len(cases) == 48
    for (name, _, max_jobs, rule), optimum in cases.items():
        assert_proved(fmsenv.load(name, max_jobs=max_jobs, rule=rule), optimum)


@pytest.mark.parametrize(("name", "copies"), [("EX11", 10), ("EX62", 8), ("EX84", 8), ("EX73", 4)])
@pytest.mark.parametrize("threads", [1, 3])
def test_larger_optima(name, copies, threads, monkeypatch):
    monkeypatch.setattr(priced_space, "_WIDTH_FOR_THREADS", 256)
    instance = fmsenv.load(name, copies=copies)
    assert_proved(instance, optima()[name, copies, 4, "FIFO"], threads=threads)


def test_both_kinds_of_node_prove_the_same_beyond_enumeration():
    for seed in range(60):
        instance = awkward_shop(seed, max_total=13)
        instance = instance.replace(max_jobs=min(instance.max_jobs or 4, 4))
        assert_proved(instance, agents.solve(instance, bounds=CLOSED_FORM).lower_bound)


def test_counts_that_need_several_words_a_node(monkeypatch):
    monkeypatch.setattr("agents.exact.layers.nodes._BITS_PER_COLUMN", 4)
    monkeypatch.setattr(priced_space, "_WIDTH_FOR_THREADS", 256)
    assert_proved(fmsenv.load("EX11", copies=6), 1271, threads=2)
    assert_proved("EX11", 496, bounds=PAPER)


def test_huge_and_fine_times():
    shop = fmsenv.load("EX11")
    jobs = [job._replace(route=[(s, t * 10**7 + 0.001) for s, t in job.route]) for job in shop.jobs]
    instance = shop.replace(jobs=jobs, copies=1)
    assert_proved(instance, best_completion(instance))


def test_stronger_bounds_save_nodes():
    choices = [[], PAPER, CLOSED_FORM, ["priced"]]
    nodes = [assert_proved("EX11", 496, bounds=names).nodes for names in choices]
    assert nodes[0] >= nodes[1] > nodes[2] > 5 * nodes[3]


@pytest.mark.parametrize("estimate", bounds.ESTIMATES)
def test_an_estimate_proves_nothing(estimate):
    missed = 0
    for seed in range(150):
        instance = awkward_shop(seed, max_total=7, vehicles=1)
        best, result = best_completion(instance), agents.solve(instance, bounds=[estimate])
        assert result.lower_bound <= best, seed
        assert result.status != "optimal" or result.makespan == best, seed
        missed += result.status == "feasible"
    assert missed
    assert agents.solve("EX11", bounds=[estimate]).lower_bound >= 308


def test_a_bound_for_one_vehicle_is_left_out_for_a_fleet():
    instance = fmsenv.load("EX11", copies=1, vehicles=2)
    with pytest.warns(fmsenv.InstanceWarning, match="lb1 holds for one vehicle only"):
        assert_proved(instance, best_completion(instance), bounds=["lb1"])


@pytest.mark.parametrize("megabytes", [1, 8])
def test_at_the_memory_limit_the_bound_is_still_true(megabytes):
    instance = fmsenv.load("EX22", copies=5)
    agents.solve(instance, memory_limit=1, threads=1)  # so that loading code is not counted
    tracemalloc.start()
    result = agents.solve(instance, memory_limit=megabytes, threads=1)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert result.lower_bound <= optima()["EX22", 5, 4, "FIFO"] <= result.makespan
    assert peak <= megabytes * 1e6


class Enough(Exception):
    pass


def until(good_enough, instance, **arguments):
    """The first result on the way that is good enough, however long the machine takes."""

    def watch(result):
        if result.makespan is not None and good_enough(result):
            raise Enough(result)

    try:
        return agents.solve(instance, time_limit=120, progress=watch, **arguments)
    except Enough as enough:
        return enough.args[0]


@pytest.mark.parametrize("counts", [[200] * 5, [500, 3, 40, 250, 0]])
def test_a_week_is_certified(counts):
    shop = fmsenv.load("EX12")
    instance = shop.replace(
        jobs=[job._replace(count=count) for job, count in zip(shop.jobs, counts, strict=True)]
    )
    result = until(lambda result: result.gap <= 0.003, instance)
    assert 0 <= result.gap <= 0.003
    assert fmsenv.simulate(instance, result.sequence).makespan == result.makespan


@pytest.mark.parametrize("threads", [1, 2])
def test_jobs_that_all_differ(threads):
    target = 0.92 * agents.solve(distinct60(), "neh").makespan
    result = until(lambda result: result.makespan <= target, distinct60(), threads=threads)
    assert result.lower_bound < result.makespan <= target
    assert fmsenv.simulate(distinct60(), result.sequence).makespan == result.makespan


def test_acting_stays_optimal_when_someone_else_has_moved():
    env, agent = gym.make("FMS-AGV-v0"), agents.make("bnb")
    env.reset()
    for position in range(10):
        best = best_completion(env.unwrapped.instance, env.unwrapped.prefix)
        action = agent.act(env)
        assert best_completion(env.unwrapped.instance, [*env.unwrapped.prefix, action]) == best
        env.step(0 if position in (2, 5) else action)


def test_a_proof_after_a_very_long_prefix():
    jobs = [
        {"name": "Big", "count": 200, "route": [[1, 999_999_999.001]]},
        {"name": "A", "count": 3, "route": [[1, 8], [2, 16]]},
        {"name": "B", "count": 3, "route": [[2, 40]]},
        {"name": "C", "count": 3, "route": [[2, 3], [1, 30]]},
    ]
    travel = [[0, 6, 8], [12, 0, 6], [10, 6, 0]]
    instance = fmsenv.Instance.from_dict({"travel": travel, "jobs": jobs, "max_jobs": 2})
    prefix = ["Big"] * 200 + ["A", "B"]
    assert_proved(instance, best_completion(instance, prefix), prefix=prefix)


def test_one_route_needs_no_search():
    shop = fmsenv.load("EX11")
    result = agents.solve(shop.replace(jobs=[shop.jobs[0]._replace(count=50_000)]))
    assert (result.status, result.nodes) == ("optimal", 0)


def test_on_a_plant_it_is_never_behind_neh_once_its_passes_begin(monkeypatch):
    def stop(search, *_, **__):
        raise Stop

    monkeypatch.setattr(ShopSearch, "widen", stop)
    for instance in suite("plants")[1:3]:
        assert agents.solve(instance).makespan <= agents.solve(instance, "neh").makespan


def test_a_plant_without_a_cap_gets_a_sequence_though_most_orders_deadlock():
    instance = suite("plants")[2].replace(max_jobs=None)
    assert (
        fmsenv.makespans(instance, [shuffled(instance, n) for n in range(50)]) == math.inf
    ).all()
    result = until(lambda result: True, instance, threads=1)
    assert fmsenv.simulate(instance, result.sequence).makespan == result.makespan
