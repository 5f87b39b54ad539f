"""What runs are scored against: a proven optimum, else a published value, else a lower bound."""

import math
from collections import Counter
from collections.abc import Sequence

from agents.experiments.running.cases import Outcome, Row
from fmsenv.published import Published
from fmsenv.show.text.wording import counted

COLUMNS = ("reference", "scored_against", "excess", "best_found")
PUBLISHED_COLUMNS = ("published", "published_bound", "clash")
WORDS = {
    "optimum": "the optimum",
    "published": "the published value",
    "lower_bound": "the lower bound",
}
_SENTENCES = {
    "optimum": "Scored against the proven optimum on {}.",
    "published": "Scored against the best published makespan on {}, where this run proved no "
    "optimum.",
    "lower_bound": "No optimum was proved on {}: there the excess is over the lower bound, "
    "so the true one may be smaller.",
    "infeasible": "Every sequence deadlocks on {}, where nothing is scored.",
    None: "The search for a reference failed on {}, where nothing is scored.",
}


def reference_of(
    outcomes: Sequence[Outcome], provers: Sequence[Outcome], published: Published | None
) -> Row:
    """The cells that all runs on one instance share. The bounds of `provers` hold for all.

    Published figures that contradict ours are of another model, and are no reference.
    """
    bound = max((o.lower_bound for o in provers if o.lower_bound is not None), default=None)
    best = min((o.cost for o in outcomes if o.cost is not None), default=None)
    against = None if bound is None else "optimum" if best == bound else "lower_bound"
    cells: Row = {"reference": bound, "scored_against": against, "best_found": best}
    if bound == math.inf:
        cells |= {"reference": None, "scored_against": "infeasible"}
    if published is not None:
        figures = published.makespan, published.lower_bound, published.clashes_with(best, bound)
        cells |= dict(zip(PUBLISHED_COLUMNS, figures, strict=True))
        if against != "optimum" and not cells["clash"]:
            cells |= {"reference": published.makespan, "scored_against": "published"}
    return cells


def has_optimum(row: Row) -> bool:
    """Whether the row's reference is proved optimal, by this run or by those who published it."""
    if row["scored_against"] == "published":
        return row["published_bound"] == row["published"]
    return row["scored_against"] == "optimum"


def excess_of(cost: float | None, reference: float | None) -> float | None:
    """cost / reference − 1, or None if either is missing."""
    if cost is None or reference is None:
        return None
    if cost == reference:
        return 0.0
    return (cost - reference) / reference if reference else math.inf


def describe_references(rows: Sequence[Row]) -> str:
    """Says on how many instances each kind of reference was used. Takes one row of each."""
    kinds = Counter(row["scored_against"] for row in rows)
    return " ".join(
        sentence.format(f"{kinds[kind]:,} of {counted(len(rows), 'instance')}")
        for kind, sentence in _SENTENCES.items()
        if kinds[kind]
    )
