"""The four algorithms, set up for a batch of short episodes with no discounting."""

import math
from typing import Any, NamedTuple

import torch
from sb3_contrib import MaskablePPO
from stable_baselines3 import A2C, DQN, PPO
from stable_baselines3.common.utils import ConstantSchedule
from stable_baselines3.common.vec_env import VecEnv

from agents.policy.one_shop import Mlp
from fmsenv.shop.instance import Instance

BUDGET = 500_000  # steps
ROUND = 4096  # steps, roughly: whole episodes between two evaluations
_HIDDEN = [64, 64]
_TUNED_JOBS = 10  # in the episodes that the entropy bonus was tuned on
_WARM_UP = 512  # steps of random play that fill an empty replay buffer


class Algorithm(NamedTuple):
    """`exploration` is the entropy bonus, or DQN's share of random actions. It falls to zero."""

    build: Any
    most_envs: int
    exploration: float
    arguments: dict[str, Any]
    budget: int = BUDGET
    rounds: int = 1  # of ROUND steps, between two evaluations
    minibatches: int = 4  # in a round of PPO


# Normalised advantages grow as the policy settles, and would drown the entropy bonus.
_PPO = {"learning_rate": 2e-3, "n_epochs": 4, "gae_lambda": 0.9, "normalize_advantage": False}
_PPO_UNDER_CHANCE = {"n_epochs": 2, "gae_lambda": 0.7}
_UNDER_CHANCE: dict[str, Any] = {"budget": 4_000_000, "rounds": 8, "minibatches": 16}
_BONUS_UNDER_CHANCE = 0.015  # rewards are scaled by a spread that is then mostly chance
ALGORITHMS = {
    "maskable-ppo": Algorithm(MaskablePPO, 512, 0.4, _PPO),
    "ppo": Algorithm(PPO, 512, 0.4, _PPO),
    "a2c": Algorithm(A2C, 64, 0.4, {"learning_rate": 2e-3, "n_steps": 5}),
    "dqn": Algorithm(
        DQN,
        64,
        0.5,
        {
            "learning_rate": 2e-3,
            "batch_size": 256,
            "buffer_size": 8 * ROUND,
            "train_freq": 1,
            "target_update_interval": ROUND,
        },
    ),
}


def for_shop(name: str, instance: Instance) -> Algorithm:
    """Chance hides most of what a choice does, so learning takes far more episodes."""
    algorithm = ALGORITHMS[name]
    if not instance.has_chance:
        return algorithm
    arguments = algorithm.arguments | (_PPO_UNDER_CHANCE if algorithm.arguments is _PPO else {})
    exploration = algorithm.exploration if algorithm.build is DQN else _BONUS_UNDER_CHANCE
    return algorithm._replace(arguments=arguments, exploration=exploration, **_UNDER_CHANCE)


def round_shape(algorithm: Algorithm, jobs: int, budget: int) -> tuple[int, int]:
    """How many environments play a round, and how many steps each takes in it."""
    episodes = min(algorithm.rounds * ROUND, budget) / jobs
    envs = min(
        math.ceil(episodes / algorithm.minibatches) * algorithm.minibatches, algorithm.most_envs
    )
    return envs, max(round(episodes / envs), 1) * jobs


def new_model(
    algorithm: Algorithm, env: VecEnv, length: int, seed: int, policy: Any = "MlpPolicy"
) -> Any:
    arguments = dict(algorithm.arguments)
    if algorithm.build in (MaskablePPO, PPO):
        batch = max(env.num_envs * length // algorithm.minibatches, 2)
        arguments |= {"n_steps": length, "batch_size": batch}
    network = {"net_arch": _HIDDEN, "activation_fn": torch.nn.Tanh}
    return algorithm.build(
        policy, env, gamma=1.0, policy_kwargs=network, seed=seed, device="cpu", **arguments
    )


def anneal(algorithm: Algorithm, model: Any, jobs: int, share_left: float) -> None:
    """Sets what falls over the whole run. SB3's own schedules would start again at each round."""
    rate = algorithm.arguments["learning_rate"] * (0.1 + 0.9 * share_left)
    model.lr_schedule = ConstantSchedule(rate)
    if isinstance(model, DQN):
        model.exploration_schedule = ConstantSchedule(algorithm.exploration * share_left)
        if model.replay_buffer is not None and model.replay_buffer.size() == 0:
            model.learning_starts = model.num_timesteps + _WARM_UP
    else:
        # One choice's part in the cost's spread shrinks with the root of their number.
        model.ent_coef = algorithm.exploration * share_left * math.sqrt(_TUNED_JOBS / jobs)


def greedy_network(model: Any) -> Mlp:
    """The part of the model that chooses actions. It shares the model's memory."""
    policy = model.policy
    if isinstance(model, DQN):
        modules = list(policy.q_net.q_net)
    else:
        modules = [*policy.mlp_extractor.policy_net, policy.action_net]
    linear = [module for module in modules if isinstance(module, torch.nn.Linear)]
    layers = [(each.weight.detach().numpy(), each.bias.detach().numpy()) for each in linear]
    return Mlp(layers, masked=isinstance(model, MaskablePPO))
