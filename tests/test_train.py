import csv
import sys

import pytest
from typer.testing import CliRunner

import agents
import fmsenv
from train import app


def run(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)


def test_it_ends_with_the_policy_beside_the_optimum(tmp_path):
    pytest.importorskip("agents.training")
    command = "--max-jobs", 2, "--steps", 200, "--out", tmp_path
    result = run(*command)
    assert result.exit_code == 0
    with (tmp_path / "curve.csv").open() as file:
        best = int(list(csv.DictReader(file))[-1]["best"])
    rows = [line.split() for line in result.stdout.splitlines()]
    assert ["trained", "policy", str(best), f"{best / 505 - 1:.1%}"] in rows
    assert ["optimum", "505"] in rows
    assert ["cyclic", "586", "16.0%"] in rows
    assert (tmp_path / "curve.png").read_bytes().startswith(b"\x89PNG")
    assert "Resuming at step 200" in run(*command).stderr


def test_under_chance_it_ends_with_the_policy_on_unseen_scenarios(tmp_path):
    pytest.importorskip("agents.training")
    shop = fmsenv.load("EX11", copies=1, variability=0.3)
    fmsenv.save(shop, tmp_path / "shop.json")
    result = run(tmp_path / "shop.json", "--steps", 200, "--out", tmp_path / "run")
    rows = {line.split("  ")[0]: line.split() for line in result.stdout.splitlines()}
    assert rows.keys() >= {"trained policy", "robust", "replan"} and result.exit_code == 0
    best = agents.solve(shop).sequence
    blind = fmsenv.costs(shop, [[int(name[1:]) - 1 for name in best]], scenarios=range(1000)).mean()
    assert rows["nominal optimum, played blind"][4:6] == ["1000", f"{blind:.1f}"]


def test_with_free_trips_it_learns_and_its_files_play(tmp_path):
    pytest.importorskip("agents.training")
    result = run("--trips", "free", "--no-return", "--steps", 12_000, "--out", tmp_path)
    assert result.exit_code == 0 and ["optimum", "96"] in map(str.split, result.stdout.splitlines())
    with (tmp_path / "curve.csv").open() as file:
        first, *_, last = csv.DictReader(file)
    assert float(last["sampled"]) < 0.97 * float(first["sampled"])
    for agent, options in (tmp_path, {}), (tmp_path / "model.zip", {"trust_pickle": True}):
        played = agents.solve("BU11", agent, trips="free", no_return=True, **options)
        assert played.cost == float(last["best"])
    assert "sees no masks" in run("--trips", "free", "--algo", "dqn").stderr


def test_bad_input_gets_status_2():
    result = run("EX11", "--copies", 0)
    assert (result.exit_code, result.stderr[:13]) == (2, "error: copies")


def test_without_the_extra_it_gives_the_install_command(monkeypatch):
    monkeypatch.delitem(sys.modules, "agents.training", raising=False)
    monkeypatch.setitem(sys.modules, "torch", None)
    result = run()
    assert result.exit_code == 2
    assert 'pip install "fmsenv[rl]"' in result.stderr
