"""Lines of numbers, which benchmark files and bare matrices are made of."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from fmsenv.errors import InstanceError, quote
from fmsenv.formats.numerals import DASHES, as_number
from fmsenv.shop import fields
from fmsenv.shop.limits import MAX_MACHINES, MAX_ROWS, MAX_TYPES, MAX_VALUES
from fmsenv.shop.notices import warn

_MOST_LINES = 4 * MAX_TYPES + MAX_MACHINES  # room for two blocks, and for several instances
# Commas that no decimal could have: two in a word, one after a number, or one in a line's first.
_COMMAS = re.compile(r'(?m)^[ \t"]*\d+"?,|\d,(?:[\d.]*,|[ \t])|\(\d+,')


class Line(NamedTuple):
    place: str
    words: list[str]
    bracketed: bool = False
    label: str = ""  # the words on the lines above it

    def number(self, index: int) -> float:
        word = self.words[index]
        number = as_number(word, self.place, ".")
        if number is None:
            raise InstanceError(f"{self.place}: expected a number, got {quote(word)}.")
        return number

    def whole(self, index: int, what: str, least: int, most: int) -> int:
        return fields.as_whole(self.number(index), f"{self.place}, {what}", least, most)

    def time(self, index: int) -> float:
        time = self.number(index)
        fields.as_time(time, self.place, [])  # rounding, and its warning, come later
        return time


def split_lines(text: str, path: Path) -> list[Line]:
    """The lines from the first that is all numbers. Titles above it and comments are dropped."""
    if text.count("\n") > MAX_ROWS:
        raise InstanceError(f"{path}: has more than the limit of {MAX_ROWS:,} lines.")
    lines: list[Line] = []
    room, label = MAX_VALUES, ""
    text = re.sub(r"#.*", "", text)
    first_two = re.search(r"(?m)(^[\d \t(\"][^A-Za-z\n]*(\n+|$)){2}", text[:99_999])
    separators = r'[()";,]' if first_two and _COMMAS.search(first_two[0]) else r'[()";]'
    for number, whole_line in enumerate(text.split("\n"), start=1):
        line = whole_line.strip()
        if not line.strip("+=*_-"):
            continue
        is_title = not (lines and re.search(r"\d", line)) or "instance" in (label + line).lower()
        if is_title and re.search(r"[^\W\d]{2}|^[^\W\d]", line):
            label += line[:200]
            continue
        words = re.sub(separators, " ", line).split(maxsplit=room)
        room -= len(words)
        if words:
            lines.append(Line(f"{path}, line {number}", words, "(" in line, label))
            label = ""
        if room < 0 or len(lines) > _MOST_LINES:
            raise InstanceError(
                f"{path}: holds more than the limit of {MAX_TYPES:,} job types, {MAX_MACHINES} "
                f"machines or {MAX_VALUES:,} values."
            )
    return lines


def as_matrix(lines: Sequence[Line]) -> list[list[float]]:
    """A square matrix with a zero or dashed diagonal. A line with its size may come first."""
    if len(lines) > 1 and len(lines[0].words) == 1:
        size = lines[0].whole(0, "the matrix's size", 1, MAX_MACHINES + 1)
        if len(lines) - 1 not in (size, size + 1):  # some count L/U, and some don't
            raise InstanceError(f"{lines[0].place}: says {size}, but {len(lines) - 1} rows follow.")
        lines = lines[1:]
    matrix = []
    for a, line in enumerate(lines):
        if len(line.words) != len(lines):
            raise InstanceError(
                f"{line.place}: {len(line.words)} numbers in a travel matrix of {len(lines)} "
                "rows. It needs a row and a column for each station, L/U first."
            )
        if line.words[a] not in DASHES and line.number(a) != 0:
            raise InstanceError(
                f"{line.place}: a travel matrix has 0 on its diagonal, got {quote(line.words[a])}."
            )
        matrix.append([0 if a == b else line.time(b) for b in range(len(lines))])
    return matrix


def leading_block(matrix: list[list[float]], size: int, place: object) -> list[list[float]]:
    """Collections of benchmarks share one layout among shops of several sizes."""
    if len(matrix) > size:
        warn(
            f"{place}: has {len(matrix)} rows, and the shop {size} stations, so the first {size} "
            "rows and columns are used: L/U, and then the machines.",
            f"the layout's last {len(matrix) - size} of {len(matrix)} stations",
        )
    return [row[:size] for row in matrix[:size]]
