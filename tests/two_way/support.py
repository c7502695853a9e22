"""Run simple correspondence analysis on small tables, in this process."""

import numpy as np
import pyarrow as pa

from mca_cli import pipeline
from mca_cli.data.open.open_source import open_source
from mca_cli.data.source import MemorySource
from mca_cli.spec.reader import spec_from
from tests.support import SAMPLES

SMOKE = np.loadtxt(SAMPLES / "smoke.csv", delimiter=",", skiprows=1, usecols=range(1, 5))


def table_spec(path, **options):
    return spec_from({"data": {"path": str(path), "layout": "table"}, "method": "ca", **options})


def analyse_file(path, **options):
    spec = table_spec(path, **options)
    return pipeline.analyse(spec, open_source(spec.data, "spec"))


def analyse_counts(counts, rows=None, columns=None, **options):
    """The rows are named r0, r1, ... and the columns c0, c1, ..., unless names are given."""
    counts = np.asarray(counts, float)
    rows = rows or [f"r{i}" for i in range(counts.shape[0])]
    columns = columns or [f"c{j}" for j in range(counts.shape[1])]
    table = pa.table({"row": rows, **dict(zip(columns, counts.T, strict=True))})
    return pipeline.analyse(table_spec("counts.csv", **options), MemorySource("counts.csv", table))


def column(analysis, table, name):
    return [record[name] for record in analysis.table(table).records()]


def matrix(analysis, table, prefix):
    """The columns prefix_1, prefix_2, ... with NaN for undefined cells."""
    names = [name for name in analysis.table(table).columns if name.startswith(f"{prefix}_")]
    return np.array([column(analysis, table, name) for name in names], float).T


def scores(analysis):
    """The row points above the column points."""
    return np.vstack([matrix(analysis, table, "dim") for table in ("row_points", "column_points")])


def mirrored_like(found, expected):
    return found * np.sign(np.nansum(found * expected, axis=0))
