import json
import math
import os
import shlex
from pathlib import Path

import pytest
from typer.testing import CliRunner

import fmsenv
from fmscli.app import app
from tests.support.enumeration import best_completion
from tests.support.long_runs import dated, read_rows, ring
from tests.support.reference import optima


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def sweep(line):
    return CliRunner().invoke(app, ["sweep", "--workers", "1", *shlex.split(line)])


def test_the_table_and_the_csv_have_the_optima():
    result = sweep("EX11 --max-jobs 2,4 --rule fifo,STT,FIFO --out a.csv")
    assert result.exit_code == 0
    rows = read_rows("a.csv")
    assert [(row["max_jobs"], row["rule"]) for row in rows] == [
        (limit, rule) for limit in "24" for rule in ("FIFO", "STT")
    ]
    for row, line in zip(rows, result.stdout.splitlines()[1:], strict=True):
        best = optima()["EX11", 2, int(row["max_jobs"]), row["rule"]]
        assert line.split()[:5] == [row["max_jobs"], row["rule"], "optimal", str(best), str(best)]
        assert row["makespan"] == row["lower_bound"] == str(best)
        shop = fmsenv.load(max_jobs=int(row["max_jobs"]), rule=row["rule"])
        assert fmsenv.simulate(shop, row["sequence"].split(",")).makespan == best
    assert "4 of 4 cases already" in sweep("EX11 --max-jobs 2,4 --rule FIFO,STT --out a.csv").stderr


def test_every_setting_varies_as_enumeration_says():
    fmsenv.save(ring(name="$x^$"), "ring.json")
    flags = "--vehicles 1,2 --input-capacity 1,unlimited --output-capacity 1,2 --copies 1,3"
    result = sweep(f"ring.json {flags} --json --plot a.svg")
    rows = json.loads(result.stdout)["rows"]
    keys = ("vehicles", "input_capacity", "output_capacity", "copies")
    assert len({tuple(row[key] for key in keys) for row in rows}) == len(rows) == 16
    for row in rows:
        best = best_completion(ring().replace(**{key: row[key] for key in keys}))
        expected = ("infeasible", None) if best == math.inf else ("optimal", best)
        assert (row["status"], row["makespan"]) == expected
    assert sorted(os.listdir()) == ["a.svg", "ring.json"]
    with open("a.svg", encoding="utf-8") as file:
        picture = file.read()
    assert "$x^$" in picture and "unlimited" in picture


def test_with_due_dates_the_table_has_the_cost():
    fmsenv.save(dated(), "dated.json")
    header, row, _ = sweep("dated.json --max-jobs 2").stdout.splitlines()
    assert header.split()[2:5] == ["makespan", "cost", "lower_bound"]
    assert row.split()[3:6] == ["min", *[f"{best_completion(dated()):g}"] * 2]


def test_a_setting_that_deadlocks_is_a_row_like_any_other():
    fmsenv.save(ring(jobs=[{"name": "A", "count": 4, "route": [[1, 9], [1, 9]]}]), "a.json")
    assert sweep("a.json --max-jobs 1,unlimited --out a.csv --plot a.png").exit_code == 0
    assert [row["status"] for row in read_rows("a.csv")] == ["optimal", "infeasible"]
    assert sweep("a.json --plot a.png").exit_code == 1


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--max-jobs 2,0", "max_jobs"),
        ("--max-jobs 2,,3", "max_jobs"),
        ("--max-jobs ''", "the list is empty"),
        ("--rule FIFO,STX", "STX"),
        ("--vehicles 1,unlimited", "vehicles"),
        ("--copies 1,2.5", "copies"),
        ("--input-capacity 1,-1", "input_capacity"),
        ("--time-limit -1", "time_limit"),
        ("--workers 0", "workers"),
        ("--agent nhe", '"neh"'),
        ("--plot a.txt", ".png"),
        ("--plot missing/a.png", "does not exist"),
        ("--out a.xlsx", ".csv"),
        ("--scheduler unused", "With a scheduler"),
        ("--trips free --variability 0,0.3", "plays no part with free trips"),
        ("--variability nan,0.1", "variability: expected a coefficient of variation"),
        ("--variability 0.1,much", "variability: expected a coefficient of variation"),
        ("--mtbf 100,nan --mttr 5", "mtbf"),
        ("--trips free --agent neh", "is for sequences under a dispatching rule"),
        ("--agent robust --rule FIFO,best", "compares nominal costs"),
    ],
)
def test_bad_input_is_refused_before_any_work(flags, message):
    result = sweep(f"--out a.csv {flags}")
    assert result.exit_code == 2 and message in result.stderr
    assert result.stdout == "" and os.listdir() == []


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--agent hindsight --scenarios 2", "hindsight knows each scenario"),
        ("--scenarios 0", "All figures are of nominal play"),
        ("--trips free --time-limit 0.1", "All figures are of nominal play"),
    ],
)
def test_the_table_the_json_and_the_plot_say_what_the_figures_speak_of(flags, words):
    line = f"EX11 --copies 1 --variability 0.2 {flags}"
    assert words in sweep(f"{line} --plot a.svg").stdout
    assert words in Path("a.svg").read_text(encoding="utf-8")
    assert words in " ".join(json.loads(sweep(f"{line} --json").stdout)["notes"])


def test_an_output_never_replaces_an_input():
    fmsenv.save(ring(), "shop")
    result = sweep("shop --out shop/routes.csv --overwrite")
    assert result.exit_code == 2 and "is an input" in result.stderr
    assert fmsenv.load("shop").jobs == ring().jobs
