"""The report on a very wide file: what makes each dimension, in place of every category.

Only the eye sees less. CSV and JSON keep every row, and the figures draw on them.
"""

from dataclasses import replace
from functools import partial
from itertools import groupby, islice

from mca_cli.report.analysis import Analysis
from mca_cli.report.table import Grid, Heading, Row, Table, TableKind
from mca_cli.spec.model import TableSpec
from mca_cli.starter.columns.value_summary import clipped

_LONG_TABLES = (
    "descriptives",
    "discretization",
    "discrimination",
    "quantifications",
    "category_contributions",
)
_MOST_PER_POLE = 6


def shortened(analysis: Analysis) -> Analysis:
    kinds = dict(analysis.catalogue)
    for name in kinds.keys() & _LONG_TABLES:
        kinds[name] = kinds[name]._replace(build=partial(_unseen, kinds[name]))
    if poles := kinds.get("dimension_description"):
        build = partial(_poles, analysis, poles)
        kinds["dimension_description"] = poles._replace(build=build, default=True)
    analysis.notes.preface.append(
        "The tables with a row for each category are not shown. For those, add -t all"
    )
    return replace(analysis, catalogue=kinds)


def _unseen(kind: TableKind, choice: TableSpec) -> Table | None:
    table = kind.build(choice)
    return table and replace(table, grids=list)


def _poles(analysis: Analysis, kind: TableKind, choice: TableSpec) -> Table | None:
    if not (table := kind.build(choice)):
        return None
    labels = {variable.name: variable.title for variable in analysis.variables}
    rows = [
        Row(
            (
                f"{dimension} {pole}",
                f"{labels[str(r['variable'])]}: {clipped(str(r['label']), 40)}",
            ),
            [r["coordinate"], r["ctr"]],
        )
        for (dimension, pole), records in groupby(
            table.records(), lambda record: (record["dimension"], record["pole"])
        )
        for r in islice(records, _MOST_PER_POLE)
    ]
    headings = [Heading(("Coordinate",)), Heading(("Contribution",))]
    note = f"The {_MOST_PER_POLE} categories that contribute most at each pole."
    grid = Grid(table.title, ("Dimension", "Category"), headings, rows, [note])
    return replace(table, grids=lambda: [grid])
