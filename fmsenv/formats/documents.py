"""The instance format as JSON and as TOML."""

import json
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from fmsenv.errors import InstanceError, quote
from fmsenv.files import whole_file
from fmsenv.formats.draft import Draft
from fmsenv.formats.options import Options
from fmsenv.formats.text import read_text
from fmsenv.shop.instance import Instance
from fmsenv.shop.limits import MAX_NESTING, MAX_VALUES

_STRINGS_AND_COMMENTS = re.compile(
    r'"""(?:[^"\\]++|\\.|"(?!""))*+"{0,5}|"(?:[^"\\\n]++|\\.)*+"?'
    r"|'''.*?(?:'{3,5}|\Z)|'[^'\n]*+'?|#[^\n]*",
    re.DOTALL,
)
_DEEP_KEY = re.compile(rf"\.(?:[\w \t-]*+\.){{{MAX_NESTING}}}")  # TOML also nests as a.b.c
_FIRST_KEYS = ("version", "name", "time_unit", "stations")


def read_json(path: Path, options: Options) -> Draft:
    return _read(
        path, options, "JSON", lambda text: json.loads(text, object_pairs_hook=_unique_keys)
    )


def read_toml(path: Path, options: Options) -> Draft:
    import tomllib

    return _read(path, options, "TOML", tomllib.loads)


def _read(path: Path, options: Options, language: str, parse: Callable[[str], Any]) -> Draft:
    options.refuse_unused(path)
    text = read_text(path, options.encoding)
    _check_size(text, path)
    try:
        data = parse(text)
    except (ValueError, RecursionError) as error:
        raise InstanceError(f"{path}: is not valid {language}: {error}.") from None
    if not isinstance(data, dict):
        raise InstanceError(f"{path}: expected keys and values (travel, jobs), got {quote(data)}.")
    return Draft(path, data)


def _unique_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    table: dict[str, Any] = {}
    for key, value in pairs:
        if key in table:
            raise ValueError(f"the key {quote(key)} is given twice in one object. Keep one")
        table[key] = value
    return table


def _check_size(text: str, path: Path) -> None:
    """Refuses what would cost the parser its stack or a lot of memory."""
    bare, strings = _STRINGS_AND_COMMENTS.subn("", text, count=MAX_VALUES + 1)
    if max(strings, sum(map(bare.count, ",[{="))) > MAX_VALUES:
        raise InstanceError(f"{path}: holds more than the limit of {MAX_VALUES:,} values.")
    others = bytes(set(range(256)) - set(b"[]{}"))
    signs = bare.encode().translate(bytes.maketrans(b"[{]}", b"\x01\x01\xff\xff"), others)
    depths = np.frombuffer(signs[:MAX_VALUES], np.int8).cumsum(dtype=np.int32)
    if depths.max(initial=0) > MAX_NESTING or _DEEP_KEY.search(bare):
        raise InstanceError(f"{path}: is nested deeper than the limit of {MAX_NESTING} levels.")


def write_json(instance: Instance, path: Path) -> None:
    entries = [
        f'  "{key}": {_block(value, "  ", _json)}' for key, value in _ordered(instance).items()
    ]
    _write(path, "{\n" + ",\n".join(entries) + "\n}")


def write_toml(instance: Instance, path: Path) -> None:
    data = _ordered(instance)
    jobs = data.pop("jobs")
    calendar = data.pop("calendar", {})
    lines = [f"{key} = {_block(without_null(value), '', _toml)}" for key, value in data.items()]
    if calendar:
        lines += ["", "[calendar]"]
        lines += (f"{key} = {_block(value, '', _toml)}" for key, value in calendar.items())
    for job in jobs:
        lines += ["", "[[jobs]]", *(f"{key} = {_toml(value)}" for key, value in job.items())]
    _write(path, "\n".join(lines))


def without_null(value: Any) -> Any:
    """The value for a format that has no null."""
    if isinstance(value, list):
        return [without_null(item) for item in value]
    return "unlimited" if value is None else value


def _ordered(instance: Instance) -> dict[str, Any]:
    data = instance.to_dict(dates=True)
    return {key: data[key] for key in _FIRST_KEYS if key in data} | data


def _json(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")


def _toml(value: Any) -> str:
    """JSON's strings, numbers and lists are TOML too, once DEL is escaped."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key} = {_toml(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list) and any(isinstance(item, dict) for item in value):
        return f"[{', '.join(map(_toml, value))}]"
    return _json(value)


def _block(value: Any, indent: str, line: Callable[[Any], str]) -> str:
    """The value with a matrix's row, or a job, on each line; general writers give one number."""
    if not (isinstance(value, list) and value and isinstance(value[0], list | dict)):
        return line(value)
    return "[\n" + ",\n".join(f"{indent}  {line(item)}" for item in value) + f"\n{indent}]"


def _write(path: Path, text: str) -> None:
    with whole_file(path) as draft:
        draft.write_bytes(f"{text}\n".encode())
