"""Parquet, Feather and DataFrames."""

import datetime
from decimal import Decimal

import pandas as pd
import pyarrow as pa
import pytest
from pyarrow import feather, parquet

from mca_cli.data.formats.dataframe import from_frame
from mca_cli.errors import DataError
from tests.data.reading import cells, opened
from tests.support import run_cli

MOMENT = datetime.datetime(2024, 2, 29, 23, 30)
KINDS = [
    (pa.int8(), 3, 3),
    (pa.float32(), 0.1, 0.1),
    (pa.decimal128(4, 2), Decimal("1.10"), 1.1),
    (pa.bool_(), True, True),
    (pa.large_string(), "é", "é"),
    (pa.binary(), b"ab", "ab"),
    (pa.date32(), MOMENT.date(), "2024-02-29"),
    (pa.timestamp("ns"), MOMENT, "2024-02-29 23:30:00"),
    (pa.timestamp("ms", "+01:00"), MOMENT, "2024-03-01 00:30:00"),
    (pa.time64("us"), MOMENT.time(), "23:30:00"),
    (pa.duration("ms"), datetime.timedelta(seconds=-1.5), "-00:00:01.500"),
    (pa.list_(pa.int32()), [1, 2], "[1, 2]"),
    (pa.null(), None, None),
]


@pytest.fixture(params=["parquet", "feather"])
def stored(request, tmp_path):
    def store(table):
        path = tmp_path / f"data.{request.param}"
        (parquet.write_table if request.param == "parquet" else feather.write_feather)(table, path)
        return opened(path)

    return store


@pytest.mark.parametrize("categorical", [False, True])
def test_every_type_becomes_text_a_number_or_a_boolean(stored, categorical):
    source = stored(pa.table({str(kind): pa.array([cell, None], kind) for kind, cell, _ in KINDS}))
    rows = cells(source, categorical=source.columns if categorical else ())
    assert rows == [[expected for *_, expected in KINDS], [None] * len(KINDS)]


@pytest.mark.parametrize("names", [["a", "b", "c"], ["a", "a.b", "a.b.c"], ["a", "b", "a"]])
def test_columns_come_as_asked(stored, names):
    source = stored(pa.table([["x"], ["y"], ["z"]], names))
    assert cells(source, categorical=names) == [["x", "y", "z"]]
    assert cells(source, [names[1], names[0], names[1]]) == [["y", "x", "y"]]


def test_many_rows_come_in_blocks(stored):
    source = stored(pa.table({"a": pa.array(range(300_000))}))
    batches = list(source.batches(["a"]))
    assert max(map(len, batches)) < 150_000
    assert pa.Table.from_batches(batches)["a"].to_pylist() == list(range(300_000))


def survey():
    levels = ["low", "mid", "high"]
    return pd.DataFrame(
        {
            "level": pd.Categorical(["high", None, "low"], levels, ordered=True),
            "team": pd.Categorical(["b", "a", "b"], ["b", "a"]),
        },
        index=[7, 3, 5],
    )


def test_categoricals_keep_their_order(stored):
    for source in (from_frame(survey()), stored(pa.Table.from_pandas(survey()))):
        assert cells(source, ["level"]) == [["high"], [None], ["low"]]
        assert source.info["level"].order == ("low", "mid", "high")
        assert source.info["team"].order == ("b", "a")
        assert (source.info["level"].ordinal, source.info["team"].ordinal) == (True, False)
        assert [name for name in source.columns if name not in source.unnamed] == ["level", "team"]


def test_frame_of_awkward_columns():
    frame = pd.DataFrame(
        {
            0: [1.0, "two", None],
            "count": pd.array([1, None, 3], "Int64"),
            "band": pd.cut([1, 5, 9], [0, 5, 10]),
            "month": pd.period_range("2024-01", periods=3, freq="M"),
        }
    )
    source = from_frame(frame)
    assert source.columns == ("0", "count", "band", "month")
    assert cells(source) == [
        ["1", 1, "(0, 5]", "2024-01"],
        ["two", None, "(0, 5]", "2024-02"],
        [None, 3, "(5, 10]", "2024-03"],
    ]
    assert source.info["band"].order == ("(0, 5]", "(5, 10]")


def test_index_that_labels_the_rows_is_the_first_column():
    table = pd.crosstab(pd.Series(list("aab"), name="eyes"), pd.Series(list("xyx")))
    assert from_frame(table).columns == ("eyes", "x", "y")
    assert cells(from_frame(table.rename_axis(None))) == [["a", 1, 1], ["b", 1, 0]]


def test_what_is_no_frame_is_refused():
    with pytest.raises(DataError, match=r"DataFrame, .* not list"):
        from_frame([[1, 2]])


def test_periods_are_dates(tmp_path):
    months = pd.PeriodIndex(["2024-01", None, "2024-04"], freq="M")
    frame = pd.DataFrame({"month": months, "quarter": months.asfreq("Q")})
    expected = [["2024-01", "2024Q1"], [None, None], ["2024-04", "2024Q2"]]
    frame.to_parquet(tmp_path / "a.parquet")
    assert cells(opened(tmp_path / "a.parquet")) == cells(from_frame(frame)) == expected
    # Until pandas has been imported, Arrow sees only whole numbers.
    assert "2024-04" in run_cli("init", tmp_path / "a.parquet").stdout


def test_a_frame_of_polars_keeps_the_order_of_an_enum():
    polars = pytest.importorskip("polars")
    sizes = polars.Enum(["small", "medium", "large"])
    types = {"size": sizes, "kind": polars.Categorical, "text": polars.String}
    pieces = [["large", None], ["small", "large"]]
    frames = [polars.DataFrame(dict.fromkeys(types, piece), types) for piece in pieces]
    source = from_frame(polars.concat(frames, rechunk=False))
    assert cells(source) == [[value] * 3 for piece in pieces for value in piece]
    assert source.info["size"].order == ("small", "medium", "large")
    assert source.info["size"].ordinal
    assert "kind" not in source.info
    with pytest.raises(DataError, match=r"collect\(\)"):
        from_frame(frames[0].lazy())


def test_a_table_of_arrow_whose_chunks_have_categories_of_their_own():
    chunks = [pa.array(texts).dictionary_encode() for texts in (["a", "b"], ["c", "a"])]
    source = from_frame(pa.table({"x": pa.chunked_array(chunks)}))
    assert cells(source) == [["a"], ["b"], ["c"], ["a"]]
