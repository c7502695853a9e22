"""Clusters against their peers: FactoMineR's HCPC for speed, and plain k-means for quality."""

import json
import sys
from pathlib import Path

import click
import numpy as np
from pyarrow import parquet
from scipy.cluster.vq import kmeans2, vq

from benchmarks import peers
from benchmarks.surveys import Survey
from benchmarks.timing import Command, cost_of, median_costs, output_of

_FOLDER = Path("build/bench").absolute()
_MCA = Path(sys.executable).with_name("mca")
_STARTS = 3

_HOBBIES = (
    "data(hobbies, package = 'FactoMineR'); "
    "write.csv(hobbies[, 1:18], commandArgs(TRUE)[1], row.names = FALSE)"
)
_HCPC = (
    "mca <- FactoMineR::MCA(read.csv(commandArgs(TRUE)[1], colClasses = 'factor'), graph = FALSE); "
    "print(FactoMineR::HCPC(mca, nb.clust = -1, graph = FALSE)$desc.var)"
)


@click.command()
@click.option("--no-peers", is_flag=True, help="Skip FactoMineR's HCPC, which needs 3 GB.")
def main(no_peers: bool) -> None:
    """Time the exact tree against HCPC, and weigh a million cases' clusters against k-means."""
    _FOLDER.mkdir(parents=True, exist_ok=True)
    if not no_peers and peers.factominer():
        print(_hobbies(), flush=True)
    million = Survey(1_000_000, 20).file(_FOLDER)
    for dimensions in (2, 5):
        excess = 100 * (_excess_inertia(_clustering(million, dimensions)) - 1)
        print(
            f"1,000,000 cases in {dimensions} dimensions: within inertia {excess:.3f}% above "
            f"the best of {_STARTS + 1} k-means. The target of 1% is {_met(excess <= 1)}.",
            flush=True,
        )


def _hobbies() -> str:
    """FactoMineR's own example, whose tree we build exactly."""
    data = _FOLDER / "hobbies.csv"
    output_of(["Rscript", "-e", _HOBBIES, data])
    ours = median_costs({"mca": _clustering(data, 5)}, 3)["mca"]
    theirs = cost_of(["Rscript", "-e", _HCPC, data])
    ratio = theirs.seconds / ours.seconds
    return (
        f"The 8,403 cases of hobbies: mca takes {ours.seconds:.2f} s and {ours.megabytes:.0f} MB, "
        f"HCPC {theirs.seconds:.1f} s and {theirs.megabytes:,.0f} MB: {ratio:.1f} times as long. "
        f"The target of 5 times, under 300 MB, is {_met(ratio >= 5 and ours.megabytes < 300)}."
    )


def _excess_inertia(command: Command) -> float:
    """Over k-means run until nothing moves: from our own centres, and from fresh starts."""
    saved = _FOLDER / "clustered.parquet"
    settings = ["--set=normalization=object_principal", f"--set=save.object_scores={saved}"]
    report = json.loads(output_of([*command, *settings, "-f", "json", "-t", "cluster_summary"]))
    *clusters, total = report["analyses"][0]["tables"]["cluster_summary"]
    names = [name for name in total if name.startswith("dim_")]
    points = np.column_stack(parquet.read_table(saved, columns=names).columns)
    starts = [np.array([[cluster[name] for name in names] for cluster in clusters])]
    starts += [kmeans2(points, len(clusters), 1, minit="++", seed=s)[0] for s in range(_STARTS)]
    return total["within_inertia"] / min(_converged(points, start) for start in starts)


def _converged(points: np.ndarray, centres: np.ndarray) -> float:
    while not np.array_equal(centres, moved := kmeans2(points, centres, 1, minit="matrix")[0]):
        centres = moved
    return float(np.mean(vq(points, centres)[1] ** 2))


def _clustering(data: Path, dimensions: int) -> Command:
    spec = _FOLDER / "segments.yaml"
    spec.write_text(f"data: {data.name}\ndimensions: {dimensions}\nclusters: auto\n")
    return [_MCA, "run", spec]


def _met(met: bool) -> str:
    return "met" if met else "MISSED"


if __name__ == "__main__":
    main()
