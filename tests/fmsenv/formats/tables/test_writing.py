"""Version 3 and labels as tables that a planner goes on with."""

import datetime
import random

import openpyxl
import pytest

import fmsenv
from tests.fmsenv.formats.test_properties import FORMATS, NAMES, ROUNDS, awkward_wider_shop
from tests.support.shops import floor_shop
from tests.support.tables import EXAMPLES, left_out

pytestmark = pytest.mark.filterwarnings("ignore::fmsenv.InstanceWarning")


def awkward_floor_shop(rng):
    data = awkward_wider_shop(rng).to_dict()
    del data["version"]
    machines = [at for at in range(1, len(data["stations"])) if at != data.get("exit_station")]
    words = [*NAMES, "*", "all", "finished", "10", "20 Turn", "010"]

    def some(**keys):
        return {key: value for key, value in keys.items() if rng.random() < 0.4}

    for k, job in enumerate(data["jobs"]):
        job |= some(route=data["jobs"][0]["route"], due=-2.5)
        job |= some(
            order=rng.choice(words), product=rng.choice(words[:3]), customer=rng.choice(words)
        )
        if k and rng.random() < 0.5:
            job |= {"waits_at": rng.choice(machines), "route": job["route"][rng.randint(0, 2) :]}
        job |= some(operations=[rng.choice(words) for _ in job["route"]])
        job |= some(operations=[f"{10 * s} Turn" for s in range(9 - len(job["route"]), 9)])
    data |= some(
        stay_at_station=True, set_up_for=[{"station": machines[0], "family": rng.choice(words)}]
    )
    data.setdefault("outages", []).append({"vehicle": 1, "from": 0, "to": 270_301})
    if calendar := data.get("calendar"):
        stations = some(stations=rng.sample(machines, rng.randint(1, len(machines))))
        shift = {"from": "00:00", "to": rng.choice(["00:00", "04:30"])} | stations
        shift |= some(first_day="2027-01-09", last_day="2027-01-09", weeks="odd")
        calendar["shifts"] = [*calendar.get("shifts", [{"from": "08:00", "to": "04:30"}]), shift]
        calendar["closed"] = [
            {"from": "2027-01-07", "to": rng.choice(["2027-01-07T12:00", "2027-01-08"])} | stations
        ]
        data["jobs"][0] |= some(due="2027-01-01", release="2027-01-09T00:00")
    return fmsenv.Instance.from_dict(data)


@pytest.mark.parametrize("name", FORMATS)
def test_every_format_reads_version_3_back_equal(tmp_path, name):
    for seed in (*range(20 * ROUNDS), 66, 123, 460):  # the last have names like our keywords
        for shop in (floor_shop(seed), awkward_floor_shop(random.Random(seed))):
            fmsenv.save(shop, tmp_path / name)
            assert fmsenv.load(tmp_path / name).to_dict() == shop.to_dict(), seed


@pytest.fixture(scope="module")
def tuesday():
    shop = fmsenv.load(EXAMPLES / "week")
    lots = sorted(range(len(shop.jobs)), key=lambda k: shop.jobs[k].due)
    sequence = [k for k in lots for _ in range(shop.jobs[k].count)]
    return fmsenv.advance(fmsenv.simulate(shop, sequence), "2027-03-01 12:00")


def test_a_planner_adds_an_order_to_an_advanced_shop(tmp_path, tuesday):
    fmsenv.save(tuesday, path := tmp_path / "tuesday.xlsx")
    assert (fmsenv.load(path).to_dict(), left_out(fmsenv.load(path))) == (tuesday.to_dict(), [])
    book = openpyxl.load_workbook(path)
    header, *rows = book["orders"].values
    assert all(isinstance(row[header.index("due")], datetime.date) for row in rows)
    new = {"order": "RUSH", "product": "Drive shaft", "count": 5, "due": datetime.date(2027, 3, 3)}
    book["orders"].append([new.get(title) for title in header])
    book.save(path)
    *old, rush = fmsenv.load(path, fail_on_warning=True).jobs
    whole = next(x for x in tuesday.jobs if x.product == "Drive shaft" and x.waits_at is None)
    assert (tuple(old), rush.order, rush.count) == (tuesday.jobs, "RUSH", 5)
    assert (rush.steps, rush.operations) == (whole.steps, whole.operations)


def test_the_rest_of_a_route_is_not_offered_as_the_whole(tmp_path):
    job = {"name": "Cap", "product": "Cap", "route": [[1, 5]], "waits_at": 1}
    fmsenv.save(fmsenv.Instance(travel=[[0, 1], [1, 0]], jobs=[job]), tmp_path / "shop")
    with (tmp_path / "shop" / "orders.csv").open("a") as orders:
        orders.write("Cap,Cap,2\n")
    with pytest.raises(fmsenv.InstanceError, match='"Cap" is not in the routes'):
        fmsenv.load(tmp_path / "shop")


def test_a_shop_with_only_trips_to_the_exit_left(tmp_path):
    shop = fmsenv.Instance(
        travel=[[0, 1], [1, 0]], jobs=[{"name": "A", "route": [], "waits_at": 1}]
    )
    fmsenv.save(shop, tmp_path / "shop")
    assert fmsenv.load(tmp_path / "shop", fail_on_warning=True).to_dict() == shop.to_dict()
