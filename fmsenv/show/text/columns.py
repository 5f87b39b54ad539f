"""Tables for a terminal: cells padded into columns. Nothing is cut or wrapped."""

from collections.abc import Container, Sequence

from rich.cells import cell_len


def table_lines(rows: Sequence[Sequence[str]], left: Container[int] = (0,)) -> list[str]:
    """Returns a line for each row, the header included, with two spaces between the columns.

    The columns whose indices are in `left` are aligned to the left, and all others to the right.
    """
    widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]

    def padded(index: int, cell: str) -> str:
        space = " " * (widths[index] - cell_len(cell))
        return cell + space if index in left else space + cell

    return ["  ".join(map(padded, range(len(row)), row)).rstrip() for row in rows]
