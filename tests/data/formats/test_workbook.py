import datetime
import pickle
import zipfile

import openpyxl
import pytest
import xlsxwriter

from mca_cli.errors import DataError
from tests.data.reading import FILES, cells, opened, texts

TABLE = [["size", "n"], ["petit", 1], ["élevé", 2.5], ["petit", None]]
AS_TEXT = [["size", "n"], ["petit", "1"], ["élevé", "2.5"], ["petit", ""]]


def workbook(folder, hidden=(), **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for row in rows:
            sheet.append(row)
    book.save(folder / "data.xlsx")
    return folder / "data.xlsx"


def test_table_below_a_title_and_away_from_the_edge(tmp_path):
    header, *body = ([None, row[0], None, row[1]] for row in TABLE)
    rows = [[], [None, "Wave 3"], [], header, body[0], [None, " "], *body[1:]]
    source = opened(workbook(tmp_path, Data=rows))
    assert texts(source) == AS_TEXT
    assert source.locate(2) == "data.xlsx, row 7"
    assert texts(pickle.loads(pickle.dumps(source))) == AS_TEXT


def test_choice_of_sheet(tmp_path):
    other = [["a", "b"], [1, 2]]
    path = workbook(tmp_path, ["Old"], Cover=[["Survey"]], Old=other, Data=TABLE, Codes=other)
    assert texts(opened(path)) == AS_TEXT
    assert opened(path).name == 'data.xlsx, sheet "Data"'
    assert opened(path, sheet="codes").columns == opened(path, sheet="4").columns == ("a", "b")
    with pytest.raises(DataError, match=r'no sheet "Dta" in data\.xlsx\. Did you mean "Data"'):
        opened(path, sheet="Dta")


def test_every_kind_of_cell(tmp_path):
    moment = datetime.datetime(2024, 2, 29, 9, 30)
    kinds = [True, moment, moment.date(), moment.time(), datetime.timedelta(hours=26), 3, "#DIV/0!"]
    source = opened(workbook(tmp_path, Data=[["id", 2019], *enumerate(kinds)]), header_row=1)
    assert [cell for (cell,) in cells(source, ["2019"])] == [
        *["True", "2024-02-29 09:30:00", "2024-02-29", "09:30:00", "26:00:00", "3", ""]
    ]


def test_numbers_typed_as_text_among_true_numbers(tmp_path):
    source = opened(workbook(tmp_path, Data=[["a", "w"], ["x", "0,5"], ["y", 1.125]]))
    assert [source.numbers.parse(cell) for (cell,) in cells(source, ["w"])] == [0.5, 1.125]


@pytest.mark.parametrize(("layout", "second"), [("cases", "HR"), ("table", "")])
def test_a_merged_cell_is_read_in_each_of_its_cases(tmp_path, layout, second):
    rows = [["n", "unit"], [1, "HR"], [2], [3], [4, "IT"]]
    path = workbook(tmp_path, Data=[[], *([None, None, *row] for row in rows)])
    book = openpyxl.load_workbook(path)
    book.active.merge_cells("D3:D4")
    book.save(path)
    assert [row[1] for row in texts(opened(path, layout=layout))[1:]] == ["HR", second, "", "IT"]


@pytest.mark.parametrize(
    ("footer", "warned"),
    [([["Mean", 2.53], ["SD", 0.4], [], ["Source: HR"]], [5]), ([["Average", 3]], [])],
)
def test_means_and_notes_below_the_cases_are_no_cases(tmp_path, footer, warned):
    source = opened(workbook(tmp_path, Data=[*TABLE, *footer]))
    assert len(cells(source)) == (3 if warned else 4)
    assert [w.split(":")[0] for w in source.warnings] == [f"data.xlsx, row {n}" for n in warned]


def test_total_row_draws_a_warning(tmp_path):
    source = opened(workbook(tmp_path, Data=[*TABLE, ["Total", 3.5]]))
    cells(source)
    assert source.warnings[0].startswith('data.xlsx, row 5: this row says "Total"')


@pytest.mark.parametrize("suffix", ["xls", "ods"])
def test_what_libreoffice_saves(suffix):
    source = opened(FILES / f"sizes.{suffix}")
    assert texts(source) == AS_TEXT
    assert source.locate(1).endswith("row 3")


def test_empty_workbook(tmp_path):
    with pytest.raises(DataError, match=r"data\.xlsx is empty"):
        opened(workbook(tmp_path, Data=[]))


def test_zip_file_of_something_else(tmp_path):
    with zipfile.ZipFile(tmp_path / "data.zip", "w") as archive:
        archive.writestr("data.csv", "a,b\n1,2\n")
    with pytest.raises(DataError, match=r"end in \.zip"):
        opened((tmp_path / "data.zip").rename(tmp_path / "data.xlsx"))


def test_merged_cells_as_libreoffice_saves_them():
    source = opened(FILES / "merged.ods")
    assert [" ".join(row) for row in texts(pickle.loads(pickle.dumps(source)))[1:]] == [
        *["1 N HR", "2 N HR", "3 S HR", "4  IT", "5 S IT", "6  IT"]
    ]


def test_hidden_rows_are_read_with_advice(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        for name, hidden in (("All", ()), ("Some", (1, 3))):
            sheet = book.add_worksheet(name)
            for number, row in enumerate(["ab", "xy", "yx", "xx"]):
                sheet.write_row(number, 0, list(row))
                sheet.set_row(number, options={"hidden": number in hidden})
    assert not opened(tmp_path / "a.xlsx").advice
    source = opened(tmp_path / "a.xlsx", sheet="Some")
    assert (len(cells(source)), source.warnings) == (3, [])
    assert "away 2 of its rows" in source.advice[0].message


def test_hidden_rows_in_an_opendocument_sheet(tmp_path):
    row = b"<table:table-row "
    with (
        zipfile.ZipFile(FILES / "sizes.ods") as old,
        zipfile.ZipFile(tmp_path / "a.ods", "w") as new,
    ):
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(row, row + b'table:visibility="filter" ', 3))
    # One of the three is empty.
    assert "away 2 of its rows" in opened(tmp_path / "a.ods").advice[0].message
