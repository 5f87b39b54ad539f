"""What the reader of a shop's file left out or assumed. It goes wherever the answer goes."""

from fmsenv.shop.instance import Instance
from fmsenv.show.text.wording import listed


def caveats_of(instance: Instance) -> dict[str, list[str]]:
    """`left_out` may change the plan. `remarks` are on plain descriptions, and are no warnings."""
    notices = instance.notices
    return {
        "left_out": list(dict.fromkeys(notice.left_out for notice in notices if notice.left_out)),
        "warnings": [notice.message for notice in notices if not notice.quiet],
        "remarks": [notice.message for notice in notices if notice.quiet],
    }


def describe_left_out(instance: Instance) -> str | None:
    left_out = caveats_of(instance)["left_out"]
    if not left_out:
        return None
    return f"That shop leaves out {listed(left_out, 8)}, which may change the plan."


def as_read(instance: Instance, sentence: str) -> str:
    """The sentence, limited to the shop that was read where that may not be the one meant."""
    left_out = caveats_of(instance)["left_out"]
    if not left_out:
        return sentence
    shop = f"For the shop as it was read, which leaves out {listed(left_out, 8)}"
    return f"{shop}, {sentence[0].lower()}{sentence[1:]} What is left out may change the plan."
