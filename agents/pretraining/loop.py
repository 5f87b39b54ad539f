"""Training: the policy plays new shops, and makes the choices that gained more likely."""

from collections.abc import Iterator

import numpy as np
import torch

from agents.policy.network import Network, shapes
from agents.policy.policy_file import Arrays
from agents.pretraining.curriculum import FAMILIES
from agents.pretraining.episodes import Choices, play
from agents.pretraining.muon import Muon
from agents.pretraining.torch_network import READ, TorchNetwork, loss_of
from fmsenv.compiler.records import Ints
from fmsenv.env.observations.lookahead.observer import FEATURES
from fmsenv.kernel.model import Model

KIND = "lookahead"
WIDTH = 64
_EPOCHS, _BATCHES = 2, 3  # of a round's choices
_CURIOSITY = 0.015  # at first; like the learning rates, it falls to nothing


def learn(rounds: int, seed: int) -> Iterator[Arrays]:
    """The network's arrays after each round."""
    torch.manual_seed(seed)
    rng = np.random.default_rng(seed)
    indifferent = {name: np.zeros(shape, np.float32) for name, shape in shapes(1, FEATURES).items()}
    network = TorchNetwork(WIDTH, _round(indifferent, rng).rows)
    optimizers, arrays = _optimizers(network), network.arrays()
    rates = [(group, group["lr"]) for each in optimizers for group in each.param_groups]
    for done in range(rounds):
        left, choices = 1 - done / rounds, _round(arrays, rng)
        for group, rate in rates:
            group["lr"] = rate * left
        for _ in range(_EPOCHS):
            for points in np.array_split(rng.permutation(len(choices.sizes)), _BATCHES):
                network.zero_grad()
                loss_of(network, _some(choices, points), _CURIOSITY * left).backward()
                for optimizer in optimizers:
                    optimizer.step()
        yield (arrays := network.arrays())


def _round(arrays: Arrays, rng: np.random.Generator) -> Choices:
    """Episodes of new shops. Those of one shop share a scenario, so that they compare."""
    network, parts = Network(KIND, arrays), []
    for family in FAMILIES.values():
        for _ in range(family.shops):
            shop = family.draw("train", rng)
            scenarios = np.full(family.episodes, rng.integers(2**63))
            choices = play(Model(shop, shop.has_chance), network, scenarios, rng).choices
            assert choices is not None
            parts.append(choices._replace(rows=choices.rows[:, READ]))
    return Choices._make(map(np.concatenate, zip(*parts, strict=True)))


def _some(choices: Choices, points: Ints) -> Choices:
    sizes, ends = choices.sizes[points], choices.sizes.cumsum()[points]
    rows = (ends - sizes.cumsum()).repeat(sizes) + np.arange(sizes.sum())
    return Choices._make([choices.rows[rows], *(column[points] for column in choices[1:])])


def _optimizers(network: TorchNetwork) -> list[torch.optim.Optimizer]:
    """Muon for the hidden matrices and Adam for the rest."""
    hidden: list[torch.Tensor] = []
    rest: list[torch.Tensor] = []
    for name, parameter in network.named_parameters():
        (hidden if parameter.ndim == 2 and name != "last.weight" else rest).append(parameter)
    return [
        Muon(hidden, lr=0.0025, weight_decay=0.02, momentum=0.9),
        torch.optim.Adam(rest, lr=0.001, fused=True),
    ]
