"""JobShopLab's instances, which are YAML with tables as text."""

import re
from pathlib import Path
from typing import Any

from fmsenv.errors import InstanceError, quote
from fmsenv.formats.benchmarks.job_shops import NO_TRAVEL, defaults, file_name
from fmsenv.formats.benchmarks.lines import Line
from fmsenv.formats.benchmarks.yaml_nodes import Node, parse_yaml
from fmsenv.formats.draft import Draft, Reading
from fmsenv.formats.options import Options
from fmsenv.formats.text import read_text
from fmsenv.shop import fields, limits
from fmsenv.shop.notices import remark, warn

_ENTRIES = ("in-buf", "inbuf", "input", "input-buffer")
_EXITS = ("out-buf", "outbuf", "output", "output-buffer")
_DESCRIPTIONS = ("title", "description", "name")
_STEP = r"\(\s*(\d+)\s*,\s*([^\s(),]+)\s*\)"

Matrix = dict[str, dict[str, float]]


def read_jobshoplab(path: Path, options: Options) -> Draft:
    options.refuse_unused(path)
    root = Node(parse_yaml(read_text(path, options.encoding), path), path)
    config = root["instance_config"]
    if not isinstance(config["instance"]["specification"].value, str):
        raise InstanceError(
            f"{path}: expected a JobShopLab instance, with its jobs in instance_config.instance."
            "specification. The instance format itself is .json or .toml."
        )
    routes = _routes(config["instance"]["specification"])
    machines = [f"m-{k}" for k in range(1 + max(k for r in routes.values() for k, _ in r))]
    data: dict[str, Any] = {"name": file_name(path)}
    reading = Reading("jobs", f"{path}, as JobShopLab", [])
    draft = Draft(path, data, {}, defaults(options), [reading])
    data |= _layout(config, machines, draft)
    tools = _tools(config["instance"]["tool_usage"], routes) if config["setup_times"].value else {}
    data["jobs"] = [
        {
            "name": name,
            "route": [
                {"machines": [[f"m-{k}", time]], "family": tools[name][s]}
                if name in tools
                else [f"m-{k}", time]
                for s, (k, time) in enumerate(route)
            ],
        }
        for name, route in routes.items()
    ]
    if tools:
        data["changeovers"] = _changeovers(config["setup_times"], set().union(*tools.values()))
    _fleet(root, draft)
    for key in data.keys() & draft.assumed.keys() - {"travel"}:
        del draft.assumed[key]
    _report(root, path)
    return draft


def _rows(node: Node) -> list[str]:
    if not isinstance(node.value, str):
        raise InstanceError(f"{node.place}: expected a table as text, got {quote(node.value)}.")
    return [line.strip() for line in node.read().splitlines() if line.strip()] or [""]


def _routes(node: Node) -> dict[str, list[tuple[int, float]]]:
    routes: dict[str, list[tuple[int, float]]] = {}
    for row in _rows(node):
        if row.startswith("(m"):
            continue
        name, _, steps = map(str.strip, row.partition("|"))
        place = f"{node.place}, {quote(name)}"
        if not steps or re.sub(_STEP, "", steps).strip(" \t|") or name in routes:
            raise InstanceError(f"{place}: expected a new job, then steps such as (0,12) (2,94).")
        lines = [Line(place, list(pair)) for pair in re.findall(_STEP, steps)]
        routes[name] = [
            (x.whole(0, "machine", 0, limits.MAX_MACHINES - 1), x.time(1)) for x in lines
        ]
    if not all(routes.values()) or not routes:
        raise InstanceError(
            f"{node.place}: expected a line for each job, such as j0|(0,12) (2,94)."
        )
    return routes


def _matrix(node: Node) -> Matrix:
    header, *rows = _rows(node)
    names = [name.strip() for name in header.strip("|").split("|")]
    matrix: Matrix = {}
    for row in rows:
        name, _, times = map(str.strip, row.partition("|"))
        line = Line(f"{node.place}, {quote(name)}", times.replace("|", " ").split())
        if name not in names or name in matrix or len(line.words) != len(names):
            raise InstanceError(
                f"{line.place}: expected one row for each name of the first line, with "
                f"{len(names)} times."
            )
        matrix[name] = {other: line.time(k) for k, other in enumerate(names)}
    if len(matrix) != len(names):
        raise InstanceError(f"{node.place}: has {len(names)} names, but {len(matrix)} rows.")
    return matrix


def _layout(config: Node, machines: list[str], draft: Draft) -> dict[str, Any]:
    node = config["logistics"]["specification"]
    if node.value is None:
        draft.assumed = NO_TRAVEL | draft.assumed
        return {
            "stations": ["L/U", *machines],
            "travel": [[0] * (1 + len(machines))] * (1 + len(machines)),
        }
    matrix = _matrix(node)
    matrix = {_machine(a): {_machine(b): t for b, t in row.items()} for a, row in matrix.items()}
    if absent := [name for name in machines if name not in matrix]:
        raise InstanceError(f"{node.place}: has no row for the machine {absent[0]}.")
    roles = [(str(b["name"].value), b["role"].value) for b in config["buffer"].entries()]
    ends = [
        [name for name in matrix if name in usual or (name, role) in roles]
        for usual, role in ((_ENTRIES, "input"), (_EXITS, "output"))
    ]
    if not ends[0]:
        warn(
            f"{node.place}: has no in-buf, so trips to and from L/U take no time.",
            "trips to and from L/U",
        )
    entry = ends[0][0] if ends[0] else "L/U"
    machines += [name for name in matrix if re.fullmatch(r"m-\d+", name) and name not in machines]
    stations = [entry, *machines, *ends[1][:1]]
    if others := ", ".join(quote(name) for name in matrix if name not in stations):
        warn(f"{node.place}: a shop has one entry and one exit, so {others} is not used.", others)
    travel = [[matrix.get(a, {}).get(b, 0) for b in stations] for a in stations]
    return {"stations": stations, "travel": travel} | (
        {"exit_station": ends[1][0]} if ends[1] else {}
    )


def _machine(name: str) -> str:
    return re.sub(r"^m(\d+)$", r"m-\1", name)


def _tools(node: Node, routes: dict[str, list[tuple[int, float]]]) -> dict[str, list[str]]:
    """Each job's tools, which are the families of its steps."""
    tools = {}
    for entry in node.entries():
        job, own = str(entry["job"].read()), entry["operation_tools"].read()
        job = job if job in routes else job.replace("-", "")
        if job not in routes or not isinstance(own, list) or len(own) != len(routes[job]):
            raise InstanceError(f"{entry.place}: expected a job, and a tool for each of its steps.")
        tools[job] = [fields.as_name(tool, entry.place) for tool in own]
    return tools


def _changeovers(node: Node, tools: set[str]) -> list[dict[str, Any]]:
    warn(f"{node.place}: a machine's first job takes no set-up, since no tool is mounted at first.")
    return [
        {
            "station": _machine(str(entry["machine"].read())),
            "from": before,
            "to": after,
            "time": time,
        }
        for entry in node.entries()
        for before, row in _matrix(entry["specification"]).items()
        for after, time in row.items()
        if before != after and {before, after} <= tools
    ]


def _fleet(root: Node, draft: Draft) -> None:
    config = root["instance_config"]
    for node in (config["instance"]["transport"], config["transport"], config["logistics"]):
        if str(node["type"].value).lower() == "agv":
            node["type"].read()
        amount = node["amount"].value
        if amount is not None and draft.data.setdefault("vehicles", amount) == amount:
            draft.places["vehicles"] = node["amount"].place
            node["amount"].read()
    state, fleet = root["init_state"], draft.data.get("vehicles", 1)
    if isinstance(fleet, int) and fleet <= limits.MAX_VEHICLES:
        starts = [state[f"t-{k}"]["location"] for k in range(fleet)]
        first = starts[0].value if starts else None
        if first in draft.data["stations"] and all(start.value == first for start in starts):
            for start in starts:
                draft.data["vehicle_start"] = start.read()


def _report(root: Node, path: Path) -> None:
    plain = []
    for node in root.unread():
        last = node.key.rpartition(".")[2]
        is_fixed = last == "time_behavior" and node.value in ("static", "deterministic")
        if last in _DESCRIPTIONS or is_fixed:
            plain.append(node.key)
        else:
            warn(
                f"{path}: {quote(node.key)} is not modelled, and may change the plan. To add what "
                "comes nearest, write the shop as JSON with fms convert.",
                f"the key {quote(node.key.removeprefix('instance_config.'))}",
            )
    if plain:
        remark(f"{path}: not read, and taken not to matter: {', '.join(plain)}.")
