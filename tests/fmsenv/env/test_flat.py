"""The default observation."""

import hashlib

import gymnasium as gym
import numpy as np
import pytest

import fmsenv
from fmsenv.compiler.records import view
from fmsenv.env.observations.scales import Scales, scales_of
from fmsenv.kernel.model import model_of
from tests.support.enumeration import all_sequences
from tests.support.shops import (
    FEATURES,
    FLOOR_FEATURES,
    awkward_shop,
    floor_shop,
    shuffled,
    wider_shop,
)


def transitions(instance, most=200):
    """(observation, action, reward, ended, next observation) along many of the sequences."""
    sequences = all_sequences(instance)[:most]
    envs = gym.make_vec("FMS-AGV-v0", num_envs=len(sequences), instance=instance)
    before, _ = envs.reset()
    running = np.ones(len(sequences), dtype=bool)
    for actions in sequences.T:
        after, rewards, ended, _, _ = envs.step(actions)
        assert 0 <= after.min() <= after.max() <= 1
        yield from zip(*(x[running] for x in (before, actions, rewards, ended, after)), strict=True)
        before, running = after, running & ~ended


def determines_the_future(instance, seen=slice(None)):
    """Whether equal observations lead to equal rewards and observations, and so equal futures."""
    outcomes = {}
    for before, action, reward, ended, after in transitions(instance):
        outcome = round(reward, 6), ended, after[seen].tobytes()
        if outcomes.setdefault((before[seen].tobytes(), action), outcome) != outcome:
            return False
    return True


def test_equal_observations_have_equal_futures():
    for seed in range(400):
        assert determines_the_future(awkward_shop(seed, max_total=8)), seed


@pytest.mark.parametrize("features", [*([name] for name in FEATURES), None], ids=str)
def test_so_they_have_in_the_wider_shop(features):
    for seed in range(60):
        assert determines_the_future(wider_shop(seed, 8, features)), seed


@pytest.mark.filterwarnings("ignore::fmsenv.InstanceWarning")
@pytest.mark.parametrize("features", [*([name] for name in FLOOR_FEATURES), None], ids=str)
def test_so_they_have_on_the_floor(features):
    for seed in range(20):
        shop = floor_shop(seed, 7, features)
        # The clock's columns stop before the release of a type that has no jobs.
        ordered = shop.replace(jobs=[job for job in shop.jobs if job.count])
        assert determines_the_future(ordered), seed


@pytest.mark.parametrize("feature", ["setups", "outages", "releases", "due_dates"])
def test_the_future_is_open_without_a_features_part(feature):
    def older_parts(shop):
        return slice(view(Scales, scales_of(model_of(shop)))["extensions_at"][0])

    shops = (wider_shop(seed, 8, [feature]) for seed in range(600))
    assert not all(determines_the_future(shop, older_parts(shop)) for shop in shops)


def columns(instance):
    """Each column's name, by the table in docs/observations.md, for a shop with one-hot codes."""
    types, stations = len(instance.jobs), len(instance.stations)
    routes = {job.route[i:] for job in instance.jobs for i in range(len(job.route))}
    place = ["station"] * stations
    job = ["route"] * (len(routes) + 1) + ["next station"] * stations + ["next time", "trips"]
    names = ["has jobs"] * types + ["remaining"] * types + ["all remaining"]
    names += ["fetching", "delivering", "vehicle time", *place, *job] * instance.vehicles
    names += ["input", "output", "working", "blocked", "machine time", *job] * (stations - 1)
    row = ["in", "out", "rank", "ready now", *place, *job]
    (size,) = gym.make("FMS-AGV-v0", instance=instance).observation_space.shape
    assert (size - len(names)) % len(row) == 0
    return np.array(names + row * ((size - len(names)) // len(row)))


@pytest.mark.parametrize("part", ["vehicle time", "machine time", "rank", "ready now", "route"])
def test_the_future_is_open_without_a_part(part):
    shops = (awkward_shop(seed, max_total=8) for seed in range(400))
    assert not all(determines_the_future(shop, columns(shop) != part) for shop in shops)


def test_a_state_by_hand():
    # At time 196 the vehicle is back at L/U, and three jobs wait to leave.
    env = gym.make("FMS-AGV-v0")
    env.reset()
    observation = [env.step(action)[0] for action in range(4)][-1]
    names = columns(env.instance)
    trips = [trip for trip in fmsenv.simulate("EX11", list(range(5)) * 2).trips if trip.job == 4]
    assert trips[0].load_end == 196 + 1
    assert observation[names == "remaining"].tolist() == [0.5, 0.5, 0.5, 0.5, 1]
    assert observation[names == "output"].tolist() == [0.5, 0.5, 0, 0.5]
    assert observation[names == "out"].tolist() == [1, 1, 1, 0]
    assert sorted(observation[names == "rank"]) == [0, 0, 0.25, 0.5]
    assert not observation[np.isin(names, ["working", "blocked", "fetching", "in"])].any()


def test_times_too_fine_for_one_float32_stay_apart():
    # C keeps M2 busy; A and B leave it a thousandth apart from done.
    jobs = [("A", [[1, 0.001]]), ("B", [[1, 0.002]]), ("C", [[2, 10**9]])]
    shop = fmsenv.Instance.from_dict(
        {
            "travel": [[0] * 3] * 3,
            "jobs": [{"name": name, "count": 2, "route": route} for name, route in jobs],
            "max_jobs": 2,
        }
    )
    assert determines_the_future(shop)


def test_binary_codes_tell_routes_and_stations_apart():
    rng = np.random.default_rng(0)
    for _ in range(10):
        routes = rng.integers(1, [40, 4], (3, 14, 2)).tolist()
        jobs = [{"name": name, "count": 2, "route": routes.pop()} for name in "ABC"]
        travel = (1 - np.eye(40, dtype=int)).tolist()
        shop = {"travel": travel, "jobs": jobs, "max_jobs": 3, "vehicles": 2}
        assert determines_the_future(fmsenv.Instance.from_dict(shop))


def test_the_size_does_not_grow_with_the_order_book():
    for copies in (2, 20_000):
        assert gym.make("FMS-AGV-v0", copies=copies).observation_space.shape == (246,)
    assert gym.make("FMS-AGV-v0", instance="tests/data/distinct60.json").reset()[0].size < 2000


def test_version_0_never_changes():
    """Trained policies depend on every value. A change here needs a new environment id."""
    digest = hashlib.sha256()
    wide = fmsenv.load("tests/data/distinct60.json", load_time=0.001, unload_time=10**5)
    for instance in [fmsenv.load("EX11"), wide, *map(awkward_shop, range(30))]:
        env = gym.make("FMS-AGV-v0", instance=instance)
        digest.update(env.reset()[0].astype("<f4").tobytes())
        for action in shuffled(instance, 0):
            observation, reward, ended, _, _ = env.step(action)
            digest.update(observation.astype("<f4").tobytes() + f"{reward:.3f}".encode())
            if ended:
                break
    assert digest.hexdigest()[:16] == "1573013fa387e5e3"
