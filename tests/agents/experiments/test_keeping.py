"""A sweep with free trips: more vehicles or room never look harmful, and noise is shown."""

import itertools

import pytest

import agents
import fmsenv
from agents.experiments.running.cases import Case, Outcome
from agents.experiments.sweeps.keeping import Grid
from agents.run import Settings
from tests.support.long_runs import dated, read_rows
from tests.support.reference import distinct60

GRID = {"vehicles": [4, 2, 3], "max_jobs": [None, 9], "trips": "free", "workers": 1}


def never_dearer(rows):
    costs = {(row["vehicles"], row["max_jobs"] == "unlimited"): row["cost"] for row in rows}
    pairs = itertools.permutations(costs, 2)
    return all(costs[b] <= costs[a] for a, b in pairs if a[0] <= b[0] and a[1] <= b[1])


def test_more_never_costs_more_also_after_resuming(tmp_path):
    options = GRID | {"out": tmp_path / "a.csv", "time_limit": 0.1}
    rows = agents.sweep(distinct60(), **options)
    assert never_dearer(rows) and "noise is how far two searches" in " ".join(rows.notes)
    by_place = {(row["vehicles"], row["max_jobs"]): row for row in rows}
    assert by_place[2, 9]["saving"] is None
    assert by_place[3, 9]["saving"] == by_place[2, 9]["cost"] - by_place[3, 9]["cost"]
    assert agents.sweep(distinct60(), **options) == rows
    lines = options["out"].read_text().splitlines()
    options["out"].write_text("\n".join(lines[:1] + lines[3:]))  # without the fleets of four
    assert never_dearer(agents.sweep(distinct60(), **options))


def test_late_orders_are_counted_and_a_proof_has_no_noise(tmp_path):
    jobs = [
        {"name": "hopeless", "route": [[1, 9]], "due": 2},
        {"name": "easy", "route": [[2, 1]], "due": 500},
    ]
    rows = agents.sweep(dated(jobs=jobs), vehicles=[1, 2], trips="free", out=tmp_path / "a.csv")
    assert [(r["status"], r["late_orders"], r["noise"]) for r in rows] == [("optimal", 1, 0)] * 2
    assert [row["late_orders"] for row in read_rows(tmp_path / "a.csv")] == ["1", "1"]


@pytest.mark.parametrize(("bound", "doubtful"), [(50, True), (99, False)])
def test_a_saving_within_the_noise_is_named_unless_a_bound_proves_it(bound, doubtful):
    shops = {n: fmsenv.load(vehicles=n) for n in (1, 2, 3, 4)}
    cases = [Case(str(n), {"vehicles": n}, shop, None, Settings()) for n, shop in shops.items()]
    figures = {"1": (200, 50), "2": (100, bound), "3": (98, 50), "4": (103, 50)}
    outcomes = {
        key: Outcome("feasible", cost, cost, lower, more={"noise": 4}, schedule=key)
        for key, (cost, lower) in figures.items()
    }
    grid = Grid(cases, {"vehicles": [*shops]}, 1)
    assert [row["saving"] for row in grid.settle(outcomes).values()] == [None, 100, 2, 0]
    assert (outcomes["4"].cost, outcomes["4"].lower_bound) == (98, 50)
    assert ("within that noise for vehicles 3." in grid.notes(outcomes)[-1]) == doubtful
    del outcomes["3"]
    assert [case.keep for case in [*itertools.islice(grid.stages(outcomes), 3)][2]] == ["2"]
