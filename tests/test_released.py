"""The two promises: a program and the files of release 0.1.0 work as they did."""

import json

import pytest

from tests.released import program

EXPECTED = json.loads((program.HERE / "expected.json").read_text())


def test_every_recorded_answer_has_its_check():
    assert set(program.CHECKS) == set(EXPECTED)


@pytest.mark.parametrize("name", program.CHECKS)
def test_the_release_still_holds(name, tmp_path, monkeypatch):
    monkeypatch.setattr(program, "WORK", program.copy_files(tmp_path))
    now = json.loads(json.dumps(program.CHECKS[name]()))
    assert program.holds(EXPECTED[name], now), now
