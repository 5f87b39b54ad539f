"""`TripNetwork` in torch, for both trainers."""

import numpy as np
import torch
from torch import Tensor, nn

from agents.policy.policy_file import Arrays
from fmsenv.env.trips.rows import WIDTH

UNITS = 48
_GAIN = 3.0  # of the rows, whose columns vary by about a third


class TorchNetwork(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.first, self.context = nn.Linear(WIDTH, UNITS), nn.Linear(UNITS, UNITS)
        self.second, self.third = nn.Linear(UNITS, UNITS, False), nn.Linear(UNITS, UNITS // 2)
        self.last = nn.Linear(UNITS // 2, 1, bias=False)

    def forward(self, rows: Tensor, sizes: Tensor, wanted: Tensor | None = None) -> Tensor:
        """The score of every row, or of the actions that are `wanted` of each step."""
        hidden = self.first(rows * _GAIN).relu()
        context = self.context(torch.segment_reduce(hidden, "max", lengths=sizes))
        if wanted is None:
            context = context.repeat_interleave(sizes, dim=0)
        else:
            hidden, context = hidden[wanted + (sizes.cumsum(0) - sizes)[:, None]], context[:, None]
        return self.last(self.third((self.second(hidden) + context).relu()).relu())[..., 0]

    def arrays(self) -> Arrays:
        arrays = {name: array.numpy().copy() for name, array in self.state_dict().items()}
        return arrays | {"first.weight": arrays["first.weight"] * np.float32(_GAIN)}
