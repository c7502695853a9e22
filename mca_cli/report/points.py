"""The categories of an analysis as points, read from its tables so that the two always agree."""

from collections.abc import Iterator, Sequence
from os.path import commonprefix
from typing import Any, NamedTuple

import numpy as np

from mca_cli.arrays import Matrix, Vector
from mca_cli.report.analysis import Analysis, ShownVariable
from mca_cli.report.formatting import percent_text
from mca_cli.report.labels import clipped, clipped_apart, harmless

Record = dict[str, Any]

USUAL_LABEL = 32  # characters
_LEAST_STEM = 20
_SHORT_LABEL = 14  # a variable's label that is longer gives way to its name as a prefix


class Point(NamedTuple):
    variable: ShownVariable
    side: int  # of a two-way table: 0 for rows and 1 for columns, as in `Analysis.powers`
    category: str
    label: str
    supplementary: bool
    frequency: float | None
    mass: float | None
    coordinates: Vector
    ctr: Vector
    cos2: Vector

    @property
    def full_name(self) -> str:
        return harmless(f"{variable_title(self.variable)}: {self.label}")


def records(analysis: Analysis, name: str) -> list[Record]:
    table = analysis.table(name)
    return table.records() if table else []


def per_dimension(analysis: Analysis, rows: Sequence[Record], prefix: str) -> Matrix:
    """The columns `prefix_1`, `prefix_2`, ... as a matrix, with NaN for null."""
    keys = [f"{prefix}_{s + 1}" for s in range(len(analysis.axes))]
    values = [[row.get(key) for key in keys] for row in rows]
    return np.array(values, float).reshape(len(rows), len(keys))


def category_points(analysis: Analysis) -> list[Point]:
    """Every category that has coordinates."""
    if analysis.method.two_way:
        tables = [records(analysis, name) for name in ("row_points", "column_points")]
        rows = [row for table in tables for row in table]
        sides = [side for side, table in enumerate(tables) for _ in table]
        variables = [analysis.variables[side] for side in sides]
    else:
        shares = {_key(row): row for row in records(analysis, "category_contributions")}
        rows = [shares.get(_key(row), {}) | row for row in records(analysis, "quantifications")]
        sides = [1] * len(rows)
        by_name = {variable.name: variable for variable in analysis.variables}
        variables = [by_name[row["variable"]] for row in rows]
    coordinates, ctr, cos2 = (per_dimension(analysis, rows, p) for p in ("dim", "ctr", "cos2"))
    return [
        Point(
            variables[i],
            sides[i],
            row["category"],
            row["label"] or row["category"],
            row["role"] != "active",
            row.get("frequency"),
            row.get("mass"),
            coordinates[i],
            ctr[i],
            cos2[i],
        )
        for i in np.flatnonzero(np.isfinite(coordinates).all(axis=1)).tolist()
        if (row := rows[i])
    ]


def _key(row: Record) -> tuple[str, str]:
    return row["variable"], row["category"]


def variable_title(variable: ShownVariable, by_name: bool = False) -> str:
    return harmless(variable.name if by_name else variable.label or variable.name)


def battery_titles(variables: Sequence[ShownVariable]) -> dict[ShownVariable, str]:
    """Titles for the items of a battery, whose long labels start alike: "q2: …own words"."""
    batteries: dict[str, list[ShownVariable]] = {}
    for variable in variables:
        if len(title := variable_title(variable)) > USUAL_LABEL:
            batteries.setdefault(title[:_LEAST_STEM], []).append(variable)
    titles = {}
    for items in batteries.values():
        labels = [variable_title(item) for item in items]
        stem = commonprefix(labels).rfind(" ") + 1  # noqa: RUF071 - these are no paths
        if stem and len(set(labels)) > 1:
            for item, label in zip(items, labels, strict=True):
                name = "" if label == harmless(item.name) else f"{harmless(item.name)}: "
                titles[item] = f"{name}…{label[stem:]}"
    return titles


def point_names(
    points: Sequence[Point], length: int | None = None, prefix: bool | None = None
) -> list[str]:
    """Names for a figure. By default, all start with their variables if any of them needs to."""
    names = clipped_apart([point.label for point in points], length or USUAL_LABEL)
    if length == 0:
        names = [harmless(point.category) for point in points]
    variables = {point.variable for point in points}
    owners = {(name, point.variable) for name, point in zip(names, points, strict=True)}
    shared = len(owners) > len(set(names))
    bare = sum(not any(map(str.isalpha, name)) for name in names) > len(names) // 5
    if not (len(variables) > 1 and (shared or bare) if prefix is None else prefix):
        return names
    short = length != 0 and all(len(variable.label) <= _SHORT_LABEL for variable in variables)
    titles = {v: clipped(variable_title(v, by_name=not short), USUAL_LABEL) for v in variables}
    return [f"{titles[point.variable]}: {name}" for point, name in zip(points, names, strict=True)]


def named_in(points: Sequence[Point], names: Sequence[str]) -> list[ShownVariable]:
    """The variables whose names, in place of their labels, start these names of points."""
    pairs = zip(points, names, strict=True)
    variables = (p.variable for p, name in pairs if name.startswith(f"{p.variable.name}: "))
    return [v for v in dict.fromkeys(variables) if v.label.lower() not in ("", v.name.lower())]


def by_importance(analysis: Analysis, points: Sequence[Point], axes: Sequence[int]) -> list[int]:
    """The points' indices, the largest contributors to these axes (from 0) first.

    Supplementary points contribute nothing, so every third place goes to the best shown of them.
    """
    chosen = list(axes)
    inertias = np.array([analysis.axes[s].inertia for s in chosen])
    places: dict[int, float] = {}
    for supplementary, stride in ((False, 1), (True, 2)):
        members = [i for i, point in enumerate(points) if point.supplementary == supplementary]
        shares = [points[i].cos2 if supplementary else points[i].ctr for i in members]
        matrix = np.nan_to_num(np.reshape(shares, (len(members), len(analysis.axes))))[:, chosen]
        scores = matrix.sum(axis=1) if supplementary else matrix @ inertias
        for rank, member in enumerate(np.argsort(-scores.round(12), kind="stable"), 1):
            places[members[member]] = rank * stride
    return sorted(places, key=places.__getitem__)


def axis_title(analysis: Analysis, axis: int) -> str:
    _, percent, rate = analysis.axes[axis]
    share = "" if percent is None else f" ({percent_text(percent)} of {rate})"
    return f"Dimension {axis + 1}{share}"


def joint_fit(analysis: Analysis) -> Iterator[str]:
    if analysis.joint_percent is not None:
        yield (
            f"The solution as a whole holds {percent_text(analysis.joint_percent)} of the inertia "
            "between different variables."
        )


def normalization_note(analysis: Analysis) -> str:
    words = analysis.normalization.rstrip(".")
    if "normalization" not in words.lower():
        words += " normalization"
    return f"{words[0].upper()}{words[1:]}."
