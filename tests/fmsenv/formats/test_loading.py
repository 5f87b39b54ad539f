import json
import os
import subprocess
import sys

import pytest

import fmsenv
from fmsenv import InstanceError
from fmsenv.formats.loading import input_paths
from tests.support.tables import DATA, EXAMPLES, SHOP, as_folder


def test_changes_and_what_none_means():
    shop = fmsenv.load("EX11", copies=4, max_jobs=3, rule="STT", vehicles=2)
    assert (shop.job_count, shop.max_jobs, shop.rule, shop.vehicles) == (20, 3, "STT", 2)
    assert fmsenv.load(shop, copies=None, rule=None, vehicles=None) == shop
    assert fmsenv.load(shop, max_jobs=None).max_jobs is None
    assert fmsenv.load(SHOP, travel=[[0] * 3] * 3).travel == ((0, 0, 0),) * 3


def test_a_file_need_be_valid_only_after_the_changes(tmp_path):
    path = tmp_path / "shop.json"
    jobs = [job | {"count": 0} for job in DATA["jobs"]]
    path.write_text(json.dumps(DATA | {"jobs": jobs, "vehicles": 99}))
    assert fmsenv.load(path, copies=2, vehicles=1) == SHOP.replace(copies=2)
    with pytest.raises(InstanceError, match=r"shop\.json: vehicles"):
        fmsenv.load(path, copies=2)
    with pytest.raises(InstanceError, match=r"^vehicles"):
        fmsenv.load(path, copies=2, vehicles=0)


@pytest.mark.parametrize(
    ("source", "changes", "cause"),
    [
        ("ex11", {}, 'Did you mean "EX11"'),
        ("missing.json", {}, "no such file"),
        ("n" * 5000, {}, "no such file"),
        ("", {}, "expected a name or a path"),
        (DATA, {}, "Instance.from_dict"),
        ("EX11", {"copys": 2}, 'Did you mean "copies"'),
        ("EX11", {"copies": 0}, "copies: expected a whole number"),
        ("EX11", {"alternatives": "best"}, '"first" or "fastest"'),
        ("EX11", {"travel": "missing.txt"}, "cannot be read"),
        ("EX11", {"travel": EXAMPLES}, "is a folder"),
        (EXAMPLES, {}, "has no routes.csv"),
        (EXAMPLES / "gearbox" / "routes.csv", {}, "Name the folder"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_refusals(source, changes, cause):
    with pytest.raises(InstanceError, match=cause):
        fmsenv.load(source, **changes)


@pytest.mark.parametrize("name", ["a.json", "a.toml", "a.xlsx", "a.txt"])
def test_a_file_over_the_limit_is_not_read(tmp_path, name):
    with (tmp_path / name).open("wb") as file:
        file.truncate(20 * 2**20 + 1)
    with pytest.raises(InstanceError, match="limit of 20 MB"):
        fmsenv.load(tmp_path / name)


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_a_pipe_is_refused_without_waiting(tmp_path):
    os.mkfifo(tmp_path / "pipe.json")
    with pytest.raises(InstanceError, match="ordinary file"):
        fmsenv.load(tmp_path / "pipe.json")


def test_input_paths(tmp_path):
    folder = as_folder(tmp_path, results="a,b")
    assert input_paths("EX11") == input_paths(SHOP) == []
    assert [path.name for path in input_paths("a.json", "b.txt")] == ["a.json", "b.txt"]
    assert {path.stem for path in input_paths(folder)} == {"travel", "routes", "orders", "settings"}


@pytest.mark.filterwarnings("error")
def test_the_example_shop():
    shop = fmsenv.load(EXAMPLES / "gearbox")
    assert (shop.job_count, shop.load_time, shop.travel[0][5], shop.travel[5][0]) == (
        24,
        0.5,
        3.5,
        1.5,
    )
    assert shop.jobs[4] == ("Bearing cap", ((2, 12), (1, 7.5)), 6)


def test_json_needs_no_spreadsheet_library(tmp_path):
    fmsenv.save(SHOP, tmp_path / "a.json")
    code = (
        "import sys, fmsenv; fmsenv.load(sys.argv[1]); "
        "sys.exit(bool({'python_calamine', 'xlsxwriter', 'yaml'} & set(sys.modules)))"
    )
    subprocess.run(
        [sys.executable, "-c", code, tmp_path / "a.json"], check=True, cwd=EXAMPLES.parent
    )


@pytest.mark.parametrize(
    ("letters", "types"), [("\U0001d11e" * 190, 15), ("a," * 95, 28)], ids=["bytes", "cells"]
)
def test_csv_too_big_to_read_back_is_not_written(tmp_path, letters, types):
    jobs = [{"name": f"{letters}{k}", "route": [[1, 1]] * 1000} for k in range(types)]
    shop = fmsenv.Instance.from_dict(
        {"stations": ["L/U", letters], "travel": [[0, 1], [1, 0]], "jobs": jobs}
    )
    with pytest.raises(InstanceError, match=r"routes\.csv: would pass the limit"):
        fmsenv.save(shop, tmp_path / "shop")
    assert list(tmp_path.iterdir()) == []
    fmsenv.save(shop, tmp_path / "shop.json")
    assert fmsenv.load(tmp_path / "shop.json") == shop


@pytest.mark.parametrize("typed", ["shop", "shop.xls"])
def test_a_forgotten_suffix_is_suggested(tmp_path, monkeypatch, typed):
    monkeypatch.chdir(tmp_path)
    fmsenv.save(SHOP, "shop.json")
    with pytest.raises(InstanceError, match=r'Did you mean "shop\.json"'):
        fmsenv.load(typed)


@pytest.mark.parametrize(
    ("table", "name"),
    [("settings", "Cell config"), ("orders", "my_orders"), ("orders", "Demand week 12")],
)
def test_an_optional_table_under_a_near_name_is_read_with_a_warning(tmp_path, table, name):
    fmsenv.save(SHOP, tmp_path)
    (tmp_path / f"{table}.csv").rename(tmp_path / f"{name}.csv")
    with pytest.warns(fmsenv.InstanceWarning, match=f'--sheet {table}="{name}.csv" confirms'):
        assert fmsenv.load(tmp_path) == SHOP
