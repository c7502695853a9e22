"""The tables of an index."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import compress
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from mca_cli.arrays import Integers, Vector
from mca_cli.errors import quoted
from mca_cli.fitting.fit import Fit
from mca_cli.followups.index.index_rule import IndexRule, rescaled
from mca_cli.followups.index.scorecard import PER_UNIT, Scorecard, trend
from mca_cli.followups.profiles import Profiles
from mca_cli.report.columns import Column, Columns, Declaration, Stub
from mca_cli.report.table import Cell, Grid, Heading, Row, Table, table_of
from mca_cli.spec.model import TableSpec
from mca_cli.spec.segments import Index
from mca_cli.tables import layout

if TYPE_CHECKING:
    from mca_cli.followups.index.fit_areas import AreaFit

_FLAT = 1  # percentage point


class Groups(NamedTuple):
    """NaN for the index of a group that ties leave empty."""

    lower: Vector
    upper: Vector
    cases: Vector
    weighted: Vector
    mean: Vector


def index_groups(groups: Groups, plan: Index) -> Table:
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
        f"The index is dimension {plan.dimension}{' of each area, joined' if plan.areas else ''}, "
        "from 0 for the lowest active case to 100 for "
        "the highest. Cases with the same index stay together, in the lower group."
    )
    if plan.weight:
        note += f" Each case's weight is multiplied by {quoted(plan.weight)} here."
    order = ("group", "lower", "upper", "mean", "cases", "weighted", "percent")
    declared = Declaration("Groups of the Index", columns, [note], printed_columns=order)
    return declared.table("index_groups")


def index_points(fit: Fit, cards: Sequence[Scorecard], choice: TableSpec) -> Table:
    """One card, or one for each area."""
    owners = fit.points.variables[np.concatenate([card.rows for card in cards])]
    chosen = layout.chosen(fit.variables, choice)[owners]
    names = list(compress((name for card in cards for name in card.names), chosen))
    points = np.concatenate([card.points for card in cards])[chosen]
    has_slopes = any(category == PER_UNIT for _, category, _ in names)
    columns: Columns = [
        layout.variable_stub(fit.variables, owners[chosen]),
        *layout.category_columns(names),
        Column("points", points.tolist(), "Points", "precise" if has_slopes else "figure"),
    ]
    note = "Add the points of a case's answers, one for each variable, to get its index."
    if has_slopes:
        note += " A measurement gives its start, and so many points for each unit of it."
    if fit.has_passive_gaps or any(v.missing in ("mode", "impute") for v in fit.variables):
        note += " For a case with a gap, use `mca apply`."
    declared = Declaration("Points of the Index", columns, [note])
    areas = list(compress((card.area for card in cards for _ in card.rows), chosen))
    if not any(areas):
        return declared.table("index_points")
    block = {**declared.block(), "area": [area.category for area in areas if area]}
    labels = [area.label for area in areas if area]
    rows = np.concatenate([card.rows for card in cards])[chosen]
    return table_of(
        "index_points",
        declared.title,
        block,
        lambda: [_side_by_side(declared.grid(), rows, labels)],
    )


def _side_by_side(grid: Grid, points: Integers, areas: Sequence[str]) -> Grid:
    """From a row for each point in each area, to a column for each area."""
    places = {area: place for place, area in enumerate(dict.fromkeys(areas))}
    rows: dict[int, Row] = {}
    cells: dict[int, list[Cell]] = {}
    for row, point, area in zip(grid.rows, points.tolist(), areas, strict=True):
        rows[point] = row
        cells.setdefault(point, [None] * len(places))[places[area]] = row.cells[0]
    return replace(
        grid,
        headings=[Heading(("Points", area), grid.headings[0].style) for area in places],
        rows=[Row(rows[point].stub, cells[point]) for point in sorted(rows)],
        notes=[*grid.notes, "Empty where nobody in the area gives the answer, or everybody does."],
    )


def index_areas(areas: Sequence["AreaFit"], rule: IndexRule) -> Table:
    variables = [area.fit.problem.variable_count for area in areas]
    means = rescaled(np.array([area.mean for area in areas]), rule.lowest, rule.highest)
    labels = [area.label for area in areas]
    line = "Common Score on Own"
    columns: Columns = [
        Stub("area", [area.category for area in areas], "Area", labels),
        Column("label", labels),
        Column("cases", [area.cases for area in areas], "Cases", "count"),
        Column("variables", variables, "Variables", "count"),
        Column("intercept", [area.intercept for area in areas], (line, "Intercept")),
        Column("slope", [area.slope for area in areas], (line, "Slope")),
        Column("r", [area.r for area in areas], (line, "r")),
        Column("mean", means, "Mean Index"),
    ]
    note = (
        "Each area is analysed alone, without the variables that are constant there. The line "
        "takes its scores to the scale of all areas together, which the other tables describe."
    )
    return Declaration("Areas of the Index", columns, [note]).table("index_areas")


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
