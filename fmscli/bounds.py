"""`fms bounds`"""

import math

import typer

from fmscli.options import InstanceName, Json, LoadFlags, Prefix, takes_load_flags
from fmscli.terminal import NO_SEQUENCE, print_json, say
from fmsenv.notation.files import jobs_given
from fmsenv.show.text.caveats import as_read, caveats_of
from fmsenv.show.text.wording import cost_text
from fmsenv.suites.builtin import DEFAULT


@takes_load_flags
def bounds(
    source: InstanceName = DEFAULT, prefix: Prefix = "", as_json: Json = False, *, flags: LoadFlags
) -> None:
    """Print every lower bound that holds for the sequences that begin with a prefix."""
    from bounds.lower import empty_travel, lower_bounds
    from bounds.registry import CLOSED_FORM

    instance = flags.load(source)
    released = jobs_given(prefix, instance, "prefix")
    values, tv = lower_bounds(instance, released), empty_travel(instance, released)
    best, withheld = max(values.values()), [name for name in CLOSED_FORM if name not in values]
    if as_json:
        rest = {"lower_bound": best, "estimates": {"tv": tv}, "withheld": withheld}
        print_json(values | rest | caveats_of(instance))
    else:
        for name, value in values.items():
            say(f"{name:<9}{cost_text(value, instance):>10}")
        say("")
        which = f"sequence{' with this prefix' * bool(released)}"
        verb = "costs less than" if "due_dates" in instance.features else "is under"
        nominal = ", with the stated times and no failures" * instance.has_chance
        claim = f"No {which} {verb} {cost_text(best, instance)}"
        say(
            as_read(
                instance, f"{claim if best < math.inf else f'Every {which} deadlocks'}{nominal}."
            )
        )
        if withheld:
            say(f"Withheld, as they do not hold for this shop: {', '.join(withheld)}.")
        if best < math.inf and tv is not None:
            say(f"tv, an estimate of the empty travel to come and not a bound, is {tv:.1f}.")
    if best == math.inf:
        raise typer.Exit(NO_SEQUENCE)
