"""Output files: refused early if they cannot be written, and written whole or not at all."""

import os
import secrets
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from fmsenv.errors import InstanceError


class FileInUseError(InstanceError):
    """An existing file may not be replaced, as on Windows while Excel has it open."""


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
        # Not with `tempfile`, which on Windows takes a refusal for a name in use and tries on.
        probe = _draft_for(_real(path))
        probe.open("xb").close()
        probe.unlink()
    except OSError as error:
        raise _unwritable(path, error) from None


@contextmanager
def whole_file(path: Path) -> Iterator[Path]:
    """Yields a path to write to, which takes the place of `path` only if the block completes."""
    target = _real(path)
    draft = _draft_for(target)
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


def _draft_for(target: Path) -> Path:
    return target.with_name(f".{secrets.token_hex(8)}{target.suffix[:16]}")


def _real(path: Path) -> Path:
    """The file behind any links, so that a link stays a link."""
    real = Path(os.path.realpath(path))
    if real.is_symlink():
        raise InstanceError(f"{path}: cannot be written: its links form a loop.")
    return real


def _unwritable(path: Path, error: OSError) -> InstanceError:
    message = f"{path}: cannot be written: {error.strerror or error}."
    if isinstance(error, PermissionError) and os.path.isfile(path):
        return FileInUseError(f"{message} If it is open in another program, close it there.")
    return InstanceError(message)
