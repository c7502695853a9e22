"""Our reading and writing of the cases of a .sav, against pyreadstat's and GNU PSPP's."""

import struct

import numpy as np
import pandas as pd
import pyarrow as pa
import pyreadstat
import pytest

from mca_cli.data.formats.packages import sav_cases, sav_write
from mca_cli.data.write.write_cases import write_batches
from mca_cli.errors import DataError
from tests.data.reading import cells, opened, pspp

NUMBERS = [1.0, None, -99.0, -100.0, 151.0, 152.0, 0.5, 1e-20, 0.0, 1e300, -3.0]
KINDS = [{}, {"row_compress": True}, {"compress": True}]


def survey(width):
    """Numbers on both sides of the compressed range, around strings of up to this many bytes."""
    letters = "abcdefg" * width
    texts = [letters[:width], "", " é"[:width], *(letters[n:width] for n in range(1, 9))]
    return {
        "n": NUMBERS * 3,
        "t": texts * 3,
        "m": NUMBERS[::-1] * 3,
        "u": ["x" + " " * 17 + "y"] * 33,
    }


def rows(columns):
    return [list(row) for row in zip(*columns.values(), strict=True)]


@pytest.mark.parametrize("width", [3, 8, 9, 255, 256, 504, 505, 510, 511, 3000])
@pytest.mark.parametrize("kind", KINDS)
def test_what_pyreadstat_writes_is_read(tmp_path, monkeypatch, kind, width):
    monkeypatch.setattr(sav_cases, "READ_BYTES", 101)
    pyreadstat.write_sav(pd.DataFrame(survey(width)), tmp_path / "data.sav", **kind)
    assert cells(opened(tmp_path / "data.sav")) == rows(survey(width))


@pytest.mark.parametrize("width", [3, 8, 9, 255, 256, 504, 505, 510, 511, 3000])
@pytest.mark.parametrize("name", ["data.sav", "data.zsav"])
def test_pyreadstat_reads_what_is_written(tmp_path, monkeypatch, name, width):
    monkeypatch.setattr(sav_write, "_BLOCK_ELEMENTS", 50)
    monkeypatch.setattr(sav_write, "_HELD_BYTES", 50)
    write_batches(tmp_path / name, [pa.record_batch(survey(width))])
    assert pyreadstat.read_sav(tmp_path / name, output_format="dict")[0] == survey(width)
    assert [path.name for path in tmp_path.iterdir()] == [name]


@pytest.mark.parametrize("kind", KINDS)
def test_small_codes_and_elements_that_look_like_codes(tmp_path, monkeypatch, kind):
    monkeypatch.setattr(sav_cases, "READ_BYTES", 1001)
    monkeypatch.setattr(sav_cases, "_FAIR_CASES", 7)
    random = np.random.default_rng(0)
    raw = random.choice(np.array([0xFD, 0xFC, 0x41], np.uint8), (300, 8))
    raw[:, 7] = 0x40
    pools = {"few": [1, 2, np.nan], "ends": [-127, 127], "past": [*range(20), -128, 128, 0.5]}
    frame = pd.DataFrame({name: random.choice(pool, 300) * 1.0 for name, pool in pools.items()})
    frame["odd"] = np.where(random.random(300) < 0.8, raw.view("<f8")[:, 0], 1)
    pyreadstat.write_sav(frame, tmp_path / "data.sav", **kind)
    expected = rows(pyreadstat.read_sav(tmp_path / "data.sav", output_format="dict")[0])
    source = opened(tmp_path / "data.sav")
    assert cells(source) == cells(source, categorical=source.columns) == expected


def test_a_late_block_decides_type_width_and_format(tmp_path):
    early = {"id": [1], "text": ["a"], "score": [2.0]}
    late = {"id": [2**53 + 1], "text": ["much longer"], "score": [-123456.5]}
    write_batches(tmp_path / "data.sav", map(pa.record_batch, (early, late)))
    read, about = pyreadstat.read_sav(tmp_path / "data.sav", output_format="dict")
    assert rows(read) == [["1", "a", 2], ["9007199254740993", "much longer", -123456.5]]
    assert about.original_variable_types == {"id": "A16", "text": "A11", "score": "F12.4"}


def test_zsav_of_several_zlib_streams(tmp_path):
    values = np.random.default_rng(0).normal(size=sav_cases.ZLIB_BYTES // 4)
    write_batches(tmp_path / "ours.zsav", [pa.record_batch({"x": values})])
    pspp(tmp_path, "GET FILE='ours.zsav'.\nSAVE OUTFILE='theirs.sav'.\n")
    for name in ("ours.zsav", "theirs.sav"):
        assert np.array_equal(pyreadstat.read_sav(tmp_path / name)[0].x, values)


@pytest.mark.parametrize("options", ["/UNCOMPRESSED", "/COMPRESSED", "/ZCOMPRESSED"])
def test_through_pspp_and_back(tmp_path, options):
    write_batches(tmp_path / "ours.sav", [pa.record_batch(survey(600))])
    script = (
        "GET FILE='ours.sav'.\nADD DOCUMENT 'a note'.\nVALUE LABELS n 1 'Just one' 0 'Nothing'.\n"
    )
    pspp(tmp_path, f"{script}SAVE OUTFILE='theirs.sav' {options}.\n")
    assert cells(opened(tmp_path / "theirs.sav")) == rows(survey(600))


def test_big_endian_file_without_a_count_of_cases(tmp_path):
    header = b"$FL2".ljust(64) + struct.pack(">5id", 2, 1, 1, 0, -1, 100) + b"01 Jan 7000:00:00"
    variable = struct.pack(">6i8s", 2, 0, 0, 0, 0x050802, 0x050802, b"A       ")
    cases = bytes([101, 253, 255, 252, 0, 0, 0, 0]) + struct.pack(">d", 0.25)
    content = header.ljust(176) + variable + struct.pack(">2i", 999, 0) + cases
    (tmp_path / "data.sav").write_bytes(content)
    assert cells(opened(tmp_path / "data.sav")) == [[1], [0.25], [None]]


def test_character_cut_by_the_width_is_dropped(tmp_path):
    pyreadstat.write_sav(pd.DataFrame({"t": ["cafX"]}), path := tmp_path / "data.sav")
    path.write_bytes(path.read_bytes().replace(b"cafX", b"caf\xc3"))
    assert cells(opened(path)) == [["caf"]]


@pytest.mark.parametrize("kind", KINDS)
def test_file_cut_among_its_cases_is_refused(tmp_path, kind):
    pyreadstat.write_sav(pd.DataFrame(survey(9)), path := tmp_path / "data.sav", **kind)
    content = path.read_bytes()
    for lost in range(80, 160, 4):
        path.write_bytes(content[:-lost])
        with pytest.raises(DataError, match="cut short"):
            cells(opened(path))
