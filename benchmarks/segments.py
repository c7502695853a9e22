"""The speed and quality of clusters and indices: the table of docs/segments.md."""

import json
import sys
from collections.abc import Iterator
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
_HEADINGS = ("Workload", "mca", "Against", "Ratio", "Target", "Peak memory", "Target")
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
@click.option("--runs", default=5, show_default=True, help="Timed runs of each command.")
def main(no_peers: bool, runs: int) -> None:
    """Time clusters and indices. Data is made once, under build/bench."""
    _FOLDER.mkdir(parents=True, exist_ok=True)
    print(_row(*_HEADINGS), _row(*["---"] * len(_HEADINGS)), sep="\n")
    if not no_peers and peers.factominer():
        print(_hobbies(runs), flush=True)
    for line in _million(runs):
        print(line, flush=True)


def _hobbies(runs: int) -> str:
    """FactoMineR's own example, whose tree we build exactly."""
    data = _FOLDER / "hobbies.csv"
    output_of(["Rscript", "-e", _HOBBIES, data])
    ours = median_costs({"mca": _mca(data, "dimensions=5", "clusters=auto")}, runs)["mca"]
    theirs = cost_of(["Rscript", "-e", _HCPC, data])
    ratio = ours.seconds / theirs.seconds
    return _row(
        "hobbies, 8,403 x 18, clusters in 5 dimensions",
        f"{ours.seconds:.2f} s",
        f"HCPC {theirs.seconds:.1f} s, {theirs.megabytes:,.0f} MB",
        f"1/{1 / ratio:.1f}",
        _verdict("1/5", ratio <= 1 / 5),
        f"{ours.megabytes:.0f} MB",
        _verdict("300 MB", ours.megabytes < 300),
    )


def _million(runs: int) -> Iterator[str]:
    plain, labelled = (Survey(1_000_000, 20, 5, kind).file(_FOLDER) for kind in (False, True))
    for title, data, settings in (
        ("1,000,000 x 20 x 5, clusters", plain, ["clusters=auto"]),
        ("the same in 5 dimensions", plain, ["dimensions=5", "clusters=auto"]),
        ("with labels, weights, gaps, in 2", labelled, ["weight=w", "clusters=auto"]),
        ("1,000,000 x 20 x 5, index", plain, ["index=1"]),
    ):
        commands = {"mca": _mca(data, *settings), "plain": _mca(data, *settings[:-1])}
        ours, without = median_costs(commands, runs).values()
        ratio = ours.seconds / without.seconds
        yield _row(
            title,
            f"{ours.seconds:.2f} s",
            f"plain {without.seconds:.2f} s",
            f"{ratio:.2f}",
            _verdict("3", ratio <= 3),
            f"{ours.megabytes:.0f} MB",
            _verdict("500 MB", ours.megabytes <= 500),
        )
        if data == plain and "clusters=auto" in settings:
            excess = _excess_inertia(commands["mca"])
            against = f"best of {_STARTS + 1} k-means"
            yield _row(
                "its within inertia",
                "",
                against,
                f"{excess:.4f}",
                _verdict("1.01", excess <= 1.01),
                "",
                "",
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


def _mca(data: Path, *settings: str) -> Command:
    spec = data.with_name(f"{data.name}.yaml")
    spec.write_text(f"data: {data.name}\n")
    return [_MCA, "run", spec, *(f"--set={setting}" for setting in settings)]


def _verdict(target: str, met: bool) -> str:
    return f"{target}: {'met' if met else 'MISSED'}"


def _row(*cells: str) -> str:
    return f"| {' | '.join(cells)} |"


if __name__ == "__main__":
    main()
