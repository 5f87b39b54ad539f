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
from agents.training import algorithms
from agents.training.algorithms import ALGORITHMS
from agents.training.checkpoint import Checkpoint, Point
from agents.training.folder import claimed, default_folder
from agents.training.rewards import Standardised
from agents.training.validation import Validation
from fmsenv.env.observations.flat import scales_of
from fmsenv.errors import InstanceError, quote, suggest
from fmsenv.files import whole_file
from fmsenv.formats.loading import Source, load
from fmsenv.kernel.model import model_of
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


def train(
    instance: Source = DEFAULT,
    out: str | os.PathLike[str] | None = None,
    *,
    algo: str = "maskable-ppo",
    steps: int | None = None,
    seed: int = 0,
    progress: Callable[[Training], None] | None = None,
) -> Training:
    """Trains a policy for one instance, or resumes the run that the folder `out` holds.

    `progress` is called before the first round and after each.
    """
    instance = load(instance)
    if algo not in ALGORITHMS:
        raise InstanceError(f"algo: unknown algorithm {quote(algo)}. {suggest(algo, ALGORITHMS)}")
    algorithm = algorithms.for_shop(algo, instance)
    seed = as_whole(seed, "seed", 0, 2**32 - 1)
    budget = algorithm.budget if steps is None else as_whole(steps, "steps", 1, 10**12)
    envs, length = algorithms.round_shape(algorithm, instance.job_count, budget)
    _check_size(instance, max(envs * length, algorithm.arguments.get("buffer_size", 0)))
    shop = instance.without_labels().replace(name=instance.name)  # a unit makes no other run
    about = {"algo": algo, "steps": budget, "seed": seed, "instance": shop.to_dict()}
    tuning = {"envs": envs, "round": envs * length, "exploration": algorithm.exploration}
    settings = about | {"hyperparameters": tuning | algorithm.arguments}
    folder = default_folder(settings) if out is None else Path(out)

    with claimed(folder, settings, instance), _one_thread(), _logger(folder) as logger:
        env, validation = Standardised(instance, envs), Validation(instance)
        model = algorithms.new_model(algorithm, env, length, seed)
        model.set_logger(logger)
        state, checkpoint = Checkpoint(model), folder / "checkpoint.safetensors"
        if checkpoint.exists():
            state.read(checkpoint)
        training = Training(instance, folder, budget, state.curve)
        while True:
            if progress is not None:
                progress(training)
            if model.num_timesteps >= budget:
                break
            algorithms.anneal(
                algorithm, model, instance.job_count, 1 - model.num_timesteps / budget
            )
            _learn_round(model, envs * length, seed)
            if _evaluate(state, validation, env.costs):
                algorithms.greedy_network(model).write(folder / POLICY_NAME, about)
            state.write(checkpoint)
            _log(logger, measure_of(instance), state.curve[-1])

        model.policy.load_state_dict(state.best)
        algorithms.greedy_network(model).write(folder / POLICY_NAME, about)
        with whole_file(folder / "model.zip") as draft:
            model.save(draft)
    return training


def _learn_round(model: Any, steps: int, seed: int) -> None:
    """A round depends on nothing that a checkpoint lacks: it has its own seed and new episodes."""
    own_seed = np.random.SeedSequence([seed, model.num_timesteps]).generate_state(1)[0]
    model.set_random_seed(int(own_seed) >> 1)
    model.set_env(model.get_env(), force_reset=True)
    model.learn(steps, reset_num_timesteps=False, log_interval=None)


def _evaluate(state: Checkpoint, validation: Validation, sampled: list[float]) -> bool:
    """Adds a point to the curve, and keeps the weights if none were better. Says if it did."""
    greedy, deadlocks = validation(algorithms.greedy_network(state.model))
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


def _check_size(instance: Instance, stored_steps: int) -> None:
    size = int(scales_of(model_of(instance, chance=True))[0])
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
