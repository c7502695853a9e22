"""Files as survey platforms export them."""

import csv
import io

import pytest
import xlsxwriter

from mca_cli.data.detect.code_lists import holds_choices
from tests.data.reading import opened, texts
from tests.support import fitted

MONKEY = [
    ["Respondent ID", "Park?", "Rate each", "", "Travel", "", "", "", "Why?"],
    ["", "Response", "North", "South", "Bus", "Car", "Other", "Other", "Open-Ended Response"],
    ["101", "Good", "1", "2", "Bus", "", "", "", ""],
    ["102", "Bad", "2", "2", "Bus", "Car", "Other", "by boat", "it is near"],
    ["103", "Good", "3", "1", "", "Car", "", "", ""],
    ["104", "Good", "1", "3", "Bus", "", "", "", "no idea"],
]
JOINED = [
    "Respondent ID", "Park?", "Rate each - North", "Rate each - South", "Travel - Bus",
    "Travel - Car", "Travel - Other", "Travel - Other_2", "Why?",
]  # fmt: skip


def as_csv(rows, **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(rows)
    return text.getvalue()


def as_sheet(path, rows):
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, [int(cell) if cell.isdigit() else cell for cell in row])
    return path


@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize("title", [[], [["My survey"], []]])
def test_two_header_rows_are_joined(saved, delimiter, title):
    source = saved(as_csv(title + MONKEY, delimiter=delimiter))
    assert texts(source) == [JOINED, *MONKEY[2:]]
    assert not source.warnings


def test_two_header_rows_in_a_sheet(tmp_path):
    assert texts(opened(as_sheet(tmp_path / "a.xlsx", MONKEY))) == [JOINED, *MONKEY[2:]]


@pytest.mark.parametrize(
    "kept", [(0, 1), (0, 2, 3), (1, 8), (0, 4, 5)], ids=["single", "grid", "no id", "ticks"]
)
def test_two_header_rows_of_any_kind_of_question(saved, kept):
    rows = [[row[index] for index in kept] for row in [JOINED, *MONKEY]]
    assert texts(saved(as_csv(rows[1:]))) == [rows[0], *rows[3:]]


def test_an_option_alone_names_its_column(saved):
    assert saved(as_csv(MONKEY)).resolve("south", "spec") == "Rate each - South"


def test_the_keys_stand_over_the_joining(saved):
    assert saved(as_csv(MONKEY), header_row=2).columns[1:3] == ("Response", "North")
    assert saved(as_csv(MONKEY), header_row=1, skip_rows=1).columns[1:3] == ("Park?", "Rate each")


def test_an_answer_called_response_is_no_header(saved):
    rows = [["a", "b"], ["Response", "Response"], ["None", "Response"], ["Response", "None"]]
    assert texts(saved(as_csv(rows))) == rows


@pytest.mark.parametrize("mark", ["{'ImportId': 'QID1'}", '{"ImportId":"QID1"}'])
def test_qualtrics_in_either_quotes(saved, mark):
    rows = [["q1", "q2"], ["Park?", "Pool?"], [mark, mark], ["a", "b"], ["b", "a"]]
    source = saved(as_csv(rows))
    assert texts(source) == [rows[0], *rows[3:]]
    assert source.info["q2"].label == "Pool?"


@pytest.mark.parametrize("first", [("V1", "ResponseID"), ("StartDate", "Start Date")])
@pytest.mark.parametrize("skip_rows", [None, 1])
def test_qualtrics_without_a_third_row(saved, first, skip_rows):
    rows = [[first[0], "q"], [first[1], "Pool?"], ["a", "b"]]
    source = saved(as_csv(rows), skip_rows=skip_rows)
    assert (texts(source), source.info["q"].label) == (rows[::2], "Pool?")


@pytest.mark.parametrize(
    "column", ["1 2 1,2 1,3 3,4", "1,2 2,10 3", "1,2,5 1,5 2", "1,2 1,3 2,3", "1 2 99 1,2 2,99"]
)
def test_lists_of_codes(column):
    assert holds_choices(column.split())


@pytest.mark.parametrize(
    "column",
    [
        "1 1,5 2 2,5 3,5", "1,0 1,3 1,7 2,3", "1,3 1,7 2,3 2,7", "1,65 1,7 1,8 2", "0,5 1,2 2,3",
        "1,25 1,5 2,5 5", "23,4 18,2 30,1", "1,10 1,25 2,50", "1,234,567 12", "1,2 2,2 1,3 2,3",
    ],
)  # fmt: skip
def test_decimals_are_no_lists(column):
    assert not holds_choices(column.split())


@pytest.mark.parametrize("name", ["a.tsv", "a.csv", "a.xlsx"])
def test_lists_stay_categories_beside_decimal_commas(tmp_path, name):
    pets = ["1", "2", "1,2", "1,10", "2,10", "1,3", "3", "1,2"]
    rows = [["pets", "q", "w"], *([p, "ab"[n % 2], f"0,{n + 1}"] for n, p in enumerate(pets))]
    path, copy = tmp_path / name, tmp_path / "copy.parquet"
    if name == "a.xlsx":
        as_sheet(path, rows)
    else:
        path.write_text(as_csv(rows, delimiter="\t" if name == "a.tsv" else ";"))
    result = fitted(path, variables=["pets", "q"], weight="w", save={"data": str(copy)})
    found = result["quantifications"].query("variable == 'pets'")
    assert set(found["category"]) == set(pets)
    assert found["frequency"].sum() == pytest.approx(3.6)
    assert [row[0] for row in texts(opened(copy))[1:]] == pets


@pytest.mark.parametrize("name", ["a.csv", "a.xlsx"])
def test_lists_that_begin_far_down(tmp_path, name):
    early, late = [["1", "2", "0,5"], ["2", "3", "1,5"]] * 300, [["1,2", "2,5"], ["2,10", "1,5"]]
    rows = [["pets", "hours", "w"], *early, *([*cells, "1"] for cells in late)]
    if name == "a.xlsx":
        as_sheet(tmp_path / name, rows)
    else:
        (tmp_path / name).write_text(as_csv(rows, delimiter=";"))
    assert [name for name, info in opened(tmp_path / name).info.items() if info.choices] == ["pets"]


def test_a_column_that_the_spec_splits_is_saved_as_it_was(tmp_path):
    pets = ["1,5", "2,5", "1", "2", "5", "1,5"]
    rows = [["pets", "q"], *([p, "ab"[n % 2]] for n, p in enumerate(pets))]
    (path := tmp_path / "a.csv").write_text(as_csv(rows, delimiter=";"))
    copy = tmp_path / "copy.parquet"
    fitted(path, variables={"pets": {"split": ","}, "q": {}}, save={"data": str(copy)})
    assert [row[0] for row in texts(opened(copy))[1:]] == pets
