import json

import pytest

import fmsenv
from fmsenv.formats.sheets import write_csv, write_workbook
from fmsenv.notation import files
from fmsenv.notation.files import jobs_given
from fmsenv.show import write_export
from tests.support import schedules

EX11 = fmsenv.load("EX11")


@pytest.mark.parametrize("suffix", ["csv", "json", "xlsx"])
def test_an_export_gives_its_sequence(tmp_path, suffix):
    schedule = schedules.hostile()
    write_export(schedule, path := tmp_path / f"plan.{suffix}")
    assert jobs_given(f"@{path}", schedule.instance, "sequence") == schedule.sequence


@pytest.mark.parametrize("suffix", ["csv", "json"])
def test_a_long_export_is_read_no_further_than_its_releases(tmp_path, monkeypatch, suffix):
    schedule = schedules.taken_in_turn(EX11)
    write_export(schedule, path := tmp_path / f"plan.{suffix}")
    monkeypatch.setattr(files, "MAX_FILE_BYTES", 100)
    monkeypatch.setattr(files, "_HEAD", 1500)
    assert path.stat().st_size > 1500
    assert jobs_given(f"@{path}", EX11, "sequence") == schedule.sequence


@pytest.mark.parametrize(
    "content",
    [
        b"G2\r\nG1\r\nG1\r\n",
        b"G2, 2 x G1",
        "G2\n2 × G1".encode("utf-16"),
        b'["G2", 0, "G1"]',
        json.dumps({"version": 1, "status": "optimal", "sequence": ["G2", "G1", "G1"]}).encode(),
        b"kind;job;job_type\nrelease;1;G2\nrelease;2;G1\nrelease;3;G1\ntrip;1;G2\n",
        b'status,sequence,id\noptimal,"G2,G1,G1",v1\n',
        b"sep=;\nPlan for Monday\nJob; Job Type\n1; g2\n \n2; G1 \n3;G1\n",
    ],
)
def test_lists(tmp_path, content):
    (path := tmp_path / "jobs.txt").write_bytes(content)
    assert jobs_given(f"@{path}", EX11, "prefix") == ["G2", "G1", "G1"]


def test_a_column_of_part_numbers_in_a_workbook(tmp_path):
    instance = EX11.replace(jobs=[j._replace(name=f"{4711 + k}") for k, j in enumerate(EX11.jobs)])
    write_workbook(path := tmp_path / "a.xlsx", {"Sheet1": [[4713], [None], ["4711"]]})
    assert jobs_given(f"@{path}", instance, "prefix") == ["4713", "4711"]


def test_rows_that_were_moved(tmp_path):
    write_csv(path := tmp_path / "a.csv", [["job", "job_type"], [2, "G2"], [1, "G1"]])
    with pytest.warns(fmsenv.InstanceWarning, match="order of the rows"):
        assert jobs_given(f"@{path}", EX11, "prefix") == ["G2", "G1"]


def test_a_name_may_begin_with_the_sign():
    instance = EX11.replace(jobs=[EX11.jobs[0]._replace(name="@home")])
    assert jobs_given("@home,@home", instance, "sequence") == ["@home", "@home"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (None, "cannot be read"),
        ("\n", "has no jobs"),
        ("G1\nG9\n", 'line 2, character 1: unknown job type "G9"'),
        ('{"jobs": []}', "neither"),
        ("[" * 100_000, "as JSON"),
        ('sequence\n"G1,G2"\n"G2,G1"\n', "2 different sequences"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_refusals_name_the_file(tmp_path, content, message):
    path = tmp_path / "jobs.txt"
    if content is not None:
        path.write_text(content)
    with pytest.raises(fmsenv.InstanceError) as raised:
        jobs_given(f"@{path}", EX11, "prefix")
    assert str(raised.value).startswith(str(path)) and message in str(raised.value)
