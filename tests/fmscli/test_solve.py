import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from typer.testing import CliRunner

import agents
import fmsenv
from fmscli.app import app
from tests.support import schedules
from tests.support.enumeration import best_completion
from tests.support.reference import optima
from tests.support.shops import awkward_shop

FROM_ANYWHERE = os.environ | {"PYTHONPATH": str(Path(__file__).parents[2])}


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("shop.json").write_text(json.dumps(schedules.crossing().to_dict()))


def solve(*arguments):
    return CliRunner().invoke(app, ["solve", *arguments], catch_exceptions=False)


def solved(*arguments):
    done = solve(*arguments, "--json")
    assert done.exit_code == 0, done.output
    return json.loads(done.stdout)


def test_the_default_instance():
    done = solve()
    lines = {" ".join(line.split()) for line in done.stdout.splitlines()}
    assert done.exit_code == 0
    assert {"status optimal", "makespan 496", "lower bound 496"} <= lines
    assert "saving 73 (12.8%) shorter than taking the types in turn, which takes 569." in lines
    assert "M1 23.4% 0.0% 76.6%" in lines  # 116 of 496


def test_json_and_every_file():
    data = solved("--gantt", "a.png", "--report", "a.html", "--export", "a.json")
    expected = {"status": "optimal", "makespan": 496, "lower_bound": 496, "gap": 0}
    assert data.items() >= (expected | {"in_turn_makespan": 569, "saving": 73}).items()
    assert fmsenv.simulate("EX11", data["sequence"]).entry_dates == data["entry_dates"]
    assert json.loads(Path("a.json").read_text()).items() >= expected.items()
    assert "Proved optimal" in Path("a.html").read_text(encoding="utf-8")
    assert Path("a.png").read_bytes().startswith(b"\x89PNG")


def test_a_prefix_is_kept_by_the_answer_and_by_the_comparison():
    prefix = ["G4", "G4", "G1"]
    data = solved("--prefix", ",".join(prefix))
    assert data["sequence"][:3] == prefix
    assert data["makespan"] == best_completion(fmsenv.load("EX11"), prefix)
    in_turn = fmsenv.simulate("EX11", [*prefix, "G1", "G2", "G3", "G5", "G2", "G3", "G5"])
    assert data["in_turn_makespan"] == in_turn.makespan
    assert "keeps the 3 jobs already released" in solve("--prefix", ",".join(prefix)).stdout


def test_the_best_rule():
    data = solved("EX41", "--rule", "Best", "--export", "a.json")
    known = {rule: optima()["EX41", 2, 4, rule] for rule in ("FIFO", "STT", "SPT", "MOQS")}
    assert data["makespan"] == known[data["rule"]] == min(known.values()) < known["FIFO"]
    assert json.loads(Path("a.json").read_text())["rule"] == data["rule"]


def test_the_best_cap():
    known = {cap: agents.solve("EX41", max_jobs=cap).makespan for cap in (1, 2, 3, 4)}
    data = solved("EX41", "--max-jobs", "best", "--export", "a.json")
    assert data["makespan"] == known[data["max_jobs"]] == min(known.values())
    export = json.loads(Path("a.json").read_text())
    assert export["max_jobs"] == data["max_jobs"] and "any cap" in export["verdict"]
    printed = solve("EX41", "--max-jobs", "best", "--rule", "best").stdout
    assert "under any rule and any cap" in printed
    assert "every cap on jobs inside up to 4, and this sequence is for --max-jobs" in printed


@pytest.mark.parametrize(
    ("flags", "advised"),
    [
        ("--copies 5 --max-jobs unlimited", 1),
        ("--copies 4 --max-jobs unlimited", 0),
        ("--copies 5", 0),
    ],
)
def test_a_long_book_without_a_cap_is_told_of_best(flags, advised):
    arguments = ["--agent", "cyclic", *flags.split()]
    assert solve(*arguments).stdout.count("--max-jobs best") == advised
    assert solve(*arguments, "--json").stderr.count("--max-jobs best") == advised


def test_a_prefix_from_a_file_that_no_output_may_replace():
    Path("released.csv").write_text("2 x G4\nG1\n")
    assert solved("--prefix", "@released.csv")["sequence"][:3] == ["G4", "G4", "G1"]
    assert "is an input" in solve("--prefix", "@released.csv", "--export", "released.csv").stderr


def test_too_many_rows_for_a_workbook_are_refused_before_the_search(monkeypatch):
    monkeypatch.setattr(agents, "solve", lambda *_, **__: pytest.fail("The search started."))
    jobs = [{"name": "A", "count": 2**16, "route": 15 * [[1, 1]]}]  # with the header, a row over
    Path("shop.json").write_text(json.dumps({"travel": [[0, 1], [1, 0]], "jobs": jobs}))
    done = solve("shop.json", "--export", "a.xlsx")
    assert done.exit_code == 2 and "1,048,576 trips" in done.stderr


def test_an_estimate_is_named():
    assert solved("--bounds", "lb1, lb3+tv")["estimates"] == ["lb3+tv"]
    assert "pruned with an estimate (lb3+tv)" in solve("--bounds", "lb1,lb3+tv").stdout
    assert "estimate" not in solve("--bounds", "lb1,lb3").stdout


def test_the_flags_reach_the_search(monkeypatch):
    calls, result = [], agents.solve("EX11")
    monkeypatch.setattr(agents, "solve", lambda _, *a, **k: calls.append((a, k)) or result)
    solve()
    flags = "--agent x --time-limit inf --seed 3 --memory-limit 50 --threads 2 --width 9"
    solve(*flags.split(), "--trust-pickle")
    usual = {"memory_limit": 2000, "threads": None, "progress": None}
    usual |= {"trips": "rule", "no_return": False}
    given = {"memory_limit": 50, "threads": 2, "width": 9, "trust_pickle": True}
    assert calls == [(("bnb", [], 60, 0), usual), (("x", [], None, 3), usual | given)]


def test_the_types_in_turn_may_deadlock():
    shops = (awkward_shop(seed, max_total=12) for seed in range(5000))
    tight = (shop for shop in shops if schedules.taken_in_turn(shop).deadlock)
    shop = next(shop for shop in tight if agents.solve(shop).sequence)
    Path("shop.json").write_text(json.dumps(shop.to_dict()))
    assert solved("shop.json")["saving"] is None
    assert "in turn would deadlock" in solve("shop.json").stdout


def test_no_sequence():
    hopeless = ["shop.json", "--prefix", "A,B,A,B,A,B"]
    done = solve(*hopeless, "--json", "--report", "a.html")
    assert done.exit_code == 1 and not Path("a.html").exists()
    assert "no file was written" in done.stderr
    expected = {"status": "infeasible", "makespan": None, "lower_bound": None, "sequence": []}
    assert json.loads(done.stdout).items() >= expected.items()
    assert "already released deadlocks" in solve(*hopeless).stdout


def test_a_long_sequence_is_short_in_text_and_whole_in_json():
    arguments = ["--copies", "400", "--agent", "cyclic"]
    printed = solve(*arguments).stdout
    assert len(printed) < 3000 and "400 × (G1,G2,G3,G4,G5)\n" in printed
    assert len(solved(*arguments)["sequence"]) == 2000


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--gantt missing/a.png", "does not exist"),
        ("--gantt a.jpg", ".png, .svg or .pdf"),
        ("--report a.pdf", ".html"),
        ("--export a", ".csv, .xlsx or .json"),
        ("--export .", "is a folder"),
        ("--export ./shop.json", "is an input"),
        ("--gantt a.svg --report ./a.svg", "both --gantt and --report"),
    ],
)
def test_a_bad_output_is_refused_before_the_search(monkeypatch, flags, message):
    monkeypatch.setattr(agents, "solve", lambda *_, **__: pytest.fail("The search started."))
    done = solve("shop.json", *flags.split())
    assert done.exit_code == 2 and message in done.stderr
    assert os.listdir() == ["shop.json"]


@pytest.mark.parametrize(
    "flags", ["--time-limit nan", "--time-limit -1", "--agent nobody", "--bounds lb9", "--rule x"]
)
def test_bad_flags(flags):
    done = solve(*flags.split(), "--json")
    assert (done.exit_code, done.stdout) == (2, "")
    assert flags.split()[1] in done.stderr


def test_a_file_that_fails_does_not_cost_the_answer(monkeypatch):
    result = agents.solve("EX11")
    os.mkdir("out")
    monkeypatch.setattr(agents, "solve", lambda *_, **__: os.rmdir("out") or result)
    done = solve("--export", "out/a.csv", "--json")
    assert done.exit_code == 2 and json.loads(done.stdout)["makespan"] == 496


def test_plain_solving_imports_nothing_that_draws():
    command = [sys.executable, "-X", "importtime", "-m", "fmscli", "solve"]
    done = subprocess.run(command, env=FROM_ANYWHERE, capture_output=True, text=True, check=True)
    imported = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert "numba" in imported
    assert not imported & {"matplotlib", "plotly", "jinja2", "xlsxwriter", "torch"}


def test_a_terminal_shows_progress_and_ctrl_c_keeps_the_best():
    pty = pytest.importorskip("pty", exc_type=ImportError)
    screen, terminal = pty.openpty()
    arguments = ["solve", "--copies", "20", "--agent", "ig", "--json", "--export", "a.csv"]
    with subprocess.Popen(
        [sys.executable, "-m", "fmscli", *arguments],
        env=FROM_ANYWHERE | {"TERM": "xterm", "COLUMNS": "120"},
        stdout=subprocess.PIPE,
        stderr=terminal,
        # A test run that was started in the background would hand down an ignored Ctrl-C.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as search:
        os.close(terminal)
        shown = b""
        while b"gap" not in shown:
            shown += (chunk := os.read(screen, 4096))
            assert chunk
        search.send_signal(signal.SIGINT)
        data = json.loads(search.communicate(timeout=50)[0])
    os.close(screen)
    assert search.returncode == 0 and data["interrupted"] and Path("a.csv").exists()
    assert data["lower_bound"] <= data["makespan"] and len(data["sequence"]) == 100
