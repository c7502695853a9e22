"""Results for each case, a block at a time and row for row with the input."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
import pyarrow as pa

from mca_cli.arrays import Integers, Mask, Matrix, Vector
from mca_cli.coding.categories.category import EXTRA
from mca_cli.coding.coder import Cases, Coder
from mca_cli.data.arrow import from_codes, from_numpy
from mca_cli.data.source import ColumnInfo, unique_names
from mca_cli.engine.statistics import ratio
from mca_cli.fitting.fit import CaseColumn, Fit
from mca_cli.fitting.scorer import Scorer

Maker = Callable[[Cases], pa.RecordBatch]

_ROLES = ("active", "supplementary", "excluded")


def maker(fit: Fit, kind: str) -> Maker:
    """It carries only small tables, so it can be sent to another machine."""
    points = fit.points
    if kind == "object_scores":
        return partial(object_scores, fit.scorer, fit.object_scale, fit.columns)
    if kind == "transformed":
        return partial(_transformed, points.coder, _quantifications(fit))
    # A gap that is filled stands for its category; any other category, for itself.
    own = np.where(points.coder.gaps, -1, np.arange(len(points.slot_points)))
    homes = np.where(points.slot_points < 0, own, points.point_slots[points.slot_points])
    return partial(_discretized, points.coder, len(fit.variables), homes)


def object_scores(
    scorer: Scorer, scale: Vector, added: Sequence[CaseColumn], cases: Cases
) -> pa.RecordBatch:
    standard = scorer.standard(cases)
    columns = [_roles(cases), *_per_dimension("dim", standard * scale)]
    for column in added:
        values = column.values(cases, standard)
        typed = np.nan_to_num(values).astype(np.int32) if column.categories else values
        known = ~np.isnan(values)
        if column.as_text:
            columns.append((column.name, from_codes((typed - 1).clip(0), column.categories, known)))
        else:
            columns.append((column.name, from_numpy(typed, known)))
    return _batch(cases, columns)


def labels_of(added: Sequence[CaseColumn]) -> dict[str, ColumnInfo]:
    """For a file that keeps them."""
    info = {}
    for column in added:
        info[column.name] = ColumnInfo(column.label)
        if column.style == "count":
            labels = {str(number): label for number, label in enumerate(column.categories, 1)}
            info[column.name] = ColumnInfo(column.label, labels, format="F3.0")
    return info


def object_contributions(fit: Fit, cases: Cases) -> pa.RecordBatch:
    problem = fit.problem
    scores = fit.scorer.standard(cases)
    answered = np.where(np.isnan(scores[:, 0]), np.nan, fit.scorer.answered(cases))
    if fit.sampled:  # there are no copies, so a row is the whole case
        usual = problem.total_weight / fit.sample.sums.counts.active.cases
        answered = answered * np.where(cases.active, cases.weights, usual)
    masses = answered / (problem.weights * problem.frequencies)[problem.active].sum()
    inertias = masses * fit.scorer.squared_distances(cases)
    shares = answered[:, None] * scores**2 / (problem.total_weight * problem.variable_weight)
    # Fixed axes need not lie in the space of the profiles, so they make no angle with one.
    lengths = np.where((inertias > 1e-13 * masses) & (not fit.fixed), inertias, np.nan)
    columns = [_roles(cases), ("mass", from_numpy(masses)), ("inertia", from_numpy(inertias))]
    columns += _per_dimension("ctr", np.where(cases.active[:, None], shares, np.nan))
    columns += _per_dimension(
        "cos2", ratio(shares * fit.solution.object_inertias, lengths[:, None])
    )
    return _batch(cases, columns)


def _quantifications(fit: Fit) -> list[Matrix]:
    """For the slots of each variable. One that has a scaling level has a single column."""
    points = fit.points
    values = fit.solution.values
    nominal = points.spread(fit.coordinates, np.nan)
    scaled = nominal if values is None else points.bridged(values[:, None], np.nan)
    return [
        (nominal if variable.level == "nominal" else scaled)[points.coder.slots_of(index)]
        for index, variable in enumerate(fit.variables)
    ]


def _transformed(coder: Coder, quantifications: list[Matrix], cases: Cases) -> pa.RecordBatch:
    columns = []
    for variable, table in zip(coder.variables, quantifications, strict=False):
        book = variable.codebook
        if book.fractional:
            cells = book.cells(cases.block)
            cells[cases.supplementary, len(book.categories) :] = 0
            known = cells @ ~np.isnan(table[:, :1])
            values = ratio(cells @ np.nan_to_num(table), known)
        else:
            slots = book.slots(cases.block.columns[book.name])
            values = table[slots]
            values[~_counted(cases, slots, len(book.categories))] = np.nan
        values[~cases.included] = np.nan
        columns += _per_dimension(book.name, values)
    return _batch(cases, columns)


def _discretized(coder: Coder, count: int, homes: Integers, cases: Cases) -> pa.RecordBatch:
    columns = []
    for index, variable in enumerate(coder.variables[:count]):
        book = variable.codebook
        span = coder.slots_of(index)
        slots = book.slots(column := cases.block.columns[book.name])
        if book.deviation:  # a measurement is not cut
            measured = cases.included & (slots < len(book.categories))
            columns.append((book.name, from_numpy(column.numbers[column.codes], measured)))
            continue
        categories = homes[span][slots] - span.start
        present = (categories >= 0) & _counted(cases, slots, len(book.categories))
        names = [*book.categories, *([EXTRA] if variable.missing == "extra" else [])] or [EXTRA]
        columns.append((book.name, from_codes(categories * present, names, present)))
    return _batch(cases, columns)


def _counted(cases: Cases, slots: Integers, categories: int) -> Mask:
    """The gaps of a supplementary case are never filled."""
    return cases.active | (cases.included & (slots < categories))


def _roles(cases: Cases) -> tuple[str, pa.Array]:
    return "role", from_codes(np.add(~cases.active, ~cases.included, dtype=np.int32), _ROLES)


def _per_dimension(prefix: str, matrix: Matrix) -> list[tuple[str, pa.Array]]:
    return [(f"{prefix}_{s}", from_numpy(column)) for s, column in enumerate(matrix.T, 1)]


def _batch(cases: Cases, columns: Sequence[tuple[str, pa.Array]]) -> pa.RecordBatch:
    block = cases.block
    ids = pa.nulls(block.size, pa.string()) if block.ids is None else block.ids
    names = unique_names(["case", "id", *(name for name, _ in columns)])
    arrays = [from_numpy(block.cases), ids, *(array for _, array in columns)]
    return pa.RecordBatch.from_arrays(arrays, names)
