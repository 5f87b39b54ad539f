"""Training: the policy plays new shops, and learns their action values where it has been."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import torch

from agents.imitation.action_values import ActionValues
from agents.imitation.curriculum import Curriculum
from agents.imitation.episodes import play
from agents.imitation.examples import ReplayBuffer, examples_of
from agents.imitation.muon import Muon
from agents.imitation.torch_network import FAST_BFLOAT16, TorchNetwork, imitation_loss
from fmsenv.kernel.model import Model

WIDTH = 192
SHOPS_PER_ROUND = 32
_STEPS_PER_ROUND = 8
_ROUNDS_PER_BATCH, _LAYERS_PER_ROUND = 16, 8
_NOISE = np.array([0.3, 0.5, 0.7, 0.7, 1.0, 1.0, 1.0, 1.5])  # of a shop's episodes
_MOST_ROWS = 3_000_000  # 1.3 GB
_WARM_UP = 30  # steps


def imitate(rounds: int, seed: int, report: Callable[[int, TorchNetwork], None]) -> TorchNetwork:
    """`report` gets the rounds done after each one."""
    torch.manual_seed(seed)
    rng = np.random.default_rng(seed)
    curriculum, buffer = Curriculum("train", rng.spawn(1)[0]), ReplayBuffer(_MOST_ROWS)
    models = [labels.model for labels in curriculum.labelled(2 * SHOPS_PER_ROUND)]
    network = TorchNetwork(WIDTH, play(models, lambda rows, _: 0 * rows[:, 0], _NOISE, rng).rows)
    schedules = _schedules(network, rounds * _STEPS_PER_ROUND)
    for done, shops in enumerate(_labelled_ahead(curriculum, rounds), start=1):
        episodes = play([labels.model for labels in shops], network.preferences, _NOISE, rng)
        buffer.add(examples_of(episodes, shops))
        for _ in range(_STEPS_PER_ROUND):
            network.zero_grad()
            batch = buffer.batch(rng, _ROUNDS_PER_BATCH, _LAYERS_PER_ROUND)
            imitation_loss(network, batch).backward()
            for schedule in schedules:
                schedule.optimizer.step()
                schedule.step()
        report(done, network)
    return network


def mean_excess(network: TorchNetwork, models: Sequence[Model], optima: Sequence[float]) -> float:
    """Of the network's own sequences over the optima, where they do not deadlock."""
    episodes = play(models, network.preferences, np.zeros(1), np.random.default_rng(0))
    excesses = episodes.makespans[:, 0] / optima - 1
    return float(excesses[excesses < np.inf].mean())


def _labelled_ahead(curriculum: Curriculum, rounds: int) -> Iterator[list[ActionValues]]:
    """Each round's shops. A second thread labels the next ones while the caller learns."""
    with ThreadPoolExecutor(1) as thread:
        coming = thread.submit(curriculum.labelled, SHOPS_PER_ROUND)
        for _ in range(rounds - 1):
            shops = coming.result()
            coming = thread.submit(curriculum.labelled, SHOPS_PER_ROUND)
            yield shops
        yield coming.result()


def _schedules(network: TorchNetwork, steps: int) -> list[torch.optim.lr_scheduler.LambdaLR]:
    """Muon for the hidden matrices and Adam for the rest, at rates that fall to nothing."""
    hidden: list[torch.Tensor] = []
    rest: list[torch.Tensor] = []
    for name, parameter in network.named_parameters():
        (hidden if parameter.ndim == 2 and name != "last.weight" else rest).append(parameter)
    dtype = torch.bfloat16 if FAST_BFLOAT16 else torch.float32
    optimizers = (
        Muon(hidden, lr=0.006, weight_decay=0.04, momentum=0.9, dtype=dtype),
        torch.optim.Adam(rest, lr=0.002, fused=True),
    )
    return [
        torch.optim.lr_scheduler.LambdaLR(
            optimizer, lambda step: min((step + 1) / _WARM_UP, 1 - step / steps)
        )
        for optimizer in optimizers
    ]
