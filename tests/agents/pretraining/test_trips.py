import numpy as np
import pytest

from agents.policy.trips.network import TripNetwork, shipped
from agents.policy.trips.rollouts import Rollouts
from agents.pretraining.trips.labels import label
from fmsenv import Instance
from fmsenv.env.trips.plays import Plays
from fmsenv.env.trips.rows import COLUMNS

torch = pytest.importorskip("torch")


def test_the_slower_machine_gets_the_regret():
    jobs = [{"name": "A", "route": [{"machines": [[1, 50], [2, 5]]}]}]
    shop = Instance([[0, 1, 1], [1, 0, 1], [1, 1, 0]], jobs)
    labels = label(Rollouts(Plays(shop, True), shipped()), np.random.default_rng(0))
    for tried, regrets in zip(labels.tried.tolist(), labels.regrets.tolist(), strict=True):
        assert dict(zip(tried, regrets, strict=True)) == {0: 1, 1: 0, -1: 0}
    assert labels.rows[0, COLUMNS.index("extra_processing")] > 0


def test_numpy_and_torch_score_alike():
    from agents.pretraining.trips.torch_network import TorchNetwork

    network, rows, sizes = TorchNetwork(), torch.rand(7, len(COLUMNS)), torch.tensor([3, 4])
    found = TripNetwork(network.arrays())(rows.numpy(), sizes.numpy())
    assert found == pytest.approx(network(rows, sizes).detach().numpy(), abs=1e-5)


def test_the_command_repeats_its_file(tmp_path, monkeypatch):
    from agents.policy.train import main
    from agents.pretraining.trips import loop

    monkeypatch.setattr(loop, "_TEST_SHOPS", 1)
    for name in "ab":
        main(["--trips", "free", "--rounds", "1", "--out", str(tmp_path / name)])
    assert (tmp_path / "a").read_bytes() == (tmp_path / "b").read_bytes()
    TripNetwork.read(tmp_path / "a")
