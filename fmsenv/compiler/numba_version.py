"""The versions of numba that this package supports.

The cache and the table of addresses use parts of numba that are not public, and any release may
change them. pyproject.toml states the same range, but a user can install past it.
"""

import contextlib
import re
import sys

import numba

LOWEST, FIRST_UNTESTED = (0, 61), (0, 69)
REQUIREMENT = "numba>={}.{},<{}.{}".format(*LOWEST, *FIRST_UNTESTED)
ADVICE = f'Install a supported version: pip install "{REQUIREMENT}"'


def is_supported() -> bool:
    """Whether the installed numba lies within the range."""
    version = tuple(map(int, re.findall(r"\d+", numba.__version__)[:2]))
    return LOWEST <= version < FIRST_UNTESTED


def say(message: str) -> None:
    """Prints a notice about compilation on standard error."""
    with contextlib.suppress(OSError):  # stderr may be a file on the full disk
        print(f"fmsenv: {message}", file=sys.stderr)
