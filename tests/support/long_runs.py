"""Small shops and policies for the tests of `evaluate` and `sweep`."""

import csv

import gymnasium
import numpy as np

from agents.policy.one_shop import POLICY_NAME, Mlp
from fmsenv import Instance


def ring(**changes):
    """Three jobs of type A at once fill their station and wait for each other."""
    shop = {
        "travel": [[0, 1, 1], [1, 0, 1], [1, 1, 0]],
        "jobs": [
            {"name": "A", "count": 3, "route": [[1, 9], [1, 9]]},
            {"name": "B", "count": 3, "route": [[2, 9]]},
        ],
        "input_capacity": 1,
        "output_capacity": 1,
    }
    return Instance.from_dict(shop | changes)


def dated(**changes):
    """With set-ups and a rush order, whose lateness is a good part of any cost."""
    jobs = [
        {"name": "A", "count": 3, "route": [[1, 9, 4], [2, 3]]},
        {"name": "B", "count": 2, "route": [[2, 7, 2]], "due": 11, "weight": 1.125},
    ]
    return ring(**{"jobs": jobs, "max_jobs": 2, "time_unit": "min"} | changes)


def first_left(observation, mask):
    return mask.argmax()


def write_policy(folder, scores=(5, 4, 3, 2, 1)):
    """A run's folder for EX11, whose policy takes the types in the order of their scores."""
    inputs = gymnasium.make("FMS-AGV-v0").observation_space.shape[0]
    layer = np.zeros((5, inputs), np.float32), np.array(scores, np.float32)
    folder.mkdir(exist_ok=True)
    Mlp([layer], masked=True).write(folder / POLICY_NAME, {})
    return folder


def read_rows(path):
    with open(path, newline="", encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))
