"""From a built-in name or a path to an instance."""

import json
import os
from pathlib import Path
from typing import Any

from fmsenv.builtin import DEFAULT, NAMES, builtin
from fmsenv.instance import Instance

Source = Instance | str | os.PathLike[str]


def load(source: Source = DEFAULT, **changes: Any) -> Instance:
    """A built-in instance or a file, with `changes` applied as by `Instance.replace`."""
    if isinstance(source, Instance):
        instance = source
    elif source in NAMES:
        instance = builtin(source)
    else:
        instance = Instance.from_dict(json.loads(Path(source).read_bytes()))
    return instance.replace(**changes) if changes else instance


def input_paths(source: Source, travel: str | os.PathLike[str] | None = None) -> list[Path]:
    """The files that loading the source reads, which no output may replace."""
    paths = [] if travel is None else [Path(travel)]
    if isinstance(source, Instance) or source in NAMES:
        return paths
    path = Path(source)
    return [*(sorted(path.glob("*.csv")) if path.is_dir() else [path]), *paths]
