"""What `save` must never do: leak a group, misplace a score, or replace a stranger's file."""

import json

import pandas as pd
import pyreadstat
import pytest

from mca_cli import pipeline
from mca_cli.errors import DataError, OutputError
from tests.data.reading import opened, texts
from tests.support import T_CSV, fitted, run_cli, survey, use_small_blocks

NAMES = ["v1", "v2", "v3", "v4"]


@pytest.mark.parametrize("suffix", ["csv", "sav", "parquet", "xlsx"])
def test_a_group_is_saved_with_its_own_rows_alone(tmp_path, monkeypatch, suffix):
    use_small_blocks(monkeypatch)
    clients = [1] * 200 + [2, 1, None] * 60
    frame = survey(1, 380).assign(client=clients, n=range(380), kept=[1, 1, 1, 0] * 95)
    labels = {"client": {1: "Acme", 2: "Zenith"}}
    pyreadstat.write_sav(frame, tmp_path / "a.sav", variable_value_labels=labels)
    save = {"data": str(tmp_path / f"out.{suffix}"), "object_scores": str(tmp_path / "s.csv")}
    fitted(tmp_path / "a.sav", variables=NAMES, by="client", filter={"kept": [1]}, save=save)
    for client in (1, 2):
        saved = opened(tmp_path / f"out-{client}.{suffix}")
        rows, own = texts(saved)[1:], frame.index[frame["client"] == client]
        assert [int(row[5]) for row in rows] == list(own)
        scores = pd.read_csv(tmp_path / f"s-{client}.csv")["dim_1"][own]
        assert [float(row[7] or "nan") for row in rows] == pytest.approx(list(scores), nan_ok=True)
    assert b"Zenith" not in (tmp_path / f"out-1.{suffix}").read_bytes()


def test_an_input_that_is_replaced_between_passes(tmp_path, monkeypatch):
    path, (head, *rows) = tmp_path / "t.csv", T_CSV.splitlines(keepends=True)
    path.write_text(T_CSV)
    analyses = pipeline.analyses

    def then_replaced(*arguments):
        done = analyses(*arguments)
        (tmp_path / "new").write_text("".join([head, *reversed(rows)]))
        (tmp_path / "new").replace(path)
        return done

    monkeypatch.setattr(pipeline, "analyses", then_replaced)
    with pytest.raises(DataError, match=r"t\.csv changed during the run"):
        fitted(path, save={"data": str(tmp_path / "out.csv")})
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("thesis.docx", "PK", "not a model"),
        ("settings.json", '{"format": "other"}', "not a model"),
        (".profile", None, "hidden"),
        (".profile", "", "hidden"),
        (".ssh/config", None, "hidden"),
    ],
)
def test_a_model_replaces_only_a_model(tmp_path, name, content, words):
    (tmp_path / "t.csv").write_text(T_CSV)
    if content is not None:
        (tmp_path / name).write_text(content)
    with pytest.raises(OutputError, match=words):
        fitted(tmp_path / "t.csv", save={"model": str(tmp_path / name)})
    assert ((tmp_path / name).read_text() if (tmp_path / name).exists() else None) == content


def test_a_model_is_replaced_also_after_reformatting(tmp_path):
    (tmp_path / "t.csv").write_text(T_CSV)
    path = tmp_path / "my.model"
    fitted(tmp_path / "t.csv", save={"model": str(path)})
    path.write_text(json.dumps(json.loads(path.read_text()), sort_keys=True))
    fitted(tmp_path / "t.csv", title="Second", save={"model": str(path)})
    assert json.loads(path.read_text())["title"] == "Second"


def test_check_lists_the_files_of_every_group(tmp_path):
    survey(1).assign(g=["a", "b"] * 20).to_csv(tmp_path / "t.csv", index=False)
    (tmp_path / "s.yaml").write_text("data: t.csv\nby: g\nsave: {data: d.sav, model: m.json}\n")
    (tmp_path / "d-b.sav").write_text("old")
    lines = run_cli("check", "s.yaml", cwd=tmp_path).stdout.splitlines()
    assert [line.removeprefix("A run would ") for line in lines[-4:]] == [
        "write d-a.sav", "write m-a.json", "replace d-b.sav", "write m-b.json",
    ]  # fmt: skip
    assert len(list(tmp_path.iterdir())) == 3
