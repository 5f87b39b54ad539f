"""Reads a sequence or a prefix from text.

    list = item, with a comma or a line break before the next
    item = [count sign] (name | "quoted name" | index | "(" list ")")

Whatever is the name of a job type is read as that, even if it looks like something else.
"""

import re
from contextlib import suppress
from typing import NoReturn

from fmsenv.errors import InstanceError, printable, quote, suggest
from fmsenv.formats.sheets import restore
from fmsenv.shop.instance import Instance
from fmsenv.shop.limits import MAX_NESTING
from fmsenv.shop.sequences import as_prefix, names_of

_SPACE = re.compile(r"[^\S\n]*")
_BLANK = re.compile(r"\s*")
_CELL = re.compile(r"[^,\n]{0,2000}")  # longer than any name, even in escapes
_LINE = re.compile(r"[^\n]{0,2000}")
_QUOTED = re.compile(r'"((?:[^"]|"")*+)"')
_TIMES = re.compile(r"([-+]?[0-9][0-9.]*)\s*([×xX*])\s*")
_GROUPED_TIMES = re.compile(r"[0-9]{1,3}(?:,[0-9]{3})+\s*[×xX*]")
_INDEX = re.compile(r"[-+]?[0-9]{1,18}")
_EXAMPLE = "A repeat looks like 3 × (A,B), with x or * if you like."

Items = list[str | int]


def read_jobs(text: str, instance: Instance, place: str) -> list[str]:
    """The names of some first jobs. The text may be a results file's cell, as the file has it."""
    first, *others = _readings(text.strip(), instance)
    try:
        return _checked(first, instance, place)
    except InstanceError:
        for other in others[:-1]:
            with suppress(InstanceError):
                return _checked(other, instance, place)
        if not others:
            raise
    return _checked(others[-1], instance, place)


def _readings(text: str, instance: Instance) -> list[str]:
    """As it stands; without the quotes round a cell; without the apostrophe before a formula."""
    readings = [text]
    if (cell := _QUOTED.fullmatch(text)) and "," in text:
        inner = cell[1].replace('""', '"')
        if all(job.name != inner for job in instance.jobs):
            readings.append(inner)
    return list(dict.fromkeys([*readings, restore(readings[-1])]))


def _checked(text: str, instance: Instance, place: str) -> list[str]:
    items = _Reader(text, instance, place).items(depth=0)
    return names_of(instance, as_prefix(instance, items, place))


class _Reader:
    def __init__(self, text: str, instance: Instance, place: str) -> None:
        self.text, self.place, self.at = text, place, 0
        self.most = instance.job_count
        names = [job.name for job in instance.jobs]
        # A terminal shows some characters as escapes, and they come back that way.
        self.names = {printable(name): name for name in names} | {name: name for name in names}

    def items(self, depth: int) -> Items:
        """Up to the end of the text or, in brackets, up to the closing one."""
        items: Items = []
        self._skip(_BLANK)
        while self.at < len(self.text) and not (depth and self._next() == ")"):
            items += self._item(depth)
            if len(items) > self.most:  # too many, and `as_prefix` can tell of which type
                if depth:
                    self._fail(f"a pattern has more jobs than the order book's {self.most:,}.")
                break
            self._skip(_SPACE)
            if self._next() in (",", "\n"):
                self.at += 1
                self._skip(_BLANK)
            elif self._next() == ")" and not depth:
                self._fail("this bracket closes none.")
            elif self._next() not in ("", ")"):
                self._fail(f"expected a comma before {quote(self._peek(_CELL))}.")
        return items

    def _item(self, depth: int) -> Items:
        if (name := self._known_name(depth)) is not None:
            return [name]
        if _GROUPED_TIMES.match(self.text, self.at):
            self._fail("write a count without commas, or put a space after the comma.")
        start, found = self.at, _TIMES.match(self.text, self.at)
        if found is None:
            return self._pattern(depth)
        self.at = found.end()
        name = None if self._next() == "(" else self._known_name(depth)
        pattern: Items = self._pattern(depth) if name is None else [name]
        digits = found[1].lstrip("0")
        if not digits.isdigit():
            self._fail(f"a count is a whole number from 1, not {quote(found[1])}.", start)
        if len(digits) > 9 or int(digits) * len(pattern) > self.most:
            repeat = quote(self.text[start : self.at])
            self._fail(f"{repeat} is more jobs than the order book's {self.most:,}.", start)
        return pattern * int(digits)

    def _pattern(self, depth: int) -> Items:
        start = self.at
        if self._next() == "(":
            if depth == MAX_NESTING:
                self._fail(f"brackets go more than {MAX_NESTING} deep.")
            self.at += 1
            pattern = self.items(depth + 1)
            if self._next() != ")":
                self._fail(f"this bracket is never closed. {_EXAMPLE}", start)
            if not pattern:
                self._fail(f"these brackets are empty. {_EXAMPLE}", start)
            self.at += 1
            return pattern
        if self._next() == '"':
            quoted = _QUOTED.match(self.text, start)
            if quoted is None:
                self._fail("this quotation mark is never closed.")
            self.at, word = quoted.end(), quoted[1].replace('""', '"')
        else:
            cell = self._peek(_CELL)
            word = cell if "(" in cell else cell.partition(")")[0]
            self.at += len(word)
        return [self._job_type(word, start)]

    def _job_type(self, word: str, start: int) -> str | int:
        for name in (word, word.strip()):
            if name in self.names:
                return self.names[name]
        if _INDEX.fullmatch(word.strip()):
            return int(word)
        if not word.strip():
            self._fail("a job type is missing here.", start)
        way_out = _EXAMPLE if re.search(r"[×*]|\d\s*\(", word) else suggest(word, self.names)
        self._fail(f"unknown job type {quote(word.strip())}. {way_out}", start)

    def _known_name(self, depth: int) -> str | None:
        """Takes the name that fills this line or this cell, but for brackets that may close."""
        if self._next() == '"' and _QUOTED.match(self.text, self.at):
            return None
        spellings = [cell := self._peek(_CELL).rstrip()]
        while len(spellings) <= depth and cell.endswith(")"):
            spellings.insert(0, cell := cell[:-1].rstrip())
        if self.text[self.at - 1] == "\n" if self.at else "\n" in self.text:  # a line begins
            spellings.insert(0, self._peek(_LINE).rstrip())
        for spelling in spellings:
            if spelling in self.names:
                self.at += len(spelling)
                return self.names[spelling]
        return None

    def _next(self) -> str:
        return self.text[self.at : self.at + 1]

    def _peek(self, what: re.Pattern[str]) -> str:
        found = what.match(self.text, self.at)
        return found[0] if found else ""

    def _skip(self, what: re.Pattern[str]) -> None:
        self.at += len(self._peek(what))

    def _fail(self, cause: str, at: int | None = None) -> NoReturn:
        *lines, before = self.text[: self.at if at is None else at].split("\n")
        line = f"line {len(lines) + 1}, " if "\n" in self.text else ""
        raise InstanceError(f"{self.place}, {line}character {len(before) + 1}: {cause}")
