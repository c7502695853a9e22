"""Grids, profiles and typing tools are the same on a Dask cluster as on one machine."""

import numpy as np
import pandas as pd
from distributed import LocalCluster

from mca_cli import execution
from mca_cli.coding.dask_store import cluster
from mca_cli.coding.dataset import load_here
from mca_cli.outputs import Outputs
from mca_cli.python import Result
from mca_cli.spec.reader import spec_from
from tests.followups.clusters.support import types
from tests.two_way.test_grid import PATTERN, people


def run(spec, load):
    with Outputs() as outputs:
        done = execution.execute(execution.RunRequest(spec_from(spec), load=load), outputs)
    return Result(done.analyses, [])


def test_workers_give_the_same_tables(tmp_path):
    data = types(300).join(people()).assign(w=np.linspace(0.5, 2, 300), unit=np.arange(300) // 5)
    (folder := tmp_path / "parts").mkdir()
    for part in range(2):
        data[part * 150 : (part + 1) * 150].to_csv(folder / f"{part}.csv", index=False)
    shared = {"data": folder, "weight": {"column": "w", "psu": "unit"}}
    segments = {
        "variables": ["q*"],
        "clusters": {"count": 3, "typing": 2},
        "within": {"cluster": [1, 2]},
        "tables": [{"name": "subclouds", "variables": ["cluster"]}],
        "save": {"typing_tool": tmp_path / "tool.xlsx"},
    }
    studies = [
        ({"method": "ca", "grid": PATTERN}, ["grid_percent", "chi_square"]),
        (segments, ["cluster_profile", "typing_questions", "subclouds"]),
    ]
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "silence_logs": 50}
    with LocalCluster(n_workers=1, threads_per_worker=1, **options) as workers:
        for spec, tables in studies:
            with cluster(workers.scheduler_address) as load:
                remote = run(shared | spec, load)
                found = [remote[name] for name in tables]
            local = run(shared | spec, load_here)
            for name, table in zip(tables, found, strict=True):
                pd.testing.assert_frame_equal(table, local[name], atol=1e-9)
