import json

import pytest

import fmsenv
from fmsenv import InstanceError
from fmsenv.shop.limits import MAX_OPTIONS
from tests.support.tables import DATA, SHOP

TOML = """
stations = ["L/U", "Lathe", "Mill"]  # [[[ in a comment is no nesting
travel = [[0, 6, 8], [12, 0, 5], [10, 7.5, 0]]
load_time = 1
max_jobs = 4
input_capacity = "unlimited"
jobs = [
  {name = 'Shaft', count = 2, route = [["Lathe", 8], [" mill", 16.5]]},
  {name = "Cap", count = 3, route = [[2, 14]]},
]
"""


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize(
    ("name", "text"), [("a.toml", TOML), ("a.JSON", json.dumps(DATA)), ("a", json.dumps(DATA))]
)
def test_json_and_toml(tmp_path, name, text, encoding):
    (tmp_path / name).write_bytes(text.replace("\n", "\r\n").encode(encoding))
    assert fmsenv.load(tmp_path / name) == SHOP


REFUSED = {
    "twice": ("a.json", '{"max_jobs": 1, "max_jobs": 2}', '"max_jobs" is given twice'),
    "nan": ("a.json", json.dumps(DATA | {"load_time": float("nan")}), "load_time: .*got nan"),
    "syntax": ("a.json", '{\n"travel": [,]}', "not valid JSON.*line 2"),
    "list": ("a.json", "[1]", "expected keys and values"),
    "digits": ("a.json", '{"vehicles": ' + "9" * 9999 + "}", "not valid JSON"),
    "deep": ("a.json", "[" * 100_000, "nested deeper than the limit"),
    "many": ("a.json", "[" + "[]," * 2_600_000 + "0]", "limit of 5,000,000 values"),
    "deep toml": ("a.toml", "a = " + "{b = " * 1000, "nested deeper"),
    "dotted": ("a.toml", 'a."b".' * 50_000 + "a = 1", "nested deeper"),
    "toml twice": ("a.toml", "max_jobs = 1\nmax_jobs = 2\n", "not valid TOML.*line 2"),
    "inf": ("a.toml", TOML.replace("16.5", "inf"), r"route\[1\]: .*got inf"),
    "date": ("a.toml", TOML.replace("16.5", "00:16:30"), "expected a time"),
}


@pytest.mark.parametrize(("name", "text", "cause"), REFUSED.values(), ids=REFUSED)
def test_faults_name_the_file(tmp_path, name, text, cause):
    (tmp_path / name).write_text(text)
    with pytest.raises(InstanceError, match=f"{name}: .*{cause}"):
        fmsenv.load(tmp_path / name)


def test_the_limit_of_values_has_room_for_every_option_allowed(tmp_path):
    step = "{" + '"machines":[' + ",".join(["[1,2,3]"] * 100) + "]}"
    (tmp_path / "a.json").write_text('{"x":[' + ",".join([step] * (MAX_OPTIONS // 100)) + "]}")
    with pytest.raises(fmsenv.InstanceError, match='unknown key "x"'):  # so it was parsed
        fmsenv.load(tmp_path / "a.json")
