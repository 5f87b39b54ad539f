import json
import os
import shlex
from pathlib import Path

import pytest
from typer.testing import CliRunner

import fmsenv
from fmscli.app import app
from tests.support.long_runs import read_rows, ring, write_policy
from tests.support.reference import optima


def evaluate(line, folder):
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        return CliRunner().invoke(app, ["evaluate", "--workers", "1", *shlex.split(line)])


def test_a_suite_gives_a_table_a_csv_and_a_plot(tmp_path):
    line = "--suite paper --agents neh,random --seeds 2 --out a.csv --plot a.svg"
    result, rows = evaluate(line, tmp_path), read_rows(tmp_path / "a.csv")
    assert result.exit_code == 0 and "proven optimum on 10 of 10" in result.stdout
    assert len({(row["instance"], row["agent"], row["seed"]) for row in rows}) == len(rows) == 50
    excess = [int(r["makespan"]) / int(r["reference"]) - 1 for r in rows if r["agent"] == "neh"]
    assert [float(r["excess"]) for r in rows if r["agent"] == "neh"] == pytest.approx(excess)
    mean = f"{sum(excess) / 20:.2%}"
    assert result.stdout.splitlines()[1].split()[:3] == ["neh", "20", mean]
    assert mean in (tmp_path / "a.svg").read_text(encoding="utf-8")
    assert evaluate(line, tmp_path).stdout == result.stdout


def test_files_take_the_instance_flags_and_nothing_is_left_behind(tmp_path):
    fmsenv.save(fmsenv.load("EX41"), tmp_path / "a.json")
    result = evaluate(
        "a.json EX52 --max-jobs 2 --rule STT --agents bnb --seeds 7,8 --json", tmp_path
    )
    answer = json.loads(result.stdout)
    assert [(row["instance"], row["seed"], row["makespan"]) for row in answer["rows"]] == [
        ("a.json", 7, optima()["EX41", 2, 2, "STT"]),
        ("EX52", 7, optima()["EX52", 2, 2, "STT"]),
    ]
    assert answer["scores"]["bnb"]["optimal_share"] == 1 and os.listdir(tmp_path) == ["a.json"]


def test_the_reference_says_of_which_problem_it_is(tmp_path):
    printed = evaluate("BU11 --agents bnb --variability 0.2 --scenarios 0", tmp_path).stdout
    assert "under each instance's dispatching rule" in printed and "of nominal play" in printed


def test_a_policy_that_does_not_fit_gets_a_clear_error(tmp_path):
    write_policy(tmp_path / "run")
    fmsenv.save(ring(), tmp_path / "ring.json")
    nowhere = evaluate("ring.json --agents run --out a.csv", tmp_path)
    assert nowhere.exit_code == 2 and "does not fit" in nowhere.stderr
    assert not Path(tmp_path, "a.csv").exists()
    partly = evaluate("ring.json EX11 --agents run --seeds 1 --out a.csv", tmp_path)
    assert partly.exit_code == 2 and "does not fit" in partly.stderr and "%*" in partly.stdout
    assert [row["status"] for row in read_rows(tmp_path / "a.csv")][1::2] == ["failed", "feasible"]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--suite smal", '"small"'),
        ("--seeds 0", "seeds"),
        ("--seeds 1,x", "seeds"),
        ("--agents ''", "empty"),
        ("--agents model.zip", "runs code"),
        ("missing.json", "no such file"),
        ("--vehicles 0", "vehicles"),
    ],
)
def test_bad_input_is_refused_before_any_work(tmp_path, flags, message):
    (tmp_path / "model.zip").touch()
    result = evaluate(f"--out a.csv {flags}", tmp_path)
    assert result.exit_code == 2 and message in result.stderr
    assert os.listdir(tmp_path) == ["model.zip"]


def test_the_literatures_conventions_and_the_tables_for_a_paper(tmp_path):
    result = evaluate("BU11 --literature --latex a.tex --markdown a.md", tmp_path)
    assert result.stdout.splitlines()[1].split() == ["BU11", "96", "-", "96", "96", "+0.00%"]
    assert "Wrote a.tex." in result.stderr and sorted(os.listdir(tmp_path)) == ["a.md", "a.tex"]
    assert "End it with .tex" in evaluate("BU11 --literature --latex a.csv", tmp_path).stderr
