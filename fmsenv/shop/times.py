"""Times have three decimals. Inside they are whole thousandths, so sums and ties are exact."""

from datetime import date, datetime
from decimal import ROUND_HALF_UP, Decimal


class Dated:
    """A shop time that was given as a date. It is a number in every way, and remembers that date.

    Attributes:
        given: the date, or the date and time, to write in its place.
        moment: the moment that it stands for, which for a bare due date is the day's 24:00.
    """

    given: date
    moment: datetime


class _DatedInt(Dated, int):
    pass


class _DatedFloat(Dated, float):
    pass


def dated(time: float, given: date, moment: datetime) -> float:
    number = _DatedInt(time) if isinstance(time, int) else _DatedFloat(time)
    number.given, number.moment = given, moment
    return number


def date_of(time: float | None) -> date | None:
    """The date, or date and time, as which a release, due date or outage's end was given."""
    return time.given if isinstance(time, Dated) else None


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
