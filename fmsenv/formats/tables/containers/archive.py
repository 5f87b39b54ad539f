"""A zipped workbook, looked into before calamine reads it.

calamine allocates a sheet's whole rectangle, however few cells are filled. It gives errors and
uncalculated formulas as empty cells, and tells neither formats nor hidden rows. So all that is
found first. No value is read.
"""

import datetime
import io
import re
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from xml.parsers import expat

from fmsenv.errors import InstanceError, printable
from fmsenv.formats.tables.cells.grid import EPOCH, Grid, Unreadable
from fmsenv.shop.limits import MAX_CELLS, MAX_NESTING, MAX_ROWS, MAX_UNPACKED_BYTES

Attributes = dict[str, str]
Cell = tuple[int, int]
EPOCH_1904 = datetime.datetime(1904, 1, 1)
# Excel's number formats that a file gives by their number alone. From 27 on they are East Asian.
BUILT_IN_FORMATS = {18: "h:mm", 19: "h:mm:ss", 20: "h:mm", 21: "h:mm:ss", 22: "d/m/yy h:mm"}
BUILT_IN_FORMATS |= dict.fromkeys([*range(27, 32), 36, *range(50, 55), 57, 58], 'yyyy"-"m"-"d')
BUILT_IN_FORMATS |= {32: "h:mm", 33: "h:mm:ss"}
_HEAD = 8192  # bytes of a part

ERROR = Unreadable("a formula error such as #N/A. Mend the formula")
UNCALCULATED = Unreadable(
    "a formula that was never calculated. Open the workbook in a spreadsheet program and save it"
)


class Archive:
    """A workbook whose unpacked size is within the limit."""

    def __init__(self, content: bytes, path: Path) -> None:
        self.content, self.path = content, path
        self._archive = zipfile.ZipFile(io.BytesIO(content))
        members = self._archive.infolist()
        if sum(member.file_size for member in members) > MAX_UNPACKED_BYTES:
            raise InstanceError(
                f"{path}: unpacks to more than the limit of {MAX_UNPACKED_BYTES >> 20} MB. "
                "Copy the shop's sheets to a workbook of their own."
            )
        self._members = {m.filename.replace("\\", "/").lower(): m for m in members}
        if len(self._members) < len(members):
            raise ValueError("a part is there twice")
        self._short_parts: dict[str, bytes] = {}
        for name, member in self._members.items():
            with self._archive.open(member) as part:  # one longer than it says fails its checksum
                head = part.read(_HEAD)
                while len(head) == _HEAD and part.read(2**20):
                    pass
            if len(head) < _HEAD:
                self._short_parts[name] = head
            declared = re.search(rb"uniqueCount\s*=\s*.(\d{1,30})", head)
            if declared and int(declared[1]) > MAX_CELLS:
                raise InstanceError(f"{path}: has more than the limit of {MAX_CELLS:,} texts.")

    def size(self, part: str) -> int:
        """0 if there is no such part."""
        member = self._members.get(part.lower())
        return member.file_size if member else 0

    def parse(
        self,
        part: str,
        start: Callable[[str, Attributes], None],
        end: Callable[[str, str], None],
        every_text: Callable[[str], None] | None = None,
    ) -> None:
        """Calls `start` with each tag's attributes, and `end` with its last piece of text unless
        `every_text` takes the pieces."""
        depth, text = 0, ""

        def on_start(tag: str, attributes: Attributes) -> None:
            nonlocal depth, text
            depth, text = depth + 1, ""
            if depth > MAX_NESTING:
                raise InstanceError(
                    f"{self.path}: is nested deeper than the limit of {MAX_NESTING} levels."
                )
            start(tag.rpartition(":")[2] if ":" in tag else tag, attributes)

        def on_text(piece: str) -> None:
            nonlocal text
            text = piece

        def on_end(tag: str) -> None:
            nonlocal depth
            depth -= 1
            end(tag.rpartition(":")[2] if ":" in tag else tag, text)

        def on_doctype(*_: object) -> None:
            raise ValueError("its XML declares entities")

        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = on_start, on_end
        parser.CharacterDataHandler = every_text or on_text
        parser.StartDoctypeDeclHandler = on_doctype
        name = part.lower()
        parser.Parse(self._short_parts.get(name) or self._archive.read(self._members[name]), True)


class Findings:
    """What a sheet's XML says beyond its values. Rows and columns count from 0."""

    def __init__(self, place: str, epoch: datetime.datetime = EPOCH) -> None:
        self.place, self.epoch = place, epoch
        self.cells: dict[Cell, object] = {}  # in place of what the library read
        self.formats: dict[Cell, str] = {}
        self.hidden: set[int] = set()
        self.struck: set[Cell] = set()
        self._height = self._width = 0

    def extend(self, height: int, width: int) -> None:
        """Refuses a sheet that a filled cell makes too large."""
        if height <= self._height and width <= self._width:
            return
        self._height, self._width = max(self._height, height), max(self._width, width)
        if self._height > MAX_ROWS or self._height * self._width > MAX_CELLS:
            raise InstanceError(
                f"{self.place}, row {height}: with the cell in column {width:,} the "
                f"sheet spans more than the limit of {MAX_CELLS:,} cells. "
                "Delete what lies outside the table."
            )

    def grid(self, title: str, rows: list[list[object]], merges: list[tuple[Cell, Cell]]) -> Grid:
        """Each of `merges` is a first and a last cell."""
        grid = Grid(self.place, title, rows, formats=self.formats, hidden=self.hidden)
        grid.struck, grid.epoch = self.struck, self.epoch
        for (r, c), cell in self.cells.items():
            grid.put(r, c, cell)
        for (r, c), code in self.formats.items():
            if (cell := grid.cell(r, c)) != "":
                grid.put(r, c, _as_shown(cell, code, self.epoch))
        _spread(merges, grid)
        return grid


def _as_shown(cell: object, code: str, epoch: datetime.datetime) -> object:
    """The date or length of time that a number format shows, where a library has missed it."""
    if type(cell) is float and 0 <= cell < 2_900_000:
        signs = re.sub(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]', "", code.lower())
        if re.search("[yd]", signs) or re.search(r"\[[hms]+\]|h:m|m:s", signs):
            length = datetime.timedelta(milliseconds=round(cell * 86_400_000))
            return epoch + length if re.search("[yd]", signs) else length
    if isinstance(cell, datetime.date) and epoch != EPOCH and cell.year == epoch.year:
        return datetime.datetime.fromisoformat(cell.isoformat()) - epoch  # such as 24:00
    return cell


def _spread(merges: list[tuple[Cell, Cell]], grid: Grid) -> None:
    height, width = len(grid.rows), max(map(len, grid.rows), default=0)
    room = MAX_CELLS
    for (top, left), (bottom, right) in merges:
        rows, columns = range(top, min(bottom + 1, height)), range(left, min(right + 1, width))
        room -= len(rows) * max(len(columns), 1)
        if room < 0:
            raise ValueError("merged cells overlap")
        for r in rows:
            for c in columns:
                if (r, c) != (top, left):
                    grid.put(r, c, grid.cell(top, left))
                    grid.merged.add((r, c))
                    if (top, left) in grid.formats:
                        grid.formats[r, c] = grid.formats[top, left]


def telling_format(code: str) -> str:
    """The number format if it shows a unit, an hour or elapsed time, and else nothing."""
    is_telling = re.search(r'(?i)[h"\\]|\[[ms]+\]', code)
    return code.replace("H", "h").replace("S", "s") if is_telling else ""


@contextmanager
def refusing_damage(path: Path) -> Iterator[None]:
    try:
        yield
    except (InstanceError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in calamine is no Exception
        raise InstanceError(
            f"{path}: cannot be read as a workbook ({printable(str(error)[:200])}). "
            "Save it again as .xlsx, without a password."
        ) from None
