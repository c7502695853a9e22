"""CSV and JSON, and what all formats share."""

import csv
import io
import json
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pyarrow as pa
import pytest

from mca_cli.outputs import Outputs
from mca_cli.report.formats.registry import Options, format_of, render, write_report
from mca_cli.report.table import Table, table_of
from tests.report.examples import rendered, shell, smokers
from tests.support import SAMPLES

NUMBERS = [0.1 + 0.2, -1e-300, 123456789.123456789]
FIRST = table_of("first", "First", {"dimension": [1, 2, "total"], "x": np.array(NUMBERS)}, list)
SECOND = table_of("second", "Second", {"label": ["=A1", None], "x": [None, -2.5]}, list)


def csv_rows(analyses):
    return list(csv.reader(io.StringIO(rendered(analyses, "csv").decode())))


def test_json_is_exact_and_has_null_for_whatever_is_undefined():
    texts = ['q"\\\n', None, "é"]
    block = {
        "number": np.array(NUMBERS),
        "undefined": np.array([np.nan, np.inf, 1]),
        "listed": [float("nan"), np.int64(3), True],
        "arrow": pa.array([9.0, None, float("nan"), 2.5])[1:],
        "plain": pa.array(["x", "a", None, "é"])[1:],
        "escaped": pa.array(texts),
        "coded": pa.array(texts).dictionary_encode(),
    }
    empty = {name: column[:0] for name, column in block.items()}
    table = Table("t", "T", tuple(block), lambda: [empty, block, block], list)
    report = json.loads(rendered(shell(table, warnings=["w"]), "json"), parse_constant=pytest.fail)
    columns = [NUMBERS, [None, None, 1], [None, 3, True], [None, None, 2.5], ["a", None, "é"]]
    rows = [dict(zip(block, row, strict=True)) for row in zip(*columns, texts, texts, strict=True)]
    analysis = {"title": "Title", "method": "mca", "warnings": ["w"], "tables": {"t": rows * 2}}
    assert report == {"schema": 1, "analyses": [analysis]}


def test_one_table_is_a_plain_rectangle_at_full_precision():
    header, *rows = csv_rows(shell(FIRST))
    assert header == ["dimension", "x"]
    assert [(d, float(x)) for d, x in rows] == list(zip(["1", "2", "total"], NUMBERS, strict=True))


def test_several_tables_share_a_rectangle_and_formulas_are_defused():
    rows = csv_rows(shell(FIRST, SECOND))
    assert rows[0] == ["table", "dimension", "x", "label"]
    assert rows[-2:] == [["second", "", "", "'=A1"], ["second", "", "-2.5", ""]]


def test_analyses_with_one_title_are_told_apart():
    rows = csv_rows([shell(SECOND), shell(SECOND)])
    assert [row[1] for row in rows] == ["analysis", "Title", "Title", "Title (2)", "Title (2)"]


@pytest.mark.parametrize("format", ["csv", "json"])
def test_blocks_are_written_as_they_come(format):
    stream, sizes = io.BytesIO(), []

    def blocks():
        for _ in range(40):
            sizes.append(stream.tell())
            yield {"x": np.arange(1000.0)}

    render([shell(replace(FIRST, columns=("x",), blocks=blocks))], format, stream, Options())
    assert sizes[-1] > stream.tell() / 2


def test_the_format_follows_the_extension():
    names = ["a.CSV", "a.htm", "a.md", "a.docx", "a.lst", "a"]
    assert [format_of(Path(n)) for n in names] == [
        "csv",
        "html",
        "markdown",
        "docx",
        "text",
        "text",
    ]


def test_a_folder_gets_a_file_for_each_table(tmp_path):
    with Outputs() as outputs:
        write_report(
            [shell(FIRST, SECOND), shell(FIRST)], tmp_path, "csv", Options(), outputs, True
        )
    assert {p.name for p in tmp_path.iterdir()} == {"1-first.csv", "1-second.csv", "2-first.csv"}
    assert (tmp_path / "1-second.csv").read_text() == "label,x\n'=A1,\n,-2.5\n"


def test_a_file_takes_nothing_from_the_terminal(tmp_path):
    with Outputs() as outputs:
        write_report(
            [smokers()], tmp_path / "r.txt", "text", Options(width=44, colour=True), outputs
        )
    assert (tmp_path / "r.txt").read_bytes() == rendered(smokers(), "text")


def test_plain_formats_load_no_heavy_library(tmp_path):
    outputs = [part for name in ("r.txt", "r.csv", "r.json", "r.md") for part in ("-o", name)]
    command = [sys.executable, "-X", "importtime", "-m", "mca_cli", "run", SAMPLES / "farms.csv"]
    done = subprocess.run(
        [*command, "--map", "-t", "all", *outputs],
        cwd=tmp_path,
        capture_output=True,
        text=True,
        check=True,
    )
    loaded = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "numpy" in loaded
    assert not loaded & {"matplotlib", "jinja2", "pandas", "rich", "xlsxwriter", "docx"}
