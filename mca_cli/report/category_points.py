"""The categories of an analysis as points, read from its tables so that the two always agree."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from mca_cli.arrays import Matrix, Vector
from mca_cli.report.analysis import Analysis
from mca_cli.report.author_names import dimension_title
from mca_cli.report.formatting import percent_text
from mca_cli.report.naming.category_names import answer_names, category_names, told_apart
from mca_cli.report.naming.variable_names import ShownVariable, whole_question
from mca_cli.report.safe_text import harmless
from mca_cli.spec.model import Spec

Record = dict[str, Any]

USUAL_LABEL = 32  # characters
_WHOLE_LABEL = 200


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
    excluded: bool = False  # from the axes, though its variable is active; so also supplementary

    @property
    def role(self) -> str:
        if self.excluded:
            return "excluded"
        return "supplementary" if self.supplementary else "active"

    @property
    def full_name(self) -> str:
        question = whole_question(self.variable.name, self.variable.label)
        return f"{question}: {harmless(self.label)}"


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
    active = {row.get("variable") for row in rows if row["role"] == "active"} - {None}
    return [
        Point(
            variable=variables[i],
            side=sides[i],
            category=row["category"],
            label=row["label"] or row["category"],
            supplementary=row["role"] != "active",
            frequency=row.get("frequency"),
            mass=row.get("mass"),
            coordinates=coordinates[i],
            ctr=ctr[i],
            cos2=cos2[i],
            excluded=row["role"] != "active"
            and row.get("variable") in active
            and bool(row["frequency"]),
        )
        for i in np.flatnonzero(np.isfinite(coordinates).all(axis=1)).tolist()
        if (row := rows[i])
    ]


def _key(row: Record) -> tuple[str, str]:
    return row["variable"], row["category"]


def sentence_length(spec: Spec) -> int | None:
    """Of a name in a sentence. A paper quotes it whole, where a terminal has the usual limit."""
    return _WHOLE_LABEL if spec.report.style == "paper" else None


def variable_title(variable: ShownVariable, by_name: bool = False) -> str:
    return harmless(variable.name) if by_name else variable.row_heading or variable.short


def point_names(
    points: Sequence[Point], length: int | None = None, prefix: bool | None = None
) -> list[str]:
    """Names that need no legend. By default they say their item if there are several."""
    if len({point.variable for point in points}) > 1 if prefix is None else prefix:
        return category_names(points, length)
    return told_apart(answer_names(points, length), points)


def plane_shares(analysis: Analysis, points: Sequence[Point], axes: Sequence[int]) -> Vector:
    """Each point's contribution to these axes together, which is 0 for a supplementary one."""
    inertias = np.array([analysis.axes[s].inertia for s in axes])
    shares = np.reshape([point.ctr for point in points], (len(points), len(analysis.axes)))
    active = np.array([not point.supplementary for point in points])
    return np.nan_to_num(shares[:, list(axes)]) @ (inertias / (inertias.sum() or 1)) * active


def qualities(points: Sequence[Point], axes: Sequence[int]) -> Vector:
    """Each point's squared cosine with these axes together."""
    return np.array([np.nansum(point.cos2[list(axes)]) for point in points])


def by_importance(analysis: Analysis, points: Sequence[Point], axes: Sequence[int]) -> list[int]:
    """The points' indices, the largest contributors to these axes (from 0) first.

    Supplementary points contribute nothing, so every third place goes to the best shown of them.
    """
    shares = plane_shares(analysis, points, axes)
    quality = qualities(points, axes)
    places: dict[int, float] = {}
    for supplementary, stride in ((False, 1), (True, 2)):
        members = [i for i, point in enumerate(points) if point.supplementary == supplementary]
        scores = (quality if supplementary else shares)[members]
        for rank, member in enumerate(np.argsort(-scores.round(12), kind="stable"), 1):
            places[members[member]] = rank * stride
    return sorted(places, key=places.__getitem__)


def dimension_name(analysis: Analysis, axis: int) -> str:
    return dimension_title(analysis.spec.names, axis + 1)


def cluster_name(analysis: Analysis, cluster: int) -> str:
    """Counted from 0."""
    names = analysis.cluster_names
    return harmless(names[cluster]) if names else f"Cluster {cluster + 1}"


def axis_title(analysis: Analysis, axis: int) -> str:
    """A paper says once, in its first table, what the percentages are of."""
    _, percent, rate = analysis.axes[axis]
    name = dimension_name(analysis, axis)
    if percent is None:
        return name
    return f"{name} ({percent_text(percent)}{'' if analysis.is_paper else f' of {rate}'})"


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
