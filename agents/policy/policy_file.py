"""Policy files: named float32 arrays in safetensors, under a versioned JSON header.

Reading one never runs code from it.
"""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from safetensors import SafetensorError, safe_open
from safetensors.numpy import save

from fmsenv.errors import InstanceError, printable, quote
from fmsenv.files import whole_file

VERSION = 1
_KEY = "fmsenv"  # of the header, among the file's metadata

Header = dict[str, Any]
Arrays = dict[str, NDArray[np.float32]]


def write(path: Path, kind: str, header: Mapping[str, Any], arrays: Mapping[str, Any]) -> None:
    """Writes the file whole or not at all. `kind` says which agent plays it."""
    text = json.dumps({**header, "version": VERSION, "kind": kind}, sort_keys=True)
    tensors = {name: np.ascontiguousarray(array, np.float32) for name, array in arrays.items()}
    with whole_file(path) as draft:
        draft.write_bytes(save(tensors, {_KEY: text}))


def read(path: Path) -> tuple[Header, Arrays]:
    """The header, which has `version` and `kind`, and the arrays, which are finite."""
    try:
        with safe_open(path, framework="numpy") as file:
            header = _header(path, file.metadata() or {})
            names = file.keys()
            if any(file.get_slice(name).get_dtype() != "F32" for name in names):
                raise damaged(path, "its arrays are not all float32")
            arrays = {name: file.get_tensor(name) for name in names}
    except SafetensorError as error:
        raise damaged(path, f"it is not whole safetensors ({printable(str(error))})") from None
    except OSError as error:
        cause = (error.strerror or error) if path.exists() else "there is no such file"
        raise InstanceError(f"{path}: cannot be read: {cause}.") from None
    for name, array in arrays.items():
        if not np.isfinite(array).all():
            raise damaged(path, f"the array {quote(name)} has values that are not finite")
    return header, arrays


def damaged(path: Path, cause: str) -> InstanceError:
    return InstanceError(f"{path}: is not a usable policy: {cause}. Copy or train it again.")


def _header(path: Path, metadata: Mapping[str, str]) -> Header:
    try:
        header = json.loads(metadata[_KEY])
        version, kind = header["version"], header["kind"]
    except (KeyError, TypeError, ValueError, RecursionError):
        version = kind = None
    if type(version) is not int or version < 1 or not isinstance(kind, str):
        raise damaged(path, "it has no fmsenv header with a version and a kind")
    if version > VERSION:
        raise InstanceError(
            f"{path}: this release reads policy files of version {VERSION}, not {quote(version)}. "
            "Upgrade fmsenv."
        )
    return header
