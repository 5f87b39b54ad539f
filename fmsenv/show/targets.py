"""The files that a schedule can be written to. The suffix chooses the format."""

import os
from collections.abc import Iterable
from pathlib import Path

from fmsenv.errors import InstanceError
from fmsenv.files import check_writable

Target = str | os.PathLike[str]

SUFFIXES = {
    "gantt": (".png", ".svg", ".pdf"),
    "report": (".html", ".htm"),
    "export": (".csv", ".xlsx", ".json"),
}


def checked_target(target: Target, output: str, inputs: Iterable[Path] = ()) -> Path:
    """The path, if that output can be written there. Otherwise raises InstanceError."""
    path = Path(target)
    check_writable(path, inputs)
    *others, last = SUFFIXES[output]
    if path.suffix.lower() not in SUFFIXES[output]:
        raise InstanceError(
            f"{path}: not a format for the {output} file. "
            f"End the name with {', '.join(others)} or {last}."
        )
    return path
