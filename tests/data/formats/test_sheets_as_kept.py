"""Sheets as people keep them: with tallies below, without names, and with short rows."""

import csv

import openpyxl
import pandas as pd
import pytest

from mca_cli.data.formats.text import csv_read
from mca_cli.errors import DataError
from tests.data.reading import opened, texts

NAMES = ["use", "q1", "q2", "q3", "q4", "q5"]
CASES = [
    [("daily", "weekly")[n % 2], *(str(n * step % 5 + 1) for step in (1, 2, 3, 4, 6))]
    for n in range(60)
]
TALLY = [[], ["answer", "count"], ["daily", "30"], ["weekly", "30"]]
MEANS = ["3.1", "2.9", "3.4", "3.2", "2.7"]


@pytest.fixture(params=["csv", "xlsx"])
def sheet(request, tmp_path):
    def save(rows, **options):
        path = tmp_path / f"data.{request.param}"
        if request.param == "csv":
            with path.open("w", newline="") as file:
                csv.writer(file).writerows(row + [""] * (6 - len(row)) for row in rows)
        else:
            book = openpyxl.Workbook()
            for row in rows:
                book.active.append(row)
            book.save(path)
        return opened(path, **options)

    return save


@pytest.mark.parametrize(
    "footer",
    [
        [["TOTAL", *MEANS], *TALLY],
        TALLY,
        [["Rata-rata", *MEANS], ["Min", *"11111"]],
        [["", "180", "175", "190", "171", "166"]],
    ],
)
def test_what_stands_below_the_cases_is_not_read(sheet, footer):
    source = sheet([NAMES, *CASES, *footer])
    assert texts(source) == [NAMES, *CASES]
    assert len(source.warnings) == 1


@pytest.mark.parametrize(
    "last",
    [
        [["daily", *["99"] * 5]],
        [[], ["daily", "2"]],
        [["yearly", *"12345"]],
        [["Total", *MEANS], *CASES[:3]],
    ],
)
def test_odd_cases_at_the_end_are_still_cases(sheet, last):
    assert len(texts(sheet([NAMES, *CASES, *last]))) == 61 + sum(map(bool, last))


def test_a_file_without_names_keeps_its_first_case(sheet):
    source = sheet(CASES, header_row=0)
    assert texts(source) == [[f"column_{n}" for n in range(1, 7)], *CASES]
    assert not source.warnings


@pytest.mark.parametrize("chunk", [64, 2**21])
def test_short_rows_are_read_as_pandas_reads_them(tmp_path, monkeypatch, chunk):
    monkeypatch.setattr(csv_read, "CHUNK_BYTES", (chunk, chunk))
    rows = [row[:4] if n in (7, 40) else row for n, row in enumerate(CASES)]
    (path := tmp_path / "data.csv").write_text("".join(",".join(r) + "\n" for r in [NAMES, *rows]))
    source = opened(path)
    assert texts(source)[1:] == pd.read_csv(path, dtype=str).fillna("").to_numpy().tolist()
    assert source.warnings[0].startswith("data.csv:9: this row has fewer fields")
    assert "2 rows" in source.warnings[0]


def test_a_file_that_ends_in_the_middle_of_a_row_is_refused(tmp_path):
    (path := tmp_path / "data.csv").write_text("\n".join(map(",".join, [NAMES, *CASES]))[:-4])
    with pytest.raises(DataError, match=r"data.csv:61: .* may be cut short"):
        texts(opened(path))


def test_lines_within_a_long_last_answer_are_no_footer(tmp_path):
    prose = "first\n" + "more words\n" * 4000 + "Total,12\n"
    with (path := tmp_path / "data.csv").open("w", newline="") as file:
        csv.writer(file).writerows([NAMES, *CASES, [prose, *"12345"]])
    assert len(texts(opened(path))) == 62
