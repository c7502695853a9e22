"""What differs on Windows, imitated: drives, and open files that cannot be removed."""

import os
import tempfile
from pathlib import Path

import pytest
from click.testing import CliRunner
from xlsxwriter import Workbook

from mca_cli.cli.main import mca
from tests.support import T_CSV, t_frame


@pytest.fixture
def drives(tmp_path, monkeypatch):
    """The data is on D, and the work is done on C."""

    def relpath(path, start=os.curdir, real=os.path.relpath):
        if len({Path(p).absolute().is_relative_to(tmp_path / "D") for p in (path, start)}) > 1:
            raise ValueError("path is on mount 'D:', start on mount 'C:'")
        return real(path, start)

    for drive in "CD":
        (tmp_path / drive).mkdir()
    (data := tmp_path / "D" / "t.csv").write_text(T_CSV)
    (tmp_path / "C" / "t.yaml").write_text(f"data: {data}\n")
    monkeypatch.chdir(tmp_path / "C")
    monkeypatch.setattr(os.path, "relpath", relpath)
    return data


def in_process(*arguments):
    return CliRunner().invoke(mca, list(map(str, arguments)))


def test_a_spec_names_data_on_another_drive_by_its_whole_path(drives):
    assert in_process("init", drives, "-o", "new.yaml").exit_code == 0
    assert str(drives) in Path("new.yaml").read_text()
    assert in_process("check", "new.yaml").exit_code == 0


def test_reports_on_data_from_another_drive(drives):
    reports = [drives.with_suffix(suffix) for suffix in (".html", ".docx", ".xlsx")]
    done = in_process("run", "t.yaml", "--set=plots=[]", *(f"--output={r}" for r in reports))
    assert done.exit_code == 0, done.stderr
    assert all(report.stat().st_size for report in reports)


def test_a_script_is_converted_across_drives(drives):
    Path("t.sps").write_text(
        f"GET DATA /TYPE=XLSX /FILE='{drives.with_suffix('.xlsx')}'.\n"
        "MULTIPLE CORRESPONDENCE VARIABLES=A B C /ANALYSIS=A B C.\n"
    )
    t_frame().to_excel(drives.with_suffix(".xlsx"), index=False)
    done = in_process("convert", "t.sps", "-o", "new.yaml")
    assert done.exit_code == 0, done.stderr
    assert str(drives.with_suffix(".xlsx")) in Path("new.yaml").read_text()


@pytest.mark.parametrize("target", ["--output=o.xlsx", "--set=save.data=o.xlsx"])
def test_an_error_in_a_workbook_outlives_the_clean_up(drives, tmp_path, monkeypatch, target):
    def fail(book):
        raise OSError(28, "No space left on device")

    def unlink(path, real=os.unlink, **options):
        if Path(path).name.startswith("tmp"):  # a sheet that is still open
            raise OSError(32, "The file is being used by another process")
        real(path, **options)

    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    monkeypatch.setattr(Workbook, "close", fail)
    monkeypatch.setattr(os, "unlink", unlink)
    done = in_process("run", "t.yaml", target)
    assert (done.exit_code, Path("o.xlsx").exists()) == (5, False)
    assert "No space left" in done.stderr
