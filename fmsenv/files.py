"""Output files: refused early if they cannot be written, and written whole or not at all."""

import os
import secrets
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from fmsenv.errors import InstanceError


def check_writable(path: Path, inputs: Iterable[Path] = ()) -> None:
    """Raises InstanceError unless a file can be made at the path without replacing an input."""
    try:
        if path.is_dir():
            raise InstanceError(f"{path}: is a folder. Name a file.")
        if path.exists():
            if any(source.exists() and path.samefile(source) for source in inputs):
                raise InstanceError(f"{path}: is an input of this command. Choose another name.")
            if not path.is_file() or not os.access(path, os.W_OK):
                raise InstanceError(f"{path}: cannot be written: it is read-only or not a file.")
        if not path.parent.is_dir():
            raise InstanceError(f"{path}: the folder {path.parent} does not exist. Create it.")
        with tempfile.TemporaryFile(dir=_real(path).parent):
            pass
    except OSError as error:
        raise _unwritable(path, error) from None


@contextmanager
def whole_file(path: Path) -> Iterator[Path]:
    """Yields a path to write to, which takes the place of `path` only if the block completes."""
    target = _real(path)
    draft = target.with_name(f".{secrets.token_hex(8)}{target.suffix}")
    try:
        yield draft
        with draft.open("rb+") as written:
            os.fsync(written.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        raise _unwritable(path, error) from None
    finally:
        if os.path.lexists(draft):
            draft.unlink()


def _real(path: Path) -> Path:
    """The file behind any links, so that a link stays a link."""
    real = Path(os.path.realpath(path))
    if real.is_symlink():
        raise InstanceError(f"{path}: cannot be written: its links form a loop.")
    return real


def _unwritable(path: Path, error: OSError) -> InstanceError:
    return InstanceError(f"{path}: cannot be written: {error.strerror or error}.")
