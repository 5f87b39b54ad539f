import pickle
import random

import numpy as np
import pytest

import fmsenv
from fmsenv import InstanceError, generator
from fmsenv.generator import ShopGenerator, draw
from fmsenv.shop.features import FEATURES
from fmsenv.suites.builtin import NAMES


def routes_of(shop):
    return tuple(sorted(job.route for job in shop.jobs))


def test_a_seed_gives_one_shop_and_a_generator_moves_on():
    rng = np.random.default_rng(7)
    first, second = draw(rng), draw(rng)
    assert first == draw(7) == pickle.loads(pickle.dumps(draw))(7)
    assert second != first


def test_global_random_state_is_neither_read_nor_changed():
    shops = []
    for seed in (1, 2):
        random.seed(seed)
        np.random.seed(seed)
        shops.append(draw(0))
        assert random.random() == random.Random(seed).random()
        assert np.random.random() == np.random.RandomState(seed).random()
    assert shops[0] == shops[1]


def test_draws_cover_their_ranges_and_stay_inside():
    family = ShopGenerator(
        machines=(1, 3), types=(2, 4), route_steps=(1, 4), copies=(2, 3), max_jobs=(1, 3),
        vehicles=(2, 3), rules=["STT", "SPT"],
    )  # fmt: skip
    shops = [family(seed) for seed in range(60)]
    jobs = [job for shop in shops for job in shop.jobs]
    assert {len(shop.stations) - 1 for shop in shops} == {1, 2, 3}
    assert {len(shop.jobs) for shop in shops} == {2, 3, family.max_types} == {2, 3, 4}
    assert {len(job.route) for job in jobs} == {1, 2, 3, 4}
    assert {job.count for job in jobs} == {2, 3}
    assert {shop.max_jobs for shop in shops} == {1, 2, 3}
    assert {shop.vehicles for shop in shops} == {2, 3}
    assert {shop.rule for shop in shops} == {"STT", "SPT"}


def test_the_splits_share_nothing_even_where_draws_repeat():
    tiny = {"machines": 1, "types": 1, "route_steps": 1}
    train, test = (
        [ShopGenerator(split, **tiny)(seed) for seed in range(150)] for split in ("train", "test")
    )
    for part in (routes_of, lambda shop: shop.travel):
        assert len(set(map(part, train))) < 100
        assert not set(map(part, train)) & set(map(part, test))


@pytest.mark.parametrize("split", generator.SPLITS)
def test_a_built_in_layout_or_job_set_is_drawn_again(monkeypatch, split):
    shops = [fmsenv.load(name) for name in NAMES]
    for name, parts in (("_layout", [s.travel for s in shops]), ("_routes", map(routes_of, shops))):
        real, offered = getattr(generator, name), iter(parts)
        monkeypatch.setattr(generator, name, lambda *a, r=real, o=offered: next(o, None) or r(*a))
    shop = ShopGenerator(split, machines=4, types=5)(0)
    assert shop.travel not in [built_in.travel for built_in in shops]
    assert routes_of(shop) not in map(routes_of, shops)


def test_the_largest_sizes_are_drawn():
    shop = ShopGenerator(machines=100, types=1000, copies=100, vehicles=32)(0)
    assert (len(shop.stations), len(shop.jobs), shop.job_count) == (101, 1000, 100_000)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"split": "tset"}, 'split: unknown split "tset"'),
        ({"types": (5, 3)}, "types: expected a whole number from 5"),
        ({"machines": 0}, "machines: expected a whole number from 1"),
        ({"copies": (1, 2, 3)}, "copies: expected a whole number, or the least and the most"),
        ({"vehicles": "two"}, "vehicles: expected a whole number"),
        ({"rules": ["FIFO", "LIFO"]}, 'rules: unknown rule "LIFO"'),
        ({"rules": []}, "rules: unknown rule"),
        ({"types": 1000, "copies": (1, 101)}, "could have 101,000 jobs"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(InstanceError, match=message):
        ShopGenerator(**arguments)


def test_a_draw_needs_a_seed():
    with pytest.raises(InstanceError, match="seed"):
        draw(None)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("features", [*FEATURES, list(FEATURES)], ids=str)
def test_a_shop_has_the_features_that_are_asked_for(features):
    family = ShopGenerator(machines=(1, 6), types=(1, 8), features=features)
    for seed in range(30):
        assert family(seed).features == set([features] if isinstance(features, str) else features)


def test_a_feature_can_be_left_to_chance():
    family = ShopGenerator(features={"setups": 0.5, "exit": 0})
    shops = [family(seed) for seed in range(40)]
    assert {shop.features for shop in shops} == {frozenset(), frozenset({"setups"})}
    assert all(shop == draw(seed) for seed, shop in enumerate(shops) if not shop.features)
    with pytest.raises(InstanceError, match='Did you mean "setups"'):
        ShopGenerator(features=["setup"])
    with pytest.raises(InstanceError, match="a chance from 0 to 1"):
        ShopGenerator(features={"setups": 2})
