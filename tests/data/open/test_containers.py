"""Zip files, folders of partitions, and what tells data from a spec."""

import pickle
import zipfile

import pandas as pd
import pyreadstat
import pytest

from mca_cli.data.formats.registry import is_data_file
from mca_cli.data.open import archive
from mca_cli.errors import DataError
from tests.data.reading import opened, texts
from tests.support import T_CSV, T_INERTIAS, T_ROWS, fitted, inertias, t_frame

TABLE = [list("ABC"), *map(list, T_ROWS)]


def zipped(folder, members, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(folder / "data.zip", "w", method) as file:
        for name, content in members.items():
            file.writestr(name, content)
    return folder / "data.zip"


def as_bytes(folder, suffix):
    path = folder / f"one.{suffix}"
    if suffix == "parquet":
        t_frame().to_parquet(path)
    else:
        getattr(pyreadstat, f"write_{suffix.replace('xpt', 'xport')}")(t_frame(), path)
    return path.read_bytes()


@pytest.mark.parametrize("suffix", ["csv", "txt", "sav", "dta", "xpt", "parquet"])
def test_the_only_data_in_a_zip_file(tmp_path, suffix):
    content = T_CSV if suffix in ("csv", "txt") else as_bytes(tmp_path, suffix)
    others = {"README.txt": "a,b\n1,2\n", "form.pdf": "%PDF", f"__MACOSX/._w.{suffix}": "x"}
    path = zipped(tmp_path, {f"../study/w.{suffix}": content, **others})
    source = opened(path)
    assert texts(source) == texts(pickle.loads(pickle.dumps(source))) == TABLE
    assert source.paths == (path,)


def test_several_data_files_are_pooled_only_when_asked(tmp_path):
    path = zipped(tmp_path, {"d/w10.csv": "a,b\n3,4\n", "d/w2.csv": "a;b\n1;2\n"})
    with pytest.raises(DataError, match=r"data\.member=d/w2\.csv"):
        opened(path)
    assert texts(opened(path, member="d/w2.csv")) == [["a", "b"], ["1", "2"]]
    assert texts(opened(path, member="W*.csv")) == [["a", "b"], ["1", "2"], ["3", "4"]]
    with pytest.raises(DataError, match="Did you mean"):
        opened(path, member="d/w3.csv")


def test_zip_files_that_are_refused(tmp_path, monkeypatch):
    with pytest.raises(DataError, match="no data file"):
        opened(zipped(tmp_path, {"form.pdf": "%PDF"}))
    with pytest.raises(DataError, match="unusual way"):
        opened(zipped(tmp_path, {"a.csv": T_CSV}, zipfile.ZIP_BZIP2))
    path = zipped(tmp_path, {"a.csv": T_CSV}, zipfile.ZIP_STORED)
    whole = path.read_bytes()
    for damaged in (whole[:-30], whole.replace(b"3,2,1", b"3,2,2")):
        path.write_bytes(damaged)
        with pytest.raises(DataError, match="damaged"):
            opened(path)
    monkeypatch.setattr(archive, "ARCHIVE_UNPACKED_BYTES", 20)
    with pytest.raises(DataError, match="the limit"):
        opened(zipped(tmp_path, {"a.csv": T_CSV}))


def test_a_cut_transport_file_is_refused(tmp_path, saved):
    with pytest.raises(DataError, match="cut short"):
        saved(as_bytes(tmp_path, "xpt")[:-50], "data.xpt")


def test_partitions_are_columns(tmp_path):
    t_frame().to_parquet(tmp_path / "set", partition_cols=["B", "C"])
    assert inertias(fitted(tmp_path / "set")) == pytest.approx(T_INERTIAS[:2], abs=1e-6)
    source = opened(tmp_path / "set" / "**" / "*.parquet")
    assert sorted(texts(source)[1:]) == sorted(TABLE[1:])
    assert source.unnamed == {"B", "C"}
    assert opened(tmp_path / "set" / "B=1").columns == ("A", "C")


def test_the_name_of_a_partition_is_unescaped(tmp_path):
    frame = pd.DataFrame({"a": [1, 2], "place": ["São/Paulo", None]})
    frame.to_parquet(tmp_path / "set", partition_cols=["place"])
    assert texts(opened(tmp_path / "set"))[1:] == [["1", "São/Paulo"], ["2", ""]]


def test_a_glob_passes_over_the_work_of_spark(tmp_path):
    for name in ("part-0.csv", "_temporary/0/part-1.csv", "_mine/part-2.csv"):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(T_CSV)
    assert [p.name for p in opened(tmp_path / "**" / "*.csv").paths] == ["part-2.csv", "part-0.csv"]


def test_a_folder_gives_notes_and_copies_only_if_it_has_nothing_else(tmp_path):
    (tmp_path / "notes.txt").write_text("x\ty\n1\t2\n")
    assert opened(tmp_path).columns == ("x", "y")
    (tmp_path / "a.csv").write_text(T_CSV)
    zipped(tmp_path, {"a.csv": T_CSV})
    assert texts(opened(tmp_path)) == TABLE


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_spec_saved_by_notepad_is_no_data(tmp_path, encoding):
    (tmp_path / "spec.txt").write_text("data: a.csv\n", encoding)
    (tmp_path / "data.txt").write_text("data\tmethod\n1\t2\n", encoding)
    assert not is_data_file(tmp_path / "spec.txt")
    assert is_data_file(tmp_path / "data.txt")


def test_a_transport_file_of_two_data_sets_is_refused(tmp_path, saved):
    one = as_bytes(tmp_path, "xpt")
    with pytest.raises(DataError, match="several data sets"):
        saved(one + one[240:], "data.xpt")


def test_spaces_between_values_that_hold_commas(saved):
    rows = [["who", "how"], ["a", "1,2"], ["b", "3"], ["c", "2,10"], ["d", "1,3"]]
    assert texts(saved("".join(" ".join(row) + "\n" for row in rows), "data.dat")) == rows
