import multiprocessing
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

import agents
import fmsenv
from agents.experiments.running import local
from fmsenv import InstanceWarning
from tests.support.long_runs import read_rows
from tests.support.reference import distinct60, optima

ENVIRONMENT = os.environ | {"PYTHONPATH": str(Path(__file__).parents[3])}


def run_script(script, folder):
    """The words that it prints."""
    (folder / "script.py").write_text(script)
    command, variables = [sys.executable, "script.py"], ENVIRONMENT | {"OPENBLAS_NUM_THREADS": "2"}
    return subprocess.check_output(command, cwd=folder, env=variables, text=True).split()


def test_a_dead_worker_costs_at_most_its_case(tmp_path):
    mark, parent = tmp_path / "died once", os.getpid()

    def deadly(env):
        assert os.getpid() != parent
        if env.instance.name == "EX12" and not mark.exists():
            mark.touch()
            os._exit(1)
        return os._exit(7) if env.instance.name == "EX14" else 0

    names = ["EX11", "EX12", "EX13", "EX14"]
    with pytest.warns(InstanceWarning, match="EX14.*its worker died, with exit code 7"):
        rows = agents.evaluate(deadly, names, seeds=1, workers=2).rows
    assert [row["makespan"] for row in rows[::2]] == [optima()[n, 2, 4, "FIFO"] for n in names]
    assert [row["status"] for row in rows[1::2]] == ["feasible"] * 3 + ["failed"]
    assert mark.exists()


def test_a_worker_far_beyond_its_limit_is_ended_and_reported(monkeypatch):
    class Stuck(agents.Agent):
        def search(self, run):
            if run.instance.max_jobs == 2:
                signal.signal(signal.SIGTERM, signal.SIG_IGN)
                time.sleep(600)
            run.offer(run.problem.types.repeat(run.problem.counts))

    monkeypatch.setattr(
        local, "_seconds_allowed", lambda c: 0.4 if c.instance.max_jobs == 2 else 60
    )
    with pytest.warns(InstanceWarning, match="max_jobs 2.*far beyond the time limit"):
        rows = agents.sweep(agent=Stuck(), max_jobs=[2, 3, 4], time_limit=1, workers=2)
    assert [row["status"] for row in rows] == ["failed", "feasible", "feasible"]
    assert not multiprocessing.active_children()


def test_time_spent_compiling_is_no_overrun(tmp_path):
    script = """
import time, agents
from numba.core.compiler_lock import global_compiler_lock
from agents.experiments.running import local
local._seconds_allowed = lambda case: 60 if case.labels["agent"] == "bnb" else 2.2
def slow(env):
    with global_compiler_lock:
        time.sleep(0 if env.prefix else 3)
    return 0
print(agents.evaluate(slow, seeds=1, workers=2).scores["slow"].failed)
"""
    assert run_script(script, tmp_path) == ["0"]


@pytest.mark.skipif(sys.platform != "linux", reason="only there are workers forked")
def test_workers_are_forked_until_the_users_program_has_started_threads_of_highs(tmp_path):
    script = """
import agents, fmsenv, highspy, numpy
from agents.experiments.running.worker import _may_fork
numpy.ones((300, 300)) @ numpy.ones((300, 300))
agents.solve(fmsenv.load(copies=200), time_limit=1)
print(_may_fork())
highs = highspy.Highs()
highs.silent()
highs.setOptionValue("threads", 4)
highs.minimize(highs.addVariable(0, 1))
print(_may_fork())
rows = agents.sweep("EX11", copies=[10, 100], max_jobs=2, workers=2, time_limit=30)
print(*(row["status"] for row in rows))
"""
    assert run_script(script, tmp_path) == ["True", "False", "optimal", "optimal"]


def test_a_script_needs_no_main_guard_where_workers_are_spawned(tmp_path):
    script = """
import os, threading, agents
threading.Thread(target=threading.Event().wait, daemon=True).start()  # as in a notebook
print("started")
parent = os.getpid()
own = lambda env: 0 if os.getpid() != parent else None
score = agents.evaluate({"own": own}, seeds=2, workers=2).scores["own"]
print(score.runs, score.failed)
"""
    assert run_script(script, tmp_path) == ["started", "2", "0"]
    assert os.listdir(tmp_path) == ["script.py"]


def test_a_search_that_ctrl_c_cut_short_is_not_stored(tmp_path):
    class Interrupted(agents.Agent):
        def search(self, run):
            run.offer(run.problem.types.repeat(run.problem.counts))
            if run.instance.max_jobs == 3:
                raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        agents.sweep(agent=Interrupted(), max_jobs=[2, 3, 4], workers=1, out=tmp_path / "a.csv")
    assert [row["max_jobs"] for row in read_rows(tmp_path / "a.csv")] == ["2"]


@pytest.mark.skipif(sys.platform == "win32", reason="sends POSIX signals")
@pytest.mark.parametrize("ending", ["SIGINT", "SIGKILL"])
def test_a_stopped_run_keeps_its_results_and_leaves_no_worker(tmp_path, ending):
    """The second instance takes for ever, so one worker is in mid-search."""
    fmsenv.save(distinct60(), tmp_path / "hard.json")
    out = tmp_path / "a.csv"
    flags = f"EX11 hard.json --agents bnb --time-limit inf --workers 2 --out {out.name}".split()
    command = [sys.executable, "-m", "fmscli", "evaluate", *flags]
    options = {"stderr": subprocess.PIPE, "text": True, "start_new_session": True}
    run = subprocess.Popen(command, cwd=tmp_path, env=ENVIRONMENT, **options)
    try:
        while not (out.exists() and read_rows(out)):
            assert run.poll() is None, run.stderr.read()
            time.sleep(0.05)
        assert psutil.Process(run.pid).children()
        # A terminal sends Ctrl-C to the whole group, and a kill reaches the parent alone.
        (os.killpg if ending == "SIGINT" else os.kill)(run.pid, getattr(signal, ending))
        _, errors = run.communicate(timeout=30)  # returns once no worker holds the pipe
    except BaseException:
        os.killpg(run.pid, signal.SIGKILL)
        raise
    assert [(row["instance"], row["makespan"]) for row in read_rows(out)] == [("EX11", "496")]
    assert "Traceback" not in errors
    if ending == "SIGINT":
        assert run.returncode == 130 and "the same command does the rest" in errors
