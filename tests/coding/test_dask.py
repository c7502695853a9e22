"""A Dask cluster on loopback gives the result of one machine."""

import os
import signal
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from distributed import LocalCluster

from mca_cli import DataError, OutputError, SpecError, execution, limits
from mca_cli.coding import dask_store
from mca_cli.coding.dask_store import DaskStore, cluster
from mca_cli.outputs import Outputs
from mca_cli.python import Result
from mca_cli.spec.reader import spec_from
from tests.support import survey

SPEC = {
    "id": "name",
    "weight": "w",
    "variables": {
        "v1": {},
        "v2": {"missing": "mode"},
        "v3": {},
        "x": {"discretize": {"uniform": 4}},
    },
    "supplementary": {"variables": ["v4"], "numeric": ["age"], "cases": ["140-160"]},
    "solver": "exact",
}


@pytest.fixture(scope="module")
def workers():
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "silence_logs": 50}
    with LocalCluster(n_workers=2, threads_per_worker=1, **options) as started:
        yield started


@pytest.fixture
def parts(tmp_path):
    """Only the last part has the category 9, and the second has its columns in another order."""
    random = np.random.default_rng(0)
    data = survey(0, cases=600, gaps=0.1).assign(x=random.normal(size=600), w=random.random(600))
    data = data.assign(age=random.integers(18, 90, 600), name=[f"r{n}" for n in range(600)])
    data.loc[580:, "v1"] = 9
    (folder := tmp_path / "parts").mkdir()
    for n in range(4):
        data[n * 150 : (n + 1) * 150].iloc[:, :: -1 if n == 1 else 1].to_csv(
            folder / f"{n}.csv", index=False
        )
    return folder


def run(parts, load=None, **spec):
    request = execution.RunRequest(spec_from({"data": parts, **SPEC, **spec}))
    with Outputs() as outputs:
        return Result(
            execution.execute(replace(request, load=load or request.load), outputs).analyses, []
        )


def assert_same(remote, local):
    assert set(local) - set(remote) == {"object_scores", "object_contributions"}
    for name in remote:
        pd.testing.assert_frame_equal(remote[name], local[name], rtol=0, atol=1e-9)


def saves(folder, tag):
    return {
        "object_scores": folder / f"{tag}-scores.parquet",
        "data": folder / f"{tag}-data.parquet",
    }


@pytest.mark.parametrize("kill", [False, True], ids=["undisturbed", "worker killed"])
def test_the_cluster_gives_the_one_machine_result(workers, parts, tmp_path, monkeypatch, kill):
    fold, killed = DaskStore.fold, []

    def fold_after_a_death(store, function, description=None):
        if description == "Crossing the variables":
            (holder, *_), *_ = store._client.who_has(store._held).values()
            killed.append(store._client.run(os.getpid)[holder])
            os.kill(killed[0], signal.SIGKILL)
        return fold(store, function, description)

    if kill:
        monkeypatch.setattr(DaskStore, "fold", fold_after_a_death)
    local = run(parts, save=saves(tmp_path, "local"), bootstrap=3)
    with cluster(workers.scheduler_address) as load:
        assert_same(run(parts, load, save=saves(tmp_path, "remote"), bootstrap=3), local)
    assert len(killed) == kill
    for remote, own in zip(
        saves(tmp_path, "remote").values(), saves(tmp_path, "local").values(), strict=True
    ):
        assert len(list(remote.iterdir())) == 4
        pd.testing.assert_frame_equal(
            pd.read_parquet(remote), pd.read_parquet(own), rtol=0, atol=1e-9
        )


def test_the_operator_runs_on_the_workers(workers, parts, monkeypatch):
    expected = run(parts)["quantifications"]
    monkeypatch.setattr(limits, "DENSE_CATEGORIES", 5)
    with cluster(workers.scheduler_address) as load:
        pd.testing.assert_frame_equal(
            run(parts, load)["quantifications"], expected, rtol=0, atol=1e-9
        )


def test_a_workers_error_names_the_part_and_line(workers, parts):
    frame = pd.read_csv(parts / "2.csv").astype({"w": object})
    frame.loc[4, "w"] = "heavy"
    frame.to_csv(parts / "2.csv", index=False)
    with cluster(workers.scheduler_address) as load, pytest.raises(DataError, match=r"2\.csv:6: "):
        run(parts, load)


def test_scheduler_local_from_the_command_line(mca, parts, tmp_path):
    (tmp_path / "s.yaml").write_text("data: parts/*.csv\nvariables: [v1, v2, v3, x]\n")
    done = mca("run", "s.yaml", "--scheduler", "local")
    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout == mca("run", "s.yaml").stdout


def test_without_dask_the_error_says_how_to_install_it():
    hidden = "import sys; sys.modules['distributed'] = None; import mca_cli.__main__ as m; m.main()"
    command = [sys.executable, "-c", hidden, "run", "s.yaml", "--scheduler", "local"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 2
    assert 'pip install "dask[distributed]"' in done.stderr


def test_what_a_cluster_cannot_write_is_refused_before_any_file_changes(workers, parts, tmp_path):
    (old := tmp_path / "scores.csv").write_text("old")
    with cluster(workers.scheduler_address) as load:
        with pytest.raises(SpecError, match="stay on the cluster"):
            run(parts, load, tables=["object_scores"])
        with pytest.raises(OutputError, match="folder of parts"):
            run(parts, load, save={"object_scores": old})
    assert old.read_text() == "old"


def test_a_cluster_without_workers_is_refused(monkeypatch):
    monkeypatch.setattr(dask_store, "_WORKER_SECONDS", 0.2)
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "silence_logs": 50}
    with (
        LocalCluster(n_workers=0, **options) as empty,
        pytest.raises(SpecError, match="no worker"),
        cluster(empty.scheduler_address),
    ):
        pass


def test_a_worker_without_the_package_is_named(workers):
    def hide():
        sys.modules["held"] = sys.modules.get("mca_cli.coding.dask_store")
        sys.modules["mca_cli.coding.dask_store"] = None

    def restore():
        del sys.modules["mca_cli.coding.dask_store"]
        if held := sys.modules.pop("held"):
            sys.modules["mca_cli.coding.dask_store"] = held

    with workers.get_client() as client:
        one = list(client.nthreads())[:1]
        client.run(hide, workers=one)
        refusal = pytest.raises(SpecError, match=f"{one[0]} cannot load mca")
        with refusal, cluster(workers.scheduler_address):
            pass
        client.run(restore, workers=one)
