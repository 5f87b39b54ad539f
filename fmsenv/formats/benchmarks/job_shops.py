"""The field's benchmark files: OR-Library and Taillard job shops, and FJSPLIB's flexible ones."""

import itertools
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from fmsenv.errors import InstanceError, quote
from fmsenv.formats.benchmarks.job_lines import (
    Jobs,
    Operations,
    as_blocks,
    as_flow_shop,
    either_layout,
    has_blocks,
    is_flow_shop,
    is_open_shop,
)
from fmsenv.formats.benchmarks.lines import Line, as_matrix, leading_block, split_lines
from fmsenv.formats.draft import Draft, Reading
from fmsenv.formats.options import Options
from fmsenv.formats.text import read_text
from fmsenv.shop import limits
from fmsenv.shop.notices import remark, warn

NO_TRAVEL = {"travel": "no travel time (--travel FILE gives one)"}
_DEFAULTS = {
    "copies": "one copy of each job",
    "load_time": "load_time 0",
    "unload_time": "unload_time 0",
    "input_capacity": "unlimited input buffers",
    "output_capacity": "unlimited output buffers",
    "max_jobs": "unlimited max_jobs",
    "rule": "rule FIFO",
    "vehicle_start": "vehicles start at L/U",
}


def defaults(options: Options) -> dict[str, str]:
    """By key, what is assumed of a benchmark file that does not give it, in words."""
    return _DEFAULTS | {"vehicles": "2 vehicles" if options.literature else "1 vehicle"}


def read_benchmark(path: Path, options: Options) -> Draft:
    """A header, the jobs, and perhaps the travel matrix."""
    options.refuse_unused(path, ("format",))
    lines = split_lines(read_text(path, options.encoding), path)
    _refuse_other_files(lines, path)
    header, *body = lines
    types = header.whole(0, "the number of jobs", 1, limits.MAX_TYPES)
    machines = header.whole(1, "the number of machines", 1, limits.MAX_MACHINES)
    is_blocks = options.format == "taillard" or (
        not options.format and has_blocks(body, types, machines)
    )
    is_flow = not (is_blocks or options.format) and is_flow_shop(body, types, machines)
    length = machines if is_flow else types * (1 + is_blocks)
    own, rest = body[:length], body[length:]
    if len(header.words) > 3 and not (is_blocks or is_flow):
        raise _no_header(header.place)
    if len(own) < length:
        raise InstanceError(f"{header.place}: says {types} jobs, but {len(own)} follow.")
    bracketed = any(line.bracketed for line in own)
    likely = bracketed or path.suffix.lower() == ".fjs" or len(header.words) == 3
    if is_flow:
        jobs, own = as_flow_shop(own), [header] * types
    elif is_blocks:
        jobs = as_blocks(own, machines)
        if not options.format and is_open_shop(header, own):
            warn(
                f"{header.place}: has the titles of Taillard's open shops, whose steps may come in "
                "any order. Here they come in the order listed. --format taillard confirms it.",
                "the open shop's free order of steps",
            )
    else:
        jobs = either_layout(own, machines, options.format, likely)
    routes = [
        {"name": f"J{number}", "route": _route(operations, line)}
        for number, (line, operations) in enumerate(zip(own, jobs.routes, strict=False), start=1)
    ]
    data: dict[str, Any] = {"name": file_name(path), "jobs": routes}
    draft = Draft(path, data, {"vehicles": header.place}, defaults(options))
    draft.readings.append(Reading("jobs", f"{path}, as {jobs.layout}", []))
    if jobs.layout not in ("FJSPLIB", "OR-Library"):
        remark(f"{path}: read as {jobs.layout}.")
    is_titled = is_blocks or is_flow or (rest and "instance" in rest[0].label.lower())
    if is_titled and rest and len(rest[0].words) == len(header.words) != machines + 1:
        warn(f"{rest[0].place}: only the file's first instance is read.", "the further instances")
        rest = []
    data["travel"] = _travel(rest, types, machines)
    if not rest:
        draft.assumed = NO_TRAVEL | draft.assumed
    if len(header.words) == 3 and "vehicles" not in options.changes:
        is_driven = bool(rest or options.travel or "travel" in options.changes)
        _read_third_number(draft, header, jobs, bracketed and jobs.is_flexible, is_driven, options)
    if "stay_at_station" not in options.changes and any(map(_may_stay, jobs.routes)):
        remark(
            f"{path}: two steps in a row can be done on one machine, and a vehicle makes a trip "
            "between them. In the published results it does not: --literature takes their rules."
        )
    return draft


def _may_stay(operations: Operations) -> bool:
    machines = ({machine for machine, _ in options} for options in operations)
    return any(first & second for first, second in itertools.pairwise(machines))


def file_name(path: Path) -> str | None:
    name = path.stem[: limits.MAX_NAME_LENGTH].strip()
    return name if name and name.isprintable() else None


def _refuse_other_files(lines: Sequence[Line], path: Path) -> None:
    try:
        is_matrix = len(as_matrix(lines)) > 1
    except InstanceError:
        is_matrix = False
    if is_matrix:
        raise InstanceError(
            f"{path}: is a travel matrix, with no jobs. "
            "Name the file of jobs, and give this one with --travel."
        )
    if not lines or not 2 <= len(lines[0].words) <= 6:
        raise _no_header(lines[0].place if lines else str(path))


def _no_header(place: str) -> InstanceError:
    return InstanceError(
        f"{place}: expected a benchmark file's header, the numbers of jobs and of machines. Other "
        "formats are .json, .toml, .yaml, a workbook and a folder of CSV files."
    )


def _route(operations: Operations, line: Line) -> list[Any]:
    steps: list[Any] = []
    for number, options in enumerate(operations, start=1):
        distinct = list(dict.fromkeys(options))
        if len({machine for machine, _ in distinct}) < len(distinct):
            distinct = [(m, min(t for own, t in distinct if own == m)) for m in dict(distinct)]
            warn(f"{line.place}: operation {number} has two times on one machine. The less counts.")
        steps.append(distinct[0] if len(distinct) == 1 else {"machines": distinct})
    return steps


def _travel(rest: Sequence[Line], types: int, machines: int) -> list[list[float]]:
    if not rest:
        return [[0] * (machines + 1) for _ in range(machines + 1)]
    if rest[0].label and not re.search(r"(?i)travel|transport|layout|agv|vehicle", rest[0].label):
        raise InstanceError(
            f"{rest[0].place}: the numbers under {quote(rest[0].label)} follow the jobs, where "
            'only a travel matrix may. If they are one, title them "travel".'
        )
    rows = len(rest) - (len(rest[0].words) == 1)
    if rows == machines + 1 or (rows > machines and len(rest[-1].words) == rows):
        return leading_block(as_matrix(rest), machines + 1, rest[0].place)
    raise InstanceError(
        f"{rest[0].place}: {len(rest)} more lines follow the header's {types} jobs. "
        f"Only a travel matrix may, with {machines + 1} rows: L/U and {machines} machines."
    )


def _read_third_number(
    draft: Draft, header: Line, jobs: Jobs, is_fleet: bool, is_driven: bool, options: Options
) -> None:
    """In FJSPLIB it is the mean count of alternatives, loosely rounded. Others put the fleet."""
    third = header.number(2)
    counts = [len(step) for route in jobs.routes for step in route]
    may_be_fleet = third == int(third) and 1 <= third <= limits.MAX_VEHICLES
    may_be_mean = jobs.is_flexible and (
        abs(third - sum(counts) / len(counts)) < 1 or third == max(counts)
    )
    said = f"{header.place}: the header's third number, {header.words[2][:20]},"
    if is_fleet or (may_be_fleet and not may_be_mean):
        draft.data["vehicles"] = third
        del draft.assumed["vehicles"]
        if not is_fleet:
            warn(
                f"{said} is not the mean count of alternatives, so it is taken as the fleet. "
                f"--vehicles {third} confirms it."
            )
    elif may_be_fleet and third not in (1, options.usual_fleet) and is_driven:
        warn(
            f"{said} may count alternatives or be the fleet, and the plan has "
            f"{draft.assumed['vehicles']}. Say --vehicles {third} or "
            f"--vehicles {options.usual_fleet}.",
            f"the fleet of {third} that the header may give",
        )
    elif may_be_mean:
        draft.assumed["vehicles"] += " (the header's third number counts alternatives)"
    else:
        remark(f"{said} is not read.")
