import numpy as np
import pytest

import fmsenv
from bounds.automaton.building import ROOT, Builder
from bounds.automaton.minimal import minimal
from bounds.automaton.priced import PricedTable, Start
from bounds.automaton.prices import Planes
from bounds.problem import Problem
from fmsenv.kernel.layout import NEVER
from fmsenv.kernel.model import model_of
from tests.support.shops import awkward_shop


def go_on():
    pass


def problem_of(instance):
    return Problem.after(model_of(instance), np.arange(0))


def walk(automaton, kinds):
    state, ticks = ROOT, 0
    for kind in kinds:
        state, ticks = automaton.following[state, kind], ticks + automaton.ticks[state, kind]
    return NEVER if automaton.drain[state] == NEVER else ticks + automaton.drain[state]


def test_walks_take_as_long_as_the_simulator_says():
    rng, compared = np.random.default_rng(0), 0
    for seed in range(400):
        problem = problem_of(awkward_shop(seed, max_total=14))
        automaton = Builder(problem, go_on).build(3000)
        if automaton is None:
            continue
        compared += 1
        smaller = minimal(automaton, go_on)
        for _ in range(10):
            kinds = rng.permutation(np.repeat(np.arange(len(problem.types)), problem.counts))
            (expected,) = problem.model.makespans(problem.types[kinds][None])
            assert walk(automaton, kinds) == walk(smaller, kinds) == expected, seed
    assert compared > 250


def test_it_does_not_grow_with_the_order_book_and_can_be_built_in_steps():
    whole = Builder(problem_of(fmsenv.load("EX11", copies=10)), go_on).build(10**6)
    builder = Builder(problem_of(fmsenv.load("EX11", copies=1000)), go_on)
    assert builder.build(500) is None
    assert all(map(np.array_equal, builder.build(10**6), whole))
    assert len(minimal(whole, go_on).drain) < len(whole.drain) / 2


def test_a_table_that_keeps_few_rows_equals_one_that_keeps_all():
    problem = problem_of(fmsenv.load("EX11", copies=6, max_jobs=3))
    start = Start.of(problem, Builder(problem, go_on).build(10**6), go_on)
    prices = np.random.default_rng(0).integers(0, 60 * start.scaled.scale, (3, 5))
    full, lean = (PricedTable(start.scaled, prices, 30, memory, go_on) for memory in (10**9, 0))
    assert len(lean.block) < len(full.block)
    for jobs in (30, 3, 17, 0, 29):
        assert np.array_equal(full.row(jobs), lean.row(jobs))


def test_the_highest_point_under_planes():
    planes, origin = Planes(np.zeros(2), unit=4), np.zeros(2)
    for height, slopes in zip([3, 5, 6, 2], [[1, 0], [-1, 0], [0, 1], [0, -1]], strict=True):
        planes.add(origin, height, np.array(slopes, dtype=float))
    point, height = planes.highest_point(origin, 10)
    assert [*point, height] == pytest.approx([1, -2, 4])
    assert planes.highest_point(origin, 1)[1] == pytest.approx(3)
