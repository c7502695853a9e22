"""Names, globs and folders; and files that are not what they claim to be."""

import io
import os
import pickle
import sys
import threading
from pathlib import Path

import pandas as pd
import pyreadstat
import pytest

from mca_cli.errors import DataError
from tests.data.reading import cells, opened, texts

FRAME = pd.DataFrame({"A": [1.0, 2, 3] * 200, "B": ["x", "y"] * 300})
WRITERS = {
    "sav": lambda path: pyreadstat.write_sav(FRAME, path, row_compress=True),
    "zsav": lambda path: pyreadstat.write_sav(FRAME, path, compress=True),
    "por": lambda path: pyreadstat.write_por(FRAME, path),
    "dta": lambda path: pyreadstat.write_dta(FRAME, path),
    "xlsx": lambda path: FRAME.to_excel(path, index=False),
    "parquet": FRAME.to_parquet,
    "feather": FRAME.to_feather,
}


@pytest.fixture(params=WRITERS)
def binary(request, tmp_path):
    WRITERS[request.param](path := tmp_path / f"data.{request.param}")
    return path


def files(folder, **contents):
    folder.mkdir(exist_ok=True)
    for name, content in contents.items():
        (folder / name).write_text(content)
    return folder


def test_truncated_file_is_refused(binary):
    whole = binary.read_bytes()
    for tenths in range(10):
        binary.write_bytes(whole[: len(whole) * tenths // 10])
        with pytest.raises(DataError, match=binary.name):
            cells(opened(binary))


def test_mislabelled_file_is_refused(binary):
    with pytest.raises(DataError, match=r"data\.csv is not text but .* Rename it"):
        opened(binary.rename(binary.with_suffix(".csv")))
    binary.write_text("a,b\n1,2\n")
    with pytest.raises(DataError, match=r"rename it to end in \.csv"):
        opened(binary)


def test_any_format_on_standard_input_and_on_another_machine(binary, monkeypatch):
    expected = [["A", "B"], *([f"{a:g}", b] for a, b in FRAME.to_numpy())]
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(binary.read_bytes())))
    assert texts(opened(Path("-"))) == expected
    assert texts(pickle.loads(pickle.dumps(opened(binary)))) == expected


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="no named pipes here")
def test_named_pipe(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    threading.Thread(target=pipe.write_text, args=["a,b\n1,2\n"]).start()
    source = opened(pipe)
    assert cells(source) == cells(source) == [["1", "2"]]


def test_absent_file_suggests_its_neighbour(tmp_path):
    folder = files(tmp_path / "copy [2]", **{"students.csv": "a,b\n1,2\n"})
    with pytest.raises(DataError, match=r'spec.yaml:1: there is no file .* mean "students.csv"'):
        opened(folder / "student.csv")
    with pytest.raises(DataError, match="no file matches"):
        opened(folder / "*.sav")
    with pytest.raises(DataError, match="holds no data file"):
        opened(tmp_path)


@pytest.mark.parametrize("pattern", ["", "*", "part*.csv", "../**/part*.csv"])
def test_parts_are_read_in_order_whatever_their_column_order(tmp_path, pattern):
    parts = {"part10.csv": "B;a\nz;3,5\ny;4\n", "part2.csv": "a,b\n1,x\n2,y\n"}
    folder = files(tmp_path / "waves [1]", **parts, **{"_SUCCESS": "", "~$part2.csv": "?"})
    source = opened(folder / pattern)
    assert texts(source) == [["a", "b"], ["1", "x"], ["2", "y"], ["3,5", "z"], ["4", "y"]]
    assert source.numbers.parse("3,5") == 3.5
    assert [source.locate(row) for row in (2, 3)] == ["part2.csv:3", "part10.csv:2"]
    sent = pickle.loads(pickle.dumps(source.parts()))
    assert [cells(part, ["b"]) for part in sent] == [[["x"], ["y"]], [["z"], ["y"]]]
    assert len(source.paths) == 2


@pytest.mark.parametrize(
    ("second", "message"),
    [("a,c\n1,2\n", '2.csv lacks "b"'), ("a;b\n1;2,5\n", "different decimal marks")],
)
def test_parts_that_differ_are_refused(tmp_path, second, message):
    with pytest.raises(DataError, match=message):
        opened(files(tmp_path, **{"1.csv": "a,b\n1,2.5\n", "2.csv": second}))
