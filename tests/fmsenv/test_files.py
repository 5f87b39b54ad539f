import os
import stat

import pytest

from fmsenv import InstanceError
from fmsenv.files import check_writable, whole_file

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs links, pipes and file modes")


@pytest.fixture
def old(tmp_path):
    path = tmp_path / "plan.csv"
    path.write_text("old")
    return path


def test_a_file_is_replaced_only_when_complete(old):
    with whole_file(old) as draft:
        draft.write_text("new")
        assert draft.suffix == ".csv"
        assert old.read_text() == "old"
    assert old.read_text() == "new"
    assert list(old.parent.iterdir()) == [old]


@pytest.mark.parametrize(
    ("error", "raised"),
    [(KeyboardInterrupt(), KeyboardInterrupt), (OSError(28, "No space left"), InstanceError)],
)
def test_a_failed_write_leaves_the_old_file_and_no_draft(old, error, raised):
    with pytest.raises(raised), whole_file(old) as draft:
        draft.write_text("half")
        raise error
    assert old.read_text() == "old"
    assert list(old.parent.iterdir()) == [old]


@posix_only
def test_links_and_modes_are_kept(old):
    old.chmod(0o640)
    link = old.with_name("link.csv")
    link.symlink_to(old)
    with whole_file(link) as draft:
        draft.write_text("new")
    assert link.is_symlink()
    assert (old.read_text(), stat.S_IMODE(old.stat().st_mode)) == ("new", 0o640)


def test_checking_a_path_changes_nothing(old):
    check_writable(old, [old.with_name("absent.json")])
    check_writable(old.with_name("new.csv"), [old])
    assert list(old.parent.iterdir()) == [old]
    assert old.read_text() == "old"


@pytest.mark.parametrize(
    ("name", "message"),
    [
        (".", "is a folder"),
        ("absent/plan.csv", "does not exist"),
        ("plan.csv/below.csv", "does not exist"),
        ("plan.csv", "is an input"),
        ("x" * 300, "cannot be written"),
    ],
    ids=["folder", "no folder", "below a file", "input", "long name"],
)
def test_paths_that_cannot_be_written_are_refused(old, name, message):
    with pytest.raises(InstanceError, match=message):
        check_writable(old.parent / name, [old])


@posix_only
@pytest.mark.parametrize("link", [os.symlink, os.link])
def test_an_input_is_known_under_another_name(old, link):
    link(old, old.with_name("other.csv"))
    with pytest.raises(InstanceError, match="is an input"):
        check_writable(old.with_name("other.csv"), [old])


@posix_only
def test_a_loop_of_links_is_refused(tmp_path):
    (tmp_path / "a.csv").symlink_to("b.csv")
    (tmp_path / "b.csv").symlink_to("a.csv")
    with pytest.raises(InstanceError, match="links form a loop"):
        check_writable(tmp_path / "a.csv")


@posix_only
def test_a_pipe_is_not_replaced_by_a_file(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with pytest.raises(InstanceError, match="not a file"):
        check_writable(tmp_path / "pipe")


def test_a_forbidden_folder_is_tried_once(tmp_path, monkeypatch):
    """As on Windows, where `os.access` allows what creating a file then refuses."""
    tries = []

    def refuse(path, *_, **__):
        tries.append(path)
        raise PermissionError(13, "Access is denied")

    with monkeypatch.context() as patch, pytest.raises(InstanceError, match="Access is denied"):
        patch.setattr(type(tmp_path), "open", refuse)
        check_writable(tmp_path / "plan.csv")
    assert [path.parent for path in tries] == [tmp_path]
