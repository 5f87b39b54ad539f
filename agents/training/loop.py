"""A training run: rounds of whole episodes, each followed by an evaluation and a checkpoint."""

import copy
import math
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import fmean
from typing import Any, NamedTuple

import numpy as np
import torch
from stable_baselines3.common.logger import Logger, TensorBoardOutputFormat

from agents.measure import measure_of
from agents.policy.one_shop import POLICY_NAME
from agents.registry import agents_for
from agents.training import algorithms
from agents.training.algorithms import ALGORITHMS
from agents.training.checkpoint import Checkpoint, Point
from agents.training.folder import claimed, default_folder
from agents.training.tasks import EntryTask, Task
from agents.training.trips import TripTask
from fmsenv.errors import InstanceError, quote, suggest
from fmsenv.files import whole_file
from fmsenv.formats.loading import Source, load
from fmsenv.shop.fields import as_whole
from fmsenv.shop.instance import Instance
from fmsenv.suites.builtin import DEFAULT

_MOST_VALUES = 2**27  # in the observations that an algorithm stores: half a gigabyte


class Training(NamedTuple):
    """A run so far. `agents.make(folder)` plays its policy."""

    instance: Instance
    folder: Path
    budget: int
    curve: list[Point]
    trips: str = "rule"
    no_return: bool = False


def train(
    instance: Source = DEFAULT,
    out: str | os.PathLike[str] | None = None,
    *,
    algo: str = "maskable-ppo",
    steps: int | None = None,
    seed: int = 0,
    progress: Callable[[Training], None] | None = None,
    trips: str = "rule",
    no_return: bool = False,
) -> Training:
    """Trains a policy for one instance, or resumes the run that the folder `out` holds.

    `progress` is called before the first round and after each. With `trips="free"` the policy
    chooses every trip, in FMS-AGV-Trips-v0, and `no_return` is that environment's.
    """
    instance = load(instance)
    if algo not in ALGORITHMS:
        raise InstanceError(f"algo: unknown algorithm {quote(algo)}. {suggest(algo, ALGORITHMS)}")
    task = _task(instance, algo, trips, bool(no_return))
    algorithm = task.algorithm
    seed = as_whole(seed, "seed", 0, 2**32 - 1)
    budget = algorithm.budget if steps is None else as_whole(steps, "steps", 1, 10**12)
    envs, length = algorithms.round_shape(algorithm, task.episode, budget)
    _check_size(instance, task, max(envs * length, algorithm.arguments.get("buffer_size", 0)))
    shop = instance.without_labels().replace(name=instance.name)  # a unit makes no other run
    about = {"algo": algo, "steps": budget, "seed": seed, "instance": shop.to_dict()}
    about |= {"trips": trips, "no_return": bool(no_return)} if trips == "free" else {}
    tuning = {"envs": envs, "round": envs * length, "exploration": algorithm.exploration}
    settings = about | {"hyperparameters": tuning | algorithm.arguments}
    folder = default_folder(settings) if out is None else Path(out)

    with claimed(folder, settings, instance), _one_thread(), _logger(folder) as logger:
        model = task.new_model(envs, length, seed)
        model.set_logger(logger)
        state, checkpoint = Checkpoint(model), folder / "checkpoint.safetensors"
        if checkpoint.exists():
            state.read(checkpoint)
        training = Training(instance, folder, budget, state.curve, trips, bool(no_return))
        while True:
            if progress is not None:
                progress(training)
            if model.num_timesteps >= budget:
                break
            algorithms.anneal(algorithm, model, task.episode, 1 - model.num_timesteps / budget)
            _learn_round(model, envs * length, seed)
            if _evaluate(state, task, model.get_env().costs):
                task.write(model, folder / POLICY_NAME, about)
            state.write(checkpoint)
            _log(logger, measure_of(instance), state.curve[-1])

        model.policy.load_state_dict(state.best)
        task.write(model, folder / POLICY_NAME, about)
        with whole_file(folder / "model.zip") as draft:
            model.save(draft)
    return training


def _task(instance: Instance, algo: str, trips: str, no_return: bool) -> Task:
    agents_for(trips)  # refuses an unknown word
    if trips == "free":
        return TripTask(instance, algo, no_return)
    if no_return:
        raise InstanceError(
            "no_return: under a dispatching rule every job is taken to the exit. Add --trips free "
            '(in Python, trips="free").'
        )
    return EntryTask(instance, algo)


def _learn_round(model: Any, steps: int, seed: int) -> None:
    """A round depends on nothing that a checkpoint lacks: it has its own seed and new episodes."""
    own_seed = np.random.SeedSequence([seed, model.num_timesteps]).generate_state(1)[0]
    model.set_random_seed(int(own_seed) >> 1)
    model.set_env(model.get_env(), force_reset=True)
    model.learn(steps, reset_num_timesteps=False, log_interval=None)


def _evaluate(state: Checkpoint, task: Task, sampled: list[float]) -> bool:
    """Adds a point to the curve, and keeps the weights if none were better. Says if it did."""
    greedy, deadlocks = task.validate(state.model)
    complete = [cost for cost in sampled if cost < math.inf]
    mean = fmean(complete) if complete else None
    point = Point(state.model.num_timesteps, mean, greedy, greedy, deadlocks)
    kept = all(point.rank <= earlier.rank for earlier in state.curve)
    if kept:
        state.best = copy.deepcopy(state.model.policy.state_dict())
    state.curve.append(point if kept else point._replace(best=state.curve[-1].best))
    return kept


def _log(logger: Logger, measure: str, point: Point) -> None:
    for name in ("sampled", "greedy", "best"):
        if getattr(point, name) is not None:
            logger.record(f"{measure}/{name}", getattr(point, name))
    logger.dump(point.steps)


def _check_size(instance: Instance, task: Task, stored_steps: int) -> None:
    size = task.observed
    if size * stored_steps > _MOST_VALUES:
        raise InstanceError(
            f"instance: is too large to train on, with {instance.job_count} jobs and {size} values "
            'in an observation. Lower max_jobs or the counts, or use the agent "policy".'
        )


@contextmanager
def _one_thread() -> Iterator[None]:
    """The result then does not depend on the number of cores, and small networks lose nothing."""
    threads = torch.get_num_threads()
    torch.set_num_threads(1)
    try:
        yield
    finally:
        torch.set_num_threads(threads)


@contextmanager
def _logger(folder: Path) -> Iterator[Logger]:
    logger = Logger(None, [TensorBoardOutputFormat(str(folder / "tensorboard"))])
    try:
        yield logger
    finally:
        logger.close()
