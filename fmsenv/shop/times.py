"""Times have three decimals. Inside they are whole thousandths, so sums and ties are exact."""

from decimal import ROUND_HALF_UP, Decimal


def to_thousandths(time: float) -> int:
    """The nearest whole number of thousandths to the time as it is written; halves round up."""
    if time == int(time):
        return int(time) * 1000
    return int(Decimal(repr(float(time))).scaleb(3).to_integral_value(ROUND_HALF_UP))


def from_thousandths(thousandths: int) -> float:
    """The time as users see it: an int when it is whole."""
    return thousandths / 1000 if thousandths % 1000 else thousandths // 1000


def from_millionths(millionths: int) -> float:
    """A cost as users see it: an int when it is whole."""
    return millionths / 10**6 if millionths % 10**6 else millionths // 10**6
