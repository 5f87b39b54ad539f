"""`evaluate` against published values, its lists of cases, and its tables for papers."""

import pytest

import agents
import fmsenv
from agents.experiments.running.cases import Outcome
from agents.experiments.scoring.references import reference_of
from fmsenv import InstanceError, InstanceWarning
from fmsenv.published import Published
from tests.support.free_trips import published
from tests.support.long_runs import read_rows

pytestmark = pytest.mark.filterwarnings("ignore:.*assumed one copy")

# One job, twice on machine 1. With no return it ends at 3 + 10 + 10.
JOBS, TRAVEL = "1 1\n2 1 1 10 1 1 10\n", "0 3\n3 0\n"


def evaluate(*instances, **options):
    return agents.evaluate("bnb", instances, **{"literature": True, "workers": 1} | options)


@pytest.fixture
def listed(tmp_path):
    """Writes a list of cases, beside the files that it can name."""
    (tmp_path / "jobs.txt").write_text(JOBS)
    (tmp_path / "layout.txt").write_text(TRAVEL)

    def write(*lines, folder=tmp_path):
        (folder / "cases.csv").write_text("\n".join(lines))
        return folder / "cases.csv"

    return write


@pytest.mark.parametrize(
    ("cost", "bound", "reference", "against", "clash"),
    [
        (105, 80, 100, "published", False),
        (95, 80, 100, "published", False),
        (95, 95, 95, "optimum", False),
        (89, 80, 80, "lower_bound", True),
        (104, 104, 104, "optimum", True),
    ],
)
def test_the_reference(cost, bound, reference, against, clash):
    runs = [Outcome("feasible", cost, cost, bound)]
    cells = reference_of(runs, runs, Published("X", 100, 90, "a table"))
    assert [cells[k] for k in ("reference", "scored_against", "clash")] == [
        reference,
        against,
        clash,
    ]


def test_a_shop_is_recognised_by_its_content(tmp_path):
    fmsenv.save(fmsenv.load("BU74").replace(name="mine"), tmp_path / "a.json")
    evaluation = evaluate(tmp_path / "a.json", time_limit=0, out=tmp_path / "a.csv")
    (row,), value = evaluation.rows, published()["BU74", True]
    assert (row["scored_against"], row["reference"]) == ("published", value)
    assert row["excess"] == pytest.approx(row["cost"] / value - 1)
    assert "best published makespan on 1 of 1" in str(evaluation)
    assert evaluate(tmp_path / "a.json", time_limit=0, out=tmp_path / "a.csv").rows == [row]
    assert "published" not in evaluate("BU74", literature=False, time_limit=0).rows[0]


def test_a_list_of_cases_brings_layouts_fleets_and_its_own_values(listed, tmp_path):
    cases = listed(
        "file,travel,vehicles,best,lower_bound,source",
        "jobs.txt,layout.txt,1,25,,Smith & Co_2024",
        "jobs.txt,layout.txt,,23,23,",
        "jobs.txt,layout.txt,3,30,24,",
    )
    files = {"latex": tmp_path / "a.tex", "markdown": tmp_path / "a.md", "out": tmp_path / "a.csv"}
    evaluation = evaluate(cases, **files)
    assert [(r["vehicles"], r["cost"]) for r in evaluation.rows] == [(1, 23), (2, 23), (3, 23)]
    assert [row["clash"] for row in read_rows(files["out"])] == ["False", "False", "True"]
    assert "meets 1, is below 1 and above 0" in str(evaluation)
    assert "A clash of models, and no record, on jobs.txt" in str(evaluation)
    markdown, latex = files["markdown"].read_text(), files["latex"].read_text()
    assert "| jobs.txt | 1 | 25 | - | 23 | 23 | -8.00% |" in markdown
    assert "| jobs.txt | 3 | 30 | 24 | 23 | 23 | clash |" in markdown
    assert r"jobs.txt & 1 & 25 & - & 23 & 23 & $-$8.00\% \\" in latex
    assert r"Smith \& Co\_2024" in latex and r"Smith \& Co\_2024" in markdown


def test_without_the_conventions_a_lists_values_are_not_used_and_it_says_so(listed):
    cases = listed("File;Travel;best", "jobs.txt;layout.txt;23")
    with pytest.warns(InstanceWarning, match='not read: "best"'):
        (row,) = evaluate(cases, literature=False, trips="free", no_return=True).rows
    assert row["cost"] == 23 and "published" not in row


def test_a_warning_that_many_files_share_is_given_once(tmp_path):
    paths = [tmp_path / f"{number}.txt" for number in range(5)]
    for path in paths:
        path.write_text(JOBS + TRAVEL)
    with pytest.warns(InstanceWarning, match="0.txt and 4 more: assumed") as caught:
        evaluate(*paths, time_limit=0)
    assert len(caught) == 1


def test_the_files_may_lie_in_one_folder_below_the_list(listed, tmp_path):
    (tmp_path / "top" / "shops").mkdir(parents=True)
    for name in "jobs.txt", "layout.txt":
        (tmp_path / name).rename(tmp_path / "top" / "shops" / name)
    with pytest.warns(InstanceWarning, match="those in .*shops are taken"):
        assert evaluate(listed("file,travel", "jobs.txt,layout.txt")).rows[0]["cost"] == 23


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("", "lists no case"),
        (",layout.txt,2", "row 2: names no file"),
        ("absent.txt,,2", "row 2: .*absent.txt: no such file"),
        ("jobs.txt,layout.txt,two", 'row 2: vehicles: expected a number, got "two"'),
        ("jobs.txt,layout.txt,0", "row 2: .*vehicles"),
        ("jobs.txt,layout.txt,2,7", "row 2: has more cells"),
    ],
)
def test_a_bad_list_is_refused_with_its_row(listed, line, message):
    with pytest.raises(InstanceError, match=message):
        evaluate(listed("file,travel,vehicles", line))


def test_a_list_is_an_input_and_is_not_replaced(listed):
    cases = listed("file", "BU11")
    with pytest.raises(InstanceError, match="is an input"):
        evaluate(cases, out=cases, overwrite=True)


def test_a_sweep_takes_the_conventions(listed, tmp_path):
    options = {"travel": tmp_path / "layout.txt", "literature": True, "workers": 1}
    (row,) = rows = agents.sweep(tmp_path / "jobs.txt", **options)
    assert rows.instance.stay_at_station
    assert [row[k] for k in ("vehicles", "trips", "no_return", "cost")] == [2, "free", True, 23]
