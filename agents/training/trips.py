"""MaskablePPO on FMS-AGV-Trips-v0, with one network for all rows."""

from pathlib import Path
from typing import Any

import numpy as np
import torch
from sb3_contrib import MaskablePPO
from sb3_contrib.common.maskable.policies import MaskableActorCriticPolicy
from stable_baselines3.common.vec_env import VecEnvWrapper
from stable_baselines3.common.vec_env.base_vec_env import VecEnvObs, VecEnvStepReturn
from torch import Tensor, nn

from agents.chance.scenarios import Spread, private
from agents.policy import policy_file
from agents.policy.trips.network import KIND, TripNetwork
from agents.policy.trips.rollouts import Rollouts
from agents.pretraining.trips.torch_network import UNITS, TorchNetwork
from agents.training import algorithms
from agents.training.vec_env import NativeVecEnv
from fmsenv.env.batch import NO_ACTION
from fmsenv.env.trips.plays import Plays
from fmsenv.env.trips.rows import COLUMNS, WIDTH
from fmsenv.errors import InstanceError
from fmsenv.shop.instance import Instance

_PPO = {"learning_rate": 2e-3, "n_epochs": 3, "gae_lambda": 0.95}
_ALGORITHM = algorithms.Algorithm(MaskablePPO, 128, 0.3, _PPO, minibatches=8)
_VALIDATION_STEPS, _LEAST_SCENARIOS = 10_000, 16
_TIME_LEFT = COLUMNS.index("time_left")
_DEADLOCK = -20.0


class TripTask:
    """Learning every trip. See `tasks.Task`."""

    def __init__(self, instance: Instance, algo: str, no_return: bool) -> None:
        if algo != "maskable-ppo":
            raise InstanceError(
                f"algo: {algo} sees no masks, and with free trips most actions are masked out. "
                "Use maskable-ppo."
            )
        self._plays, self.algorithm = Plays(instance, no_return), _ALGORITHM
        self.episode = 2 * sum(job.count * (len(job.route) + 1) for job in instance.jobs)
        self.observed = self._plays.padding.actions * WIDTH
        count = max(_LEAST_SCENARIOS, _VALIDATION_STEPS // self.episode)
        scenarios = private(np.random.default_rng(0), count) if instance.has_chance else [None]
        self._starts = np.array([self._plays.start(False, scenario) for scenario in scenarios])

    def new_model(self, envs: int, length: int, seed: int) -> Any:
        env = _Shaped(self._plays, envs)
        return algorithms.new_model(self.algorithm, env, length, seed, RowPolicy)

    def validate(self, model: Any) -> tuple[float | None, int]:
        rollouts, batch = Rollouts(self._plays, TripNetwork(_arrays(model))), self._starts.copy()
        first = rollouts.step(batch, np.full(len(batch), NO_ACTION, dtype=np.int64)).best()
        spread = Spread.of(rollouts.finish(batch, first)[0])
        return spread.mean, spread.deadlocks

    def write(self, model: Any, path: Path, header: policy_file.Header) -> None:
        policy_file.write(path, KIND, header, _arrays(model))


class RowPolicy(MaskableActorCriticPolicy):
    """A policy for the observation "rows" that scores each row with the same small network."""

    def _build(self, lr_schedule: Any) -> None:
        self.mlp_extractor: Any = _Scorer()
        self.action_net, self.value_net = nn.Identity(), nn.Linear(UNITS, 1)
        rate: dict[str, Any] = {"lr": lr_schedule(1)}
        self.optimizer = self.optimizer_class(self.parameters(), **rate, **self.optimizer_kwargs)


class _Scorer(nn.Module):
    """From flattened rows to the scores of the actions, and to what the value is read from."""

    def __init__(self) -> None:
        super().__init__()
        self.actor = TorchNetwork()
        self.rows, self.pooled = nn.Linear(WIDTH, UNITS), nn.Linear(UNITS, UNITS)

    def forward(self, flat: Tensor) -> tuple[Tensor, Tensor]:
        return self.forward_actor(flat), self.forward_critic(flat)

    def forward_actor(self, flat: Tensor) -> Tensor:
        rows, allowed = _allowed_rows(flat)
        scores = self.actor(rows, allowed.sum(dim=1))
        return flat.new_zeros(allowed.shape).masked_scatter(allowed, scores)

    def forward_critic(self, flat: Tensor) -> Tensor:
        rows, allowed = _allowed_rows(flat)
        pooled = torch.segment_reduce(self.rows(rows).relu(), "sum", lengths=allowed.sum(dim=1))
        return self.pooled(pooled / allowed.sum(dim=1, keepdim=True).clamp(min=1)).relu()


def _allowed_rows(flat: Tensor) -> tuple[Tensor, Tensor]:
    rows = flat.view(len(flat), -1, WIDTH)
    allowed = rows[..., 0] > 0
    return rows[allowed], allowed


def _arrays(model: Any) -> policy_file.Arrays:
    return model.policy.mlp_extractor.actor.arrays()


class _Shaped(VecEnvWrapper):
    """Rewards a step for the fall in the estimated cost, so that the value has little to learn.

    The sum of an episode's rewards changes only by a constant and by its scale.

    Attributes:
        costs: of the episodes that have ended since the last reset; inf for a deadlock.
    """

    def __init__(self, plays: Plays, num_envs: int) -> None:
        super().__init__(
            NativeVecEnv(num_envs, plays.instance, trips="free", no_return=plays.no_return)
        )
        self._unit, model = plays.unit(), plays.model
        self._scale = self._unit * (1 + (model.counts * model.weights).sum() / model.cost_scale / 2)
        self.costs: list[float] = []

    def reset(self) -> VecEnvObs:
        observations = self.venv.reset()
        self._left, self.costs = self._time_left(observations), []
        return observations

    def step_wait(self) -> VecEnvStepReturn:
        observations, rewards, ended, infos = self.venv.step_wait()
        left = self._time_left(observations)
        rewards = (rewards + self._left - left * ~ended) / self._scale
        self._left = left
        for i in np.flatnonzero(ended).tolist():
            self.costs.append(infos[i]["cost"])
            rewards[i] = _DEADLOCK if infos[i]["deadlock"] else rewards[i]
        return observations, rewards.astype(np.float32), ended, infos

    def _time_left(self, observations: Any) -> Any:
        squashed = observations[:, 0, _TIME_LEFT].astype(float)
        return 10 * self._unit * 2 * squashed / (1 - squashed)
