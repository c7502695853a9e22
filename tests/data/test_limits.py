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


def categories(variables, count):
    def make(path):
        rows = (",".join([f"c{n % count}"] * variables) for n in range(2 * count))
        names = ",".join(f"q{n}" for n in range(variables))
        path.with_name("data.csv").write_text("\n".join([names, *rows]))
        path.write_text("data: data.csv")

    return make


def long_spec(path):
    path.write_text("title: " + "x" * limits.SPEC_BYTES)


def deep_spec(path):
    path.write_text("flip: " + "[" * 100 + "]" * 100)


def aliases_of_aliases(path):
    levels = (f"k{n + 1}: &a{n + 1} [{f'*a{n}, ' * 9}]" for n in range(10))
    path.write_text("\n".join(["k0: &a0 x", *levels]))


@pytest.mark.parametrize(
    ("name", "make", "code", "message"),
    [
        ("data.csv", too_wide, 3, "50,001 columns, and the limit is 50,000"),
        ("data.csv", one_endless_line, 3, "data.csv:1: this row is longer than the limit of 32 MB"),
        ("data.csv", quote_never_closed, 3, "data.csv:1001: this row is longer than the limit"),
        ("data.xlsx", unpacks_too_large, 3, "1,025 MB, and the limit is 1,024 MB"),
        ("data.xlsx", stray_cell_in_the_far_corner, 3, "limit of 100,000,000 cells"),
        ("spec.yaml", categories(2, limits.CATEGORIES_PER_VARIABLE + 1), 3, "50,000"),
        ("spec.yaml", categories(11, limits.CATEGORIES_IN_ALL // 11 + 1), 3, "500,000"),
        ("spec.yaml", long_spec, 2, "4 MB"),
        ("spec.yaml", deep_spec, 2, f" {limits.SPEC_DEPTH} "),
        ("spec.yaml", aliases_of_aliases, 2, "500,000"),
    ],
)
def test_refusal_under_caps(tmp_path, name, make, code, message):
    make(tmp_path / name)
    command = [sys.executable, "-c", CAPPED, "run", name]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=120)
    (tmp_path / name).unlink()
    assert done.returncode == code, done.stderr
    assert message in done.stderr


def test_manual_states_every_limit():
    manual = (ROOT / "docs" / "limits.md").read_text(encoding="utf-8")
    stated = {name: size for size, name in re.findall(r"\| ([0-9][^|]*) \| `(\w+)` \|", manual)}
    for name, size in stated.items():
        if size.endswith(" GB"):
            stated[name] = f"{int(size.removesuffix(' GB')) * 1024:,} MB"
    assert stated == {
        name: f"{value >> 20:,} MB" if name.endswith("_BYTES") else f"{value:,}"
        for name, value in vars(limits).items()
        if name.isupper()
    }
