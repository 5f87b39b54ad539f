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

_ENTRY, _EXIT = "in(put|buf|buffer|putbuffer)", "out(put|buf|buffer|putbuffer)"  # letters only
_FIRST_TOOL = "tl-0"  # which every machine has at first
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
        data |= _set_ups(config["setup_times"], set().union(*tools.values()))
    _fleet(root, draft, options)
    remark(
        f"{path}: JobShopLab's makespan ends with the last operation, and ours with the last trip "
        "to the exit, so its figures can be lower. --trips free --no-return measures as it does."
    )
    for key in data.keys() & draft.assumed.keys() - {"travel", "vehicles"}:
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
        [
            name
            for name in matrix
            if re.fullmatch(usual, re.sub(r"[\W_]", "", name.lower())) or (name, role) in roles
        ]
        for usual, role in ((_ENTRY, "input"), (_EXIT, "output"))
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


def _set_ups(node: Node, tools: set[str]) -> dict[str, Any]:
    """The keys `changeovers` and `set_up_for`."""
    matrices = {
        _machine(str(x["machine"].read())): _matrix(x["specification"]) for x in node.entries()
    }
    mounted = [machine for machine, matrix in matrices.items() if _FIRST_TOOL in matrix]
    if len(mounted) < len(matrices):
        warn(
            f"{node.place}: without the tool {_FIRST_TOOL}, a machine's first job takes no set-up."
        )
    changeovers = [
        {"station": machine, "from": before, "to": after, "time": time}
        for machine, matrix in matrices.items()
        for before, row in matrix.items()
        for after, time in row.items()
        if before != after and before in {*tools, _FIRST_TOOL} and after in tools
    ]
    set_up_for = [{"station": machine, "family": _FIRST_TOOL} for machine in mounted]
    return {"changeovers": changeovers, "set_up_for": set_up_for}


def _fleet(root: Node, draft: Draft, options: Options) -> None:
    """JobShopLab has a vehicle for each job unless told, and starts vehicle k at machine k."""
    config, data = root["instance_config"], draft.data
    for node in (config["logistics"], config["instance"]["transport"], config["transport"]):
        if str(node["type"].value).lower() == "agv":
            node["type"].read()
        amount = node["amount"].value
        if amount is not None and data.setdefault("vehicles", amount) == amount:
            draft.places["vehicles"] = node["amount"].place
            node["amount"].read()
    jobs = len(data["jobs"])
    if "vehicles" in data:
        del draft.assumed["vehicles"]
        if config["logistics"]["amount"].value is None and data["vehicles"] != jobs:
            remark(
                f"{draft.places['vehicles']}: is read as the fleet. JobShopLab itself reads only "
                f"logistics.amount, and would have a vehicle for each job: --vehicles {jobs}."
            )
    elif not options.literature:
        data["vehicles"] = min(jobs, limits.MAX_VEHICLES)
        draft.assumed["vehicles"] = f"{data['vehicles']} vehicles (JobShopLab has one for each job)"
    draft.assumed["vehicle_start"] += " (JobShopLab starts vehicle k at machine k)"
    state, fleet = root["init_state"], data.get("vehicles", options.usual_fleet)
    if isinstance(fleet, int) and fleet <= limits.MAX_VEHICLES:
        starts = [state[f"t-{k}"]["location"] for k in range(fleet)]
        first = starts[0].value if starts else None
        if first in data["stations"] and all(start.value == first for start in starts):
            for start in starts:
                data["vehicle_start"] = start.read()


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
