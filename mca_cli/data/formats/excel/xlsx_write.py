"""Cases as a workbook of one sheet. Text is always written as text, never as a formula."""

import datetime
import math
import tempfile
from collections.abc import Iterable, Mapping
from pathlib import Path

import pyarrow as pa
from xlsxwriter import Workbook
from xlsxwriter.exceptions import FileCreateError
from xlsxwriter.worksheet import Worksheet

from mca_cli.data.source import ColumnInfo
from mca_cli.errors import OutputError
from mca_cli.limits import SHEET_COLUMNS, SHEET_ROWS, SHEET_TEXT

_CREATED = datetime.datetime(2000, 1, 1)  # fixed, so that equal data gives equal bytes
_EXACT_INTEGERS = 10**15  # Excel would round longer ones
# The width of a column follows its name, within these numbers of characters.
_NARROWEST = 10
_WIDEST = 40


def write_xlsx(
    path: Path,
    batches: Iterable[pa.RecordBatch],
    info: Mapping[str, ColumnInfo],
    weight: str | None,
) -> list[str]:
    """The `Writer` of .xlsx files, which keep neither `info` nor `weight`."""
    # After an error a sheet is still open there, and Windows would refuse to remove it.
    with tempfile.TemporaryDirectory(prefix="mca-", ignore_cleanup_errors=True) as scratch:
        book = Workbook(path, {"constant_memory": True, "tmpdir": scratch, "use_zip64": True})
        book.set_properties({"created": _CREATED})
        sheet = book.add_worksheet("Data")
        sheet.freeze_panes(1, 0)
        bold = book.add_format({"bold": True})
        rows = 0
        for batch in batches:
            check_size(max(rows, 1) + batch.num_rows, batch.num_columns)
            if not rows:
                for column, name in enumerate(batch.schema.names):
                    sheet.set_column(column, column, min(max(len(name) + 2, _NARROWEST), _WIDEST))
                    sheet.write_string(0, column, name, bold)
                rows = 1
            for cells in zip(*(column.to_pylist() for column in batch.columns), strict=True):
                _write_row(sheet, rows, cells)
                rows += 1
        try:
            book.close()
        except FileCreateError as error:
            raise error.args[0] from None  # the OSError that it wraps
    return []


def check_size(rows: int, columns: int) -> None:
    if rows > SHEET_ROWS or columns > SHEET_COLUMNS:
        raise OutputError(
            f"the data does not fit in a sheet, which holds {SHEET_ROWS:,} rows and "
            f"{SHEET_COLUMNS:,} columns. Save it as .csv, .parquet or .sav."
        )


def _write_row(sheet: Worksheet, row: int, cells: Iterable[object]) -> None:
    for column, cell in enumerate(cells):
        if isinstance(cell, bool):
            sheet.write_boolean(row, column, cell)
        elif isinstance(cell, float):
            if math.isfinite(cell):
                sheet.write_number(row, column, cell)
        elif isinstance(cell, int) and abs(cell) < _EXACT_INTEGERS:
            sheet.write_number(row, column, cell)
        elif cell is not None and (text := str(cell)):
            if len(text) > SHEET_TEXT:
                raise OutputError(
                    f"row {row}, column {column + 1} has more text than the {SHEET_TEXT:,} "
                    "characters that a cell holds. Save the data as .csv or .parquet."
                )
            if text.startswith("<r>") and text.endswith("</r>"):
                # XlsxWriter would take this for its own markup, and write it unescaped.
                sheet.write_rich_string(row, column, text[0], text[1], text[2:])
            else:
                sheet.write_string(row, column, text)
