"""The colours of both Gantt charts."""

from collections.abc import Iterable
from itertools import cycle

from fmsenv.shop.instance import Instance

# Okabe and Ito's seven hues, and Paul Tol's wine. They stay apart under common colour blindness.
HUES = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#F0E442", "#882255")
# No further twelve do, so a bar has its order's name too, and the report can pick one out.
_ORDER_HUES = (
    *HUES,
    *("#332288", "#A6D854", "#8C5A2B", "#7FE0D0", "#9B59D0", "#FFB3A7"),
    *("#1B5E20", "#C5B3F0", "#8A8A00", "#F0368D", "#00616B", "#E3C9A0"),
)
MOST_COLOURS = len(_ORDER_HUES)
INK = "#1F2933"
GREY = "#9AA5B1"
FAINT = "#E4E7EB"
LATE = "#C81E1E"


def order_colours(instance: Instance, sequence: Iterable[str] = ()) -> dict[str, str]:
    """A colour for each order, as the order book lists them.

    Where the hues run out, they are dealt in order of entry, so that orders which are in the shop
    together differ.
    """
    names = {job.name: job.order_name for job in instance.jobs if job.count}
    orders = dict.fromkeys(names.values())
    entering = (names[name] for name in sequence) if len(orders) > MOST_COLOURS else ()
    colours = dict(zip(dict.fromkeys(entering) | orders, cycle(_ORDER_HUES), strict=False))
    return {order: colours[order] for order in orders}


def text_colour(background: str) -> str:
    red, green, blue = bytes.fromhex(background[1:])
    return "#FFFFFF" if 0.3 * red + 0.59 * green + 0.11 * blue < 130 else INK
