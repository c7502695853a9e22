"""The cases of a .dta file, against pyreadstat's reading of them."""

import datetime
import struct

import numpy as np
import pandas as pd
import pytest

from mca_cli.data import source as sources
from mca_cli.data.cells import as_text
from mca_cli.data.formats.packages.readstat import StatisticalSource
from mca_cli.errors import DataError
from tests.data.reading import cells, opened

FRAME = pd.DataFrame(
    {
        "tiny": np.array([-127, 100, 77, 1], "i1"),
        "small": np.array([-32_767, 32_740, 7777, 1], "i2"),
        "whole": np.array([-(2**31) + 1, 2_147_483_620, 77_777, 1], "i4"),
        "single": np.array([-0.1, 1e30, 77.5, np.nan], "f4"),
        "wide": [-0.1, 1e300, 77.25, np.nan],
        "text": ["café", "", "a b ", "x"],
        "day": [datetime.datetime(2024, 2, 29), datetime.datetime(1950, 1, 1), None, None],
        "trust": pd.Categorical(["low", "high", None, "low"]),
    }
)
# What stands in the third row, and the bits of .b in its place.
TAGGED = [
    ("bh", (77, 7777), "bh", (103, 32_743)),
    ("i", (77_777,), "i", (2_147_483_623,)),
    ("f", (77.5,), "I", (0x7F001000,)),
    ("d", (77.25,), "Q", (0x7FE0020000000000,)),
]


def dta(folder, **options):
    FRAME.to_stata(folder / "data.dta", write_index=False, convert_dates={"day": "td"}, **options)
    return folder / "data.dta"


def spelled(batches):
    columns = (
        [None if c is None else as_text(c) for c in a.to_pylist()] for b in batches for a in b
    )
    return list(columns)


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("version", [114, 117, 118, 119])
def test_every_type_is_read_as_pyreadstat_reads_it(tmp_path, version, order):
    path = dta(tmp_path, version=version, byteorder=order)
    for tagged in (False, True):
        for form, values, new_form, bits in TAGGED if tagged else ():
            old, new = struct.pack(order + form, *values), struct.pack(order + new_form, *bits)
            path.write_bytes(path.read_bytes().replace(old, new))
        source = opened(path)
        found = spelled(source.batches(source.columns))
        assert found == spelled(StatisticalSource.batches(source, source.columns))
        third = [".b"] * 5 if tagged else ["77", "7777", "77777", "77.5", "77.25"]
        assert [column[2] for column in found[:5]] == third
        assert [column[0] for column in found[3:7]] == ["-0.1", "-0.1", "café", "2024-02-29"]


def test_blocks_and_long_texts(tmp_path, monkeypatch):
    monkeypatch.setattr(sources, "BLOCK_ROWS", 256)
    frame = pd.DataFrame({"n": range(600), "note": [f"n{n}" for n in range(600)]})
    frame.to_stata(tmp_path / "a.dta", write_index=False, version=118, convert_strl=["note"])
    source = opened(tmp_path / "a.dta")
    assert cells(source, ["n"]) == [[n] for n in range(600)]
    assert cells(source) == frame.to_numpy().tolist()


@pytest.mark.parametrize("lost", [1, 20, 45, 100])
@pytest.mark.parametrize("version", [114, 118])
def test_a_file_cut_in_its_labels_or_cases_is_refused(tmp_path, version, lost):
    path = dta(tmp_path, version=version)
    path.write_bytes(path.read_bytes()[:-lost])
    with pytest.raises(DataError, match="cut short"):
        opened(path)


def test_the_encoding_of_an_old_file_is_guessed(tmp_path):
    words = "Совершенно согласен с этим утверждением"
    frame = pd.DataFrame({"a": [words.encode("cp1251").decode("latin-1")]})
    frame.to_stata(tmp_path / "a.dta", write_index=False, version=114)
    source = opened(tmp_path / "a.dta")
    assert cells(source) == [[words]]
    assert "guessed as cp1251" in source.warnings[0]
