"""The proof by cycles alone, against enumeration and against the layered search alone."""

import itertools
import math
import random
from collections import Counter

import numpy as np
import pytest

import agents
import fmsenv
from agents.exact.cycles import proof
from agents.exact.cycles.components import echelon
from agents.exact.priced_search import PricedSearch
from agents.run import Run, Settings
from bounds.automaton.building import Builder
from bounds.automaton.priced import Start
from fmsenv.shop.sequences import as_prefix
from fmsenv.suites import suite
from tests.support.enumeration import best_completion
from tests.support.reference import week_optima
from tests.support.shops import awkward_shop, shuffled, wider_shop

pytestmark = pytest.mark.filterwarnings("ignore::fmsenv.InstanceWarning")
UNDATED = ("exit", "alternatives", "setups", "outages", "releases")


def alone(prover, instance, prefix=(), most_states=3000):
    """Its result with no other stage's help; None if the shop gives it no automaton."""
    run = Run(instance, as_prefix(instance, prefix), "alone", Settings())
    if run.problem.deadlocked or run.problem.jobs == 0:
        return None
    problem = run.problem.pooled()
    if (automaton := Builder(problem, run.check).build(most_states)) is None:
        return None
    with run.until_stopped():
        search = prover(run, Start.of(problem, automaton, run.check))
        while search.step():
            run.check()
    return run.result()


def by_layers(run, start):
    return PricedSearch(run, start, [])


def any_shop(seed, max_total):
    if seed % 3:
        return awkward_shop(seed, max_total)
    return wider_shop(seed, max_total, random.Random(seed).sample(UNDATED, 1 + seed % 2))


def long_book(seed):
    rng, shop = random.Random(seed), any_shop(seed, 6)
    shares = [rng.random() ** 2 for _ in shop.jobs]
    counts = Counter(rng.choices(range(len(shares)), shares, k=rng.randint(30, 90)))
    jobs = [job._replace(count=counts[k]) for k, job in enumerate(shop.jobs)]
    return shop.replace(jobs=jobs, max_jobs=shop.max_jobs or rng.randint(3, 6))


def assert_proves(result, instance, optimum):
    assert result.lower_bound == optimum, instance
    if optimum == math.inf:
        assert result.status == "infeasible", instance
    else:
        assert result.status == "optimal", instance
        assert fmsenv.simulate(instance, result.sequence).makespan == optimum, instance


@pytest.mark.parametrize("few_repeats", [0.9, 2], ids=["rare cycles are free", "as it is"])
def test_it_equals_enumeration(few_repeats, monkeypatch):
    monkeypatch.setattr(proof, "_FEW_REPEATS", few_repeats)
    seen = Counter()
    for seed in range(240):
        instance = any_shop(seed, 9)
        prefix = shuffled(instance, seed)[: seed % 4 * (seed % 2)]
        if result := alone(proof.CycleProof, instance, prefix):
            assert_proves(result, instance, best_completion(instance, prefix))
            seen[result.status] += 1
    assert seen["optimal"] > 150 and seen["infeasible"] > 3


@pytest.mark.parametrize("first", [0, 200])
def test_it_equals_the_layered_search_on_books_of_30_to_90_jobs(first):
    seen = Counter()
    for seed in range(first, first + 200):
        instance = long_book(seed)
        prefix = shuffled(instance, seed)[: seed % 5 * (seed % 2)]
        if result := alone(proof.CycleProof, instance, prefix, most_states=600):
            layers = alone(by_layers, instance, prefix, most_states=600)
            assert layers.status in ("optimal", "infeasible")
            assert_proves(result, instance, layers.lower_bound)
            seen[result.status] += 1
            others = fmsenv.makespans(instance, [shuffled(instance, n) for n in range(8)])
            seen["can deadlock"] += result.status == "optimal" and math.inf in others
    assert seen["optimal"] > 100 and seen["infeasible"] > 3 and seen["can deadlock"] > 1


def test_a_fill_that_fails_costs_time_and_no_truth(monkeypatch):
    filled = proof.filled
    monkeypatch.setattr(proof, "filled", lambda g, walk, _, *rest: filled(g, walk, [], *rest))
    monkeypatch.setattr(proof, "offer_rounded", lambda *_: None)
    instance = fmsenv.load("EX11", copies=8, max_jobs=3)
    assert_proves(alone(proof.CycleProof, instance), instance, alone(by_layers, instance).cost)


def test_out_of_room_it_has_a_true_bound_and_a_close_sequence():
    result = agents.solve(
        fmsenv.load("EX34", copies=167),
        memory_limit=12,
        threads=1,
        time_limit=20,
        progress=_stop_when_close,
    )
    assert result.lower_bound <= 42634 <= result.makespan <= 1.003 * result.lower_bound


def _stop_when_close(result):
    if result.makespan and result.gap < 0.002:
        raise KeyboardInterrupt


def test_the_reference_optima_of_week():
    optima = week_optima()
    cases = [case for case in suite("week") if case.name in optima]
    assert len(cases) == 19
    for case in cases:
        assert_proves(agents.solve(case), case, optima[case.name])


def test_a_book_of_any_length_takes_the_same_search():
    short, long = (agents.solve(fmsenv.load("EX11", copies=n)) for n in (2000, 20_000))
    assert short.status == long.status == "optimal"
    assert long.nodes == short.nodes
    assert fmsenv.makespans(
        fmsenv.load("EX11", copies=20_000), [[int(name[1]) - 1 for name in long.sequence]]
    ) == [long.makespan]


def test_the_echelon_form_spans_the_same_lattice():
    rng = np.random.default_rng(0)
    for _ in range(50):
        vectors = rng.integers(-4, 5, (4, 3))
        rows = echelon(vectors.tolist())
        minors = [round(np.linalg.det(three)) for three in itertools.combinations(vectors, 3)]
        assert len(rows) == np.linalg.matrix_rank(vectors)
        if len(rows) == 3:  # a lattice's cell is the greatest common divisor of the minors
            assert np.prod(np.diag(rows)) == math.gcd(*minors)
            mixes = vectors @ np.linalg.inv(rows)
            assert np.allclose(mixes, mixes.round())
