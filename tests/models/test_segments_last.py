"""Clusters and indices last: in saved files, in models, and on a cluster of machines."""

import io
import json
import pickle

import numpy as np
import pandas as pd
import pyreadstat
import pytest
from distributed import LocalCluster
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal

from mca_cli import DataError, execution, limits
from mca_cli.coding import dask_store
from mca_cli.data.formats.dataframe import from_frame
from mca_cli.followups.catalogue import read_model
from mca_cli.models.score_new_cases import apply_model
from mca_cli.outputs import Outputs
from mca_cli.python import Result
from mca_cli.spec.data import DataSpec
from mca_cli.spec.reader import spec_from
from tests.support import ROOT, SPECS, fitted, survey

VERSION_2 = ROOT / "tests" / "fixtures" / "model-v2.json"
ADDED = ["cluster", "index", "percentile", "group"]


def applied(path, data):
    analysis = apply_model(read_model(path), "the model", from_frame(data), DataSpec())
    return Result([analysis], [])["object_scores"]


@pytest.mark.parametrize(
    ("spec", "limit"),
    [
        ({"missing": "passive", "normalization": "symmetrical"}, 10_000),
        ({"missing": "extra", "method": "adjusted"}, 10_000),
        ({"missing": "exclude", "flip": [2]}, 10_000),
        ({"missing": "mode", "distance": "hellinger"}, 100),
        ({"missing": "listwise"}, 10_000),
        ({"missing": "impute"}, 10_000),
        ({"missing": "extra", "clusters": {"consolidate": False}}, 10_000),
        ({"missing": "extra", "clusters": {"consolidate": False}}, 100),
    ],
)
def test_a_model_gives_back_its_fit_gaps_included(tmp_path, monkeypatch, spec, limit):
    monkeypatch.setattr(limits, "TREE_PATTERNS", limit)
    data = survey(0, cases=400, variables=5, gaps=0.08).assign(w=np.arange(400) % 3 + 0.5)
    spec = {"clusters": "auto", "index": {"high": {"v1": 1}}, "weight": "w"} | spec
    result = fitted(data, save={"model": tmp_path / "m.json"}, **spec)
    assert json.loads((tmp_path / "m.json").read_text())["version"] == 2
    again = applied(tmp_path / "m.json", data).dropna(subset="dim_1").reset_index(drop=True)
    columns = ["case", "dim_1", "dim_2", *ADDED]
    assert_allclose(again[columns].astype(float), result["object_scores"][columns], atol=1e-9)


def test_a_new_case_beyond_the_old_ones_is_not_clipped(tmp_path):
    data = survey(1, cases=300)
    middling = data[data.sum(axis=1).between(6, 14)]
    fitted(middling, index={"high": {"v1": 4}}, save={"model": tmp_path / "m.json"})
    low, high = applied(tmp_path / "m.json", pd.DataFrame({v: [1, 4] for v in data})).to_dict(
        "records"
    )
    assert (low["index"] < 0, low["percentile"], low["group"]) == (True, 0, 1)
    assert (high["index"] > 100, high["percentile"], high["group"]) == (True, 100, 5)


def test_the_version_2_fixture_opens(mca):
    """Its figures are simple enough to follow by hand."""
    done = mca("apply", VERSION_2, "-", "-f", "csv", input="a,b\nx,x\ny,y\nx,y\ny,\n")
    scores = pd.read_csv(io.StringIO(done.stdout))
    assert_allclose(scores.dim_1, [-1, 1, 0, 0.75])
    expected = [[1, 0, 20, 1], [2, 100, 85, 2], [1, 50, 55, 1], [2, 87.5, 70, 2]]
    assert_allclose(scores[ADDED], expected)


def test_a_wrong_entry_of_version_2_is_found(tmp_path):
    model, path = json.loads(VERSION_2.read_text()), tmp_path / "m.json"
    places = [(model, "clusters"), (model, "index"), (model["variables"][1], "gap")]
    places += [(model[part], key) for part in ("clusters", "index") for key in model[part]]
    for entry, key in places:
        for wrong in ({"a": 1}, [[None]], [{}], float("nan"), "1"):
            right, entry[key] = entry[key], wrong
            path.write_text(json.dumps(model))
            entry[key] = right
            with pytest.raises(DataError, match="damaged"):
                read_model(path)


@pytest.mark.parametrize(("name", "figures"), [("segments", 4), ("wealth", 2)])
def test_the_examples_draw_and_save_labelled_files(mca, tmp_path, name, figures):
    saving = ["--set", "save={data: d.sav, model: m.json}", "--set", "clusters.stability=0"]
    done = mca("run", SPECS / f"{name}.yaml", *saving[:figures], "--plots", "figures", "--strict")
    assert (done.returncode, done.stderr) == (0, "")
    assert len(list((tmp_path / "figures").iterdir())) == figures
    assert mca("apply", "m.json", "d.sav", "-o", "new.sav", "--strict").returncode == 0
    column, label = (
        ("cluster", "Cluster 1") if name == "segments" else ("group", "Group 1 (lowest)")
    )
    (old, about_old), (new, about_new) = (
        pyreadstat.read_sav(tmp_path / f) for f in ("d.sav", "new.sav")
    )
    assert old[column].tolist() == new[column].tolist()
    assert [about.variable_value_labels[column][1] for about in (about_old, about_new)] == [
        label
    ] * 2


@pytest.mark.parametrize("format", ["text", "markdown"])
def test_a_plain_report_opens_with_the_sentences(mca, format):
    settings = ["tables=null", "save={}", "clusters=3", "index.high.tv=no"]
    done = mca("run", SPECS / "wealth.yaml", "-f", format, *(f"--set={s}" for s in settings))
    opening = " ".join(done.stdout.partition("Case Processing")[0].split())
    assert opening.count("It stands out for") == 3
    # The index is read by the same categories as its dimension.
    first = opening.partition("these rise: ")[2].partition(" from ")[0]
    assert first in opening.partition("on the negative side to")[2].partition("positive side")[0]


def test_a_plot_is_coloured_by_the_group_and_not_by_a_column_of_that_name():
    data = survey(0, cases=60).assign(group="in the file")
    plots = [{"kind": "objects", "by": "group"}]
    result = fitted(data, variables=["v1", "v2", "v3"], index={"groups": 3}, plots=plots)
    [block] = result._last.objects("group")
    assert (block.groups + 1).tolist() == result["object_scores"].group.tolist()
    assert "Group 3 (highest)" in result._repr_html_()


def test_dask_gives_the_same_and_sends_no_case(tmp_path, monkeypatch):
    data = survey(0, cases=3000, variables=9, gaps=0.05).assign(w=np.arange(3000) % 5 / 2 + 1)
    for n in range(3):
        data[n::3].to_csv(tmp_path / f"{n}.csv", index=False)
    received, gathered = [], dask_store._gathered

    def spied(*arguments):
        received.append(gathered(*arguments))
        return received[-1]

    def run(**more):
        spec = {"data": tmp_path / "*.csv", "weight": "w", "dimensions": 4, "clusters": "auto"}
        with Outputs() as outputs:
            request = execution.RunRequest(spec_from(spec | {"index": 1}), **more)
            return Result(execution.execute(request, outputs).analyses, [])

    monkeypatch.setattr(dask_store, "_gathered", spied)
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "silence_logs": 50}
    with (
        LocalCluster(n_workers=1, threads_per_worker=1, **options) as workers,
        dask_store.cluster(workers.scheduler_address) as load,
    ):
        there = run(load=load)
    here = run()
    for name in ("cluster_summary", "cluster_description", "index_groups", "index_profile"):
        assert_frame_equal(there[name], here[name], atol=1e-8)
    # The most that comes back is the distribution of the index: a value and a weight for each.
    assert max(len(pickle.dumps(sums)) for sums in received) < 3000 * 8 * 3
