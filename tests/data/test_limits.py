"""Past a limit the refusal is clear, and takes little memory and processor time."""

import re
import subprocess
import sys
import zipfile

import openpyxl
import pytest

from mca_cli import limits
from tests.support import ROOT

pytest.importorskip("resource")
CAPPED = """
import resource, sys
resource.setrlimit(resource.RLIMIT_CPU, (20, 20))
resource.setrlimit(resource.RLIMIT_DATA, (2**30, 2**30))
from mca_cli.__main__ import main
main()
"""


def too_wide(path):
    names = ",".join(f"q{n}" for n in range(limits.COLUMNS + 1))
    path.write_text(f"{names}\n" + ("1," * limits.COLUMNS + "1\n") * 3)


def one_endless_line(path):
    path.write_text("a," * limits.ROW_BYTES)


def quote_never_closed(path):
    path.write_text("a,b\n" + "1,2\n" * 999 + '1,"2\n' + "1,2\n" * (limits.ROW_BYTES // 2))


def unpacks_too_large(path):
    with (
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/worksheets/sheet1.xml", "w") as sheet,
    ):
        for _ in range(limits.WORKBOOK_UNPACKED_BYTES // 2**20 + 1):
            sheet.write(bytes(2**20))


def stray_cell_in_the_far_corner(path):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = "x"
    book.save(path)


@pytest.mark.parametrize(
    ("name", "make", "message"),
    [
        ("data.csv", too_wide, "50,001 columns, and the limit is 50,000"),
        ("data.csv", one_endless_line, "data.csv:1: this row is longer than the limit of 32 MB"),
        ("data.csv", quote_never_closed, "data.csv:1001: this row is longer than the limit"),
        ("data.xlsx", unpacks_too_large, "1,025 MB, and the limit is 1,024 MB"),
        ("data.xlsx", stray_cell_in_the_far_corner, "limit of 100,000,000 cells"),
    ],
)
def test_refusal_under_caps(tmp_path, name, make, message):
    make(tmp_path / name)
    command = [sys.executable, "-c", CAPPED, "init", name]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=120)
    (tmp_path / name).unlink()
    assert done.returncode == 3, done.stderr
    assert message in " ".join(done.stderr.split())


def test_manual_states_every_limit():
    manual = (ROOT / "docs" / "limits.md").read_text(encoding="utf-8")
    stated = {name: size for size, name in re.findall(r"\| ([0-9][^|]*) \| `(\w+)` \|", manual)}
    assert stated == {
        name: f"{value >> 20:,} MB" if name.endswith("_BYTES") else f"{value:,}"
        for name, value in vars(limits).items()
        if name.isupper()
    }
