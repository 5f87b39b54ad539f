"""Trains the network of `policy` and `policy-beam`: `python -m agents.policy.train`."""

import argparse
import math
import sys
import time
from collections.abc import Sequence
from importlib import import_module
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path

from agents.policy import policy_file
from agents.policy.network import Network, one_thread
from agents.pretraining.curriculum import FAMILIES
from agents.pretraining.validation import Validation
from fmsenv.errors import InstanceError
from fmsenv.shop.fields import as_whole

ROUNDS = 800
ROUNDS_FOR_TRIPS = 1200
_CHECKPOINTS = 10
_MOST_VALIDATION_ROUNDS = 16


def train(out: Path, rounds: int = ROUNDS, seed: int = 0) -> None:
    """Writes the checkpoint that validates best. On one machine, the same arguments repeat it."""
    import torch

    from agents.pretraining.loop import KIND, learn

    torch.set_num_threads(1)
    began, best = time.monotonic(), (math.inf, 0, policy_file.Arrays())
    validation = Validation(min(1 + rounds // 8, _MOST_VALIDATION_ROUNDS))
    with one_thread():
        for done, arrays in enumerate(learn(rounds, seed), start=1):
            if done * _CHECKPOINTS % rounds < _CHECKPOINTS:
                ratios = validation.ratios(Network(KIND, arrays))
                best = min(best, (math.prod(ratios.values()), done, arrays))
                print(
                    f"round {done} of {rounds}, {time.monotonic() - began:.0f} s, "
                    "cost on test shops against lots by due date: "
                    + ", ".join(f"{name} {ratio - 1:+.1%}" for name, ratio in ratios.items()),
                    file=sys.stderr,
                )
    shops = rounds * sum(family.shops for family in FAMILIES.values())
    header = {"rounds": rounds, "seed": seed, "shops": shops, "kept_round": best[1]}
    versions = {name: version(name) for name in ("numpy", "torch")}
    policy_file.write(out, KIND, header | {"versions": versions}, best[2])


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(
        "python -m agents.policy.train",
        description="Train one policy for any shop, on generated shops.",
        formatter_class=argparse.ArgumentDefaultsHelpFormatter,
    )
    parser.add_argument("--out", type=Path, default="policy.safetensors", help="the file to write")
    parser.add_argument("--trips", choices=("rule", "free"), default="rule", help="which policy")
    budget = f"the budget: {ROUNDS} by default, or {ROUNDS_FOR_TRIPS} with free trips"
    parser.add_argument("--rounds", type=int, default=argparse.SUPPRESS, help=budget)
    parser.add_argument("--seed", type=int, default=0, help="for the shops and the first weights")
    given = parser.parse_args(arguments)
    if find_spec("torch") is None:
        parser.error('torch is not installed. It comes with the rl extra: pip install "fmsenv[rl]"')
    if given.out.is_dir() or not given.out.parent.is_dir():
        parser.error(f"--out: {given.out} is not a file in a folder that exists.")
    trainer, rounds = train, ROUNDS
    if given.trips == "free":
        trainer, rounds = import_module("agents.pretraining.trips.loop").train, ROUNDS_FOR_TRIPS
    try:
        rounds = as_whole(getattr(given, "rounds", rounds), "--rounds", 1, 10**9)
        trainer(given.out, rounds, as_whole(given.seed, "--seed", 0, 2**63))
    except InstanceError as error:
        parser.error(str(error))
    except KeyboardInterrupt:
        parser.exit(130, "Interrupted. Nothing was written.\n")
    print(f"Saved in {given.out}")
