"""The Muon optimiser, in float32.

`torch.optim.Muon` always multiplies in bfloat16. A processor without such units emulates them, and
the optimiser then takes several times as long as all the rest of training.
"""

from collections.abc import Iterable

import torch
from torch import Tensor

# Repeating this odd polynomial brings every singular value in (0, 1] near to 1.
_LINEAR, _CUBIC, _QUINTIC = 3.4445, -4.7750, 2.0315
_REPEATS = 5


class Muon(torch.optim.Optimizer):
    """Steps along the nearly orthogonal factor of each matrix's Nesterov momentum.

    No matrix may have more rows than columns.
    """

    def __init__(
        self, matrices: Iterable[Tensor], lr: float, weight_decay: float, momentum: float
    ) -> None:
        super().__init__(matrices, {"lr": lr})
        self._decay, self._momentum = weight_decay, momentum

    @torch.no_grad()
    def step(self) -> None:  # type: ignore[override]
        for group in self.param_groups:
            for matrix in group["params"]:
                mean = self.state[matrix].setdefault("mean", torch.zeros_like(matrix))
                mean.lerp_(matrix.grad, 1 - self._momentum)
                direction = _orthogonal(matrix.grad.lerp(mean, self._momentum))
                matrix.mul_(1 - group["lr"] * self._decay).sub_(direction, alpha=group["lr"])


def _orthogonal(matrix: Tensor) -> Tensor:
    matrix = matrix / matrix.norm().clamp(min=1e-7)
    for _ in range(_REPEATS):
        gram = matrix @ matrix.T
        higher = torch.addmm(gram, gram, gram, beta=_CUBIC, alpha=_QUINTIC)
        matrix = torch.addmm(matrix, higher, matrix, beta=_LINEAR)
    return matrix
