import io
from dataclasses import replace

import docx
import openpyxl
import pytest

from mca_cli.report.formats import xlsx
from mca_cli.report.table import Grid, Heading, Row, dimension_headings
from tests.report.examples import AWKWARD, awkward, rendered, showing, smokers, students, table_t

SHOWN = {label.replace("\x1b", r"\x1b") for label in AWKWARD}


def workbook(analyses):
    return openpyxl.load_workbook(io.BytesIO(rendered(analyses, "xlsx")))


def document(analysis):
    return docx.Document(io.BytesIO(rendered(analysis, "docx")))


def test_a_workbook_has_a_sheet_per_table_with_real_numbers_under_frozen_headings():
    book = workbook(students())
    assert book.sheetnames == [*(table.name for table in students().tables()), "about"]
    assert all(book[name].freeze_panes for name in book.sheetnames[:-1])
    sheet = book["quantifications"]
    assert sheet.freeze_panes == f"C{2 + max(r.max_row for r in sheet.merged_cells.ranges)}"
    female = next(row for row in sheet.iter_rows() if row[1].value == "Female")
    expected = students().table("quantifications").records()[0]
    assert [cell.value for cell in female[2:5]] == pytest.approx(
        [118, expected["dim_1"], expected["dim_2"]], rel=1e-14
    )
    assert [cell.number_format for cell in female[2:4]] == ["0", "0.000"]


def test_labels_in_a_workbook_are_never_formulas_or_markup():
    cells = [cell for row in workbook(awkward())["quantifications"].iter_rows() for cell in row]
    assert {cell.value for cell in cells if cell.data_type != "f"} >= SHOWN


def test_several_analyses_have_their_own_sheets():
    assert {"1 row_points", "2 row_points"} <= set(workbook([smokers()] * 2).sheetnames)


def test_a_table_longer_than_a_sheet_goes_on_to_the_next(monkeypatch):
    monkeypatch.setattr(xlsx, "_SHEET_ROWS", 12)
    rows = [Row((str(case),), [case]) for case in range(25)]
    grid = Grid("Scores", ("Case",), [Heading(("x",))], rows[:7])
    book = workbook(showing(grid, replace(grid, rows=rows[7:], continued=True)))
    assert book.sheetnames[:-1] == ["example", "example (2)", "example (3)"]
    values = [cell.value for sheet in book.worksheets[:-1] for cell in sheet["B"][2:]]
    assert values == [*range(25), None]


def test_a_document_has_the_figures_and_the_tables():
    report = document(table_t(plots=["joint_categories", "scree"], tables=["model_summary"]))
    assert len(report.inline_shapes) == 2
    [table] = report.tables
    rows = [[cell.text for cell in row.cells] for row in table.rows]
    assert rows[0][2:4] == ["Variance Accounted For"] * 2
    assert rows[2][2:] == ["2.175", ".725", "72.501"]


def test_labels_in_a_document_stay_text():
    cells = {
        c.text for table in document(awkward()).tables for row in table.rows for c in row.cells
    }
    assert cells >= SHOWN


def test_a_wide_table_is_split_to_fit_the_page():
    rows = [Row(("a",), [s + 0.5 for s in range(40)])]
    report = document(showing(Grid("Wide", ("",), dimension_headings("D", count=40), rows)))
    section = report.sections[0]
    for table in report.tables:
        width = sum(column.width for column in table.columns)
        assert width <= section.page_width - section.left_margin - section.right_margin
    values = [float(cell.text) for table in report.tables for cell in table.rows[-1].cells[1:]]
    assert values == rows[0].cells
