"""Results go to standard output; progress, warnings and errors go to standard error."""

import contextlib
import functools
import json
import math
import os
import sys
import warnings
from collections.abc import Callable, Mapping
from typing import Any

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
_output_failures: list[OSError] = []


def say(text: str) -> None:
    """One line on standard output, never wrapped."""
    _print(printable(text))


def note(text: str) -> None:
    """One line on standard error, never wrapped."""
    print(printable(text), file=sys.stderr)


def print_json(data: Mapping[str, Any]) -> None:
    """One object on standard output. JSON has no infinity, so that is written as null."""
    _print(json.dumps({"version": JSON_VERSION} | _finite(data), allow_nan=False))


def _print(line: str) -> None:
    """If standard output fails, the command goes on to write its files, and fails at its end."""
    try:
        print(line, flush=True)
    except OSError as error:
        _output_failures.append(error)
        discard_output()


def discard_output() -> None:
    """Sends standard output nowhere, or Python would try again to write the rest as it exits."""
    with contextlib.suppress(OSError), open(os.devnull, "w") as nowhere:
        os.dup2(nowhere.fileno(), sys.stdout.fileno())


def _report_output_failure() -> None:
    """A reader that has had enough, such as `head`, is no failure."""
    failures = [error for error in _output_failures if not isinstance(error, BrokenPipeError)]
    _output_failures.clear()
    if failures:
        note(f"error: standard output: cannot be written: {failures[0].strerror}.")
        raise typer.Exit(BAD_INPUT)


def _finite(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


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
            finally:
                _report_output_failure()

    return run
