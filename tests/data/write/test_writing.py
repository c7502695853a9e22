import csv
import io
import math
from pathlib import Path

import openpyxl
import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pyarrow import parquet

from mca_cli.data.formats.excel import xlsx_write
from mca_cli.data.formats.registry import WRITERS
from mca_cli.data.formats.text.csv_write import write_csv
from mca_cli.data.source import ColumnInfo
from mca_cli.data.write.column_types import typed_batches
from mca_cli.data.write.write_cases import check_format, write_batches
from mca_cli.errors import OutputError, SpecError
from mca_cli.spec.model import Range
from tests.data.reading import cells, opened, pspp, texts


def as_csv(*batches):
    write_csv(stream := io.BytesIO(), map(pa.record_batch, batches))
    return stream.getvalue().decode()


@settings(derandomize=True, deadline=None, database=None)
@given(st.lists(st.tuples(st.text('a,"\r\n é'), st.floats(allow_nan=False)), min_size=1))
def test_csv_reads_back_to_the_last_bit(rows):
    rows = [(f"x{text}", number) for text, number in rows]
    written = as_csv(dict(zip("tn", map(list, zip(*rows, strict=True)), strict=True)))
    _, *read = csv.reader(io.StringIO(written, newline=""))
    assert [(text, float(number)) for text, number in read] == rows


def test_csv_defuses_formulas_and_leaves_numbers_alone():
    values = pa.array(["=1+1", "@a", "-1", "+2.5", "-x, y", None]).dictionary_encode()
    written = as_csv({"=t": values, "n": [-1.5, math.nan, None, 3.0, 0.1, 1e-9]})
    assert written == "'=t,n\n'=1+1,-1.5\n'@a,\n-1,\n+2.5,3\n\"'-x, y\",0.1\n,1e-9\n"


def test_csv_takes_batches_of_changing_types():
    assert as_csv({"a": pa.array([], pa.int8())}, {"a": [1, None]}, {"a": ["", "x"]}) == (
        'a\n1\n""\n""\nx\n'
    )


def test_unknown_suffix_is_refused():
    with pytest.raises(SpecError, match=r'spec.yaml:4: .* "scores.txt". End it with .*\.sav'):
        check_format(Path("scores.txt"), "spec.yaml:4")


@pytest.mark.parametrize("suffix", WRITERS)
def test_round_trip_with_the_same_bytes_each_time(tmp_path, suffix):
    batch = pa.record_batch(
        {"n": [1, None], "x": [0.125, None], "t": pa.array(["é", "b"]).dictionary_encode()}
    )
    paths = [tmp_path / f"{name}{suffix}" for name in ("one", "two")]
    for path in paths:
        write_batches(path, [batch.slice(0, 0), batch, batch])
    assert texts(opened(paths[0])) == [["n", "x", "t"], *[["1", "0.125", "é"], ["", "", "b"]] * 2]
    assert paths[0].read_bytes() == paths[1].read_bytes()


def test_pspp_reads_our_sav(tmp_path):
    batch = pa.record_batch(
        {
            "remark": ["é" * 200, "", None],
            "Age group": [1, 2, 9],
            "day": ["2024-02-29", None, "1582-10-15"],
            "w": [1.0, 2.5, 4.0],
            "OBSCO1_1": [-0.125, None, 1.5],
        }
    )
    info = {
        "Age group": ColumnInfo("Âge", {"1": "Jeune", "9": "Refus"}, ("9", Range(6, 8)), (), True),
        "day": ColumnInfo(format="SDATE10"),
    }
    write_batches(tmp_path / "out.sav", [batch], info, weight="w")
    commands = "DISPLAY DICTIONARY.\nLIST Age_group day OBSCO1_1.\nFREQUENCIES Age_group.\n"
    printed = pspp(tmp_path, f"GET FILE='out.sav'.\n{commands}")
    assert "warning" not in printed
    for expected in [
        "Age_group,2,Âge,Ordinal,",
        "6 THRU 8; 9",
        "1,2024/02/29,-.1250",
        "9,1582/10/15,1.5000",
        "Valid,Jeune,1.0000,13.3%",  # weighted: 1 of 7.5
        "Missing,Refus,4.0000,53.3%",
    ]:
        assert expected in printed


def test_sav_keeps_no_time_of_writing(tmp_path):
    write_batches(tmp_path / "out.sav", [pa.record_batch({"a": [1]})])
    assert b"01 Jan 7000:00:00" in (tmp_path / "out.sav").read_bytes()


def test_sav_names_are_made_legal_and_kept_as_labels(tmp_path):
    names = ["1st choice?", "by", "a", "A", "a_2", "ROWTYPE_", "", "हिंदी", "q" * 70, "q" * 71]
    write_batches(tmp_path / "out.sav", [pa.record_batch([[1]] * len(names), names)])
    source = opened(tmp_path / "out.sav")
    legal = ("v_1st_choice", "v_by", "a", "A_3", "a_2", "ROWTYPE_", "v", "हिंदी", "q" * 64, "q" * 58)
    assert source.columns == legal
    assert source.info["v_1st_choice"].label == "1st choice?"


@pytest.mark.parametrize(
    ("fits", "too_much", "said"),
    [
        (ColumnInfo("é" * 127), ColumnInfo("é" * 128), "255 bytes of a label"),
        (ColumnInfo(None, {"1": "é" * 60}), ColumnInfo(None, {"1": "é" * 61}), "120 bytes"),
        (ColumnInfo(None, {}, (*"789", ".a")), ColumnInfo(None, {}, tuple("6789")), "as valid"),
        (
            ColumnInfo(missing_values=("9", Range(5, 6))),
            ColumnInfo(missing_values=("8", "9", Range(5, 6))),
            "as valid",
        ),
    ],
)
def test_what_a_sav_cannot_hold_is_named(tmp_path, fits, too_much, said):
    batch = pa.record_batch({"a": [1], "b": [1]})
    (loss,) = write_batches(tmp_path / "out.sav", [batch], {"a": fits, "b": too_much})
    assert said in loss
    assert 'for "b".' in loss


def test_workbook_holds_text_as_text(tmp_path):
    values = ["=1+1", "http://example.org", "007", "<r>&</r>", 2**60]
    write_batches(tmp_path / "out.xlsx", [pa.record_batch({"a": [value]}) for value in values])
    _, *written = openpyxl.load_workbook(tmp_path / "out.xlsx").active["A"]
    assert [(cell.data_type, cell.value) for cell in written] == [("s", str(v)) for v in values]


def test_more_than_a_sheet_holds_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(xlsx_write, "SHEET_ROWS", 3)
    with pytest.raises(OutputError, match="does not fit in a sheet"):
        write_batches(tmp_path / "out.xlsx", [pa.record_batch({"a": [1, 2, 3]})])
    with pytest.raises(OutputError, match="more text"):
        write_batches(tmp_path / "out.xlsx", [pa.record_batch({"a": ["x" * 40_000]})])


def test_codes_that_spell_one_fraction_are_saved_as_text(saved):
    (batch,) = typed_batches(saved("code,price\n1.1,1.10\n1.10,2.50\n1.1,1.10\n"))
    assert batch.to_pydict() == {"code": ["1.1", "1.10", "1.1"], "price": [1.1, 2.5, 1.1]}


def test_text_that_is_only_numbers_is_saved_as_numbers(saved, small_chunks, tmp_path):
    source = saved("n;x;late;zip;n\n" + "1;2;3;01234;4\n" * 30 + "NA;2,5;many;75001; \n")
    write_batches(tmp_path / "out.parquet", typed_batches(source))
    table = parquet.read_table(tmp_path / "out.parquet")
    assert list(map(str, table.schema.types)) == ["int64", "double", "string", "string", "int64"]
    assert table.column_names == ["n", "x", "late", "zip", "n_2"]
    rows = cells(opened(tmp_path / "out.parquet"))
    assert rows[-2:] == [[1, 2, "3", "01234", 4], [None, 2.5, "many", "75001", None]]


def test_a_name_that_starts_with_an_at_sign(tmp_path):
    (loss,) = write_batches(tmp_path / "out.sav", [pa.record_batch([[1]], ["@1"])])
    assert '"v_@1"' in loss
    assert texts(opened(tmp_path / "out.sav")) == [["v_@1"], ["1"]]
