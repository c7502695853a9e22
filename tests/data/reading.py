"""Ways to look at a source, for the tests of every format."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

from mca_cli.data.cells import as_text
from mca_cli.data.open.open_source import open_source
from mca_cli.data.source import clean
from mca_cli.spec.data import DataSpec

FILES = Path(__file__).parent / "files"


def opened(path, **options):
    return open_source(DataSpec(path, **options), "spec.yaml:1")


def cells(source, columns=None, categorical=()):
    """Every row, as the source gives it."""
    batches = source.batches(columns or source.columns, categorical)
    return [list(row) for b in batches for row in zip(*(c.to_pylist() for c in b), strict=True)]


def texts(source):
    """The header and every row, as cleaned text."""
    rows = [["" if cell is None else clean(as_text(cell)) for cell in row] for row in cells(source)]
    return [list(source.columns), *rows]


def pspp(folder, syntax):
    """What GNU PSPP prints for a script, as CSV."""
    if not shutil.which("pspp"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("GNU PSPP is not installed")
    (folder / "script.sps").write_text(syntax, encoding="utf-8")
    done = subprocess.run(
        ["pspp", "-O", "format=csv", "script.sps"],
        cwd=folder,
        env={**os.environ, "LC_ALL": "C.UTF-8"},
        capture_output=True,
        encoding="utf-8",
        timeout=120,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout
