"""Stata files, read back by pandas and by ReadStat."""

import pandas as pd
import pyarrow as pa
import pyreadstat
import pytest

from mca_cli.data.source import ColumnInfo
from mca_cli.data.write.write_cases import write_batches
from mca_cli.errors import OutputError
from mca_cli.spec.model import Range


def test_values_labels_and_missing_codes_survive(tmp_path):
    batch = pa.record_batch(
        {
            "q 1": [1, 9, None],
            "in": [0.5, None, -1e300],
            "big": [101, 40_000, -7],
            "town": ["Zürich", None, "B"],
            "day": ["1961-01-01", None, "1960-01-01"],
        }
    )
    info = {
        "q 1": ColumnInfo("é" * 90, {"1": "Sí", "9": "Refused"}, (Range(8, 9),)),
        "town": ColumnInfo(None, {"B": "Bern"}),
        "day": ColumnInfo(format="DATE11"),
    }
    path = tmp_path / "out.dta"
    assert write_batches(path, [batch[:1], batch[1:]], info) == []
    frame, meta = pyreadstat.read_dta(path, user_missing=True)
    assert list(frame) == ["q_1", "_in", "big", "town", "day"]
    assert frame.q_1[:2].tolist() == [1, "b"]
    assert meta.variable_value_labels["q_1"] == {1: "Sí", "b": "Refused"}
    assert meta.column_labels[:2] == ["é" * 80, "in"]
    frame = pd.read_stata(path, convert_categoricals=False)
    assert frame.q_1.isna().tolist() == [False, True, True]
    assert frame._in.dropna().tolist() == [0.5, -1e300]
    assert frame.big.tolist() == [101, 40_000, -7]
    assert frame.town.tolist() == ["Zürich", "", "B"]
    assert frame.day[0] == pd.Timestamp("1961-01-01")
    assert ("é" * 90).encode() in path.read_bytes()
    assert b"B = Bern" in path.read_bytes()


def test_a_text_too_long_for_stata_is_refused(tmp_path):
    with pytest.raises(OutputError, match="essay"):
        write_batches(tmp_path / "out.dta", [pa.record_batch({"essay": ["x" * 3000]})])
