import math

import pytest

import bounds
import fmsenv
from bounds.at_node import closed_form_bound
from bounds.problem import Problem
from fmsenv.kernel.model import model_of
from fmsenv.shop.sequences import as_prefix
from tests.support.enumeration import all_sequences, best_completion
from tests.support.reference import optima, traps
from tests.support.shops import awkward_shop, shuffled

PAPER = {"lb1", "lb2", "graph", "lb3", "lb4"}
TWO_STATIONS = {
    "travel": [[0, 2], [3, 0]],
    "jobs": [{"name": "A", "count": 3, "route": [[1, 10]]}],
    "load_time": 1,
    "unload_time": 1,
    "max_jobs": 2,
}


def vehicle_bound(instance, prefix=()):
    model = model_of(instance)
    problem = Problem.after(model, as_prefix(instance, prefix))
    return model.time(closed_form_bound(problem, ["vehicle"]))


@pytest.mark.parametrize("first", range(0, 300, 50))
def test_no_bound_exceeds_the_best_completion(first):
    tight = set()
    for seed in range(first, first + 50):
        instance = awkward_shop(seed, max_total=5)
        sequences = all_sequences(instance)
        for sequence in sequences[:: len(sequences) // 3 + 1].tolist():
            for fixed in range(len(sequence) + 1):
                best = best_completion(instance, sequence[:fixed])
                for name, value in bounds.lower_bounds(instance, sequence[:fixed]).items():
                    assert value <= best, (seed, sequence[:fixed], name)
                    tight |= {name} if value == best < math.inf else set()
    assert tight >= {"machine", "vehicle", "pallet", "route", "priced"}


@pytest.mark.parametrize("vehicles", [1, 2, 3])
def test_forced_empty_travel_never_exceeds_the_best_completion(vehicles):
    raised = 0
    for seed in range(150):
        shop = awkward_shop(seed, max_total=6, vehicles=vehicles)
        quick = [job._replace(route=[(at, 0) for at, _ in job.route]) for job in shop.jobs]
        # With quick machines the vehicles never wait, so an overshoot has nowhere to hide.
        shop = shop.replace(jobs=quick, max_jobs=None, input_capacity=(None, 2, 3)[seed % 3])
        sequence = shuffled(shop, seed)
        for fixed in range(len(sequence) + 1):
            assert vehicle_bound(shop, sequence[:fixed]) <= best_completion(shop, sequence[:fixed])
        raised += vehicle_bound(shop) > vehicle_bound(shop.replace(max_jobs=1))
    assert raised >= 15


def test_forced_empty_travel_by_hand():
    flooded = TWO_STATIONS | {
        "max_jobs": None,
        "jobs": [{"name": "A", "count": 3, "route": [[1, 1]]}],
    }
    instance = fmsenv.Instance.from_dict(flooded)
    # 27 of carrying, two empty returns of 3 while the jobs enter, and two later drives out of 2.
    assert vehicle_bound(instance) == best_completion(instance, []) == 37
    assert vehicle_bound(instance.replace(max_jobs=3, input_capacity=3)) == 37
    assert vehicle_bound(instance.replace(max_jobs=2)) == 27
    assert vehicle_bound(instance.replace(input_capacity=2)) == 27


@pytest.mark.parametrize("trap", traps(), ids=lambda trap: trap.false_bound)
def test_the_traps(trap):
    assert best_completion(trap.instance, trap.prefix) == trap.best_completion < trap.its_value
    assert max(bounds.lower_bounds(trap.instance, trap.prefix).values()) <= trap.best_completion


def test_values_that_can_be_checked_by_hand():
    assert bounds.lower_bounds(fmsenv.Instance.from_dict(TWO_STATIONS)) == {
        "lb1": 30,  # three operations of 10
        "lb2": 30,
        "graph": 35,  # a length of 15, and two more copies 10 apart
        "lb3": 32,
        "lb4": 30,  # two of the three lengths
        "machine": 39,  # 4 to get there, 30 of work, 5 to get home
        "vehicle": 27,  # each job is carried for 4 + 5
        "pallet": 29,  # three stays of 19 in two places, rounded up
        "route": 19,
        "capacity": 39,
        "priced": 41,  # the makespan: the last job is done at 34, and the vehicle is at L/U
    }


def test_the_root_of_the_default_instance():
    values = bounds.lower_bounds("EX11")
    assert list(values) == list(bounds.BOUNDS)
    assert max(values[name] for name in PAPER) == 308
    assert 470 <= values["priced"] <= 496


@pytest.mark.parametrize(("copies", "sketch"), [(6, 1253), (10, 2042)])
def test_the_priced_bound_stays_close_as_the_book_grows(copies, sketch):
    priced = bounds.lower_bounds(fmsenv.load("EX11", copies=copies))["priced"]
    assert sketch <= priced <= optima()["EX11", copies, 4, "FIFO"]


def test_a_complete_prefix():
    values = bounds.lower_bounds("EX11", ["G1", "G2", "G3", "G4", "G5"] * 2)
    assert max(values.values()) == values["priced"] == 569


def test_a_fleet_gets_only_what_holds_for_it():
    values = bounds.lower_bounds(fmsenv.load("EX11", vehicles=2), ["G1"])
    assert PAPER & set(values) == {"lb3", "lb4"}


def test_a_deadlock_before_the_last_entry_makes_every_bound_infinite():
    loop = TWO_STATIONS | {"input_capacity": 1, "output_capacity": 1, "max_jobs": None}
    loop["jobs"] = [{"name": "A", "count": 6, "route": [[1, 10], [1, 10]]}]
    instance = fmsenv.Instance.from_dict(loop)
    assert len(fmsenv.simulate(instance, [0] * 6).entry_dates) == 3
    assert set(bounds.lower_bounds(instance, [0] * 4).values()) == {math.inf}
    assert bounds.lower_bounds(instance, [0] * 3)["lb1"] < math.inf


def test_a_bad_prefix():
    with pytest.raises(fmsenv.InstanceError, match='position 3: one "G1" too many'):
        bounds.lower_bounds("EX11", ["G1"] * 3)
