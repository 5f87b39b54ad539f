import subprocess
import sys
from pathlib import Path

import pytest

PRESS_CTRL_C_AT_AN_IMPORT = """
import runpy, signal, sys
module = sys.argv[1]
sys.addaudithook(
    lambda event, given: event == "import" and given[0] == module
    and signal.raise_signal(signal.SIGINT)
)
sys.argv = ["fms", "solve"]
runpy.run_module("fmscli", run_name="__main__")
"""


@pytest.mark.parametrize("module", ["typer", "numpy", "numba"])
def test_ctrl_c_while_the_command_starts_ends_it_quietly(module):
    command = [sys.executable, "-c", PRESS_CTRL_C_AT_AN_IMPORT, module]
    done = subprocess.run(command, cwd=Path(__file__).parents[2], capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (130, "") and "Traceback" not in done.stderr
