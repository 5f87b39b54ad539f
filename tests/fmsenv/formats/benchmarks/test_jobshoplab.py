import pytest

import fmsenv
from fmsenv import InstanceError
from tests.support.tables import left_out, said

pytestmark = pytest.mark.filterwarnings("ignore::fmsenv.InstanceWarning")

CELL = """
instance_config:
  instance:
    specification: |
      (m0,t)|(m1,t)
      j0|(1, 7) (0,3)
      j1|(0,4) (1,9)
    tool_usage:
      - {job: j0, operation_tools: [drill, drill]}
      - {job: j1, operation_tools: [tap, drill]}
  logistics:
    type: agv
    amount: 2
    specification: |
      m-0|m-1|input|output
      m-0|0 1 2 3
      m-1|4 0 5 6
      input|7 8 0 9
      output|1 2 3 0
"""
MORE = """
  setup_times:
    - machine: m-0
      time_behavior: {type: uni, offset: 1}
      specification: |
        drill|tap
        drill|0 5
        tap|6 0
  outages:
    - {component: t, duration: 5}
init_state:
  t-0: {location: m-1}
  t-1: {location: m-1}
  j-0: {location: m-0}
"""


@pytest.fixture
def load(tmp_path):
    def load(text):
        (tmp_path / "cell.yml").write_text(text)
        return fmsenv.load(tmp_path / "cell.yml")

    return load


def test_the_entry_comes_first_and_the_exit_last(load):
    shop = load(CELL)
    assert (shop.stations, shop.exit_station) == (("input", "m-0", "m-1", "output"), 3)
    assert (shop.travel[0], shop.vehicles) == ((0, 7, 8, 9), 2)
    assert shop.jobs[0].route == ((2, 7), (1, 3))


def test_tools_are_families_and_what_is_not_modelled_is_named(load):
    shop = load(CELL + MORE)
    assert shop.changeovers == ((1, "drill", "tap", 5), (1, "tap", "drill", 6))
    assert (shop.jobs[1].steps[0].family, shop.vehicle_start) == ("tap", 2)
    assert left_out(shop) == [
        'the key "setup_times[0].time_behavior"',
        'the key "outages"',
        'the key "init_state.j-0"',
    ]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a: !!python/name:os.getcwd", "cannot be read as YAML"),
        ("a: &x [1]\nb: *x", "alias"),
        ("[" * 100, "nested"),
        ("travel: []", "expected a JobShopLab instance"),
        (CELL + "    amount: 3", "given twice"),
        (CELL.replace("(0,3)", "(0 3)"), '"j0": expected a new job'),
        (CELL.replace("(0,3)", "(2,3)"), "no row for the machine m-2"),
        (CELL.replace("4 0 5 6", "4 0 5"), "with 4 times"),
        (CELL.replace("amount: 2", "amount: 99"), r"logistics\.amount: vehicles"),
    ],
)
def test_faults(load, text, cause):
    with pytest.raises(InstanceError, match=cause):
        load(text)


def test_its_other_names_its_fleet_and_its_first_tool_are_as_in_its_source(load):
    text = CELL.replace("input", "In_Buffer").replace("output", "output buffer")
    shop = load((text + MORE).replace("    amount: 2\n", "").replace("drill", "tl-0"))
    assert (shop.stations[0], shop.exit_station, shop.set_up_for) == (
        "In_Buffer",
        3,
        ((1, "tl-0"),),
    )
    assert shop.vehicles == len(shop.jobs)
    assert "ends with the last operation" in said(shop, quiet=True)
    assert "starts vehicle k at machine k" in said(load(text))
