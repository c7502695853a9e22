"""Each method gives the same under `by` and on a Dask cluster as on its own."""

import pandas as pd
import pytest
from distributed import LocalCluster

from benchmarks.scales import items
from mca_cli import execution
from mca_cli.coding.dask_store import cluster
from mca_cli.outputs import Outputs
from mca_cli.python import Result
from mca_cli.spec.reader import spec_from
from tests.methods.test_saved import SPECS, answers
from tests.support import fitted

OF_THE_RUN = {"case_processing", "iteration_history", "diagnostics"}
OF_THE_CASES = {"object_scores", "object_contributions"}


@pytest.fixture(scope="module")
def on_workers():
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "silence_logs": 50}
    with (
        LocalCluster(n_workers=1, **options) as workers,
        cluster(workers.scheduler_address) as load,
    ):
        yield load


@pytest.fixture
def parts(tmp_path):
    frame = answers().assign(w=[1, 2, 3] * 40, wave=[1, 1, 2, 2] * 30)
    frame[:50].to_csv(tmp_path / "1.csv", index=False)
    frame[50:].to_csv(tmp_path / "2.csv", index=False)
    return tmp_path


def assert_same(found, expected):
    for name in set(expected) - OF_THE_RUN - OF_THE_CASES:
        pd.testing.assert_frame_equal(found[name], expected[name], rtol=0, atol=1e-5)


@pytest.mark.parametrize("name", SPECS)
def test_a_cluster_gives_the_one_machine_result(name, parts, on_workers):
    spec = SPECS[name] | {"weight": "w"}
    request = execution.RunRequest(spec_from(spec | {"data": parts}), load=on_workers)
    with Outputs() as outputs:
        assert_same(Result(execution.execute(request, outputs).analyses, []), fitted(parts, **spec))


@pytest.mark.parametrize("name", SPECS)
def test_a_group_is_analysed_as_if_it_were_filtered(name, parts):
    spec = SPECS[name] | {"weight": "w"}
    assert_same(fitted(parts, by="wave", **spec), fitted(parts, filter={"wave": [2]}, **spec))


@pytest.mark.parametrize(
    "more",
    [
        {"index": {"areas": "area", "weight": "w"}},
        {"rotation": "promax", "missing": "impute", "bootstrap": 3, "dimensions": "auto"},
    ],
)
def test_a_cluster_gives_the_same_areas_and_scales(more, tmp_path, on_workers):
    frame = items(1, 300, 2, cut=True, gaps=0.03).assign(w=[1, 2, 3] * 100, area=[1, 2] * 150)
    frame[:120].to_csv(tmp_path / "1.csv", index=False)
    frame[120:].to_csv(tmp_path / "2.csv", index=False)
    spec = {"variables": {"v*": {"level": "numeric"}}, "headings": {"A": ["v0", "v2"]}} | more
    request = execution.RunRequest(spec_from(spec | {"data": tmp_path}), load=on_workers)
    with Outputs() as outputs:
        found = Result(execution.execute(request, outputs).analyses, [])
        assert_same(found, fitted(tmp_path, **spec))
