"""The tables of an index."""

from itertools import compress
from typing import NamedTuple

import numpy as np

from mca_cli.arrays import Vector
from mca_cli.fitting.fit import Fit
from mca_cli.followups.index.scorecard import PER_UNIT, Scorecard, trend
from mca_cli.followups.profiles import Profiles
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
    numbers = list(range(1, len(groups.cases) + 1))
    title = "Groups of the Index"
    percents = 100 * groups.weighted / groups.weighted.sum()
    block = {"group": numbers, **groups._asdict(), "percent": percents}

    def grids() -> list[Grid]:
        headings = {
            "lower": Heading(("Index", "Lowest")),
            "upper": Heading(("Index", "Highest")),
            "mean": Heading(("Index", "Mean")),
            "cases": Heading(("Cases",), "count"),
            "weighted": Heading(("Weighted",), "count"),
            "percent": Heading(("Percent",), "percent"),
        }
        if np.allclose(groups.cases, groups.weighted, rtol=1e-12):
            del headings["weighted"]
        rows = [Row((str(g),), [block[key][g - 1] for key in headings]) for g in numbers]
        note = (
            f"The index is dimension {dimension + 1}, from 0 for the lowest active case to 100 for "
            "the highest. Cases with the same index stay together, in the lower group."
        )
        return [Grid(title, ("Group",), list(headings.values()), rows, [note])]

    return table_of("index_groups", title, block, grids)


def index_points(fit: Fit, card: Scorecard, choice: TableSpec) -> Table:
    owners = fit.points.variables[card.rows]
    title = "Points of the Index"
    chosen = layout.chosen(fit.variables, choice)[owners]
    names = list(compress(card.names, chosen))
    points = card.points[chosen].tolist()

    def grids() -> list[Grid]:
        titles = layout.block_labels(fit.variables)
        rows = [
            Row((titles[j], label), [value])
            for j, (_, _, label), value in zip(owners[chosen], names, points, strict=True)
        ]
        note = "Add the points of a case's answers, one for each variable, to get its index."
        if slopes := any(category == PER_UNIT for _, category, _ in names):
            note += " A measurement gives its start, and so many points for each unit of it."
        if fit.has_passive_gaps or any(v.missing in ("mode", "impute") for v in fit.variables):
            note += " For a case with a gap, use `mca apply`."
        return [
            Grid(
                title,
                ("Variable", "Category"),
                [Heading(("Points",), "precise" if slopes else "figure")],
                rows,
                [note],
            )
        ]

    block = layout.as_columns(("variable", "category", "label"), names) | {"points": points}
    return table_of("index_points", title, block, grids)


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
