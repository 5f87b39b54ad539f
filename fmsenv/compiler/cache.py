"""The cache of compiled code on disk.

numba checks only a function's own file, so it would go on using a callee's old code. Here the
folder is named after a hash of a module's source and of every source that it imports.
"""

import contextlib
import hashlib
import inspect
import os
import pickle
import re
import sys
import uuid
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numba
import numpy
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.runtime import rtsys
from numba.core.serialize import dumps
from platformdirs import user_cache_path

from fmsenv.compiler.numba_version import say

_ROOT = Path(__file__).parents[2]
# Compiled code sees only a module's globals, so only unindented imports can reach it.
_IMPORT = re.compile(rb"^(?:from ([\w.]+) import (\([^)]*\)|.*)|import ([\w.]+))", re.MULTILINE)
_SETTINGS = "BOUNDSCHECK", "OPT", "DEBUGINFO_DEFAULT"  # of numba, which change the code


class CodeCache(NullCache):
    """One function's machine code: a file for each signature, which starts with its checksum.

    numba's own cache runs whatever a damaged file holds, and fails the call if it cannot write.
    Here either one costs a compilation and nothing more.
    """

    warned = False

    def __init__(self, function: Callable[..., Any]) -> None:
        self.function = function
        # The sources are read now, at import, because they may be edited before the first call.
        with contextlib.suppress(OSError):
            _folder_for(Path(inspect.getfile(function)))

    def load_overload(self, signature: Any, context: Any) -> Any:
        # Cached code needs only the runtime's symbols. numba's own cache also loads all that the
        # compiler knows, which takes a sixth of a short run.
        rtsys.initialize(context)
        try:
            path = self._path(signature, context.codegen())
            content = path.read_bytes()
        except OSError:
            return None
        checksum, code = content[:32], content[32:]
        if checksum != _checksum(path, code):
            return None
        return CompileResult._rebuild(context, *pickle.loads(code))

    def save_overload(self, signature: Any, compiled: Any) -> None:
        if compiled.library.has_dynamic_globals:  # addresses that hold only in this process
            return
        code = dumps(compiled._reduce())
        try:
            path = self._path(signature, compiled.codegen)
            _write_whole(path, _checksum(path, code) + code)
        except OSError as error:
            if not CodeCache.warned:
                CodeCache.warned = True
                say(
                    f"the compiled code cannot be kept ({error}), so the next run compiles again. "
                    "FMSENV_CACHE_DIR names another folder for it."
                )

    def _path(self, signature: Any, codegen: Any) -> Path:
        code, cells = self.function.__code__, self.function.__closure__ or ()
        settings = [getattr(numba.config, name) for name in _SETTINGS]
        variant = repr((code.co_firstlineno, signature, codegen.magic_tuple(), settings))
        digest = hashlib.sha256(variant.encode() + dumps([cell.cell_contents for cell in cells]))
        folder = _folder_for(Path(inspect.getfile(self.function)))
        return folder / f"{code.co_name}-{digest.hexdigest()[:20]}.code"


def _checksum(path: Path, code: bytes) -> bytes:
    """A hash of the code and of the file's name, so that no file can stand in for another."""
    return hashlib.sha256(f"{path.parent.name}/{path.name}".encode() + code).digest()


def _write_whole(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_suffix(f".{uuid.uuid4().hex[:12]}")
    try:
        draft.write_bytes(content)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


@cache
def _folder_for(source: Path) -> Path:
    """The folder for a module's compiled code. Its name changes whenever the code could."""
    digest = hashlib.sha256(f"{sys.version} {numba.__version__} {numpy.__version__}".encode())
    for checksum in sorted(hashlib.sha256(_read(path)).digest() for path in _with_imports(source)):
        digest.update(checksum)
    try:
        base = Path(os.environ.get("FMSENV_CACHE_DIR") or user_cache_path("fmsenv"))
    except RuntimeError as error:
        raise OSError("this user has no home folder") from error
    return base / f"{source.stem}-{digest.hexdigest()[:20]}"


@cache
def _read(path: Path) -> bytes:
    return path.read_bytes()


def _with_imports(source: Path) -> set[Path]:
    """The source, and every file of this distribution that it imports, directly or not."""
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
