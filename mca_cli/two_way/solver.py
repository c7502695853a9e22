"""Fit a two-way table as a spec asks."""

from dataclasses import replace
from functools import cache, partial
from itertools import compress

import numpy as np

from mca_cli.arrays import Mask, Vector
from mca_cli.engine.axes import orientation, tied
from mca_cli.engine.independence import remaining_p
from mca_cli.engine.two_way import Decomposition, Metric, decompose
from mca_cli.engine.two_way_confidence import TwoWaySample
from mca_cli.errors import AnalysisError, SpecError, listed, quoted
from mca_cli.notes import Notes
from mca_cli.spec import normalization
from mca_cli.spec.model import AUTO, Spec
from mca_cli.two_way.crosstab import Crosstab, Side
from mca_cli.two_way.equal_points import Grouping, group
from mca_cli.two_way.named_categories import equality_sets, supplementary_masks
from mca_cli.two_way.sampling_error import active_survey, independence_of, with_errors
from mca_cli.two_way.two_way_fit import TwoWayFit

_CONFIDENCE = ("confidence", "row_confidence", "column_confidence")
TABLES_LACKING = {
    "chi_square": (),
    "hellinger": _CONFIDENCE,
    "euclidean": ("chi_square", *_CONFIDENCE),  # its cells need not be counts
}


class TwoWaySolver:
    """Making one refuses all that can be refused without a solution."""

    def __init__(self, spec: Spec, crosstab: Crosstab, notes: Notes) -> None:
        _check_distance(spec)
        self._spec = spec
        self._crosstab = crosstab
        self._notes = notes
        self._rows, self._columns = rows, columns = _groupings(spec, crosstab)
        notes.warn(*crosstab.warnings)
        notes.warn(*_on_empty(crosstab.rows, rows), *_on_empty(crosstab.columns, columns))

    def fit(self) -> TwoWayFit:
        spec = self._spec
        crosstab = self._crosstab
        notes = self._notes
        rows = self._rows
        columns = self._columns
        counts = columns.add_up(rows.add_up(crosstab.counts).T).T
        metric: Metric = spec.standardize if spec.distance == "euclidean" else spec.distance
        solved = decompose(counts, rows.active_points, columns.active_points, metric)
        active = counts[np.ix_(rows.active_points, columns.active_points)]
        survey = crosstab.survey and active_survey(crosstab.survey, rows, columns)
        test = cache(partial(independence_of, active, survey))
        if spec.dimensions == AUTO and len(solved.singular_values):
            significant = remaining_p(test(), solved.singular_values, active.shape) <= 0.05
            spec = replace(spec, dimensions=max(int(np.cumprod(significant).sum()), 1))
        dimensions = _dimensions(spec, len(solved.singular_values), notes)
        solved = _oriented(
            solved=solved,
            spec=spec,
            crosstab=crosstab,
            rows=rows,
            columns=columns,
            dimensions=dimensions,
        )
        distinct = _distinct(solved.singular_values, dimensions, metric, notes)

        sample = TwoWaySample(
            active / active.sum(),
            float(active.sum()),
            solved.singular_values,
            solved.rows.standard[rows.active_points],
            solved.columns.standard[columns.active_points],
        )
        sample = with_errors(sample, survey) if survey else sample
        a, b = normalization.powers(spec.normalization, simple=True)
        kept = solved.singular_values[:dimensions]
        return TwoWayFit(
            spec=spec,
            crosstab=crosstab,
            metric=metric,
            rows=rows.spread(solved.rows, kept, a),
            columns=columns.spread(solved.columns, kept, b),
            powers=(a, b),
            sample=sample,
            distinct=distinct,
            notes=notes,
            chi_square=test,
        )


def _check_distance(spec: Spec) -> None:
    if spec.distance != "chi_square" and (spec.equal.rows or spec.equal.columns):
        raise SpecError(
            f"{spec.origin.of('equal')}: `equal` needs the chi-square distance, not "
            f"{spec.distance}. Remove one of the two."
        )
    for table in spec.tables or ():
        if table.name in TABLES_LACKING[spec.distance]:
            raise SpecError(
                f"{spec.origin.of('distance')}: there is no table {quoted(table.name)} under "
                f"`distance: {spec.distance}`. Choose other tables, or the chi-square distance."
            )


def _groupings(spec: Spec, crosstab: Crosstab) -> tuple[Grouping, Grouping]:
    extra_rows, extra_columns = supplementary_masks(spec, crosstab.rows, crosstab.columns)
    counts = crosstab.counts
    active = np.where(np.outer(~extra_rows, ~extra_columns), counts, 0)
    row_totals = counts[:, active.any(axis=0)].sum(axis=1)
    column_totals = counts[active.any(axis=1)].sum(axis=0)
    return (
        _grouping(spec, "rows", crosstab.rows, row_totals, extra_rows),
        _grouping(spec, "columns", crosstab.columns, column_totals, extra_columns),
    )


def _grouping(spec: Spec, key: str, side: Side, totals: Vector, supplementary: Mask) -> Grouping:
    equal = spec.equal.rows if key == "rows" else spec.equal.columns
    sets = equality_sets(side, equal, supplementary, spec.origin.of("equal", key))
    grouping = group(totals, supplementary, sets)
    if (count := grouping.active_points.sum()) < 2:
        raise AnalysisError(
            f"{spec.origin.of(key)}: correspondence analysis needs two active {key} with counts, "
            f"and the table has {count}. Check for empty and supplementary {key}"
            + ("; an equality set counts as one." if equal else ".")
        )
    return grouping


def _on_empty(side: Side, grouping: Grouping) -> list[str]:
    if empty := list(compress(side.categories, ~grouping.placed)):
        return [f"empty categories of {quoted(side.name)} have no scores: {listed(empty)}."]
    return []


def _dimensions(spec: Spec, rank: int, notes: Notes) -> int:
    if rank == 0:
        raise AnalysisError(
            "the table has no inertia: its rows and columns are exactly independent, so every "
            "point lies at the origin and there is no map to draw."
        )
    if spec.dimensions > rank:
        notes.warn(f"{spec.dimensions} dimensions are lowered to {rank}: the table has no more.")
    return min(spec.dimensions, rank)


def _oriented(
    solved: Decomposition,
    spec: Spec,
    crosstab: Crosstab,
    rows: Grouping,
    columns: Grouping,
    dimensions: int,
) -> Decomposition:
    """The sign rule looks at rows and columns alike, so that a transposed table gives one map."""
    coordinates = []
    masses = []
    names = []
    for side, grouping, cloud in (
        (crosstab.rows, rows, solved.rows),
        (crosstab.columns, columns, solved.columns),
    ):
        points = grouping.spread(cloud, solved.singular_values[:dimensions], 0)
        coordinates.append(points.scores[points.active])
        masses.append(points.masses[points.active])
        names += [(name, side.name) for name in compress(side.categories, points.active)]
    signs = np.ones(len(solved.singular_values))
    signs[:dimensions] = orientation(np.vstack(coordinates), np.concatenate(masses), names)
    signs[[s - 1 for s in set(spec.flip) if s <= dimensions]] *= -1
    return replace(
        solved,
        rows=replace(solved.rows, standard=solved.rows.standard * signs),
        columns=replace(solved.columns, standard=solved.columns.standard * signs),
    )


def _distinct(values: Vector, dimensions: int, metric: Metric, notes: Notes) -> Mask:
    distinct = np.ones(len(values), np.bool_)
    if ties := [s for s in tied(values) if s <= dimensions]:
        distinct[np.subtract(ties, 1)] = distinct[ties] = False
        numbers = ", ".join(map(str, np.flatnonzero(~distinct) + 1))
        notes.warn(
            f"the singular values of dimensions {numbers} are tied, so those axes are arbitrary: "
            "any rotation of them fits as well."
        )
    # A singular value of 1 ties with that of the trivial, constant solution.
    if metric == "chi_square" and np.isclose(values[0], 1, rtol=0, atol=1e-9):
        distinct[0] = False
        if len(values) > 1:
            notes.warn(
                "the table falls into blocks that share no counts, and dimension 1 only tells "
                "them apart. Analyse each block on its own."
            )
    return distinct[:dimensions]
