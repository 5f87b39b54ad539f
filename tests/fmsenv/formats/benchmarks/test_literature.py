"""The conventions and a file layout of the papers on flexible shops with vehicles."""

import pytest

import fmsenv
from tests.support.tables import said

pytestmark = pytest.mark.filterwarnings("ignore::fmsenv.InstanceWarning")

MAY_STAY = "2 2\n2 2 1 5 2 6 1 2 4\n1 1 1 3\n0 1 1\n1 0 1\n1 1 0\n"


def load(tmp_path, text, **keywords):
    (tmp_path / "jobs.fjs").write_text(text)
    return fmsenv.load(tmp_path / "jobs.fjs", **keywords)


@pytest.mark.parametrize(
    ("header", "keywords", "fleet"),
    [("2 2", {}, 2), ("2 2", {"vehicles": 1}, 1), ("2 2 5", {}, 5), ("2 2 2", {}, 2)],
)
def test_two_vehicles_unless_the_file_or_a_keyword_says(tmp_path, header, keywords, fleet):
    shop = load(tmp_path, MAY_STAY.replace("2 2", header, 1), literature=True, **keywords)
    assert (shop.vehicles, shop.stay_at_station) == (fleet, True)
    assert fmsenv.load(shop, literature=True) == shop
    assert "--literature" not in str(shop.notices)


def test_a_built_in_shop():
    assert fmsenv.load("EX11", literature=True) == fmsenv.load(
        "EX11", vehicles=2, stay_at_station=True
    )


def test_without_it_two_steps_that_could_share_a_machine_get_a_note(tmp_path):
    shop = load(tmp_path, MAY_STAY)
    assert (shop.vehicles, shop.stay_at_station) == (1, False)
    assert "--literature" in said(shop, quiet=True)
    assert "--literature" not in str(load(tmp_path, "1 2\n2 1 1 5 1 2 4").notices)


@pytest.mark.parametrize(
    "text", ["2 3 2\n2 2 1 2 16 1 3 9\n1 2 2 3 7", "2 3\n2 2 0 1 16 1 2 9\n1 2 1 2 7"]
)
def test_one_time_for_all_of_an_operations_machines(tmp_path, text):
    assert load(tmp_path, text) == load(tmp_path, "2 3\n2 2 1 16 2 16 1 3 9\n1 2 2 7 3 7")
