"""The look of both Gantt charts. The colours stay apart under common colour blindness."""

from fmsenv.instance import Instance

# Okabe and Ito's seven hues, and Paul Tol's wine.
HUES = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#F0E442", "#882255")
DARK_HUES = ("#0072B2", "#009E73", "#D55E00", "#882255")  # these take white text
INK = "#1F2933"
GREY = "#9AA5B1"
FAINT = "#E4E7EB"
PALE = 0.5  # the opacity of loading and unloading

# As shares of a row. Blocked time and empty drives differ in shape too, for a print in grey.
BAR_HEIGHTS = {"processing": 0.7, "loaded": 0.7, "handling": 0.7, "blocked": 0.44, "empty": 0.18}


def type_colours(instance: Instance) -> dict[str, str]:
    """A colour for each job type on order. They repeat when the hues run out."""
    names = [job.name for job in instance.jobs if job.count]
    return {name: HUES[index % len(HUES)] for index, name in enumerate(names)}


def text_colour(background: str) -> str:
    return "#FFFFFF" if background in DARK_HUES else INK
