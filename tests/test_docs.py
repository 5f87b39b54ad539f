"""The manual's examples run, and its links lead somewhere.

A page runs from top to bottom in an empty folder with a copy of examples/. `pycon` blocks are
doctests that share their globals. In `console` blocks, each `$` line must exit with 0, and the
lines under it must appear in its output, in order, where `...` stands for any text.
"""

import doctest
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path
from urllib.parse import unquote

import pytest
from typer.testing import CliRunner

from fmscli.app import app

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
WHOLE = r"(?!(?<=\d)\d)"
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def run_python(block, names, page, line):
    test = doctest.DocTestParser().get_doctest(block, names, page.name, str(page), line)
    assert test.examples, f"{page.name}, line {line}: a pycon block without >>>"
    report = []
    runner = doctest.DocTestRunner(verbose=False, optionflags=doctest.ELLIPSIS)
    failed, _ = runner.run(test, out=report.append, clear_globs=False)
    assert not failed, "".join(report)
    names.update(test.globs)


def run_command(command):
    match shlex.split(command, comments=True):
        case ["fms", *arguments]:
            result = CliRunner().invoke(app, arguments, prog_name="fms", catch_exceptions=False)
            return result.exit_code, result.output
        case ["python", "train.py", *arguments]:
            done = subprocess.run(
                [sys.executable, ROOT / "train.py", *arguments],
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                text=True,
            )
            return done.returncode, done.stdout
    pytest.fail(f"Only fms and train.py are run. Put this in an sh block: {command}")


def shows(output, lines):
    """Spacing is ignored, since tables are padded to their widest cell and sentences wrap."""
    rest = " ".join(output.split())
    for line in filter(str.strip, lines):
        pieces = (re.escape(" ".join(piece.split())) for piece in line.split("..."))
        # No match starts or ends inside a number: 496 shows neither 49 nor 96.
        found = re.search(WHOLE + ".*?".join(pieces) + WHOLE, rest)
        if not found:
            return False
        rest = rest[found.end() :]
    return True


def run_console(block):
    before, *examples = re.split(r"^\$ ", block.replace("\\\n", ""), flags=re.MULTILINE)
    assert not before.strip(), f"A console block must start with $:\n{block}"
    for example in examples:
        command, *lines = example.splitlines()
        status, output = run_command(command)
        assert status == 0, f"$ {command}\nexited with {status}:\n{output}"
        assert shows(output, lines), f"The page has:\n$ {example}\nThe output is:\n{output}"


@each_page
def test_examples_run(page, tmp_path, monkeypatch):
    if (ROOT / "examples").exists():
        shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "100")
    text, names = page.read_text(encoding="utf-8"), {"__name__": "__main__"}
    for block in BLOCK.finditer(text):
        if block[1] == "pycon":
            run_python(block[2], names, page, text.count("\n", 0, block.start(2)))
        elif block[1] == "console":
            run_console(block[2])


def prose(page):
    return BLOCK.sub("", page.read_text(encoding="utf-8"))


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), flags=re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@each_page
def test_relative_links_resolve(page):
    for link in re.findall(r"\]\(([^)\s]+)[^)]*\)", re.sub(r"`[^`\n]*`", "", prose(page))):
        if re.match(r"\w+:", link):
            continue
        path, _, anchor = unquote(link).partition("#")
        target = page.parent / path if path else page
        assert target.exists(), f"{page.name} links to {link}"
        if anchor and target.suffix == ".md":
            assert anchor in anchors(target), f"{page.name} links to {link}"


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        (["makespan 496", "bound ...", "..."], True),
        (["makespan 4..."], True),
        (["makespan 49"], False),
        (["96"], False),
        (["bound 308", "makespan 496"], False),
    ],
)
def test_shown_output_is_compared(lines, expected):
    assert shows("makespan    496\nstatus optimal\nbound 308\n", lines) is expected
