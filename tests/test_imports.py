"""Starting up stays quick: the heavy libraries are imported only when they are used."""

import subprocess
import sys
from pathlib import Path

import pytest


@pytest.mark.parametrize(
    "arguments",
    [
        ["-c", "import fmsenv; fmsenv.load('EX11')"],
        ["-m", "fmscli", "--help"],
    ],
    ids=["import fmsenv", "fms --help"],
)
def test_heavy_libraries_are_not_imported(arguments):
    done = subprocess.run(
        [sys.executable, "-X", "importtime", *arguments],
        cwd=Path(__file__).parents[1],
        capture_output=True,
        check=True,
    )
    lines = done.stderr.decode().splitlines()
    packages = {line.rpartition("|")[2].strip().partition(".")[0] for line in lines}
    assert "fmsenv" in packages
    assert not packages & {"numba", "matplotlib", "torch"}
