from pathlib import Path

import pytest

from mca_cli.batch.plan import plan
from mca_cli.errors import SpecError


@pytest.fixture
def names(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def planned(files, specs=None, data=()):
        for file in map(Path, files):
            file.parent.mkdir(parents=True, exist_ok=True)
            file.touch()
        return [entry.name for entry in plan([*map(Path, specs or files)], [*map(Path, data)])]

    return planned


def test_folders_and_globs_give_each_spec_once_in_natural_order(names):
    files = ["s/w10.yaml", "s/w2.SPS", "s/notes.txt", "s/data.csv", "s/deep/x.yml"]
    assert names(files, ["s"]) == ["w2", "w10"]
    assert names(files, ["s/w10.yaml", "s/**/*.y*ml", "s"]) == ["w10", "x", "w2"]


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        (["n/uk/s.yaml", "n/fr/s.yaml", "n/t.yaml"], ["uk-s", "fr-s", "t"]),
        (["s.yaml", "s.sps"], ["s-yaml", "s-sps"]),
        (["a/s.yaml", "b/s.yaml", "A-s.yaml"], ["a-s", "b-s", "A-s-2"]),
        (["summary.csv.yaml", "index.html.yaml"], ["summary.csv-2", "index.html-2"]),
        (["...yaml"], ["run"]),
        (["é" * 120 + "1.yaml", "é" * 120 + "2.yaml"], ["é" * 100, "é" * 100 + "-2"]),
    ],
)
def test_equal_names_do_not_collide(names, files, expected):
    assert names(files) == expected


def test_runs_over_data_files_are_named_for_them(names):
    files = ["a.yaml", "b.yaml", "d/w1.csv", "d/w2.sav"]
    assert names(files, ["a.yaml"], ["d"]) == ["w1", "w2"]
    assert names(files, ["a.yaml", "d/w2.sav"], ["d/w1.csv"]) == ["w1", "w2"]
    assert names(files, ["*.yaml"], ["d/w*"]) == ["a-w1", "a-w2", "b-w1", "b-w2"]


def test_standard_input_is_refused():
    with pytest.raises(SpecError, match="standard input"):
        plan([Path("a.yaml")], [Path("-")])
