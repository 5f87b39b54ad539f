"""From a built-in name or a path to an instance, and back to a file."""

import difflib
import os
from collections.abc import Mapping, Sequence
from datetime import date
from pathlib import Path
from typing import Any

from fmsenv.errors import InstanceError, quote
from fmsenv.files import check_writable
from fmsenv.formats import registry
from fmsenv.formats.draft import Reading
from fmsenv.formats.options import KEYWORDS, Options
from fmsenv.shop import fields
from fmsenv.shop.instance import KEYS, Instance
from fmsenv.shop.jobs import Step
from fmsenv.shop.notices import collecting, tell
from fmsenv.shop.shorthands import SHORTHANDS
from fmsenv.suites.builtin import ALL_NAMES, DEFAULT, builtin

PathName = str | os.PathLike[str]
Source = Instance | PathName
Texts = str | Sequence[str]


def load(
    source: Source = DEFAULT,
    *,
    travel: Any = None,
    alternatives: str | None = None,
    sheet: Mapping[str, str] | Texts | None = None,
    column: Mapping[str, str] | Texts | None = None,
    setting: Mapping[str, Any] | Texts | None = None,
    ignore: Texts | None = None,
    load_station: str | None = None,
    start: str | date | None = None,
    speed: str | float | None = None,
    encoding: str | None = None,
    format: str | None = None,
    literature: bool = False,
    fail_on_warning: bool = False,
    **changes: Any,
) -> Instance:
    """A built-in instance, a file or a folder of tables, with changes.

    What was assumed or not read is raised as InstanceWarning, and kept in `notices`.

    Args:
        travel: a matrix, or the path of a file that holds one.
        alternatives: "first" or "fastest", to keep only that one of each step's machines.
        sheet: the sheet or file of a table, as in {"routes": "Routing Lines"}.
        column: the header of a role, as in {"step": "Oper Seq"} or {"orders.job": "Part"}.
        setting: lines of the settings table, as in {"date_order": "dmy"}.
        ignore: the names of sheets, files, columns, settings and idle stations to pass over.
        load_station, start, speed: short for those settings.
        encoding: of text files that are not Unicode.
        format: a benchmark file's layout.
        literature: the shop of the papers on flexible shops with vehicles: `stay_at_station`, and
            two vehicles unless the file or `vehicles` says otherwise. An `Instance` keeps its own.
        fail_on_warning: raise InstanceError in place of any warning.
        changes: keys of the instance format, `mtbf`, `mttr`, and `copies`, which sets every
            type's count. None leaves `copies`, `rule` and `vehicles` as they are; for a limit it
            means unlimited.
    """
    reading = (sheet, column, setting, ignore, encoding, format, load_station, start, speed)
    is_plain = not (changes or fail_on_warning or literature)
    is_plain &= all(keyword is None for keyword in (*reading, travel, alternatives))
    if is_plain and isinstance(source, Instance):
        return source
    keywords = dict(zip(KEYWORDS, reading, strict=True))
    return understand(
        source,
        travel=travel,
        alternatives=alternatives,
        literature=literature,
        fail_on_warning=fail_on_warning,
        **keywords,
        **changes,
    )[0]


def understand(
    source: Source, *, fail_on_warning: bool = False, **keywords: Any
) -> tuple[Instance, list[Reading]]:
    """What `load` returns, and where each part of it was found."""
    try:
        with collecting() as notices:
            instance, readings = _read(source, keywords)
    except InstanceError:
        if not fail_on_warning:  # what was assumed on the way may be the cause
            tell(dict.fromkeys(notices))
        raise
    new = [notice for notice in dict.fromkeys(notices) if notice not in instance.notices]
    if new:
        instance = instance.replace(notices=(*instance.notices, *new))
    if fail_on_warning and (faults := [n.message for n in instance.notices if not n.quiet]):
        count = f"{len(faults)} warnings" if faults[1:] else "a warning"
        raise InstanceError(f"--fail-on-warning met {count}. {' '.join(faults)}")
    tell(new)
    return instance, readings


def _read(source: Source, keywords: dict[str, Any]) -> tuple[Instance, list[Reading]]:
    fields.as_table(
        keywords, "load", (*KEYS, *KEYWORDS, *SHORTHANDS, "alternatives", "literature"), ()
    )
    changes = {key: value for key, value in keywords.items() if key not in KEYWORDS}
    alternatives = changes.pop("alternatives", None)
    literature = bool(changes.pop("literature", False))
    if literature:
        changes.setdefault("stay_at_station", True)
    if alternatives not in (None, "first", "fastest"):
        raise InstanceError(
            f'alternatives: expected "first" or "fastest", got {quote(alternatives)}.'
        )
    for key in ("copies", "rule", "vehicles", "travel"):
        if changes.get(key) is None:
            changes.pop(key, None)
    has_path = isinstance(changes.get("travel"), str | os.PathLike)
    travel = _as_path(changes.pop("travel"), "travel") if has_path else None
    options = Options.of(keywords, travel=travel, changes=changes, literature=literature)
    if isinstance(source, str) and source in ALL_NAMES:
        source = builtin(source)
        if literature:
            changes.setdefault("vehicles", options.usual_fleet)
    if isinstance(source, Instance):
        options.refuse_unused(source.name or "instance")
        instance, readings = source.replace(**(_travel_keys(vars(source), options) | changes)), []
    else:
        draft = registry.read(_existing(source), options)
        if literature:
            draft.data.setdefault("vehicles", options.usual_fleet)
        keys = {} if draft.has_travel else _travel_keys(draft.data, options)
        instance, readings = draft.build(keys | changes), draft.readings
    if travel and not any(reading.place.startswith(str(travel)) for reading in readings):
        readings = [
            *(r for r in readings if r.part != "travel"),
            Reading("travel", str(travel), []),
        ]
    return _with_one_machine(instance, alternatives) if alternatives else instance, readings


def _with_one_machine(instance: Instance, which: str) -> Instance:
    def one(step: Any) -> Any:
        if not isinstance(step, Step):
            return step
        fastest = min(step.options, key=lambda option: option.time)
        return Step((fastest if which == "fastest" else step.options[0],), step.family)

    return instance.replace(
        jobs=[job._replace(route=[*map(one, job.route)]) for job in instance.jobs]
    )


def save(instance: Instance, path: PathName) -> None:
    """Writes .json, .toml, .xlsx or, with no suffix, a folder of CSV files. Each loads equal."""
    if not isinstance(instance, Instance):
        raise InstanceError(f"save: expected an instance, got {quote(instance)}.")
    target = _as_path(path, "path")
    as_folder = (
        os.path.isdir(target) or not target.suffix or os.fspath(path).endswith(("/", os.sep))
    )
    if not as_folder:
        check_writable(target)
    registry.write(instance, target, as_folder)


def input_paths(source: Source, travel: PathName | None = None) -> list[Path]:
    """The files that loading the source reads, which no output may replace."""
    paths = [] if travel is None else [Path(travel)]
    if isinstance(source, Instance) or source in ALL_NAMES:
        return paths
    if not os.path.isdir(source):
        return [Path(source), *paths]
    from fmsenv.formats.folder import table_paths

    return [*table_paths(Path(source)), *paths]


def _travel_keys(shop: dict[str, Any], options: Options) -> dict[str, Any]:
    if options.travel is None:
        return {}
    from fmsenv.formats.travel_file import read_travel

    return read_travel(options.travel, shop, options)


def _as_path(value: Any, place: str) -> Path:
    text = os.fspath(value) if isinstance(value, os.PathLike) else value
    if not isinstance(text, str) or not text or "\0" in text:
        hint = " Instance.from_dict takes the instance format." if isinstance(value, dict) else ""
        raise InstanceError(f"{place}: expected a name or a path, got {quote(value)}.{hint}")
    return Path(text)


def _existing(source: PathName) -> Path:
    path = _as_path(source, "instance")
    if os.path.exists(path):
        return path
    near = difflib.get_close_matches(str(path)[:200].upper(), ALL_NAMES, n=1)
    files = (f"{os.path.splitext(path)[0]}{suffix}" for suffix in (".xlsx", ".json", ".toml"))
    near = [*filter(os.path.isfile, files), *near]
    way_out = f"Did you mean {quote(near[0])}? " if near else ""
    raise InstanceError(
        f"{path}: no such file, folder or built-in instance. {way_out}"
        "The built-in ones are EX or BU, a job set from 1 to 10 and a layout from 1 to 4."
    )
