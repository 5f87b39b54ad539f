import dataclasses
import pickle
import re

import numpy as np
import pytest

from fmsenv import Instance, InstanceError, InstanceWarning
from tests.support.shops import refusals_of_damaged
from tests.support.tables import DATA, SHOP


def job(**changes):
    return {"jobs": [{"name": "A", "route": [[1, 5]]} | changes]}


def test_defaults():
    assert Instance.from_dict({"travel": [[0, 1], [2, 0]]} | job()).to_dict() == {
        "version": 1,
        "travel": [[0, 1], [2, 0]],
        "jobs": [{"name": "A", "count": 1, "route": [[1, 5]]}],
        "load_time": 0,
        "unload_time": 0,
        "input_capacity": None,
        "output_capacity": None,
        "max_jobs": None,
        "rule": "FIFO",
        "vehicles": 1,
        "vehicle_start": 0,
        "stations": ["L/U", "M1"],
    }


def test_an_instance_is_a_frozen_value():
    with pytest.raises(dataclasses.FrozenInstanceError):
        SHOP.max_jobs = 1
    same = [
        Instance.from_dict(SHOP.to_dict()),
        pickle.loads(pickle.dumps(SHOP)),
        SHOP.replace(travel=np.array(DATA["travel"]), max_jobs=np.int64(4), rule=" fifo"),
        SHOP.replace(input_capacity=["unlimited", None], vehicle_start="l/u"),
    ]
    assert set(same) == {SHOP}


def test_finer_times_are_rounded_with_a_warning():
    with pytest.warns(InstanceWarning, match="load_time: 1.0005 became 1.001"):
        assert SHOP.replace(load_time=1.0005).load_time == 1.001


@pytest.mark.filterwarnings("error")
def test_float_noise_is_no_finer_time():
    assert SHOP.replace(load_time=0.1 + 0.2).load_time == 0.3


def test_the_stated_limits_are_accepted():
    jobs = [{"name": str(k), "count": 100, "route": [[100, 1]]} for k in range(1000)]
    shop = Instance(travel=[[0] * 101] * 101, jobs=jobs, vehicles=32)
    assert shop.job_count == 100_000


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"max_job": 1}, 'unknown key "max_job". Did you mean "max_jobs"?'),
        ({"version": 4}, "Upgrade"),
        ({"travel": "abc"}, "travel: expected a list"),
        ({"travel": [[0, 1, 1], [1, 0], [1, 1, 0]]}, "travel[1]: expected a list of 3"),
        ({"travel": [[0, 1, 1], [1, 2, 1], [1, 1, 0]]}, "travel[1][1]: the diagonal"),
        ({"travel": [[0] * 252] * 252}, "251 machines are more than the limit"),
        ({"loaded_travel": [[0, 1], [1, 0]]}, "has 2 rows, but travel has 3"),
        ({"stations": ["a", "b", "a"]}, 'duplicate name "a"'),
        ({"stations": ["a", "b"]}, "2 names for the 3 rows"),
        *[({"load_time": bad}, "expected a time") for bad in (-1, "1", True, np.inf, 10**400)],
        *[({"max_jobs": bad}, "max_jobs: expected") for bad in (0, 1.5, "4", np.nan)],
        ({"input_capacity": [1]}, "1 values for 2 machines"),
        ({"vehicles": 33}, "from 1 to 32"),
        ({"vehicle_start": 3}, "from 0 to 2"),
        ({"rule": "SST"}, "unknown rule"),
        ({"jobs": []}, "order book is empty"),
        ({"jobs": job()["jobs"] * 2}, 'duplicate name "A"'),
        ({"jobs": job()["jobs"] * 1001}, "limit of 1,000"),
        ({"jobs": [j | {"count": 50_001} for j in DATA["jobs"]]}, "limit of 100,000"),
        (job(count=100_000, route=[[1, 1]] * 101), "operations are more than the limit"),
        (job(count=100_000, route=[[1, 10**9]]), "larger time unit"),
        ({"jobs": [{"name": str(k), "route": [[1, 1]] * 1000} for k in range(201)]}, "route steps"),
        (job(count=-1), "count: expected a whole number"),
        (job(name=7), "expected a name"),
        (job(name="\ud800"), "not valid Unicode"),
        (job(route=[]), "the route is empty"),
        (job(route=[[1]]), "expected [station, time]"),
        (job(route=[[0, 1]]), "load/unload station"),
        (job(route=[["Mil", 1]]), 'Did you mean "Mill"?'),
    ],
)
def test_faults_name_the_key_and_the_cause(changes, cause):
    with pytest.raises(InstanceError, match=re.escape(cause)):
        Instance.from_dict(DATA | changes)


def test_any_value_anywhere_gives_an_instance_or_an_instance_error():
    junk = [None, True, -1, 0, 2, 1.5, np.nan, 10**400, "", "Mill", b"a", [], [[]], {}, {1: 2}, 1j]
    assert 500 < refusals_of_damaged(SHOP, junk, 1000) < 1000
