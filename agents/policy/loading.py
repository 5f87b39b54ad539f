"""From a path to the agent that plays it: a run's folder, a policy file or an SB3 `.zip`."""

import os
from pathlib import Path

from gymnasium.spaces import Dict

from agents.agent import Agent
from agents.policy import network, one_shop, policy_file
from agents.policy.greedy import Policy
from agents.policy.one_shop import POLICY_NAME, Trained, as_mlp
from agents.policy.sb3 import Sb3Chooser
from agents.policy.trips.network import KIND as TRIPS_KIND
from agents.policy.trips.players import TrainedOnTrips, TripPolicy
from fmsenv.env.trips.rows import WIDTH
from fmsenv.errors import InstanceError, quote


def load(path: str | os.PathLike[str], trust_pickle: bool = False) -> Agent:
    """The agent for a run's folder or a file. `trust_pickle` lets a `.zip` run its code."""
    path = Path(path)
    if path.is_dir():
        if not (path / POLICY_NAME).exists():
            raise InstanceError(f"{path}: has no {POLICY_NAME}. Name a folder that train.py wrote.")
        path /= POLICY_NAME
    if path.suffix.lower() == ".zip":
        if trust_pickle is not True:
            raise InstanceError(
                f"{path}: loading a Stable-Baselines3 .zip runs code from the file. Name the run's "
                f"folder or its {POLICY_NAME}, or, if you trust the file, give --trust-pickle "
                "(in Python, trust_pickle=True)."
            )
        chooser = Sb3Chooser.of_zip(path)
        is_for_trips = isinstance(chooser.space, Dict) or chooser.shape[1:] == (WIDTH,)
        return TrainedOnTrips(chooser) if is_for_trips else Trained(chooser)
    header, arrays = policy_file.read(path)
    if header["kind"] in network.KINDS:
        return Policy(path)
    if header["kind"] == TRIPS_KIND:
        return TripPolicy(path)
    if header["kind"] != one_shop.KIND:
        raise InstanceError(
            f"{path}: holds {quote(header['kind'])}, which is no policy that this release plays. "
            f"Name a run's folder or its {POLICY_NAME}."
        )
    return Trained(as_mlp(path, header, arrays))
