"""The network in torch, and what it learns from a batch of examples."""

import torch
from torch import Tensor, nn
from torch.nn import functional

from agents.imitation.action_values import EXACT, SLIPPING
from agents.imitation.examples import Examples
from agents.policy.network import AFTER_BEST, AFTER_TYPE, BLOCKS, OUTPUTS, PREFERENCE
from agents.policy.policy_file import Arrays
from fmsenv.env.rows import FEATURES, SHARE, Floats
from fmsenv.kernel.records import Ints

_SOFTNESS = 0.15  # the regret, in units, that makes a type e times less likely as a target
_COPYING = 0.15  # the weight of that target, beside the expected regret
FAST_BFLOAT16 = bool(getattr(torch.cpu, "get_capabilities", dict)().get("amx_bf16"))


class TorchNetwork(nn.Module):
    """`network.Network`, over columns that are standardised as in the sample."""

    def __init__(self, width: int, sample: Floats) -> None:
        super().__init__()
        self.mean = torch.from_numpy(sample.mean(axis=0))
        self.scale = torch.from_numpy(1 / sample.std(axis=0).clip(0.05))
        self.first, self.last = nn.Linear(FEATURES, width), nn.Linear(width, OUTPUTS)
        self.up = nn.ModuleList(nn.Linear(width, width) for _ in range(BLOCKS))
        self.down = nn.ModuleList(nn.Linear(width, width, bias=False) for _ in range(BLOCKS))
        self.context = nn.Linear(width, width, bias=False)

    def forward(self, rows: Tensor, points: Tensor) -> Tensor:
        with torch.autocast("cpu", torch.bfloat16, enabled=FAST_BFLOAT16):
            hidden = self.first((rows - self.mean).mul_(self.scale))
            for block in range(BLOCKS):
                inner = self.up[block](hidden).relu_()
                hidden = hidden + self.down[block](inner)
                if block == 0:
                    weighted = inner * rows[:, SHARE, None].to(inner.dtype)
                    hidden = hidden + self.context(_sums(weighted, points)).index_select(0, points)
            return self.last(hidden).float()

    @torch.no_grad()
    def preferences(self, rows: Floats, points: Ints) -> Floats:
        return self(torch.from_numpy(rows), torch.from_numpy(points))[:, PREFERENCE].numpy()

    def arrays(self) -> Arrays:
        """For `network.Network`, with the standardisation folded into the first layer."""
        arrays = self.state_dict()
        arrays["first.weight"] = arrays["first.weight"] * self.scale
        arrays["first.bias"] = arrays["first.bias"] - arrays["first.weight"] @ self.mean
        return {name: array.numpy() for name, array in arrays.items()}


def imitation_loss(network: TorchNetwork, examples: Examples) -> Tensor:
    rows, points, layers, values = map(torch.from_numpy, examples)
    outputs = network(rows.float(), points)
    regrets = values[:, SLIPPING] - _least(values[:, SLIPPING], points)[points]
    log_odds = _log_softmax(outputs[:, PREFERENCE], points)
    wanted, odds = _log_softmax(-regrets / _SOFTNESS, points).exp(), log_odds.exp()
    choice = _sums(odds * regrets - _COPYING * wanted * log_odds, points).mean()

    after_type = _spread(outputs[:, AFTER_TYPE] - values[:, SLIPPING], layers)
    after_best = _sums(odds.detach() * outputs[:, AFTER_BEST], points)
    layer_of_point = torch.zeros(len(after_best), dtype=torch.int64).scatter_(0, points, layers)
    errors = after_best - _least(values[:, EXACT], points)
    return choice + 3 * after_type + 2 * _spread(errors, layer_of_point)


def _spread(errors: Tensor, layers: Tensor) -> Tensor:
    """A beam compares only within a layer, so an error that a whole layer shares costs nothing."""
    means = _sums(errors, layers) / torch.bincount(layers)
    return functional.smooth_l1_loss(errors, means.index_select(0, layers), beta=0.5)


def _sums(values: Tensor, groups: Tensor) -> Tensor:
    return values.new_zeros(int(groups[-1]) + 1, *values.shape[1:]).index_add_(0, groups, values)


def _least(values: Tensor, groups: Tensor) -> Tensor:
    least = values.new_full((int(groups[-1]) + 1,), torch.inf)
    return least.scatter_reduce_(0, groups, values.detach(), "amin")


def _log_softmax(values: Tensor, groups: Tensor) -> Tensor:
    shifted = values + _least(-values, groups)[groups]
    return shifted - _sums(shifted.exp(), groups).log().index_select(0, groups)
