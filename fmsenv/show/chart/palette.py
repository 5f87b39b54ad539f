"""The colours of both Gantt charts."""

from fmsenv.shop.instance import Instance

# Okabe and Ito's seven hues, and Paul Tol's wine. They stay apart under common colour blindness.
HUES = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#F0E442", "#882255")
# No further twelve do, so a bar has its type's name too, and the report can pick a type out.
_TYPE_HUES = (
    *HUES,
    *("#332288", "#A6D854", "#8C5A2B", "#7FE0D0", "#9B59D0", "#FFB3A7"),
    *("#1B5E20", "#C5B3F0", "#8A8A00", "#F0368D", "#00616B", "#E3C9A0"),
)
INK = "#1F2933"
GREY = "#9AA5B1"
FAINT = "#E4E7EB"
LATE = "#C81E1E"


def type_colours(instance: Instance) -> dict[str, str]:
    """A colour for each job type on order. They repeat when the hues run out."""
    names = [job.name for job in instance.jobs if job.count]
    return {name: _TYPE_HUES[index % len(_TYPE_HUES)] for index, name in enumerate(names)}


def text_colour(background: str) -> str:
    red, green, blue = bytes.fromhex(background[1:])
    return "#FFFFFF" if 0.3 * red + 0.59 * green + 0.11 * blue < 130 else INK
