"""What a sequence gains over the plan that needs no search: taking the types in turn."""

import math
from typing import NamedTuple

import numpy as np

import fmsenv
from fmsenv.sequences import Jobs, as_prefix, in_turn
from fmsenv.show.wording import share_text, time_text
from fmsenv.times import from_thousandths, to_thousandths


class Saving(NamedTuple):
    """Both are None if the types in turn deadlock."""

    in_turn: float | None  # their makespan
    time: float | None  # negative if they do better


def saving_of(instance: fmsenv.Instance, prefix: Jobs, makespan: float) -> Saving:
    """Compares the makespan with that of the prefix, followed by the types in turn."""
    first = as_prefix(instance, prefix)
    counts = np.array([job.count for job in instance.jobs])
    rest = in_turn(counts - np.bincount(first, minlength=len(counts)))
    plain = fmsenv.makespans(instance, [np.concatenate([first, rest])]).item()
    if plain == math.inf:
        return Saving(None, None)
    saved = to_thousandths(plain) - to_thousandths(makespan)
    return Saving(from_thousandths(to_thousandths(plain)), from_thousandths(saved))


def describe_saving(saving: Saving) -> str:
    if saving.in_turn is None or saving.time is None:
        return "Taking the types in turn would deadlock."
    if saving.time == 0:
        return "No shorter than taking the types in turn."
    share = f" ({share_text(abs(saving.time) / saving.in_turn)})" if saving.in_turn else ""
    return (
        f"{time_text(abs(saving.time))}{share} {'shorter' if saving.time > 0 else 'longer'} than "
        f"taking the types in turn, which takes {time_text(saving.in_turn)}."
    )
