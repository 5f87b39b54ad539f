import json

import pytest
from typer.testing import CliRunner

import fmsenv
from fmscli.app import app
from tests.support.tables import SHOP, as_folder


def convert(*arguments):
    return CliRunner().invoke(app, ["convert", *map(str, arguments)])


@pytest.mark.parametrize("name", ["a.json", "a.toml", "a.xlsx", "a", "a.b/"])
def test_the_target_reads_back_with_the_flags_applied(tmp_path, name):
    target = f"{tmp_path}/{name}"
    result = convert("EX11", target, "--copies", 3, "--max-jobs", "unlimited", "--json")
    assert json.loads(result.stdout)["jobs"] == 15
    assert fmsenv.load(target) == fmsenv.load("EX11", copies=3, max_jobs=None)


def test_assumptions_go_to_standard_error(tmp_path):
    (tmp_path / "jobs").write_text("1 2\n0 7 1 3")
    result = convert(tmp_path / "jobs", tmp_path / "a.json")
    assert result.stdout.startswith("Wrote ")
    assert "assumed no travel time" in result.stderr


def test_the_target_never_replaces_an_input(tmp_path):
    folder, book = as_folder(tmp_path), tmp_path / "a.xlsx"
    fmsenv.save(SHOP, book)
    for arguments in (
        (book, folder / ".." / "a.xlsx"),
        (folder, folder),
        (folder, book, "--travel", book),
        (book, folder, "--travel", folder / "travel.csv"),
    ):
        result = convert(*arguments, "--copies", 9)
        assert (result.exit_code, "Choose another" in result.stderr) == (2, True)
    assert fmsenv.load(folder) == fmsenv.load(book) == SHOP


@pytest.mark.parametrize("name", ["a.csv", "a.yaml", "missing/a.json", "missing/a"])
def test_a_bad_target_is_refused_and_leaves_nothing(tmp_path, name):
    result = convert("EX11", tmp_path / name)
    assert (result.exit_code, result.stdout, list(tmp_path.iterdir())) == (2, "", [])
