"""The compile cache, tried on a toy kernel in a scratch copy of the compiler's folder."""

import os
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

from fmsenv.compiler import cache, jit, numba_version
from fmsenv.kernel import play

SOURCES = {
    "caller": "from fmsenv.compiler.jit import kernel\nfrom fmsenv.middle import middle\n"
    "@kernel\ndef answer():\n    return middle()\n",
    "middle": "from fmsenv import (\n    callee,\n)\nfrom fmsenv.compiler.jit import routine\n"
    "@routine\ndef middle():\n    return callee.value()\n",
    "callee": "from fmsenv.compiler.jit import inline\n@inline\ndef value():\n    return 1\n",
}


@pytest.fixture
def toy(tmp_path):
    package = tmp_path / "fmsenv"
    shutil.copytree(Path(jit.__file__).parent, package / "compiler")
    for name, source in (SOURCES | {"__init__": ""}).items():
        (package / f"{name}.py").write_text(source)
    return package


def run(toy, cache_folder, first=""):
    """The toy kernel's answer in a new process, and whether it said that it was compiling."""
    done = subprocess.run(
        [sys.executable, "-B", "-c", f"{first}\nfrom fmsenv.caller import answer; print(answer())"],
        cwd=toy.parent,
        env=os.environ | {"FMSENV_CACHE_DIR": str(cache_folder)},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    return int(done.stdout), "compiling" in done.stderr


def test_code_is_compiled_once_and_again_when_a_callee_changes(toy, tmp_path):
    assert run(toy, tmp_path / "cache") == (1, True)
    assert run(toy, tmp_path / "cache") == (1, False)
    callee, before = toy / "callee.py", (toy / "callee.py").stat()
    callee.write_text(SOURCES["callee"].replace("return 1", "return 2"))
    os.utime(callee, ns=(before.st_atime_ns, before.st_mtime_ns))  # same size, same date
    assert run(toy, tmp_path / "cache") == (2, True)
    assert not list(toy.rglob("*.code")), "files beside the source would outlive an uninstall"


def test_cached_code_runs_without_the_compiler_which_still_works_afterwards(toy, tmp_path):
    run(toy, tmp_path / "cache")
    first = (
        "import sys, numba; from fmsenv.caller import answer; answer()\n"
        "assert 'numba.np.arraymath' not in sys.modules\n"
        "assert numba.njit(lambda: answer() + 1)() == 2 and 'numba.np.arraymath' in sys.modules"
    )
    assert run(toy, tmp_path / "cache", first) == (1, False)


def test_code_runs_where_no_cache_can_be_written(toy):
    # No folder can be made below a file, even by root.
    assert run(toy, toy / "callee.py" / "cache") == (1, True)
    assert not list(toy.parent.rglob("*.code"))


def test_a_full_disk_costs_only_the_cache(toy, tmp_path):
    pytest.importorskip("resource")
    limit = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))"
    assert run(toy, tmp_path / "cache", first=limit) == (1, True)
    assert not [path for path in (tmp_path / "cache").rglob("*") if path.is_file()]


def test_an_unsupported_numba_runs_without_its_private_parts_and_says_so(toy, tmp_path):
    (toy / "compiler" / "cache.py").write_text("raise ImportError('numba has changed')")
    first = (
        "import contextlib, io, numba; numba.__version__ = '1.2.0rc1'\n"
        "with contextlib.redirect_stderr(io.StringIO()) as said: import fmsenv.caller\n"
        "assert 'numba 1.2.0rc1 is not supported' in said.getvalue()\n"
        "assert 'pip install' in said.getvalue()"
    )
    assert run(toy, tmp_path / "cache", first) == (1, True)


def test_the_supported_versions_are_those_that_pip_installs():
    text = (Path(__file__).parents[3] / "pyproject.toml").read_text()
    assert numba_version.REQUIREMENT in tomllib.loads(text)["project"]["dependencies"]


def seven():
    return 7


def eight():
    return 8


def flip_a_bit(content):
    at = content.index(b"ELF") + 100 if b"ELF" in content else len(content) // 2
    return content[:at] + bytes([content[at] ^ 1]) + content[at + 1 :]


@pytest.mark.parametrize(
    "damage",
    [
        lambda own, other: b"",
        lambda own, other: own[: len(own) // 2],
        lambda own, other: bytes(len(own)),
        lambda own, other: flip_a_bit(own),
        lambda own, other: other,
    ],
    ids=["empty", "truncated", "zeroed", "one bit", "another function's"],
)
def test_a_damaged_file_is_compiled_again_and_mended(damage, tmp_path, monkeypatch):
    def play_anew(function):
        compiled = jit.kernel(function)
        return compiled(), bool(compiled.stats.cache_hits)

    monkeypatch.setattr(cache, "_folder_for", lambda source: tmp_path)
    assert [play_anew(seven), play_anew(eight)] == [(7, False), (8, False)]
    [own], [other] = tmp_path.glob("seven-*"), tmp_path.glob("eight-*")
    own.write_bytes(damage(own.read_bytes(), other.read_bytes()))
    assert [play_anew(seven), play_anew(seven)] == [(7, False), (7, True)]


def test_the_simulators_key_covers_every_file_that_is_compiled_into_it():
    covered = {path.stem for path in cache._with_imports(Path(play.__file__))}
    assert covered >= {"play", "step", "sending", "queues", "layout", "records", "rules"}
