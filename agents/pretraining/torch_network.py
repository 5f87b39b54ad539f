"""The network in torch, and what it learns from its choices."""

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from agents.policy.network import AFTER_BEST, AFTER_TYPE, BLOCKS, OUTPUTS, PREFERENCE
from agents.policy.policy_file import Arrays
from agents.pretraining.episodes import SHUNNED, Choices
from fmsenv.env.observations import rows as plain
from fmsenv.env.observations.lookahead.observer import FEATURES
from fmsenv.env.observations.rows import DEADLOCKS, SHARE, Floats

# The leads of "rows" guess at what the roll-outs show, and would take most of the weights.
READ = np.r_[: plain.FIRST_LEAD, plain.FEATURES : FEATURES]
_CLIP = 0.2  # of proximal policy optimisation


class TorchNetwork(nn.Module):
    """`network.Network`, over the columns `READ`, which are standardised as in the sample."""

    def __init__(self, width: int, sample: Floats) -> None:
        super().__init__()
        self.mean = torch.from_numpy(sample.mean(axis=0))
        self.scale = torch.from_numpy(1 / sample.std(axis=0).clip(0.15))
        self.first, self.last = nn.Linear(len(READ), width), nn.Linear(width, OUTPUTS)
        self.up = nn.ModuleList(nn.Linear(width, width) for _ in range(BLOCKS))
        self.down = nn.ModuleList(nn.Linear(width, width, bias=False) for _ in range(BLOCKS))
        self.context = nn.Linear(width, width, bias=False)
        self.last.weight.data *= 0.3

    def forward(self, rows: Tensor, points: Tensor) -> Tensor:
        hidden = self.first((rows - self.mean).mul_(self.scale))
        for block in range(BLOCKS):
            inner = self.up[block](hidden).relu_()
            hidden = hidden + self.down[block](inner)
            if block == 0:
                means = _sums(inner * rows[:, SHARE, None], points)
                hidden = hidden + self.context(means).index_select(0, points)
        return self.last(hidden)

    def arrays(self) -> Arrays:
        """For `network.Network`, with the standardisation folded into the first layer."""
        arrays = {name: array.clone() for name, array in self.state_dict().items()}
        read = arrays["first.weight"] * self.scale
        arrays["first.bias"] -= read @ self.mean
        arrays["first.weight"] = read.new_zeros(len(read), FEATURES)
        arrays["first.weight"][:, READ] = read
        return {name: array.numpy() for name, array in arrays.items()}


def loss_of(network: TorchNetwork, choices: Choices, curiosity: float) -> Tensor:
    """`curiosity` is what the entropy of a choice is worth."""
    rows, sizes, taken, were, gains, values = map(torch.from_numpy, choices)
    points, taken = torch.repeat_interleave(sizes), taken + sizes.cumsum(0) - sizes
    outputs = network(rows, points)
    log_odds = _log_softmax(outputs[:, PREFERENCE] - SHUNNED * rows[:, DEADLOCKS], points)
    odds, ratios = log_odds.exp(), (log_odds[taken] - were).exp()
    gained = torch.minimum(ratios * gains, ratios.clamp(1 - _CLIP, 1 + _CLIP) * gains).mean()
    entropy = -(odds * log_odds).sum() / len(sizes)
    after_best = _sums(odds.detach() * outputs[:, AFTER_BEST], points)
    errors = functional.smooth_l1_loss(after_best, values) + 0.3 * functional.smooth_l1_loss(
        outputs[taken, AFTER_TYPE], values
    )
    return errors - gained - curiosity * entropy


def _sums(values: Tensor, groups: Tensor) -> Tensor:
    return values.new_zeros(int(groups[-1]) + 1, *values.shape[1:]).index_add_(0, groups, values)


def _log_softmax(values: Tensor, groups: Tensor) -> Tensor:
    most = values.new_full((int(groups[-1]) + 1,), -torch.inf)
    shifted = values - most.scatter_reduce_(0, groups, values.detach(), "amax")[groups]
    return shifted - _sums(shifted.exp(), groups).log().index_select(0, groups)
