import errno
import ntpath
import os
import stat
from pathlib import Path, PureWindowsPath

import pytest

from mca_cli import outputs as outputs_module
from mca_cli.errors import OutputError, SpecError
from mca_cli.outputs import Outputs
from mca_cli.paths import distinct_parts, relative


def write(*targets, inputs=(), text="new"):
    with Outputs() as outputs:
        outputs.protect(inputs)
        for target in targets:
            with outputs.file(target) as staged:
                staged.write_text(text)
    return outputs


@pytest.fixture
def old(tmp_path):
    (tmp_path / "old.txt").write_text("old")
    return tmp_path / "old.txt"


def test_files_appear_together_when_the_run_ends_well(tmp_path, old):
    fresh = tmp_path / "a" / "b" / "fresh.csv"
    with Outputs() as outputs:
        for target in (old, fresh):
            with outputs.file(target) as staged:
                assert staged.suffix == target.suffix
                staged.write_text("new")
        assert (old.read_text(), fresh.exists()) == ("old", False)
    assert (old.read_text(), fresh.read_text()) == ("new", "new")
    assert outputs.written == [old, fresh]
    assert not list(tmp_path.rglob(".*"))


@pytest.mark.parametrize("stop", [ValueError, KeyboardInterrupt, SystemExit])
def test_a_run_that_stops_leaves_things_as_they_were(tmp_path, old, stop):
    with pytest.raises(stop), Outputs() as outputs:
        for target in (old, tmp_path / "a" / "b" / "fresh.csv"):
            with outputs.file(target) as staged:
                staged.write_text("new")
        raise stop
    assert (list(tmp_path.iterdir()), old.read_text(), outputs.written) == ([old], "old", [])


def test_a_write_error_names_the_target_and_not_the_staged_file(old):
    with pytest.raises(OutputError) as caught, Outputs() as outputs, outputs.file(old) as staged:
        raise OSError(errno.ENOSPC, "No space left on device", str(staged))
    assert f"{old}: No space left" in str(caught.value)
    assert ".mca-" not in str(caught.value)


@pytest.mark.parametrize("link", [os.symlink, os.link])
def test_an_input_is_safe_under_any_name(tmp_path, old, link):
    link(old, tmp_path / "alias.txt")
    for target in (old, tmp_path / "alias.txt", tmp_path / "absent" / ".." / "old.txt"):
        with pytest.raises(OutputError, match="is an input"):
            write(target, inputs=[old])
    assert old.read_text() == "old"


def test_an_input_that_is_named_after_the_output_is_safe(old):
    with pytest.raises(OutputError, match="is an input"), Outputs() as outputs:
        with outputs.file(old) as staged:
            staged.write_text("new")
        outputs.protect([old])
    assert old.read_text() == "old"


def test_one_file_cannot_be_two_outputs(tmp_path, old):
    with pytest.raises(SpecError, match="two outputs"):
        write(old, tmp_path / "." / "old.txt")
    assert old.read_text() == "old"


def test_a_link_is_written_through_and_the_mode_is_kept(tmp_path, old):
    old.chmod(0o600)
    (tmp_path / "latest.txt").symlink_to(old)
    write(tmp_path / "latest.txt")
    assert (tmp_path / "latest.txt").is_symlink()
    assert (old.read_text(), stat.S_IMODE(old.stat().st_mode)) == ("new", 0o600)


def test_a_read_only_file_is_kept(old, monkeypatch):
    old.chmod(0o444)
    # Root may write anything, so ask the file's mode as the system does for other users.
    monkeypatch.setattr(os, "access", lambda path, mode: path.stat().st_mode >> 6 & mode == mode)
    with pytest.raises(OutputError, match="read-only"):
        write(old)
    assert old.read_text() == "old"


def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    pipe = tmp_path / "pipe"
    os.mkfifo(pipe)
    with os.fdopen(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)) as reader:
        write(pipe)
        assert (reader.read(), pipe.is_fifo()) == ("new", True)


@pytest.mark.parametrize("name", [".", "old.txt/below.txt", "x" * 300])
def test_impossible_targets_are_refused_in_rehearsal_too(tmp_path, old, name):
    with pytest.raises(OutputError):
        write(tmp_path / name)
    with pytest.raises(OutputError):
        Outputs().rehearse(tmp_path / name)
    assert list(tmp_path.iterdir()) == [old]


def test_a_rehearsal_leaves_nothing(tmp_path, old):
    for target in (old, tmp_path / "a" / "fresh.txt"):
        Outputs().rehearse(target)
    assert (list(tmp_path.iterdir()), old.read_text()) == ([old], "old")


def held_open(monkeypatch, locked):
    """As on Windows: a file that Excel has open can be neither renamed nor replaced."""
    rename = os.replace

    def replace(source, target):
        if locked in (Path(source), Path(target)):
            raise PermissionError(errno.EACCES, "Access is denied")
        rename(source, target)

    monkeypatch.setattr(os, "replace", replace)


@pytest.mark.parametrize("windows", [True, False])
def test_a_file_that_cannot_be_replaced_costs_no_other(tmp_path, old, monkeypatch, windows):
    locked = tmp_path / "report.xlsx"
    locked.write_text("open")
    monkeypatch.setattr(outputs_module, "_WINDOWS", windows)
    held_open(monkeypatch, locked)
    with pytest.raises(OutputError, match="close the file" if windows else "permissions"):
        write(old, tmp_path / "new" / "fresh.csv", locked, tmp_path / "last.csv")
    assert (old.read_text(), locked.read_text()) == ("old", "open")
    assert sorted(tmp_path.iterdir()) == [old, locked]


def test_an_open_file_is_refused_before_the_work(old, monkeypatch):
    def denied(*_, **__):
        raise PermissionError(errno.EACCES, "Permission denied")

    monkeypatch.setattr(outputs_module, "_WINDOWS", True)
    monkeypatch.setattr(Path, "open", denied)
    with pytest.raises(OutputError, match="close the file"):
        Outputs().check(old)


def test_a_drive_that_is_not_there(tmp_path, monkeypatch):
    monkeypatch.setattr(outputs_module, "_WINDOWS", True)
    monkeypatch.setattr(os.path, "isdir", lambda _: False)
    with pytest.raises(OutputError, match="there is no drive"):
        Outputs().check(tmp_path / "a.csv")


def test_no_way_leads_to_another_drive(tmp_path, monkeypatch):
    assert relative(tmp_path / "a" / "b.csv", tmp_path / "c") == Path("../a/b.csv")
    monkeypatch.setattr(os.path, "relpath", lambda *_: ntpath.relpath("D:/b.csv", "C:/a"))
    assert relative(tmp_path / "b.csv", tmp_path) == tmp_path / "b.csv"


def test_folders_are_told_apart_on_any_drive():
    folders = [PureWindowsPath(name) for name in ("C:/s/a", "C:/s/b/c", "D:/s")]
    assert distinct_parts(folders[:2]) == [("a",), ("b", "c")]
    assert distinct_parts(folders[::2]) == [("C", "s", "a"), ("D", "s")]


@pytest.mark.parametrize("text", ["", "caf\u00e9", "Z\u00fcrich,Gen\u00e8ve\n" * 3])
def test_a_mark_for_excel_goes_before_csv_files_alone(tmp_path, monkeypatch, text):
    monkeypatch.setattr(outputs_module, "_MOVE_BYTES", 4)
    with Outputs(bom=True) as outputs:
        for name in ("a.CSV", "a.json"):
            with outputs.file(tmp_path / name) as staged:
                staged.write_bytes(text.encode())
    assert (tmp_path / "a.CSV").read_bytes() == text.encode("utf-8-sig")
    assert (tmp_path / "a.json").read_bytes() == text.encode()
