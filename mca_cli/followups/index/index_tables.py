"""The tables of an index."""

from itertools import compress
from typing import NamedTuple

import numpy as np

from mca_cli.arrays import Vector
from mca_cli.fitting.fit import Fit
from mca_cli.followups.index.scorecard import PER_UNIT, Scorecard, trend
from mca_cli.followups.profiles import Profiles
from mca_cli.report.columns import Column, Columns, Declaration, Stub
from mca_cli.report.table import Grid, Heading, Row, Table, table_of
from mca_cli.spec.model import TableSpec
from mca_cli.tables import layout

_FLAT = 1  # percentage point


class Groups(NamedTuple):
    """NaN for the index of a group that ties leave empty."""

    lower: Vector
    upper: Vector
    cases: Vector
    weighted: Vector
    mean: Vector


def index_groups(groups: Groups, dimension: int) -> Table:
    is_weighted = not np.allclose(groups.cases, groups.weighted, rtol=1e-12)
    columns: Columns = [
        Stub("group", list(range(1, len(groups.cases) + 1)), "Group"),
        Column("lower", groups.lower, ("Index", "Lowest")),
        Column("upper", groups.upper, ("Index", "Highest")),
        Column("cases", groups.cases, "Cases", "count"),
        Column("weighted", groups.weighted, "Weighted", "count").printed_if(is_weighted),
        Column("mean", groups.mean, ("Index", "Mean")),
        Column("percent", 100 * groups.weighted / groups.weighted.sum(), "Percent", "percent"),
    ]
    note = (
        f"The index is dimension {dimension + 1}, from 0 for the lowest active case to 100 for "
        "the highest. Cases with the same index stay together, in the lower group."
    )
    order = ("group", "lower", "upper", "mean", "cases", "weighted", "percent")
    declared = Declaration("Groups of the Index", columns, [note], printed_columns=order)
    return declared.table("index_groups")


def index_points(fit: Fit, card: Scorecard, choice: TableSpec) -> Table:
    owners = fit.points.variables[card.rows]
    chosen = layout.chosen(fit.variables, choice)[owners]
    names = list(compress(card.names, chosen))
    has_slopes = any(category == PER_UNIT for _, category, _ in names)
    columns: Columns = [
        layout.variable_stub(fit.variables, owners[chosen]),
        *layout.category_columns(names),
        Column(
            "points", card.points[chosen].tolist(), "Points", "precise" if has_slopes else "figure"
        ),
    ]
    note = "Add the points of a case's answers, one for each variable, to get its index."
    if has_slopes:
        note += " A measurement gives its start, and so many points for each unit of it."
    if fit.has_passive_gaps or any(v.missing in ("mode", "impute") for v in fit.variables):
        note += " For a case with a gap, use `mca apply`."
    return Declaration("Points of the Index", columns, [note]).table("index_points")


def index_profile(fit: Fit, profiles: Profiles, choice: TableSpec) -> Table:
    chosen = layout.chosen(fit.variables, choice)[profiles.variables]
    shown = [row for row in profiles.shown if chosen[row]]
    percents = profiles.percents
    groups = range(percents.shape[1])
    title = "Answers by Group of the Index"

    def grids() -> list[Grid]:
        titles = layout.block_labels(fit.variables)
        rows = [
            Row(
                (titles[profiles.variables[row]], profiles.names[row][2]),
                [*percents[row].round().tolist(), _trend(percents[row])],
            )
            for row in shown
        ]
        headings = [Heading(("% of Group", str(g + 1)), "count") for g in groups]
        trend = "From the lowest group to the highest. It may step back by a fifth of its range."
        headings.append(Heading(("Trend",), "text", trend))
        note = "Weighted, among the active cases that answer the variable."
        notes = [note, *layout.stem_notes(fit.variables)]
        return [Grid(title, ("Variable", "Category"), headings, rows, notes)]

    records = [(g + 1, *profiles.names[r], float(percents[r, g])) for g in groups for r in shown]
    block = layout.as_columns(("group", "variable", "category", "label", "percent"), records)
    return table_of("index_profile", title, block, grids)


def _trend(percents: Vector) -> str:
    known = percents[~np.isnan(percents)]
    return "flat" if np.ptp(known) < _FLAT else trend(known, 1 / 5)
