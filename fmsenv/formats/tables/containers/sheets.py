"""The sheets of a workbook of any kind, each opened only when it is needed."""

import dataclasses
from collections.abc import Callable
from functools import cached_property, partial
from pathlib import Path
from typing import Protocol

from fmsenv.errors import InstanceError, quote
from fmsenv.formats.tables.cells.grid import Grid
from fmsenv.formats.tables.containers.archive import Archive, refusing_damage
from fmsenv.formats.text import read_bytes
from fmsenv.shop.notices import Notice, collecting, tell

LARGE = 2**21  # bytes
OLD_EXCEL = b"\xd0\xcf\x11\xe0"


class _Workbook(Protocol):
    names: list[str]

    def size(self, name: str) -> int: ...

    def grid(self, name: str, place: str) -> Grid: ...


@dataclasses.dataclass(eq=False)
class Sheet:
    """A sheet or a file that is opened only when it is needed."""

    kind: str  # "sheet" or "file"
    name: str
    title: str
    open: Callable[[], Grid]
    is_large: bool = False  # too large to open on the chance that it matters
    is_foreign: bool = False  # a file that is no table
    is_harmless: bool = False  # such as a picture
    fault: str = ""  # why it could not be read as the table that it seemed to be

    @cached_property
    def _opened(self) -> tuple[Grid, list[Notice]]:
        with collecting() as notices:
            return self.open(), notices

    def peek(self) -> Grid | None:
        try:
            return None if self.is_large else self._opened[0]
        except InstanceError:
            self.is_large = True
            return None

    def take(self) -> Grid:
        grid, notices = self._opened
        tell(notices)
        return grid

    def __str__(self) -> str:
        return f"the {self.kind} {quote(self.name)}"


def workbook_sheets(path: Path) -> list[Sheet]:
    with refusing_damage(path):
        book = _open(path)

    def grid(name: str) -> Grid:
        with refusing_damage(path):
            return book.grid(name, f"{path}, sheet {quote(name)}")

    return [Sheet("sheet", n, n, partial(grid, n), book.size(n) > LARGE) for n in book.names]


def _open(path: Path) -> _Workbook:
    """Goes by the content, since exports often have the wrong suffix."""
    content = read_bytes(path)
    if content.startswith(OLD_EXCEL):
        from fmsenv.formats.tables.containers.xls import Xls

        return Xls(content)
    if path.suffix.lower() == ".xls" and not content.startswith(b"PK"):
        raise InstanceError(
            f"{path}: is text or a web page under a workbook's name, as some ERP systems write. "
            "Open it in a spreadsheet program and save it as .xlsx."
        )
    archive = Archive(content, path)
    if archive.size("content.xml"):
        from fmsenv.formats.tables.containers.ods import Ods

        return Ods(archive)
    from fmsenv.formats.tables.containers.xlsx import Xlsx

    return Xlsx(archive)
