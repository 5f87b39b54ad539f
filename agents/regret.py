"""Says which decision lost how much."""

from typing import Any, SupportsFloat

import gymnasium
import numpy as np

from agents.agent import position_of
from agents.exact.oracle import action_values


class RegretInfo(gymnasium.Wrapper[Any, Any, Any, Any], gymnasium.utils.RecordConstructorArgs):
    """Adds exact values to the `info` of FMS-AGV-v0.

    - `optimal_actions`: the actions that lose nothing from the state just returned, as a list.
    - `action_values`: what `agents.action_values` gives for that state.
    - `regret`, after a step: the least cost that is now possible, minus the least before it.

    An episode's regrets sum to its cost minus the optimum. The step after which a deadlock is
    certain has infinite regret. `time_limit` is in seconds, for each reset and step; an
    episode in which it raised TimeoutError must be reset.
    """

    def __init__(self, env: gymnasium.Env[Any, Any], time_limit: float | None = None) -> None:
        gymnasium.utils.RecordConstructorArgs.__init__(self, time_limit=time_limit)
        super().__init__(env)
        self.time_limit = time_limit

    def action_masks(self) -> Any:
        return self.env.get_wrapper_attr("action_masks")()

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Any, dict[str, Any]]:
        observation, info = self.env.reset(seed=seed, options=options)
        return observation, info | _advice(action_values(self.env, self.time_limit))

    def step(self, action: Any) -> tuple[Any, SupportsFloat, bool, bool, dict[str, Any]]:
        position = len(position_of(self.env)[1])
        before = action_values(self.env, self.time_limit)
        observation, reward, terminated, truncated, info = self.env.step(action)
        shop: Any = self.env.unwrapped
        taken = before[shop.prefix[position]]  # not `action`, which may have been masked out
        regret = 0.0 if taken == before.min() else round(float(taken - before.min()), 6)
        after = (
            np.full_like(before, np.inf) if terminated else action_values(self.env, self.time_limit)
        )
        return (
            observation,
            reward,
            terminated,
            truncated,
            info | _advice(after) | {"regret": regret},
        )


def _advice(values: Any) -> dict[str, Any]:
    best = np.flatnonzero((values == values.min()) & np.isfinite(values))
    return {"optimal_actions": best.tolist(), "action_values": values}
