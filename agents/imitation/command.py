"""Trains the network of `policy` and `policy-beam`: `python -m agents.policy.train`."""

import argparse
import sys
import time
from collections.abc import Sequence
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path

import numpy as np

from agents.imitation.curriculum import Curriculum
from agents.policy import policy_file
from agents.policy.network import KIND, one_thread
from fmsenv.errors import InstanceError
from fmsenv.fields import as_whole

ROUNDS = 2800
_REPORTS = 10
_MOST_TEST_SHOPS = 300


def train(out: Path, rounds: int = ROUNDS, seed: int = 0) -> None:
    """Writes the weights. On one machine, the same arguments give the same file."""
    import torch

    from agents.imitation.loop import SHOPS_PER_ROUND, TorchNetwork, imitate, mean_excess

    torch.set_num_threads(1)
    began, tests = time.monotonic(), Curriculum("test", np.random.default_rng(0))
    unseen = (tests.labelled(1)[0] for _ in range(min(_MOST_TEST_SHOPS, 4 * rounds)))
    models, optima = zip(*((labels.model, labels.optimum) for labels in unseen), strict=True)

    def report(done: int, network: TorchNetwork) -> None:
        if done * _REPORTS % rounds < _REPORTS:
            print(
                f"round {done} of {rounds}, {time.monotonic() - began:.0f} s: "
                f"{mean_excess(network, models, optima):.2%} above the optimum on test shops",
                file=sys.stderr,
            )

    with one_thread():
        network = imitate(rounds, seed, report)
    header = {"rounds": rounds, "seed": seed, "shops": rounds * SHOPS_PER_ROUND}
    versions = {name: version(name) for name in ("numpy", "torch")}
    policy_file.write(out, KIND, header | {"versions": versions}, network.arrays())


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(
        "python -m agents.policy.train",
        description="Train one policy for any shop, on generated shops.",
        formatter_class=argparse.ArgumentDefaultsHelpFormatter,
    )
    parser.add_argument("--out", type=Path, default="policy.safetensors", help="the file to write")
    parser.add_argument("--rounds", type=int, default=ROUNDS, help="the budget")
    parser.add_argument("--seed", type=int, default=0, help="for the shops and the first weights")
    given = parser.parse_args(arguments)
    if find_spec("torch") is None:
        parser.error('torch is not installed. It comes with the rl extra: pip install "fmsenv[rl]"')
    if given.out.is_dir() or not given.out.parent.is_dir():
        parser.error(f"--out: {given.out} is not a file in a folder that exists.")
    try:
        rounds = as_whole(given.rounds, "--rounds", 1, 10**9)
        train(given.out, rounds, as_whole(given.seed, "--seed", 0, 2**63))
    except InstanceError as error:
        parser.error(str(error))
    except KeyboardInterrupt:
        parser.exit(130, "Interrupted. Nothing was written.\n")
    print(f"Saved in {given.out}")
