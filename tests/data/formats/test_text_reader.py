"""Chunks, quotes, line numbers, and the fast paths against the plain one."""

import csv
import gzip
import io
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mca_cli.data.formats.text import chunks
from mca_cli.data.formats.text.fields import Splitter
from mca_cli.errors import DataError
from tests.data.reading import cells, opened
from tests.support import SAMPLES

SEEDED = settings(derandomize=True, deadline=None, max_examples=150, database=None)
CELL = st.one_of(st.sampled_from(["", "1", "2", " "]), st.text('ab,"\n\r é', max_size=4))


def in_blocks(data, size):
    return (data[start : start + size] for start in range(0, len(data), size))


def split(data, size, how, fields=(0, 1, 2)):
    splitter = Splitter(",", range(3, 4), 3, frozenset({0}))
    pieces = chunks.cut(in_blocks(data, size), ",")
    blocks = (getattr(splitter, how)(chunk, fields, {0, 1}) for chunk in pieces)
    rows = (zip(*(array.to_pylist() for array in block), strict=True) for block in blocks)
    return [[cell.strip(" ") for cell in row] for block in rows for row in block]


def outcome(*args):
    try:
        return split(*args)
    except chunks.Malformed:
        return "refused"


@SEEDED
@given(
    rows=st.lists(st.lists(CELL, min_size=3, max_size=3), max_size=12),
    size=st.integers(1, 60),
    quoting=st.sampled_from([csv.QUOTE_ALL, csv.QUOTE_MINIMAL]),
    fields=st.sampled_from([(0, 1, 2), (2, 0), (1,)]),
)
def test_any_rows_come_back_wherever_the_text_is_cut(rows, size, quoting, fields):
    text = io.StringIO(newline="")
    csv.writer(text, quoting=quoting).writerows(rows)
    expected = [[row[f].strip(" ") for f in fields] for row in rows if "".join(row).strip(" ")]
    assert split(text.getvalue().encode(), size, "columns", fields) == expected
    assert split(text.getvalue().encode(), size, "row_by_row", fields) == expected


@SEEDED
@given(
    rows=st.lists(st.lists(st.text('a" ', max_size=3), min_size=3, max_size=3), max_size=6),
    size=st.integers(1, 40),
)
def test_wild_quotes_give_one_result_wherever_the_text_is_cut(rows, size):
    data = "".join(",".join(row) + "\n" for row in rows).encode()
    assert outcome(data, size, "columns") == outcome(data, 1000, "row_by_row")


def test_quotes_inside_a_field_are_kept(saved, small_chunks):
    source = saved("a,b\n" + '5" nail,"two\nlines"\n' * 15)
    assert cells(source) == [['5" nail', "two\nlines"]] * 15


@SEEDED
@given(
    rows=st.lists(st.lists(st.sampled_from("129M."), min_size=3, max_size=3), max_size=6),
    end=st.sampled_from(["\n", "\r\n"]),
    flaw=st.sampled_from(["", "", *',"\n\r 7é']),
    place=st.integers(0, 40),
)
def test_a_matrix_of_one_character_codes_reads_as_its_rows_do(rows, end, flaw, place):
    text = "".join(",".join(row) + end for row in rows)
    data = (text[:place] + flaw + text[place + len(flaw) :]).encode()
    assert outcome(data, 1000, "columns", (1, 0)) == outcome(data, 1000, "row_by_row", (1, 0))


def test_one_character_codes_with_gaps(saved):
    (batch,) = saved("a,b\n3,\n,\n1,\n,y\n").batches(["a", "b"], ["a", "b"])
    assert batch.to_pydict() == {"a": ["3", "1", ""], "b": ["", "", "y"]}


def test_row_with_answers_only_in_other_columns_is_a_case(saved):
    assert cells(saved("id,a,b\n1,x,y\n2,,\n,,\n3,x,x\n"), ["a", "b"])[1:] == [["", ""], ["x", "x"]]


def test_repeated_names_are_all_readable_but_cannot_be_used(saved):
    source = saved("a,b,a,B\n1,2,3,4\n5,6,7,8\n")
    assert cells(source)[0] == ["1", "2", "3", "4"]
    assert (source.resolve("b", "here"), source.resolve(" B", "here")) == ("b", "B")
    with pytest.raises(DataError, match='here: "A" names columns 1 and 3'):
        source.resolve("A", "here")


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_locate_counts_the_lines_of_the_file(saved, small_chunks, end):
    text = "Title\n\na,b\n" + '1,"x\ny"\n\n,\n2,z\n' * 30
    source = saved(text.replace("\n", end))
    assert [source.locate(row) for row in (1, 2, 3, 60)] == [
        f"data.csv:{line}" for line in (4, 8, 9, 153)
    ]


@pytest.mark.parametrize(
    ("bad", "message"),
    [
        ("1,2,3,4\n", "this row has 4 fields, but the header has 3"),
        ("1,2,3,\n", "this row has 4 fields"),
        ('1,"2,3\n', "a quote .* is never closed"),
        ('1,2,"so\n1,2,he said "no" twice\n', "a quote .* is closed in the middle of a later row"),
    ],
)
def test_broken_row_is_refused_with_its_line(saved, small_chunks, bad, message):
    source = saved("a,b,c\n" + "1,2,3\n" * 700 + bad + "1,2,3\n" * 5)
    with pytest.raises(DataError, match=f"data.csv:702: {message}"):
        cells(source, ["a"])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "is empty"),
        (b"\xef\xbb\xbf\r\n,,\n", "is empty"),
        (b"a,b,c\n", "no data rows"),
        (bytes(range(256)) * 4, "not a table"),
        (b"<!DOCTYPE html><title>Sign in</title>\n", "not a table"),
        (b'[{"a": 1, "b": 2},\n{"a": 1, "b": 2}]', "not a table"),
        (gzip.compress(b"a,b\n" + b"1,2\n" * 99, mtime=0)[:-9], "cut short"),
        ("a,b\n1,2\n".encode("utf-16")[:-1], "not valid utf-16"),
    ],
)
def test_what_is_no_table_is_refused(saved, content, message):
    with pytest.raises(DataError, match=f"data.csv.*{message}"):
        cells(saved(content))


def test_standard_input_can_be_read_twice_at_once(monkeypatch, small_chunks):
    text = "a,b\n" + "".join(f"{n},x\n" for n in range(200))
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(text.encode())))
    source = opened(Path("-"))
    pairs = list(zip(source.batches(["a"]), source.batches(["a"]), strict=True))
    assert all(one.equals(other) for one, other in pairs)
    assert [cell for one, _ in pairs for cell in one[0].to_pylist()] == list(map(str, range(200)))
    assert source.locate(200) == "standard input:201"


def test_text_and_parquet_are_read_and_written_without_pandas(tmp_path):
    script = f"""
import sys
from pathlib import Path
from mca_cli.data.open.open_source import open_source
from mca_cli.data.write.column_types import typed_batches
from mca_cli.data.write.write_cases import write_batches
from mca_cli.spec.data import DataSpec
from mca_cli.spec.model import Spec
from mca_cli.starter import Choice, first_look
path = Path({str(SAMPLES / "students.csv")!r})
for target in map(Path, ["copy.parquet", "copy.csv"]):
    source = open_source(DataSpec(path), "test")
    first_look(Spec(DataSpec(path)), source, Choice())
    write_batches(path := target, typed_batches(source))
print("pandas" in sys.modules)
"""
    assert subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path).strip() == b"False"


def test_an_endless_name_is_refused(saved):
    with pytest.raises(DataError, match="longer than the limit of 32,767"):
        saved(f"a,{'b' * 40_000}\n1,2\n")


@pytest.mark.parametrize("quote", ["", '"'])
@pytest.mark.parametrize(("size", "refused"), [(990, False), (1000, True), (1030, True)])
def test_the_limit_on_a_row_is_exact(saved, small_chunks, monkeypatch, size, refused, quote):
    monkeypatch.setattr(chunks, "ROW_BYTES", 1000)
    source = saved(f"a,b\n1,2\n3,{quote}{'x' * size}{quote}\n5,6\n")
    if refused:
        with pytest.raises(DataError, match=r"data\.csv:3: this row is longer"):
            cells(source)
    else:
        assert len(cells(source)) == 3
