"""`fms bounds`"""

import math

import typer

from fmscli.options import InstanceName, Json, LoadFlags, Prefix, takes_load_flags
from fmscli.output import NO_SEQUENCE, print_json, say
from fmsenv.builtin import DEFAULT
from fmsenv.notation.files import jobs_given
from fmsenv.show.wording import time_text


@takes_load_flags
def bounds(
    source: InstanceName = DEFAULT, prefix: Prefix = "", as_json: Json = False, *, flags: LoadFlags
) -> None:
    """Print every lower bound that holds for the sequences that begin with a prefix."""
    from bounds.lower import empty_travel, lower_bounds

    instance = flags.load(source)
    released = jobs_given(prefix, instance, "prefix")
    values, tv = lower_bounds(instance, released), empty_travel(instance, released)
    best = max(values.values())
    if as_json:
        print_json(values | {"lower_bound": best, "estimates": {"tv": tv}})
    else:
        for name, value in values.items():
            say(f"{name:<9}{time_text(value):>10}")
        say("")
        if best < math.inf:
            say(f"No sequence{' with this prefix' * bool(released)} is under {time_text(best)}.")
            say(f"tv, an estimate of the empty travel to come and not a bound, is {tv:.1f}.")
        else:
            say(f"Every sequence{' with this prefix' * bool(released)} deadlocks.")
    if best == math.inf:
        raise typer.Exit(NO_SEQUENCE)
