import json

from typer.testing import CliRunner

from fmscli.app import app

COLUMNS = ("E", "LB1", "LB2", "LB3", "LB4", "TV", "Simulation", "lb4", "graph", "optimum")
COMPUTED = [
    (203, 351, 355, 307, 389, 127.5, 526, 389, 355, 526),
    (179, 347, 347, 303, 365, 86.7, 480, 365, 331, 480),
    (225, 397, 397, 297, 438, 117.0, 586, 404, 321, 505),
    (251, 419, 419, 339, 464, 128.7, 616, 448, 367, 554),
    (195, 363, 363, 283, 374, 96.3, 510, 367, 311, 463),
    (199, 347, 351, 303, 323, 127.5, 544, 261, 351, 544),
    (159, 327, 327, 283, 283, 86.7, 516, 221, 311, 516),
    (197, 369, 369, 269, 337, 117.0, 569, 252, 293, 496),
    (195, 363, 363, 283, 335, 128.7, 584, 257, 311, 528),
    (167, 335, 335, 255, 284, 96.3, 530, 222, 283, 499),
]


def fms(*arguments):
    return CliRunner().invoke(app, list(arguments), catch_exceptions=False)


def test_tables_4_and_5():
    rows = json.loads(fms("paper", "--json").stdout)["rows"]
    for row, expected in zip(rows, COMPUTED, strict=True):
        values = (row[c]["computed"] if isinstance(row[c], dict) else row[c] for c in COLUMNS)
        assert tuple(round(value, 1) for value in values) == expected
    differing = {
        column: [number for number, row in enumerate(rows) if row[column]["differs"]]
        for column in ("LB1", "LB2", "LB3", "LB4", "Simulation", "TV")
    }
    assert differing == {
        "LB1": [], "LB2": [], "LB3": [], "LB4": [0, 5], "Simulation": [1, 6],
        "TV": [1, 2, 3, 4, 6, 7, 8, 9],
    }  # fmt: skip


def test_differences_are_marked_and_explained():
    text = fms("paper").stdout
    assert "692 / 516 *" in text
    assert "569 / 569  " in text
    assert "twelve G4 jobs" in text


def test_the_study(tmp_path):
    arguments = "paper", "--study", "--every", "193", "--workers", "1", "--out", tmp_path / "a.csv"
    found = json.loads(fms(*map(str, arguments), "--json").stdout)
    baseline, *estimates = found["rows"]
    assert (found["cases"], baseline["optimal"], baseline["nodes_saved"]) == (3, 1, 0)
    assert [row["estimate"] for row in estimates][-2:] == ["lb4+tv", "approximate"]
    assert estimates[-1]["nodes"] < baseline["nodes"]
    text = fms(*map(str, arguments)).stdout  # from the stored results
    assert f"{baseline['nodes']:,}" in text
    assert "720 cases are not these" in text


def test_the_bounds_command():
    found = json.loads(fms("bounds", "EX11", "--prefix", "G1,G2,G3,G4,G5", "--json").stdout)
    assert (found["lb1"], found["lb3"], found["estimates"]) == (369, 269, {"tv": 117})
    assert "not a bound" in fms("bounds", "--vehicles", "2").stdout
    refused = fms("bounds", "--prefix", "G9")
    assert (refused.exit_code, 'unknown job type "G9"' in refused.stderr) == (2, True)
