"""One small table, saved in the many ways that programs save text."""

import bz2
import codecs
import gzip
import lzma
import unicodedata

import pytest

from mca_cli.errors import DataError, SpecError
from tests.data.reading import cells, texts

TABLE = [
    ["size", "liking", "n"],
    *[["petit", "None", "1"], ["élevé", "Très, très", "2"], ["petit", "Some", ""]] * 4,
]


def joined(delimiter=",", end="\n", rows=TABLE, quote=lambda cell: False):
    def field(cell):
        return f'"{cell}"' if quote(cell) or (cell and delimiter[0] in cell) else cell

    return "".join(delimiter.join(map(field, row)) + end for row in rows)


CLEAN = joined()
HEADER, BODY = CLEAN.split("\n", 1)
SAME = {
    "clean": CLEAN,
    "byte-order mark": codecs.BOM_UTF8 + CLEAN.encode(),
    "mark before a quote": codecs.BOM_UTF8 + joined(quote=bool).encode(),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 big-endian": codecs.BOM_UTF16_BE + CLEAN.encode("utf-16-be"),
    "utf-16 without a mark": CLEAN.encode("utf-16-le"),
    "utf-32": CLEAN.encode("utf-32"),
    "Excel's Unicode text": joined("\t", "\r\n").encode("utf-16"),
    "French Excel": joined(";", "\r\n").encode("cp1252"),
    "decomposed accents": unicodedata.normalize("NFD", CLEAN),
    "no-break and zero-width spaces": CLEAN.replace(" ", "\u00a0").replace("Some", "\u200bSome"),
    "padding with NUL": CLEAN.replace("Some", "Some\0"),
    "tabs": joined("\t"),
    "pipes": joined("|"),
    "spaces": joined(" ", quote=lambda cell: True),
    "sep line": "sep=;\r\n" + joined(";"),
    "sep line of a rare character": "sep=~\n" + joined("~"),
    "CR": joined(end="\r"),
    "CR CR LF": joined(end="\r\r\n"),
    "mixed line ends": CLEAN.replace("1\n", "1\r\n").replace("2\n", "2\r"),
    "no last line end": CLEAN.rstrip("\n"),
    "DOS end of file": CLEAN + "\x1a",
    "all quoted": joined(quote=lambda cell: True),
    "space after the separator": joined(", "),
    "spaces around names": CLEAN.replace("liking", " liking\u00a0"),
    "title": "Wave 3\n\n" + CLEAN,
    "padded title": "Wave 3,,\n,,\n" + CLEAN,
    "title with a semicolon": "Wave 3; final\n" + CLEAN,
    "export details": "Exported,2024-01-31,\nRows,12,\n\n" + CLEAN,
    "group names above": "Body,Taste,\n" + CLEAN,
    "empty rows": HEADER + "\n\n" + BODY.replace("1\n", "1\n\n,,\n") + ",,\n,\n",
    "quoted empty row": CLEAN.replace("1\n", '1\n"","",""\n', 1),
    "row of spaces": CLEAN.replace("1\n", "1\n   \n , , \n", 1),
    "separator after each row": joined(end=",\n"),
    "separator after the data rows": HEADER + "\n" + BODY.replace("\n", ",\n"),
    "separator after the header": HEADER + ",\n" + BODY,
    "empty columns": joined(rows=[["", row[0], "", *row[1:], "", ""] for row in TABLE]),
    "gzip": gzip.compress(CLEAN.encode()),
    "gzip of utf-16": gzip.compress(CLEAN.encode("utf-16")),
    "bzip2": bz2.compress(CLEAN.encode()),
    "xz": lzma.compress(CLEAN.encode()),
}


@pytest.mark.parametrize("chunked", [False, True])
@pytest.mark.parametrize("way", SAME)
def test_gives_the_clean_table(saved, request, way, chunked):
    if chunked:
        request.getfixturevalue("small_chunks")
    source = saved(SAME[way])
    assert texts(source) == TABLE
    assert source.warnings == []


def test_says_what_it_detected(saved, caplog):
    caplog.set_level("INFO", "mca")
    saved("Enquête\nâge;poids\n1;1 234,5\n2;0,5\n".encode("cp1252"))
    assert caplog.messages == [
        "data.csv: cp1252 text, separated by semicolons",
        "data.csv: header in row 2",
        "data.csv: decimal comma",
        'data.csv: thousands separated by " "',
    ]


@pytest.mark.parametrize(
    ("encoding", "answers"),
    [
        ("cp1250", ["Zdecydowanie się zgadzam", "Średnie wykształcenie", "Mężczyzna z Łodzi"]),
        ("cp1251", ["Полностью согласен", "Скорее не согласен", "Затрудняюсь ответить"]),
        ("cp932", ["とても満足している", "どちらともいえない", "あまり満足していない"]),
        ("gbk", ["非常满意这个服务", "不太满意", "我不知道怎么回答"]),
        ("cp949", ["매우 만족한다", "보통이다", "잘 모르겠습니다"]),
    ],
)
def test_other_code_pages_are_guessed_with_a_warning(saved, encoding, answers):
    rows = [["a", "b"], *([answer, "1"] for answer in answers * 3)]
    content = joined(rows=rows).encode(encoding)
    guessed, told = saved(content), saved(content, encoding=encoding)
    assert texts(guessed) == texts(told) == rows
    assert "data.encoding" in guessed.warnings[0]
    assert told.warnings == []


def test_first_accent_far_into_the_file(saved):
    source = saved(("a,b\n" + "plain,1\n" * 300_000 + "élevé,2\n").encode("cp1252"))
    assert cells(source, categorical=["a"])[-1] == ["élevé", "2"]
    assert source.notes[-1] == "cp1252 text further down"


def test_stray_windows_byte_in_utf8_is_read_and_reported(saved):
    source = saved(CLEAN.encode() + "élevé,Some,3\n".encode("cp1252"))
    assert texts(source) == [*TABLE, ["élevé", "Some", "3"]]
    assert source.warnings[0].startswith("data.csv:14: the file is UTF-8 but this line is not")


def test_wrong_declared_encoding_names_the_line(saved):
    with pytest.raises(DataError, match=r"data.csv:3: .* not valid utf-8 .*data.encoding"):
        saved(CLEAN.encode("cp1252"), encoding="utf-8")


@pytest.mark.parametrize(
    "options", [{"encoding": "klingon"}, {"encoding": "rot13"}, {"delimiter": "::"}]
)
def test_impossible_overrides_are_spec_errors(saved, options):
    with pytest.raises(SpecError, match=r"spec\.yaml:1"):
        saved(CLEAN, **options)


def test_overrides_stand_over_guesses(saved):
    source = saved("x,y;z\n1,2;3\na,b;c\nq,r;s\n4,5;6\n", delimiter=",", header_row=3, skip_rows=1)
    assert texts(source) == [["a", "b;c"], ["4", "5;6"]]


@pytest.mark.parametrize(
    "content",
    [
        '"","a","b"\n"1","x",5\n"2","y",5\n',  # write.csv
        '"a" "b"\n"1" "x" 5\n"2" "y" 5\n',  # write.table
        "a\tb\n1\tx\t5\n2\ty\t5\n",
    ],
)
def test_row_names_of_r(saved, content):
    source = saved(content)
    assert texts(source) == [["column_1", "a", "b"], ["1", "x", "5"], ["2", "y", "5"]]
    assert source.unnamed == {"column_1"}


@pytest.mark.parametrize("title", ["", "Sales by year,,\n"])
@pytest.mark.parametrize("header", [",2019,2020", "2019,2020"])
def test_table_without_a_first_heading(saved, title, header):
    source = saved(f"{title}{header}\nnorth,4,2\nsouth,4,3\neast,1,9\n", layout="table")
    assert texts(source)[:2] == [["column_1", "2019", "2020"], ["north", "4", "2"]]


def test_unquoted_decimal_commas_are_not_taken_for_row_names(saved):
    with pytest.raises(DataError, match=r"data.csv:2: this row has 4 fields, but the header has 3"):
        cells(saved("id,a,w\n1,x,0,5\n2,y,1,5\n3,x,1,0\n"))


def test_header_with_a_hole_is_still_the_header(saved):
    source = saved("a,,c\n" + BODY)
    assert texts(source) == [["a", "column_2", "c"], *TABLE[1:]]
    assert '"column_2"' in source.warnings[0]


def test_column_that_turns_to_text_late(saved, small_chunks):
    source = saved("a,b\n" + "1,2\n" * 2000 + "1,two\n01,é\n")
    assert cells(source, categorical=["a", "b"])[-3:] == [["1", "2"], ["1", "two"], ["01", "é"]]


def test_qualtrics_rows_are_skipped_and_give_labels(saved):
    ids = ",".join(f'"{{""ImportId"":""QID{n}""}}"' for n in range(3))
    source = saved(f'{HEADER}\n"How\nbig?",Liked?,n\n{ids}\n{BODY}')
    assert texts(source) == TABLE
    assert source.info["size"].label == "How big?"
    assert "data.skip_rows to 2" in source.warnings[0]


@pytest.mark.parametrize("extra", [["How big?,Liked?,How many?"], ["Q1,Q2,Q3", "cm,-,count"]])
def test_extra_header_rows_draw_a_warning(saved, extra):
    content = "\n".join([HEADER, *extra, BODY])
    assert f"data.skip_rows to {len(extra)}" in saved(content).warnings[0]
    told = saved(content, skip_rows=len(extra))
    assert (texts(told), told.warnings) == (TABLE, [])
    assert saved(content, skip_rows=0).warnings == []


def test_missing_header_draws_a_warning(saved):
    assert "looks like data" in saved(BODY).warnings[0]


def test_answers_named_like_their_column_draw_none(saved):
    assert saved("tea,milk\n" + "tea,no milk\nno tea,milk\n" * 5).warnings == []


def test_total_row_draws_a_warning(saved, small_chunks):
    source = saved(CLEAN + "Total,,12\n")
    cells(source)
    assert source.warnings[0].startswith('data.csv:14: this row says "Total"')


def test_header_that_comes_again_draws_a_warning(saved, small_chunks):
    source = saved(CLEAN + "\ufeff" + CLEAN + CLEAN)
    cells(source)
    (warning,) = source.warnings
    assert warning.startswith("data.csv:14: the column names come again")
