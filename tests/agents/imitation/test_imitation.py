import re

import numpy as np
import pytest
import torch

import agents
import fmsenv
from agents.imitation import torch_network
from agents.imitation.action_values import EXACT, SLIP, SLIPPING, ActionValues
from agents.imitation.episodes import play, runs
from agents.imitation.examples import ReplayBuffer, examples_of
from agents.imitation.muon import Muon
from agents.policy import policy_file, train
from agents.policy.network import KIND, Network
from fmsenv.generator import ShopGenerator
from fmsenv.kernel.model import Model
from tests.support.enumeration import best_completion
from tests.support.shops import awkward_shop, shuffled

SMALL = ShopGenerator("test", types=3, copies=(1, 2), max_jobs=(2, 3), vehicles=1)


def at_random(shops):
    models, rng = [Model(shop) for shop in shops], np.random.default_rng(0)
    return play(models, lambda rows, _: 0 * rows[:, 0], np.ones(4), rng)


def slipping(shop, prefix):
    """By the definition, over whole sequences."""
    types = [k for k, job in enumerate(shop.jobs) if prefix.count(k) < job.count]
    if not types:
        return fmsenv.makespans(shop, [prefix])[0]
    safe = [value for k in types if (value := slipping(shop, [*prefix, k])) < np.inf]
    return (1 - SLIP) * min(safe) + SLIP * np.mean(safe) if safe else np.inf


def test_labels_agree_with_enumeration():
    found = []
    for seed in range(40):
        shop = awkward_shop(seed, max_total=5)
        shop = shop.replace(jobs=[job for job in shop.jobs if job.count])
        model, sequence = Model(shop), shuffled(shop, seed)
        if labels := ActionValues.of(model):
            values = labels.along(np.array([sequence]))[0] * model.tick / 1000
            for position in range(len(sequence)):
                for job in set(sequence[position:]):
                    prefix = [*sequence[:position], job]
                    found.append(best_completion(shop, prefix))
                    assert values[position, job, EXACT] == pytest.approx(found[-1])
                    assert values[position, job, SLIPPING] == pytest.approx(slipping(shop, prefix))
    assert len(found) > 100 and np.inf in found


def test_examples_hold_each_prefix_once_with_its_exact_values():
    shops = [SMALL(seed) for seed in range(3)]
    episodes = at_random(shops)
    examples = examples_of(episodes, [ActionValues.of(Model(shop)) for shop in shops])
    expected = {}
    for position, number, episode, job in episodes.where.T.tolist():
        shop, sequence = shops[number], episodes.sequences[number, episode].tolist()
        ticks = best_completion(shop, [*sequence[:position], job]) * 1000 / Model(shop).tick
        value = (ticks - episodes.estimates[number, episode, position]) / episodes.units[number]
        expected[number, *sequence[:position], job] = value
    assert examples.values[:, EXACT] == pytest.approx(list(expected.values()), abs=1e-5)

    buffer = ReplayBuffer(most_rows=len(examples.rows))
    buffer.add(examples._replace(values=examples.values + 1000))
    buffer.add(examples)
    batch = buffer.batch(np.random.default_rng(0), 4, 5)
    assert batch.layers[-1] == 19 and batch.values.max() < 500
    assert np.bincount(batch.points, batch.rows[:, 1]) == pytest.approx(1, abs=1e-2)


def test_numpy_computes_what_torch_trained(tmp_path, monkeypatch):
    monkeypatch.setattr(torch_network, "FAST_BFLOAT16", False)
    episodes = at_random([SMALL(seed) for seed in range(3)])
    points, trained = runs(*episodes.where[:3]), torch_network.TorchNetwork(16, episodes.rows)
    policy_file.write(tmp_path / "weights", KIND, {}, trained.arrays())
    expected = trained(torch.from_numpy(episodes.rows), torch.from_numpy(points)).detach().numpy()
    outputs = Network(tmp_path / "weights")(episodes.rows, np.bincount(points))
    assert outputs == pytest.approx(expected, abs=1e-4)


def test_muon_steps_as_torchs_does():
    torch.manual_seed(0)
    start = torch.randn(12, 20)
    ours, theirs = (torch.nn.Parameter(start.clone()) for _ in range(2))
    settings = {"lr": 0.1, "weight_decay": 0.2, "momentum": 0.9}
    optimizers = (
        Muon([ours], dtype=torch.float32, **settings),
        torch.optim.Muon([theirs], **settings),
    )
    for _ in range(4):
        gradient = torch.randn_like(start)
        ours.grad, theirs.grad = gradient.clone(), gradient.clone()
        for optimizer in optimizers:
            optimizer.step()
    assert (ours - theirs).norm() < 0.03 * (theirs - start).norm()  # torch rounds to bfloat16


def test_a_short_run_learns_and_repeats(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr("agents.imitation.loop.SHOPS_PER_ROUND", 12)
    paths = [tmp_path / "first", tmp_path / "second"]
    for path in paths:
        train.main(["--rounds", "8", "--seed", "1", "--out", str(path)])
    assert paths[0].read_bytes() == paths[1].read_bytes()
    assert re.search(r"round 8 of 8, .* [\d.]+% above the optimum", capsys.readouterr().err)
    shops = [ShopGenerator("test", max_jobs=(2, 3), vehicles=1)(seed) for seed in range(60)]
    learned = [agents.solve(shop, "policy", weights=paths[0]).makespan for shop in shops]
    chance = [agents.solve(shop, "random").makespan for shop in shops]
    assert np.mean(np.divide(learned, chance)) < 0.97


@pytest.mark.parametrize("flags", [["--rounds", "0"], ["--seed", "-1"], ["--out", "no/such/file"]])
def test_bad_flags_stop_the_command_before_it_trains(flags, capsys):
    with pytest.raises(SystemExit, match="2"):
        train.main(flags)
    assert f"error: {flags[0]}: " in capsys.readouterr().err
