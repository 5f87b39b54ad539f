"""Rounds of labelling new shops and of learning to prefer the choices with the least regret."""

import sys
import time
from collections import deque
from collections.abc import Iterator
from importlib.metadata import version
from pathlib import Path

import numpy as np
import torch
from torch import Tensor

from agents.policy import policy_file
from agents.policy.network import one_thread
from agents.policy.policy_file import Arrays
from agents.policy.trips.network import KIND, TripNetwork
from agents.policy.trips.rollouts import Rollouts
from agents.pretraining.muon import Muon
from agents.pretraining.trips.labels import Labels, label
from agents.pretraining.trips.shops import FAMILIES
from agents.pretraining.trips.torch_network import TorchNetwork
from fmsenv.env.trips.plays import Plays

_REPORTS, _TEST_SHOPS = 10, 60
_KEPT_ROUNDS = 400  # whose labels are still learned from
_UPDATES, _SHOPS_PER_UPDATE = 3, 20
_RATES = 0.012, 0.003  # of Muon and of Adam, at first
_TEMPERATURES = 0.25, 0.1  # what a choice's entropy is worth in regret, at first and at last


def learn(rounds: int, seed: int) -> Iterator[Arrays]:
    """Yields the network's arrays after each round."""
    torch.manual_seed(seed)
    rng, network = np.random.default_rng(seed), TorchNetwork()
    matrices = [layer.weight for layer in (network.second, network.context, network.third)]
    others = [own for own in network.parameters() if all(own is not m for m in matrices)]
    optimisers = Muon(matrices, _RATES[0], 0.01, 0.9), torch.optim.Adam(others, _RATES[1])
    kept: deque[Labels] = deque(maxlen=_KEPT_ROUNDS * sum(FAMILIES.values()))
    for done in range(rounds):
        player, left = TripNetwork(network.arrays()), 1 - done / rounds
        for draw, shops in FAMILIES.items():
            found = (label(Rollouts(draw(rng, "train"), player), rng) for _ in range(shops))
            kept.extend(labels for labels in found if len(labels.sizes))
        for optimiser, rate in zip(optimisers, _RATES, strict=True):
            optimiser.param_groups[0]["lr"] = rate * left
        temperature = _TEMPERATURES[1] + left * (_TEMPERATURES[0] - _TEMPERATURES[1])
        for _ in range(_UPDATES):
            ages = (rng.random(_SHOPS_PER_UPDATE) ** 2 * len(kept)).astype(int)
            network.zero_grad()
            _loss(network, [kept[-1 - age] for age in ages], temperature).backward()
            for optimiser in optimisers:
                optimiser.step()
        yield network.arrays()


def _loss(network: TorchNetwork, shops: list[Labels], temperature: float) -> Tensor:
    """The mean regret of drawing a choice by its score, less what the entropy of that is worth."""
    columns = zip(*shops, strict=True)
    rows, sizes, tried, regrets = (torch.from_numpy(np.concatenate(own)) for own in columns)
    log_odds = (
        network(rows, sizes, tried.clamp(min=0)).masked_fill(tried < 0, -1e4).log_softmax(dim=1)
    )
    return (log_odds.exp() * (regrets + temperature * log_odds)).sum(dim=1).mean()


def train(out: Path, rounds: int, seed: int) -> None:
    """Writes the last network. On one machine, the same arguments repeat it."""
    torch.set_num_threads(1)
    began, rng = time.process_time(), np.random.default_rng(0)
    tests = {draw.__name__: [draw(rng, "test") for _ in range(_TEST_SHOPS)] for draw in FAMILIES}
    with one_thread():
        for done, arrays in enumerate(learn(rounds, seed), start=1):
            if done * _REPORTS % rounds < _REPORTS:
                network = TripNetwork(arrays)
                means = (f"{name} {_mean_cost(network, own):.1f}" for name, own in tests.items())
                print(
                    f"round {done} of {rounds}, {time.process_time() - began:.0f} s, "
                    f"cost on test shops: {', '.join(means)}",
                    file=sys.stderr,
                )
    header = {"rounds": rounds, "seed": seed, "shops": rounds * sum(FAMILIES.values())}
    versions = {name: version(name) for name in ("numpy", "torch")}
    policy_file.write(out, KIND, header | {"versions": versions}, arrays)


def _mean_cost(network: TripNetwork, shops: list[Plays]) -> float:
    """The harmonic mean, which stays finite if a shop deadlocks."""
    costs = []
    for plays in shops:
        rollouts = Rollouts(plays, network)
        batch, scored = rollouts.start(1)
        costs.append(rollouts.finish(batch, scored.best())[0][0])
    return float(1 / np.mean(1 / np.array(costs)))
