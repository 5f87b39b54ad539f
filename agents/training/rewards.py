"""Rewards in the range that a value network learns well, whatever the shop's unit of time."""

import numpy as np
from numpy.typing import NDArray
from stable_baselines3.common.vec_env import VecEnvWrapper
from stable_baselines3.common.vec_env.base_vec_env import VecEnvObs, VecEnvStepReturn

from agents.chance.scenarios import private
from agents.training.vec_env import NativeVecEnv
from fmsenv.env.batch import COST, REWARD, STATUS
from fmsenv.env.episodes import Episodes
from fmsenv.kernel.step import COMPLETE
from fmsenv.shop.instance import Instance

_SAMPLES = 64
_DEADLOCK = -10.0  # standard deviations


class Standardised(VecEnvWrapper):
    """Measures each reward from that of a random order at the same step, in standard deviations.

    Every complete episode has the same steps, so the order of their returns stays as it was.

    Attributes:
        costs: of the episodes that have ended since the last reset; inf for a deadlock.
    """

    def __init__(self, instance: Instance, num_envs: int) -> None:
        super().__init__(NativeVecEnv(num_envs, instance))
        self._usual, self._spread = _of_random_orders(instance)
        self._steps = np.zeros(num_envs, dtype=np.int64)
        self._returns = np.zeros(num_envs)
        self.costs: list[float] = []

    def reset(self) -> VecEnvObs:
        self._steps[:], self._returns[:], self.costs = 0, 0, []
        return self.venv.reset()

    def step_wait(self) -> VecEnvStepReturn:
        observations, rewards, ended, infos = self.venv.step_wait()
        rewards = (rewards - self._usual[self._steps]) / self._spread
        for i in np.flatnonzero(ended).tolist():
            self.costs.append(infos[i]["cost"])
            if infos[i]["deadlock"]:
                rewards[i] = _DEADLOCK - max(self._returns[i], 0)
        self._steps = np.where(ended, 0, self._steps + 1)
        self._returns = np.where(ended, 0, self._returns + rewards)
        return observations, rewards.astype(np.float32), ended, infos


def _of_random_orders(instance: Instance) -> tuple[NDArray[np.float64], float]:
    """The mean reward at each step and the spread of the cost, over orders that complete."""
    jobs = np.repeat(np.arange(len(instance.jobs)), [job.count for job in instance.jobs])
    orders = np.random.default_rng(0).permuted(np.tile(jobs[:, None], _SAMPLES), axis=0)
    episodes, paid = Episodes(instance, _SAMPLES), np.zeros((len(jobs) + 1, _SAMPLES))
    episodes.restart(np.full(_SAMPLES, True), private(np.random.default_rng(1), _SAMPLES))
    for step, actions in enumerate(orders.astype(np.int64, order="C"), start=1):
        episodes.step(actions)
        paid[step] = episodes.scores[:, COST]
    complete = episodes.memory[:, STATUS] == COMPLETE
    if not complete.any():  # nothing to measure from but the deadlock's cost
        return np.zeros(len(jobs)), -float(episodes.scores[:, REWARD].mean())
    paid = paid[:, complete]
    spread = max(paid[-1].std(), paid[-1].mean() / 1000) or 1
    return -np.diff(paid.mean(axis=1)), float(spread)
