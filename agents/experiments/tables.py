"""Figures in columns, for a terminal."""

from collections.abc import Sequence

from rich.cells import cell_len


def table_lines(rows: Sequence[Sequence[str]]) -> list[str]:
    """The first column to the left and the others to the right. Nothing is cut or wrapped."""
    widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]
    lines = []
    for row in rows:
        pads = [" " * (width - cell_len(cell)) for cell, width in zip(row, widths, strict=True)]
        rest = (pad + cell for pad, cell in zip(pads[1:], row[1:], strict=True))
        lines.append("  ".join([row[0] + pads[0], *rest]))
    return lines
