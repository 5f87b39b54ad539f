import json
import pickle
import shutil
from pathlib import Path

import gymnasium as gym
import numpy as np
import pytest

import agents
import fmsenv
from fmsenv import InstanceError
from tests.support.enumeration import best_completion
from tests.support.long_runs import dated
from tests.support.shops import awkward_shop, shuffled

training = pytest.importorskip("agents.training")
ALGORITHMS = ["maskable-ppo", "ppo", "a2c", "dqn"]


@pytest.fixture
def short_rounds(monkeypatch):
    monkeypatch.setattr(training.algorithms, "ROUND", 640)


def policy_bytes(run):
    return (run.folder / "policy.safetensors").read_bytes()


def stop_after(rounds):
    def progress(run):
        if len(run.curve) == rounds:
            raise KeyboardInterrupt

    return progress


def test_a_short_run_learns(tmp_path):
    shop = fmsenv.load("EX11", max_jobs=2)
    curve = training.train(shop, tmp_path, steps=32_000).curve
    optimum = 505  # of the third row of the paper's table 4
    assert curve[0].sampled > 1.10 * optimum
    assert curve[-1].sampled < 1.05 * optimum
    assert agents.solve(shop, tmp_path).makespan == min(point.greedy for point in curve)
    assert curve[-1].best < 1.02 * optimum


@pytest.mark.parametrize("algo", ALGORITHMS)
def test_each_algorithm_repeats_itself_and_its_files_agree(tmp_path, short_rounds, algo):
    first, again, other = (
        training.train("EX11", tmp_path / name, algo=algo, steps=1200, seed=seed)
        for name, seed in [("first", 1), ("again", 1), ("other", 2)]
    )
    assert policy_bytes(first) == policy_bytes(again)
    assert first.curve == again.curve != other.curve
    for prefix in (shuffled(first.instance, seed)[:4] for seed in range(4)):
        in_numpy = agents.solve("EX11", first.folder, prefix)
        in_torch = agents.solve("EX11", first.folder / "model.zip", prefix, trust_pickle=True)
        assert in_numpy.sequence == in_torch.sequence
    assert agents.solve("EX11", first.folder).makespan == first.curve[-1].best


@pytest.mark.parametrize("algo", ALGORITHMS)
def test_an_interrupted_run_resumes_without_unpickling(tmp_path, short_rounds, monkeypatch, algo):
    asked = {"algo": algo, "steps": 2500}
    whole = training.train("EX11", tmp_path / "whole", **asked)
    with pytest.raises(KeyboardInterrupt):
        training.train("EX11", tmp_path / "cut", progress=stop_after(2), **asked)
    assert agents.solve("EX11", tmp_path / "cut").makespan == whole.curve[1].best

    monkeypatch.setattr("torch.load", None)
    monkeypatch.setattr(pickle, "loads", None)
    rounds = []
    resumed = training.train(
        "EX11", tmp_path / "cut", progress=lambda run: rounds.append(len(run.curve)), **asked
    )
    assert rounds == [2, 3, 4]
    if algo != "dqn":  # whose replay buffer starts empty again
        assert (resumed.curve, policy_bytes(resumed)) == (whole.curve, policy_bytes(whole))


def test_awkward_shops_train(tmp_path):
    for seed in range(12):
        shop = awkward_shop(seed)
        run = training.train(shop, tmp_path / str(seed), steps=1 + 20 * seed)
        assert agents.solve(shop, run.folder).makespan == run.curve[-1].best


def test_with_due_dates_it_learns_the_least_cost(tmp_path, short_rounds):
    curve = training.train(dated(), tmp_path, steps=6000).curve
    assert agents.solve(dated(), tmp_path).cost == curve[-1].best == best_completion(dated())
    assert curve[0].sampled > curve[-1].sampled >= curve[-1].best


def test_under_chance_it_learns_resumes_and_plays_as_it_was_validated(tmp_path, monkeypatch):
    monkeypatch.setattr(training.algorithms, "ROUND", 400)
    monkeypatch.setattr(training.validation, "_STEPS", 500)
    shop, asked = dated().replace(variability=0.3, mtbf=40, mttr=5), {"steps": 16_000}
    run = training.train(shop, tmp_path / "whole", **asked)
    assert run.curve[-1].sampled < 0.95 * run.curve[0].sampled
    assert run.curve[-1].best == min(point.greedy for point in run.curve)
    with pytest.raises(KeyboardInterrupt):
        training.train(shop, tmp_path / "cut", progress=stop_after(2), **asked)
    assert training.train(shop, tmp_path / "cut", **asked).curve == run.curve

    monkeypatch.setattr(training.validation, "private", lambda rng, count: np.arange(count))
    agent = agents.make(run.folder)
    score = agents.evaluate(agent, shop, seeds=1, workers=1).scores[agent.name]
    assert (score.mean_cost, 0) == training.validation.Validation(shop)(agent._chooser)


def test_a_released_run_resumes_whatever_the_unit_is_called(tmp_path):
    folder = shutil.copytree(Path(__file__).parents[2] / "released" / "run", tmp_path / "run")
    run = training.train(fmsenv.load("EX11", time_unit="min"), folder, steps=8000)
    assert [point.best for point in run.curve] == [567, 547]


def test_a_folder_never_mixes_runs(tmp_path):
    run = training.train("EX11", tmp_path / "run", steps=40)
    before = policy_bytes(run)
    for instance, changes, message in [
        ("EX11", {"seed": 1}, "differs in seed"),
        ("EX12", {}, "differs in instance"),
        ("EX11", {"out": tmp_path}, "no settings.json of a run"),
        ("EX11", {"out": run.folder / "model.zip"}, "cannot be a run's folder"),
        ("EX11", {"algo": "pp0"}, 'Did you mean "ppo"'),
        ("EX11", {"steps": 0}, "steps"),
        ("EX11", {"seed": -1}, "seed"),
    ]:
        with pytest.raises(InstanceError, match=message):
            training.train(instance, **{"out": run.folder, "steps": 40} | changes)
    with pytest.raises(InstanceError, match="another run is training here"):
        training.train(
            out=run.folder, steps=40, progress=lambda _: training.train(out=run.folder, steps=40)
        )
    (run.folder / "checkpoint.safetensors").write_bytes(before)
    with pytest.raises(InstanceError, match="not a checkpoint of this run"):
        training.train("EX11", run.folder, steps=40)
    assert policy_bytes(run) == before


def test_the_folder_has_what_repeats_the_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run = training.train(fmsenv.load("EX52", rule="STT"), algo="ppo", steps=100, seed=3)
    settings = json.loads((run.folder / "settings.json").read_text())
    assert settings["versions"]["gymnasium"] == gym.__version__
    asked = {key: settings[key] for key in ("algo", "steps", "seed")}
    again = training.train(run.folder / "instance.json", "again", **asked)
    assert policy_bytes(again) == policy_bytes(run)
    (log,) = (run.folder / "tensorboard").iterdir()
    assert b"makespan/greedy" in log.read_bytes()


def test_a_shop_too_large_for_memory_is_refused(tmp_path):
    shop = fmsenv.load("EX11", copies=20_000, max_jobs=None, input_capacity=None)
    with pytest.raises(InstanceError, match="too large to train on"):
        training.train(shop, tmp_path)
