import socket
import sys
from pathlib import Path
from random import choice

import pytest

import agents
import fmsenv
from agents.experiments.running import cluster as backend
from fmsenv import InstanceError
from tests.support.cluster import loopback_cluster
from tests.support.long_runs import read_rows, write_policy
from tests.support.reference import optima

RULES = ["FIFO", "STT", "SPT", "MOQS"]


def test_a_cluster_outlives_a_killed_worker_and_reports_its_own_end(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    fmsenv.save(fmsenv.load("EX11"), "shop.json")
    write_policy(Path("run"))
    grid = {"max_jobs": [2, 3, 4], "rule": RULES}
    with loopback_cluster() as cluster:

        def kill_a_worker(done, total):
            if done == 2:
                cluster.workers[0].kill()

        agents.sweep(
            "shop.json", scheduler=cluster.address, out="a.csv", progress=kill_a_worker, **grid
        )
        assert cluster.workers[0].wait(30) != 0
        found = [(r["max_jobs"], r["rule"], r["makespan"]) for r in read_rows("a.csv")]
        assert found == [
            (str(limit), rule, str(optima()["EX11", 2, limit, rule]))
            for limit in grid["max_jobs"]
            for rule in RULES
        ]

        own = ["run", lambda observation, mask: mask.argmax()]
        there = agents.evaluate(own, "shop.json", seeds=1, scheduler=cluster.address).rows
        here = agents.evaluate(own, "shop.json", seeds=1, workers=1).rows
        assert [row["excess"] for row in there] == [row["excess"] for row in here]

        def draws(observation, mask):
            return choice(range(5))

        there, here = (
            [row["sequence"] for row in agents.evaluate(draws, **where).rows[1:]]
            for where in ({"scheduler": cluster.address}, {})
        )
        assert there == here

        def kill_the_scheduler(message, *_, **__):
            assert "no workers" in str(message)
            cluster.scheduler.kill()

        cluster.workers[1].kill()
        monkeypatch.setattr(backend, "_QUIET_SECONDS", 0)
        with pytest.raises(InstanceError, match="was lost"):
            monkeypatch.setattr("warnings.showwarning", kill_the_scheduler)
            agents.sweep(scheduler=cluster.address, out="b.csv")
        assert read_rows("b.csv") == []


def test_an_unreachable_scheduler_is_reported_before_the_file_is_touched(tmp_path, monkeypatch):
    monkeypatch.setattr(backend, "_CONNECT_SECONDS", 0.2)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        for address in (f"tcp://127.0.0.1:{closed.getsockname()[1]}", ""):
            with pytest.raises(InstanceError, match="cannot reach a Dask scheduler"):
                agents.sweep(scheduler=address, out=tmp_path / "a.csv")
    assert not list(tmp_path.iterdir())


def test_without_dask_the_error_gives_the_install_command(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InstanceError, match=r'pip install "fmsenv\[cluster\]"'):
        agents.sweep(scheduler="unused")
