"""From a built-in name or a path to an instance, and back to a file."""

import difflib
import os
from pathlib import Path
from typing import Any

from fmsenv import fields
from fmsenv.builtin import DEFAULT, NAMES, builtin
from fmsenv.errors import InstanceError, quote
from fmsenv.files import check_writable
from fmsenv.formats import registry
from fmsenv.formats.draft import Options
from fmsenv.instance import KEYS, Instance

PathName = str | os.PathLike[str]
Source = Instance | PathName


def load(
    source: Source = DEFAULT,
    *,
    travel: Any = None,
    alternatives: str | None = None,
    **changes: Any,
) -> Instance:
    """A built-in instance, a file or a folder of CSV files, with changes.

    `changes` are keys of the instance format, and `copies`, which sets every type's count. None
    leaves `copies`, `rule` and `vehicles` as they are; for a limit it means unlimited.
    `travel` is a matrix or the path of a file that holds one. `alternatives` is "first" or
    "fastest": the machine to take where a file offers several for an operation.
    """
    fields.as_table(changes, "load", (*KEYS, "copies", "alternatives"), ())
    if alternatives not in (None, "first", "fastest"):
        raise InstanceError(
            f'alternatives: expected "first" or "fastest", got {quote(alternatives)}.'
        )
    for key in ("copies", "rule", "vehicles"):
        if changes.get(key) is None:
            changes.pop(key, None)
    if isinstance(source, str) and source in NAMES:
        source = builtin(source)
    if isinstance(source, Instance):
        return source.replace(**(_travel_keys(travel, vars(source), None) | changes))
    draft = registry.read(_existing(source), Options(alternatives))
    return draft.build(_travel_keys(travel, draft.data, draft.unit) | changes)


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
    if isinstance(source, Instance) or source in NAMES:
        return paths
    if not os.path.isdir(source):
        return [Path(source), *paths]
    from fmsenv.formats.csv_files import table_paths

    return [*table_paths(Path(source)).values(), *paths]


def _travel_keys(travel: Any, shop: dict[str, Any], unit: str | None) -> dict[str, Any]:
    if not isinstance(travel, str | os.PathLike):
        return {} if travel is None else {"travel": travel}
    from fmsenv.formats.travel_file import read_travel

    return read_travel(_as_path(travel, "travel"), shop, unit)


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
    near = difflib.get_close_matches(str(path)[:200].upper(), NAMES, n=1)
    files = (f"{os.path.splitext(path)[0]}{suffix}" for suffix in (".xlsx", ".json", ".toml"))
    near = [*filter(os.path.isfile, files), *near]
    way_out = f"Did you mean {quote(near[0])}? " if near else ""
    raise InstanceError(
        f"{path}: no such file, folder or built-in instance. {way_out}"
        "The built-in ones are EX, a job set from 1 to 10 and a layout from 1 to 4."
    )
