import csv
from pathlib import Path

import pytest

import agents
import fmsenv
from agents.experiments.running.cases import Case, Outcome
from agents.experiments.running.store import Store
from fmsenv import InstanceError, InstanceWarning
from tests.support.long_runs import read_rows, ring

GRID = {"max_jobs": [1, 2], "rule": ["FIFO", "STT"]}


def sweep(out, instance=None, **options):
    """The rows, and how many cases were there at the start."""
    done = []
    options = GRID | {"progress": lambda count, _: done.append(count)} | options
    return agents.sweep(instance or ring(), out=out, workers=1, **options), done[0]


def answers(rows):
    return [row | {"seconds": None} for row in rows]


@pytest.fixture
def out(tmp_path):
    sweep(tmp_path / "sweep.csv")
    return tmp_path / "sweep.csv"


def test_a_finished_file_is_left_as_it_is(out):
    before = out.read_bytes()
    assert sweep(out)[1] == 4 and out.read_bytes() == before
    assert sweep(out, ring(), max_jobs=[2, 1, 2])[1] == 4
    assert list(out.parent.iterdir()) == [out]


def test_a_file_cut_anywhere_is_completed(tmp_path):
    out, shop = tmp_path / "sweep.csv", ring(name='Säge, "2"')
    rows, _ = sweep(out, shop, agent="cyclic")
    whole = out.read_bytes()
    for length in [*range(0, len(whole), 23), whole.index("ä".encode()) + 1, len(whole) - 3]:
        if 0 < length < 3:
            continue
        out.write_bytes(whole[:length])
        again, kept = sweep(out, shop, agent="cyclic")
        assert kept == max(0, whole[: length + 2].count(b"\n") - 1)
        assert answers(again) == answers(rows) and again[:kept] == rows[:kept]
        assert len(read_rows(out)) == 4


def test_only_deleted_rows_are_redone_and_repeated_ones_are_dropped(out):
    before = read_rows(out)
    header, first, _, third, fourth = out.read_text().splitlines()
    out.write_text("\n".join([header, fourth, first, ",,,", first, third]))
    assert sweep(out)[1] == 3
    after = read_rows(out)
    assert answers(after) == answers(before) and after[2:] == before[2:]


@pytest.mark.parametrize(
    "other",
    [
        {"instance": ring(load_time=1)},
        {"max_jobs": [1]},
        {"max_jobs": [1, 2, 3]},
        {"time_limit": 5},
        {"agent": "neh"},
        {"seed": 1},
    ],
)
def test_another_run_is_refused_until_told_to_overwrite(out, other):
    before = out.read_bytes()
    with pytest.raises(InstanceError, match=r"another run.*--overwrite"):
        sweep(out, **other)
    assert out.read_bytes() == before
    rows, kept = sweep(out, overwrite=True, **other)
    assert kept == 0 and len(read_rows(out)) == len(rows)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda _: b"part,price\nbolt,3\n", "not this command's table"),
        (lambda _: b"\xff\xfe\x00\x01" * 50, "not this command's table"),
        (lambda text: text.replace(b",v1-", b",v2-"), "version 1, not 2"),
        (lambda text: text.replace(b"optimal,", b"optimal,1", 1), "row 2: is damaged"),
        (lambda text: text.replace(b"optimal", b"", 1), "row 2: is damaged"),
        (lambda text: text.replace(b",v1-", b"", 1), "row 2: is damaged"),
    ],
)
def test_a_foreign_or_damaged_file_is_kept_and_refused(out, change, message):
    out.write_bytes(changed := change(out.read_bytes()))
    with pytest.raises(InstanceError, match=message):
        sweep(out)
    assert out.read_bytes() == changed


def test_two_runs_do_not_share_a_file(tmp_path):
    out, refused = tmp_path / "sweep.csv", []

    def second_run(done, total):
        if done == 1:
            with pytest.raises(InstanceError, match="another run is writing") as error:
                sweep(out, overwrite=True)
            refused.append(error)

    agents.sweep(ring(), out=out, workers=1, progress=second_run, **GRID)
    assert refused and len(read_rows(out)) == 4


@pytest.mark.parametrize("closed_at", [3, None], ids=["closed again", "left open"])
def test_a_file_that_excel_opens_does_not_end_the_run(tmp_path, monkeypatch, closed_at):
    """Windows then refuses to append to the file, and to replace it."""
    out, held, usual = tmp_path / "sweep.csv", set(), (Path.open, Path.replace)

    def unless_held(path):
        if path in held:
            raise PermissionError(13, "Permission denied")
        return path

    def use_excel(done, total):
        held.clear()
        held.update([out] if 1 <= done < (closed_at or 9) else [])

    monkeypatch.setattr(Path, "open", lambda p, *a, **k: usual[0](unless_held(p), *a, **k))
    monkeypatch.setattr(Path, "replace", lambda p, target: usual[1](p, unless_held(target)))
    with pytest.warns(InstanceWarning, match="open in another program"):
        rows = agents.sweep(ring(), out=out, workers=1, progress=use_excel, **GRID)
    held.clear()
    assert rows.written == [out if closed_at else tmp_path / "sweep (2).csv"]
    assert sweep(rows.written[0]) == (rows, 4) and len(read_rows(out)) == (4 if closed_at else 1)


def test_labels_play_no_part_in_resuming(out):
    jobs = [job._replace(order="WO-7", product="Shaft", customer="Acme") for job in ring().jobs]
    assert sweep(out, ring().replace(jobs=jobs))[1] == 4


def test_hours_that_differ_do(tmp_path):
    def shop(end):
        shifts = [{"from": "06:00", "to": "14:00"}, {"from": "14:00", "to": end, "stations": [1]}]
        return ring(time_unit="min", calendar={"start": "2026-03-02T13:50", "shifts": shifts})

    sweep(tmp_path / "a.csv", shop("14:10"))
    with pytest.raises(InstanceError, match="another run"):
        sweep(tmp_path / "a.csv", shop("14:20"))


def test_names_stay_text_and_come_back(tmp_path):
    jobs = [
        {"name": "=1+1", "count": 1, "route": [[1, 0.25]]},
        {"name": '-a;"b", c', "count": 1, "route": [[2, 1]]},
    ]
    out, shop = tmp_path / "sweep.csv", ring(name="@shop", jobs=jobs)
    rows, _ = sweep(out, shop)
    assert sweep(out, shop) == (rows, 4)
    assert not any(cell.startswith(tuple("=+-@")) for r in read_rows(out) for cell in r.values())


def test_a_sequence_longer_than_csvs_usual_cell_comes_back(tmp_path):
    case = Case("0" * 16, {"instance": "long"}, fmsenv.load(), None, None)
    outcome, usual = (
        Outcome("feasible", 9, 9.25, 1, 0.5, 7, ("G1",) * 100_000),
        csv.field_size_limit(),
    )
    first, second = (Store(tmp_path / "long.csv", [case], ()) for _ in range(2))
    with first.opened(False):
        first.add(case, outcome)
    with second.opened(False):
        assert second.outcomes == {case.key: outcome} and csv.field_size_limit() == usual
