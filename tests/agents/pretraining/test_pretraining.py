import re

import numpy as np
import pytest
import torch

import agents
import fmsenv
from agents.policy import policy_file, train
from agents.policy.network import SHIPPED, Network
from agents.pretraining import curriculum, episodes
from agents.pretraining.curriculum import FAMILIES
from agents.pretraining.loop import KIND
from agents.pretraining.muon import Muon
from agents.pretraining.torch_network import READ, TorchNetwork
from fmsenv.generator import ShopGenerator
from fmsenv.kernel.model import model_of
from fmsenv.shop.features import FEATURES
from tests.support.shops import chance_shop


def test_the_curriculum_has_every_feature_and_shops_of_real_size():
    rng = np.random.default_rng(0)
    shops = [family.draw("train", rng) for family in FAMILIES.values() for _ in range(25)]
    assert frozenset().union(*(shop.features for shop in shops)) == set(FEATURES)
    assert any(shop.job_count >= 100 and len(shop.jobs) >= 18 for shop in shops)
    assert all(shop.name.startswith("train-") for shop in shops)


def test_an_episode_costs_what_its_sequence_does_in_its_scenario(monkeypatch):
    taken, move, costs = [], episodes.move, []
    monkeypatch.setattr(episodes, "move", lambda *given: taken.append(given[2]) or move(*given))
    for seed in range(30):
        shop, scenarios = chance_shop(seed), np.array([4, 4, 5])
        if shop.job_count > 1:
            model, rng = model_of(shop, chance=True), np.random.default_rng(seed)
            taken.clear()
            outcome = episodes.play(model, Network.read(SHIPPED), scenarios, rng)
            assert all(np.isfinite(column).all() for column in outcome.choices)
            for jobs, scenario, cost in zip(
                np.transpose(taken), (4, 4, 5), outcome.costs, strict=True
            ):
                if cost < np.inf:
                    costs.append(fmsenv.simulate(shop, jobs.tolist(), scenario=scenario).cost)
                    assert cost * model.tick / 1000 == pytest.approx(costs[-1])
    assert len(costs) > 40


def test_a_choice_gains_what_the_expected_cost_falls_by_beside_the_others():
    expected = np.array([[100.0, 100], [108, 112], [130, 120]])
    gains = episodes._gains(expected, np.ones_like(expected))
    first = 2 - 7 * episodes._TRACE
    assert gains == pytest.approx(np.array([[first, -first], [-7, 7], [0, 0]]))
    expected[1:, 0] = np.inf
    assert np.sign(episodes._gains(expected, np.ones_like(expected))).tolist() == [
        [-1, 1],
        [0, 0],
        [0, 0],
    ]


def test_numpy_computes_what_torch_trained(tmp_path):
    model, rng = model_of(fmsenv.load("EX11")), np.random.default_rng(0)
    rows, sizes, *_ = episodes.play(model, Network.read(SHIPPED), np.zeros(3), rng).choices
    trained, points = TorchNetwork(16, rows[:, READ]), np.arange(len(sizes)).repeat(sizes)
    policy_file.write(tmp_path / "weights", KIND, {}, trained.arrays())
    expected = trained(torch.from_numpy(rows[:, READ]), torch.from_numpy(points)).detach().numpy()
    assert Network.read(tmp_path / "weights")(rows, sizes) == pytest.approx(expected, abs=1e-4)


def test_muon_steps_as_torchs_does():
    torch.manual_seed(0)
    start = torch.randn(12, 20)
    ours, theirs = (torch.nn.Parameter(start.clone()) for _ in range(2))
    settings = {"lr": 0.1, "weight_decay": 0.2, "momentum": 0.9}
    optimizers = Muon([ours], **settings), torch.optim.Muon([theirs], **settings)
    for _ in range(4):
        gradient = torch.randn_like(start)
        ours.grad, theirs.grad = gradient.clone(), gradient.clone()
        for optimizer in optimizers:
            optimizer.step()
    assert (ours - theirs).norm() < 0.03 * (theirs - start).norm()  # torch rounds to bfloat16


def test_a_short_run_learns_and_repeats(tmp_path, monkeypatch, capsys):
    for name in set(FAMILIES) - {"cells"}:
        monkeypatch.delitem(curriculum.FAMILIES, name)
    paths = [tmp_path / "first", tmp_path / "second"]
    for path in paths:
        train.main(["--rounds", "8", "--seed", "1", "--out", str(path)])
    assert paths[0].read_bytes() == paths[1].read_bytes()
    assert re.search(r"round 8 of 8, .* cells -[\d.]+%", capsys.readouterr().err)
    shops = [ShopGenerator("test", max_jobs=(2, 3), vehicles=1)(seed) for seed in range(40)]
    learned = [agents.solve(shop, str(paths[0])).makespan for shop in shops]
    chance = [agents.solve(shop, "random").makespan for shop in shops]
    assert np.mean(np.divide(learned, chance)) < 0.95


@pytest.mark.parametrize("flags", [["--rounds", "0"], ["--seed", "-1"], ["--out", "no/such/file"]])
def test_bad_flags_stop_the_command_before_it_trains(flags, capsys):
    with pytest.raises(SystemExit, match="2"):
        train.main(flags)
    assert f"error: {flags[0]}: " in capsys.readouterr().err
