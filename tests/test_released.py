"""The two promises: programs written for a release, and the files that it wrote, still work."""

import json
import shutil

import pytest

from tests.released import program as first
from tests.released.second import program as second

PROGRAMS = {"0.1.0": first, "0.2.0": second}


def expected(release):
    return json.loads((PROGRAMS[release].HERE / "expected.json").read_text())


@pytest.mark.parametrize("release", PROGRAMS)
def test_every_recorded_answer_has_its_check(release):
    assert set(PROGRAMS[release].CHECKS) == set(expected(release))


@pytest.mark.parametrize(
    ("release", "name"), [(key, name) for key in PROGRAMS for name in PROGRAMS[key].CHECKS]
)
def test_the_release_still_holds(release, name, tmp_path, monkeypatch):
    program = PROGRAMS[release]
    monkeypatch.setattr(first, "WORK", shutil.copytree(program.HERE, tmp_path / "released"))
    now = json.loads(json.dumps(program.CHECKS[name]()))
    assert first.holds(expected(release)[name], now), now
