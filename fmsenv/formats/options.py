"""The keywords of `load` that say how to read a file."""

import dataclasses
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from fmsenv.errors import InstanceError, quote, suggest

FORMATS = ("or-library", "fjsplib", "fjsplib-0", "one-time", "taillard")
SHORTCUTS = ("load_station", "start", "speed")  # settings that have a keyword of their own
_OF_TRAVEL = ("sheet", "column", "ignore", "load_station", "speed", "symmetric", "decimal_mark")
KEYWORDS = ("sheet", "column", "setting", "ignore", "encoding", "format", *SHORTCUTS)


@dataclasses.dataclass(frozen=True)
class Options:
    sheet: Mapping[str, str] = dataclasses.field(default_factory=dict)  # by table
    column: Mapping[str, str] = dataclasses.field(default_factory=dict)  # by role or table.role
    setting: Mapping[str, Any] = dataclasses.field(default_factory=dict)
    ignore: tuple[str, ...] = ()
    encoding: str | None = None
    format: str | None = None
    travel: Path | None = None
    changes: Mapping[str, Any] = dataclasses.field(default_factory=dict)  # applied after reading
    literature: bool = False

    @property
    def usual_fleet(self) -> int:
        """The number of vehicles where neither the file nor a keyword gives one."""
        return 2 if self.literature else 1

    @classmethod
    def of(cls, keywords: Mapping[str, Any], **others: Any) -> "Options":
        """Checks the values of KEYWORDS. None is the same as leaving one out."""
        given = {key: value for key, value in keywords.items() if value is not None}
        shortcuts = {key: given[key] for key in SHORTCUTS if key in given}
        if given.get("format", FORMATS[0]) not in FORMATS:
            name = given["format"]
            raise InstanceError(f"format: unknown format {quote(name)}. {suggest(name, FORMATS)}")
        return cls(
            {key: str(name) for key, name in _pairs(given.get("sheet", ()), "sheet").items()},
            {key: str(name) for key, name in _pairs(given.get("column", ()), "column").items()},
            _pairs(given.get("setting", ()), "setting") | shortcuts,
            _texts(given.get("ignore", ()), "ignore"),
            _encoding(given["encoding"]) if "encoding" in given else None,
            given.get("format"),
            **others,
        )

    def refuse_unused(self, source: object, used: Iterable[str] = ()) -> None:
        """A keyword that means nothing for this kind of source is not passed over in silence."""
        given = [key for key in ("sheet", "column", "ignore", "format") if getattr(self, key)]
        for key in (*given, *self.setting):
            if key not in used and not (self.travel and key in _OF_TRAVEL):
                kind = "benchmark files" if key == "format" else "workbooks and folders of tables"
                flag = f"--{key}" if key in KEYWORDS else f"--setting {key}"
                raise InstanceError(f"{source}: {flag.replace('_', '-', 1)} is only for {kind}.")


def _texts(value: Any, keyword: str) -> tuple[str, ...]:
    texts = (value,) if isinstance(value, str) else value
    if not isinstance(texts, list | tuple | set) or not all(isinstance(t, str) for t in texts):
        raise InstanceError(f"{keyword}: expected text or a list of texts, got {quote(value)}.")
    return tuple(texts)


def _pairs(value: Any, keyword: str) -> dict[str, Any]:
    """From a dict, or from KEY=VALUE as a flag has it."""
    if isinstance(value, Mapping):
        return {str(key): item for key, item in value.items()}
    pairs: dict[str, str] = {}
    for text in _texts(value, keyword):
        key, _, item = map(str.strip, text.partition("="))
        if not key or not item:
            example = {"sheet": 'routes="Routing Lines"', "column": 'step="Oper Seq"'}
            raise InstanceError(
                f"{keyword}: expected a pair such as {example.get(keyword, 'time_unit=min')}, "
                f"got {quote(text)}."
            )
        if pairs.setdefault(key, item) != item:
            hint = f" Name each one's table, as in orders.{key}=..." * (keyword == "column")
            raise InstanceError(f"{keyword}: {quote(key)} is given twice.{hint}")
    return pairs


def _encoding(name: Any) -> str:
    encoding = f"cp{name}" if str(name).isdigit() else name
    try:
        "a".encode(encoding)
    except (LookupError, TypeError, ValueError):
        raise InstanceError(
            f"encoding: unknown encoding {quote(name)}. Usual ones are utf-8, cp1252 (Western), "
            "cp1250 (Central European), cp1251 (Cyrillic), cp932 (Japanese) and cp850 (DOS)."
        ) from None
    return encoding
