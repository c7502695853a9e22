"""Files that files/make.R saved."""

import bz2
import gzip
import lzma

import pytest

from mca_cli.data.formats.packages import r_objects
from mca_cli.errors import DataError
from mca_cli.spec.model import Range
from tests.data.reading import FILES, cells, opened

PLAIN = gzip.decompress((FILES / "kinds.rds").read_bytes())


@pytest.mark.parametrize("packed", [gzip.compress, bz2.compress, lzma.compress, bytes])
def test_every_kind_of_column(saved, packed):
    source = saved(packed(PLAIN), "data.rds")
    assert dict(zip(source.columns, map(list, zip(*cells(source), strict=True)), strict=True)) == {
        "column_1": ["a", "b", "c", "d"],
        "size": ["small", "large", None, "medium"],
        "zone": ["NA", "EU", "NA", "EU"],
        "town": ["Zürich", "Genève", None, ""],
        "n": [1, 2, 3, 4],
        "sorted": [1, 2.5, 3, 4],
        "text": ["7", None, "8", "9"],
        "ok": [True, False, None, True],
        "day": ["2024-02-29", "2024-03-01", None, "2024-03-02"],
        "at": ["2024-02-29 09:30:00"] * 4,
        "trust": [1, 2, 9, None],
        "vote": ["1", ".r", None, "2"],
    }
    assert source.unnamed == {"column_1"}
    assert '"nested"' in source.warnings[0]


def test_levels_and_labels():
    info = opened(FILES / "kinds.rds").info
    assert (info["size"].order, info["size"].ordinal) == (("small", "medium", "large"), True)
    assert (info["zone"].order, info["zone"].ordinal) == (("EU", "NA"), False)
    assert info["trust"].label == "Trust in courts"
    assert info["trust"].value_labels == {"1": "Low", "2": "High", "9": "Refused"}
    assert info["trust"].missing_values == ("9", Range(90, 99))
    assert (info["vote"].value_labels[".r"], info["vote"].missing_values) == ("Refused", (".r",))


def test_a_workspace_gives_the_named_table_and_runs_nothing(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    path = FILES / "workspace.RData"
    with pytest.raises(DataError, match=r'"counts", "answers".* data\.sheet=counts'):
        opened(path)
    assert cells(opened(path, sheet="counts")) == [["a", 1, 1], ["b", 1, 2]]
    assert cells(opened(path, sheet="Answers")) == [["x", 1], ["y", 2]]
    assert not list(tmp_path.iterdir())


def test_a_few_bytes_cannot_stand_for_billions_of_cells():
    with pytest.raises(DataError, match="past the limit"):
        opened(FILES / "long.rds")


@pytest.mark.parametrize("limit", ["R_UNPACKED_BYTES", "R_TEXTS"])
def test_limits(monkeypatch, limit):
    monkeypatch.setattr(r_objects, limit, 20)
    with pytest.raises(DataError, match="past the limit"):
        opened(FILES / "kinds.rds")


def test_a_file_cut_anywhere_is_refused(saved):
    for size in range(10, len(PLAIN), 13):
        with pytest.raises(DataError, match="damaged"):
            saved(PLAIN[:size], "data.rds")
