"""A search's live line on a terminal."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from fmscli.terminal import err
from fmsenv.shop.instance import Instance
from fmsenv.show.text.proof import gap_text
from fmsenv.show.text.wording import cost_text

if TYPE_CHECKING:
    from agents.result import Result


@contextmanager
def live_progress(instance: Instance) -> Iterator[Callable[["Result"], None] | None]:
    """Yields the `progress` of `agents.solve`, which is None where nobody is watching."""
    if not sys.stderr.isatty():
        yield None
        return
    with err.status("Searching. Ctrl-C stops and keeps the best.") as status:
        yield lambda result: status.update(f"{_line(result, instance)}. Ctrl-C stops.")


def _line(result: "Result", instance: Instance) -> str:
    bound = f"bound {cost_text(result.lower_bound, instance)}"
    if result.cost is None or result.gap is None:
        found = f"no sequence yet, {bound}"
    else:
        found = f"best {cost_text(result.cost, instance)}, {bound}, gap {gap_text(result.gap)}"
    problem = "free trips" if result.trips == "free" else result.rule
    if "max_jobs" in result.searched:
        problem += f", max_jobs {result.max_jobs or 'unlimited'}"
    return f"{result.seconds:.0f} s, {problem}: {found}, {result.nodes:,} nodes"
