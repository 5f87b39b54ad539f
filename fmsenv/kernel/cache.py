"""Where compiled code is kept.

numba checks only a function's own file, so it would go on using a callee's old code. Here the
folder is named after a hash of a module's source and of every source that it imports.
"""

import hashlib
import os
import re
import sys
import tempfile
from functools import cache
from pathlib import Path

import numba
import numpy
from platformdirs import user_cache_path

_ROOT = Path(__file__).parents[2]
# Compiled code sees only a module's globals, so only unindented imports can reach it.
_IMPORT = re.compile(rb"^(?:from ([\w.]+) import (\([^)]*\)|.*)|import ([\w.]+))", re.MULTILINE)


@cache
def folder_for(source: Path) -> Path | None:
    """The cache folder for one source file's code, or None where nothing can be written."""
    digest = hashlib.sha256(f"{sys.version} {numba.__version__} {numpy.__version__}".encode())
    try:
        for path in sorted(_with_imports(source)):
            digest.update(hashlib.sha256(_read(path)).digest())
        base = Path(os.environ.get("FMSENV_CACHE_DIR") or user_cache_path("fmsenv"))
        folder = base / f"{source.stem}-{digest.hexdigest()[:20]}"
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryFile(dir=folder):
            return folder
    except OSError:
        return None


@cache
def _read(path: Path) -> bytes:
    return path.read_bytes()


def _with_imports(source: Path) -> set[Path]:
    found, waiting = {source}, [source]
    while waiting:
        new = _imports(waiting.pop()) - found
        found |= new
        waiting += new
    return found


@cache
def _imports(source: Path) -> set[Path]:
    """The files of this distribution that the source imports from."""
    modules = []
    for package, names, plain in _IMPORT.findall(_read(source)):
        modules.append(package or plain)
        modules += [package + b"." + name for name in re.findall(rb"\w+", names)]
    ours = [m.decode() for m in modules if m.split(b".")[0] in (b"fmsenv", b"bounds", b"agents")]
    paths = (_ROOT / f"{module.replace('.', '/')}.py" for module in ours)
    return {path for path in paths if path.is_file()}
