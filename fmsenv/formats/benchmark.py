"""The field's benchmark files: OR-Library job shops and FJSPLIB-style flexible ones."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from fmsenv import limits
from fmsenv.errors import InstanceError
from fmsenv.formats.draft import Draft, Options
from fmsenv.formats.lines import Line, as_matrix, split_lines
from fmsenv.formats.text import read_text

Operations = list[list[tuple[int, float]]]  # a job's, each with its (station, time) alternatives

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


def read_benchmark(path: Path, options: Options) -> Draft:
    """A header, a line for each job, and perhaps the travel matrix."""
    lines = split_lines(read_text(path), path)
    _refuse_other_files(lines, path)
    header = lines[0]
    types = header.whole(0, "the number of jobs", 1, limits.MAX_TYPES)
    machines = header.whole(1, "the number of machines", 1, limits.MAX_MACHINES)
    job_lines, rest = lines[1 : types + 1], lines[types + 1 :]
    if len(job_lines) < types:
        raise InstanceError(f"{header.place}: says {types} jobs, but {len(job_lines)} follow.")
    bracketed = any(line.bracketed for line in job_lines)
    surely_flexible = bracketed or path.suffix.lower() == ".fjs"
    parsed = _either_layout(job_lines, machines, surely_flexible, len(header.words) == 3)
    jobs = [
        {"name": f"J{number}", "route": _route(operations, line, options)}
        for number, (line, operations) in enumerate(zip(job_lines, parsed, strict=True), start=1)
    ]
    data: dict[str, Any] = {"name": _name(path), "jobs": jobs}
    draft = Draft(path, data, {"vehicles": header.place}, _DEFAULTS.copy())
    if bracketed and len(header.words) == 3:
        data["vehicles"] = header.number(2)
    elif len(header.words) == 3:
        third = header.words[2][:20]
        draft.assumed["vehicles"] = f"1 vehicle (the header's {third} counts alternatives)"
    else:
        draft.assumed["vehicles"] = "1 vehicle"
    if not rest:
        data["travel"] = [[0] * (machines + 1) for _ in range(machines + 1)]
        draft.assumed = {"travel": "no travel time (--travel FILE gives one)"} | draft.assumed
    elif len(rest) - (len(rest[0].words) == 1) == machines + 1:
        data["travel"] = as_matrix(rest)
    else:
        raise InstanceError(
            f"{rest[0].place}: {len(rest)} more lines follow the header's {types} jobs. "
            f"Only a travel matrix may, with {machines + 1} rows: L/U and {machines} machines."
        )
    return draft


def _name(path: Path) -> str | None:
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
    if not lines or len(lines[0].words) not in (2, 3):
        raise InstanceError(
            f"{lines[0].place if lines else path}: expected a benchmark file's header, the "
            "numbers of jobs and of machines. Other formats are .json, .toml, .xlsx and a folder "
            "of CSV files."
        )


def _either_layout(
    lines: Sequence[Line], machines: int, surely_flexible: bool, third_number: bool
) -> list[Operations]:
    """The jobs in the one layout that fits every line."""
    readings: list[list[Operations]] = []
    faults = []
    for layout in (_flexible,) if surely_flexible or third_number else (_flexible, _job_shop):
        jobs: list[Operations] = []
        try:
            for line in lines:
                jobs.append(layout(line, machines))
            readings.append(jobs)
        except InstanceError as fault:
            is_classic = all(len(line.words) == 2 * machines for line in lines)
            faults.append((is_classic == (layout is _job_shop), len(jobs), fault))
    if not readings:
        raise max(faults, key=lambda fault: (fault[1], fault[0]))[2]
    if len(readings) > 1:
        raise InstanceError(
            f"{lines[0].place}: the jobs can be read both as FJSPLIB and as OR-Library. For "
            "FJSPLIB, add a third number to the header. For OR-Library, write the file as JSON."
        )
    return readings[0]


def _job_shop(line: Line, machines: int) -> Operations:
    """Pairs of machine and time, with machines from 0."""
    if len(line.words) % 2 or len(line.words) > 2 * limits.MAX_ROUTE_STEPS:
        raise InstanceError(
            f"{line.place}: expected up to {limits.MAX_ROUTE_STEPS:,} pairs of machine and time, "
            f"got {len(line.words):,} numbers."
        )
    return [
        [(line.whole(at, "OR-Library machine", 0, machines - 1) + 1, line.time(at + 1))]
        for at in range(0, len(line.words), 2)
    ]


def _flexible(line: Line, machines: int) -> Operations:
    """The number of operations, then for each k and k pairs, with machines from 1."""
    count = line.whole(0, "the number of operations", 1, limits.MAX_ROUTE_STEPS)
    operations: Operations = []
    at = 1
    while len(operations) < count and at < len(line.words):
        end = at + 1 + 2 * line.whole(at, "the number of alternatives", 1, machines)
        if end > len(line.words):
            break
        operations.append(
            [
                (line.whole(pair, "FJSPLIB machine", 1, machines), line.time(pair + 1))
                for pair in range(at + 1, end, 2)
            ]
        )
        at = end
    if len(operations) < count or at != len(line.words):
        raise InstanceError(
            f"{line.place}: has too {'few' if len(operations) < count else 'many'} numbers for "
            f"{count} operations, each a count k and then k pairs of machine and time."
        )
    return operations


def _route(operations: Operations, line: Line, options: Options) -> list[tuple[int, float]]:
    return [
        options.choose(alternatives, f"{line.place}: operation {number}")
        for number, alternatives in enumerate(operations, start=1)
    ]
