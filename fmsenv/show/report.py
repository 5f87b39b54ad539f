"""The report: one page that holds all it needs, so it works offline and can be mailed."""

from collections.abc import Iterable
from importlib.resources import files
from typing import Any

from fmsenv.files import whole_file
from fmsenv.instance import per_machine
from fmsenv.schedule import Schedule
from fmsenv.show import palette, wording
from fmsenv.show.bottleneck import describe_bottleneck
from fmsenv.show.export import release_list
from fmsenv.show.lanes import end_of, lanes_of, right_edge
from fmsenv.show.proof import Answer, check_answer, describe_proof, gap_text
from fmsenv.show.stays import stays_of
from fmsenv.show.targets import Target, checked_target
from fmsenv.show.usage import ACTIVITY_WORDS, jobs_inside, time_use


def write_report(
    schedule: Schedule,
    path: Target,
    result: Answer | None = None,
    *,
    notes: Iterable[str] = (),
) -> None:
    """Writes the schedule as one .html page.

    Args:
        result: of the `agents.solve` that found the sequence. Without it, the page claims no proof.
        notes: sentences to show under the answer.
    """
    import jinja2
    from plotly.offline import get_plotlyjs

    path = checked_target(path, "report")
    check_answer(schedule, result)
    templates = jinja2.Environment(
        loader=jinja2.FunctionLoader(_asset),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters.update(time=wording.time_text, share=wording.share_text, gap=gap_text)
    templates.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    uses = time_use(schedule)
    page = templates.get_template("report.html").stream(
        schedule=schedule,
        shop=wording.describe_shop(schedule.instance),
        result=result,
        proof=result and describe_proof(result),
        released=result.released if result else 0,
        notes=notes,
        bottleneck=describe_bottleneck(schedule, uses),
        uses=uses,
        words=ACTIVITY_WORDS,
        releases=release_list(schedule),
        colours=palette.type_colours(schedule.instance),
        palette=palette,
        data=_page_data(schedule),
        asset=_asset,
        plotly=get_plotlyjs(),
    )
    with whole_file(path) as draft:
        page.dump(str(draft), encoding="utf-8")


def _asset(name: str) -> str:
    return files("fmsenv").joinpath("data", name).read_text(encoding="utf-8")


def _page_data(schedule: Schedule) -> dict[str, Any]:
    """What the page's scripts draw. Tuples keep their order of fields, and lose the names."""
    instance, colours = schedule.instance, palette.type_colours(schedule.instance)
    index_of = {name: index for index, name in enumerate(colours)}
    trips: list[list[Any]] = [[] for _ in range(instance.vehicles)]
    for trip in schedule.trips:
        trips[trip.vehicle].append(trip)
    return {
        "end": end_of(schedule),
        "edge": right_edge(schedule),
        "deadlock": schedule.deadlock,
        "types": [
            {"name": name, "colour": colour, "ink": palette.text_colour(colour)}
            for name, colour in colours.items()
        ],
        "sequence": [index_of[name] for name in schedule.sequence],
        "entryDates": schedule.entry_dates,
        "stations": instance.stations,
        "inputCapacity": per_machine(instance, instance.input_capacity),
        "outputCapacity": per_machine(instance, instance.output_capacity),
        "maxJobs": instance.max_jobs,
        "vehicleStart": instance.vehicle_start,
        "lanes": lanes_of(schedule, right_edge(schedule)),
        "inside": jobs_inside(schedule),
        "stays": stays_of(schedule),
        "trips": [sorted(own, key=lambda trip: (trip.sent, trip.unload_end)) for own in trips],
        "words": ACTIVITY_WORDS,
        "look": {
            "heights": palette.BAR_HEIGHTS,
            "pale": palette.PALE,
            "ink": palette.INK,
            "grey": palette.GREY,
            "faint": palette.FAINT,
        },
    }
