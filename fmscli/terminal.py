"""Results go to standard output; progress, warnings and errors go to standard error."""

import contextlib
import functools
import json
import math
import os
import sys
import warnings
from collections.abc import Callable, Iterator, Mapping
from typing import Any, TextIO

import typer
from rich.console import Console

from fmsenv import InstanceError, InstanceWarning
from fmsenv.errors import printable

NO_SEQUENCE = 1
BAD_INPUT = 2
JSON_VERSION = 1

# Users' names are printed, so nothing in a string is read as markup.
out = Console(markup=False, highlight=False, emoji=False)
err = Console(markup=False, highlight=False, emoji=False, stderr=True)


def say(text: str) -> None:
    """One line on standard output, never wrapped."""
    print(printable(text))


def note(text: str) -> None:
    """One line on standard error, never wrapped."""
    print(printable(text), file=sys.stderr)


def print_json(data: Mapping[str, Any]) -> None:
    """One object on standard output. JSON has no infinity, so that is written as null."""
    print(json.dumps({"version": JSON_VERSION} | _finite(data), allow_nan=False))


def _finite(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


class _GuardedStream:
    """Standard output that notes its first failure, and from then on discards what it is given."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self.failure: OSError | None = None

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        try:
            self._stream.write(text)
            self._stream.flush()  # so that an answer is out before its files are written
        except OSError as error:
            self.failure = error
            with open(os.devnull, "w") as nowhere:
                os.dup2(nowhere.fileno(), self._stream.fileno())
        return len(text)


@contextlib.contextmanager
def guarded_output() -> Iterator[None]:
    """If standard output fails, the command still writes its files, and then ends with an error.

    A reader that has had enough, such as `head`, is no failure.
    """
    stream: Any = sys.stdout and _GuardedStream(sys.stdout)  # None where it is closed
    try:
        with contextlib.redirect_stdout(stream):
            yield
    finally:
        if stream and stream.failure and not isinstance(stream.failure, BrokenPipeError):
            note(f"error: standard output: cannot be written: {stream.failure.strerror}.")
            raise SystemExit(BAD_INPUT)


def reports_errors(command: Callable[..., None]) -> Callable[..., None]:
    """Prints the command's warnings plainly, and ends on bad input with a message and status 2."""

    @functools.wraps(command)
    def run(*args: Any, **kwargs: Any) -> None:
        if hasattr(sys.stdout, "reconfigure"):  # a name that the terminal cannot encode
            sys.stdout.reconfigure(errors="backslashreplace")
        with warnings.catch_warnings():
            warnings.simplefilter("default", InstanceWarning)
            warnings.showwarning = lambda message, *_, **__: note(f"warning: {message}")
            try:
                command(*args, **kwargs)
            except InstanceError as error:
                note(f"error: {error}")
                raise typer.Exit(BAD_INPUT) from None

    return run
