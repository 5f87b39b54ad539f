"""What the commands that search have in common: their limits, and how they hand over the answer."""

import math
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Annotated, Any

import typer

from fmscli.answer import Solved
from fmscli.output_files import Outputs
from fmscli.terminal import NO_SEQUENCE, err, note, print_json
from fmsenv.shop.instance import Instance
from fmsenv.show.text.proof import WIDE_GAP, gap_text
from fmsenv.show.text.wording import cost_text

if TYPE_CHECKING:
    from agents.result import Result

# In a shop with chance, the estimates get this much of the time limit.
_MOST_ESTIMATE_SECONDS, _ESTIMATE_SHARE = 2.0, 0.2
_SCENARIOS = 1000  # or as many as that time allows


def search_flag(metavar: str | None, text: str, *names: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=text, rich_help_panel="Search")


TimeLimit = Annotated[float, search_flag("S", "Seconds, or inf for no limit.")]
MemoryLimit = Annotated[float, search_flag("MB", "For the search's tables.")]
Threads = Annotated[int | None, search_flag("N", "The most cores to use.")]
Seed = Annotated[int, search_flag("K", "For the searches that draw at random.")]
NoReturn = Annotated[
    bool, search_flag(None, "With free trips, end a job at its last step.", "--no-return")
]


def search_seconds(time_limit: float, instance: Instance) -> float | None:
    """The search's part of the time limit. None is no limit."""
    if time_limit == math.inf:
        return None
    is_shared = instance.has_chance and time_limit > 0
    return time_limit - _reserved_seconds(time_limit) if is_shared else time_limit


def _reserved_seconds(time_limit: float) -> float:
    return min(_MOST_ESTIMATE_SECONDS, _ESTIMATE_SHARE * time_limit)


def add_expectation(solved: Solved, time_limit: float) -> None:
    """In a shop with chance, plays the answer in scenarios, in what is left of the time."""
    result = solved.result
    if not solved.instance.has_chance or (plan := result.plan) is None:
        return
    if plan.trips and not plan.lots:  # fixed times cannot be followed in a scenario
        return
    from agents.chance.expectation import expect

    left = max(time_limit - result.seconds, _reserved_seconds(time_limit))
    is_sequence = result.trips == "rule"
    try:
        solved.expectation = expect(
            solved.instance,
            result.sequence if is_sequence else plan,
            _SCENARIOS,
            released=result.released,
            time_limit=min(left, _MOST_ESTIMATE_SECONDS),
            compare_robust=is_sequence and result.agent != "robust" and not result.interrupted,
        )
    except KeyboardInterrupt:
        note("Interrupted, so the answer does not say what to expect under chance.")


def deliver(solved: Solved, source: str, outputs: Outputs, as_json: bool) -> None:
    """Prints the answer and then writes the files, which can take long. Without one, exits."""
    if as_json:
        print_json(solved.as_json())
        for advice in solved.advice():
            note(advice)
    else:
        solved.say(source)
    if solved.schedule is None:
        if outputs.paths:
            note("There is no schedule, so no file was written.")
        raise typer.Exit(NO_SEQUENCE)
    if outputs.paths:
        outputs.write(solved.schedule, solved.result, solved.report_notes(), solved.expectation)


@contextmanager
def live_progress(instance: Instance) -> Iterator[Callable[["Result"], None] | None]:
    """Yields a search's `progress`, which is None where nobody is watching."""
    if not sys.stderr.isatty():
        yield None
        return
    with err.status("Searching. Ctrl-C stops and keeps the best.") as status:
        yield lambda result: status.update(f"{_progress_line(result, instance)}. Ctrl-C stops.")


def _progress_line(result: "Result", instance: Instance) -> str:
    found = f"bound {cost_text(result.lower_bound, instance)}"
    if result.cost is None or result.gap is None:
        found = f"nothing yet, {found}"
    else:
        gap = f", gap {gap_text(result.gap)}" if result.gap <= WIDE_GAP else ""
        found = f"best {cost_text(result.cost, instance)}, {found}{gap}"
    problem = "free trips" if result.trips == "free" else result.rule
    if "max_jobs" in result.searched:
        problem += f", max_jobs {result.max_jobs or 'unlimited'}"
    return f"{result.seconds:.0f} s, {problem}: {found}, {result.nodes:,} nodes"
