"""Analyses to render: real ones, and shells around tables written out by hand."""

import csv
import io
from dataclasses import replace
from functools import cache

import numpy as np
import pyarrow as pa

from mca_cli.data.open.open_source import open_source
from mca_cli.data.source import MemorySource
from mca_cli.notes import Notes
from mca_cli.pipeline import analyse
from mca_cli.report.analysis import Analysis
from mca_cli.report.figures.gallery import draw_gallery
from mca_cli.report.formats.registry import Options, render
from mca_cli.report.table import TableKind, table_of
from mca_cli.spec.model import Spec
from mca_cli.spec.reader import spec_from
from tests.support import SAMPLES, T_ROWS

MARKUP = '<img src=x onerror="alert(1)">'
AWKWARD = [MARKUP, "</svg>&amp;", "$5 to $10", "=1+1", "a\x1b[31mb", "_x|*y*", "<r><t>x</t></r>"]


def analysed(data, **keys):
    """The analysis of a sample file, or of a mapping of columns."""
    if isinstance(data, str):
        layout = keys.pop("layout", "cases")
        spec = spec_from({"data": {"path": str(SAMPLES / data), "layout": layout}, **keys})
        return analyse(spec, open_source(spec.data, "spec"))
    return analyse(spec_from({"data": "cases.csv", **keys}), MemorySource("cases", pa.table(data)))


def table_t(**keys):
    return analysed({name: [row[j] for row in T_ROWS] for j, name in enumerate("ABC")}, **keys)


@cache
def students():
    variables = {name: {} for name in ("Sex", "W.Hnd", "Fold", "Clap", "Exer")}
    variables["Smoke"] = {"order": ["Never", "Occas", "Regul", "Heavy"], "ordinal": True}
    variables["Height"] = {"discretize": {"quantiles": 4}}
    others = {"variables": ["M.I"], "numeric": ["Age", "Pulse"]}
    return analysed("students.csv", variables=variables, supplementary=others, dimensions=3)


@cache
def wines():
    with (SAMPLES / "wine_indicator.csv").open() as file:
        columns = next(csv.reader(file))[1:]
    variables = {}
    for column in columns:
        variables.setdefault(column.rpartition("_")[0], {"columns": []})["columns"].append(column)
    others = {"variables": ["oak"], "ids": ["W?"]}
    keys = {"id": "wine", "variables": variables, "supplementary": others}
    return analysed("wine_indicator.csv", layout="indicator", **keys)


@cache
def smokers():
    return analysed("smoke.csv", layout="table", method="ca")


@cache
def awkward():
    """Labels that a careless renderer would run, typeset or lose."""
    columns = {MARKUP: AWKWARD * 3, "_b": list("xxyzyzzxyxxyzzzyxyzxy"), "c": list("ppq" * 7)}
    return analysed(columns, title=MARKUP, plots=["joint_categories"])


def with_spec(analysis, **fields):
    return replace(analysis, spec=replace(analysis.spec, **fields))


def charts(analysis, *plots):
    return draw_gallery(with_spec(analysis, plots=plots)).charts


def markers(chart):
    """Where markers were drawn, read back from matplotlib."""
    lines = [line for line in chart.axes.lines if line.get_marker() not in ("None", "")]
    return np.vstack([line.get_xydata() for line in lines])


def name_of(label):
    return label.get_text().replace("\n", " ")


def as_set(points):
    return {tuple(point) for point in np.round(points, 7).tolist()}


def shell(*tables, title="Title", warnings=()):
    catalogue = {t.name: TableKind(lambda _, table=t: table, default=True) for t in tables}
    source = MemorySource("cases", pa.table({"a": [1]}))
    return Analysis(title, Spec(plots=()), source, Notes(list(warnings)), catalogue)


def showing(*grids):
    return shell(table_of("example", grids[0].title, {"a": [1]}, lambda: grids))


def rendered(analyses, format, **options):
    stream = io.BytesIO()
    many = analyses if isinstance(analyses, list) else [analyses]
    render(many, format, stream, Options(**options))
    return stream.getvalue()
