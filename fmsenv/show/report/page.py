"""The report: one page that holds all it needs, so it works offline and can be mailed."""

import re
from collections.abc import Iterable
from datetime import date
from functools import partial
from importlib.resources import files
from typing import TYPE_CHECKING

from fmsenv.files import whole_file
from fmsenv.notation.folding import length_of
from fmsenv.notation.writing import as_plan, beginning, name_count, phrases
from fmsenv.shop.instance import Instance
from fmsenv.show.analysis import activities, orders
from fmsenv.show.analysis.bottleneck import describe_bottleneck
from fmsenv.show.analysis.delays import delays_of, describe_delay
from fmsenv.show.analysis.expectation import (
    Expectation,
    chance_text,
    describe_expectation,
    describe_risk,
    spread_of,
)
from fmsenv.show.analysis.lanes import end_of
from fmsenv.show.analysis.machine_lists import DayList, day_lists
from fmsenv.show.analysis.saving import describe_rules_cost
from fmsenv.show.analysis.usage import time_use
from fmsenv.show.chart import palette
from fmsenv.show.export.tables import release_list
from fmsenv.show.report.page_data import page_data
from fmsenv.show.targets import Target, checked_target
from fmsenv.show.text import proof, wording
from fmsenv.show.text.caveats import caveats_of
from fmsenv.show.text.dates import date_of, day_text, due_text, moment_text, to_minute
from fmsenv.show.text.proof import Answer
from fmsenv.simulation.schedule import Schedule

if TYPE_CHECKING:
    import jinja2

MOST_BYTES = 14_000_000  # mail servers take this
MOST_TRIPS = 20_000  # that are shown one by one; more would make the page slow
_MOST_CAVEATS = 200


def write_report(
    schedule: Schedule,
    path: Target,
    result: Answer | None = None,
    *,
    notes: Iterable[str] = (),
    expectation: Expectation | None = None,
) -> None:
    """Writes the schedule as one .html page. The later part of a very long one is summarised.

    Args:
        result: of the search that found the schedule. Without it, the page claims no proof.
        notes: sentences to show under the answer.
        expectation: of `agents.chance.expectation.expect`, for a shop with chance.
    """
    from plotly.offline import get_plotlyjs

    path = checked_target(path, "report")
    proof.check_answer(schedule, result)
    instance, uses, fared = schedule.instance, time_use(schedule), orders.orders_of(schedule)
    colours = palette.order_colours(instance, schedule.sequence)
    render = partial(
        _template(instance).render,
        schedule=schedule,
        instance=instance,
        shop=wording.describe_shop(instance, schedule.free, schedule.no_return),
        result=result,
        status=proof.status_text(result, instance) if result else "simulated",
        proof=_verdict(schedule, result),
        released=result.released if result else 0,
        notes=[*notes, *result.notes] if result else list(notes),
        rules_cost=result and describe_rules_cost(result, instance),
        expected=expectation and describe_expectation(expectation, instance),
        risk=expectation and describe_risk(expectation),
        spread=expectation and spread_of(expectation),
        on_time=expectation.on_time if expectation else {},
        caveats=caveats_of(instance),
        most_caveats=_MOST_CAVEATS,
        orders=orders.by_urgency(fared),
        lateness=orders.describe_lateness(schedule, fared),
        delays=delays_of(schedule, orders.late_ones(fared)),
        wide_gap=proof.WIDE_GAP,
        setup_time=orders.setup_time(schedule),
        bottleneck=describe_bottleneck(schedule, uses),
        uses=uses,
        activities=activities,
        colours=colours,
        numbers={name: number for number, name in enumerate(colours)},
        types={job.name: job for job in instance.jobs},
        palette=palette,
        asset=_asset,
        plotly=get_plotlyjs(),
    )
    plan, releases = as_plan(schedule.sequence), release_list(schedule)
    names, lists = [job.name for job in instance.jobs], day_lists(schedule)
    trips = MOST_TRIPS
    while True:
        data = page_data(schedule, fared, colours, trips)
        shown, left_off = beginning(plan, trips // 10)
        first_lists, lists_end = _first_rows(lists, trips // 4)
        page = render(
            lists=first_lists,
            lists_end=lists_end,
            data=data,
            releases=releases[: len(data["sequence"])],
            plan=phrases(shown, names) if 2 * name_count(shown) <= length_of(shown) else None,
            left_off=left_off,
            fleet=[own[: trips // 10 // instance.vehicles] for own in data["trips"]],
        ).encode(errors="backslashreplace")
        if len(page) <= MOST_BYTES or trips == 0:
            break
        trips //= 2
    with whole_file(path) as draft:
        draft.write_bytes(page)


def _first_rows(lists: list[DayList], most: int) -> tuple[list[DayList], float | None]:
    """The lists with at most that many rows, the earliest, and when they stop if they are cut."""
    starts = sorted(run.start for each in lists for run in each.runs)
    if len(starts) <= most:
        return lists, None
    cut = (each._replace(runs=[r for r in each.runs if r.start < starts[most]]) for each in lists)
    return [each for each in cut if each.runs], starts[most]


def _verdict(schedule: Schedule, result: Answer | None) -> str:
    instance = schedule.instance
    if result is not None:
        return proof.describe_proof(result, instance)
    if schedule.makespan is not None:
        return f"{proof.describe_play(schedule)} Nothing is proved about how good it is."
    end = end_of(schedule)
    stop = moment_text(end, instance) if instance.calendar else wording.length_text(end, instance)
    return f"{proof.describe_play(schedule)} It cannot be finished: all comes to a stop at {stop}."


def _template(instance: Instance) -> "jinja2.Template":
    import jinja2

    templates = jinja2.Environment(
        loader=jinja2.FunctionLoader(_asset),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters.update(
        time=wording.time_text,
        exact_length=partial(wording.length_text, instance=instance),
        duration=partial(wording.duration_text, instance=instance),
        due=lambda due: _unbroken(due_text(due, instance)),
        day=day_text,
        hour=partial(_hour, instance=instance),
        why=partial(describe_delay, instance=instance),
        cost=partial(wording.cost_text, instance=instance),
        moment=partial(_moment, instance=instance),
        share=wording.share_text,
        gap=proof.gap_text,
        chance=chance_text,
        counted=wording.counted,
        shorten=wording.shorten,
    )
    templates.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "ensure_ascii": False}
    return templates.get_template("report.html")


def _moment(
    time: float | None, starts: bool = False, exact: bool = False, *, instance: Instance
) -> str:
    return _unbroken("never" if time is None else moment_text(time, instance, starts, exact))


def _hour(time: float, day: date, starts: bool, *, instance: Instance) -> str:
    """The time on the clock, with its weekday if it is not on that day."""
    moment = instance.calendar and date_of(instance.calendar, time, starts)
    if not moment:
        return wording.time_text(time)
    moment = to_minute(moment)
    return f"{moment:%H:%M}" if moment.date() == day else f"{moment:%a %H:%M}"


def _unbroken(moment: str) -> str:
    """A line may break before and after the date, and not at its hyphens."""
    from markupsafe import Markup

    return Markup(re.sub(r"\d+-\d+-\d+", r"<time>\g<0></time>", moment))  # no user's text is in it


def _asset(name: str) -> str:
    return files("fmsenv.show.report").joinpath("data", name).read_text(encoding="utf-8")
