"""The two-way table of two variables of cases."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from mca_cli import limits
from mca_cli.arrays import Integers, Matrix, Vector
from mca_cli.blocks.selection import CaseCounts, Count, Status
from mca_cli.coding.categories.variable import Variable
from mca_cli.coding.coder import Cases, Coder
from mca_cli.coding.dataset import Dataset
from mca_cli.engine.statistics import group_sums, ratio
from mca_cli.errors import DataError
from mca_cli.fitting.inference.design_tests import Crossing, cells_of, spreads
from mca_cli.fitting.inference.sample_size import design_basis, weighted_basis
from mca_cli.fitting.points import Points
from mca_cli.fitting.sample import Sample
from mca_cli.fitting.screen_sample import check_weights, weight_warnings
from mca_cli.two_way.crosstab import Crosstab, Side, Survey
from mca_cli.two_way.named_categories import supplementary_masks


def cross(dataset: Dataset) -> Crosstab:
    spec = dataset.spec
    coder = dataset.coder()
    coder = replace(coder, variables=[_in_no_cell_if_missing(v) for v in coder.variables])
    rows, columns = (variable.codebook.size for variable in coder.variables)
    if rows * columns > limits.TWO_WAY_CELLS:
        raise DataError(
            f"{spec.origin.of('rows')}: a table of {rows:,} by {columns:,} categories is over the "
            f"limit of {limits.TWO_WAY_CELLS:,} cells. Merge categories, or filter the cases."
        )
    sample = Sample.of(coder, dataset.blocks, dataset.notes, crossed=False)
    sample = replace(sample, sampling=dataset.sampling)
    check_weights(sample, spec)
    # Every category keeps its place, as in SPSS, even if no active case has it.
    shown = np.where(coder.gaps, sample.sums.frequencies, 1.0)
    points = Points.of(coder, replace(sample.sums, frequencies=shown))
    counts, squares = (_gathered(points, t) for t in sample.fold(partial(_cells, coder)))
    sides = _side(points, 0), _side(points, 1)
    masks = supplementary_masks(spec, *sides)
    apart = points.spread(np.concatenate(masks).astype(float))
    cases = sample.fold(partial(_recount, coder, apart)) if apart.any() else sample.sums.counts
    survey = None
    if sample.sampling.sampled:
        active = np.outer(~masks[0], ~masks[1])
        survey = _survey(sample, points, apart, cases.active, squares * active)
    return Crosstab(
        *sides,
        counts=counts,
        cases=cases,
        survey=survey,
        sampling=sample.sampling,
        warnings=list(weight_warnings(sample, spec)),
    )


def _survey(
    sample: Sample, points: Points, apart: Vector, active: Count, squares: Matrix
) -> Survey:
    if (design := sample.sampling.design) is None:
        effective = float(ratio(active.weighted**2, float(squares.sum())))
        return Survey(active.cases, squares, None, weighted_basis(active.cases, effective).text)
    firsts = np.searchsorted(points.variables, points.coder.slot_variables)
    numbers = np.where(apart > 0, -1, points.slot_points - firsts)
    crossing = partial(_crossing, points.coder, numbers, squares.shape)
    (spread,) = spreads(sample, partial(cells_of, crossing), [(np.zeros(1), squares.size)])
    return Survey(active.cases, squares, spread, design_basis(design, spread.cases).text)


def _crossing(
    coder: Coder, numbers: Integers, shape: tuple[int, int], cases: Cases
) -> Iterator[Crossing]:
    """`numbers` has each slot's row or column, or a negative number."""
    rows, columns = (
        numbers[coder.slots_of(side)][variable.codebook.slots(cases.block.columns[variable.name])]
        for side, variable in enumerate(coder.variables)
    )
    yield Crossing(rows, columns, shape)


def _in_no_cell_if_missing(variable: Variable) -> Variable:
    return replace(variable, missing="listwise") if variable.missing == "passive" else variable


def _cells(coder: Coder, cases: Cases) -> Matrix:
    """The sums of the weights, and of their squares."""
    rows, columns = (variable.codebook for variable in coder.variables)
    cells: Integers = rows.slots(cases.block.columns[rows.name]).astype(int) * columns.size
    cells += columns.slots(cases.block.columns[columns.name])
    sums = [np.bincount(cells, cases.weights**k, rows.size * columns.size) for k in (1, 2)]
    return np.reshape(sums, (2, rows.size, columns.size))


def _recount(coder: Coder, apart: Vector, cases: Cases) -> CaseCounts:
    """A case in a supplementary row or column, whose slots are `apart`, is supplementary too."""
    moved = cases.active & (cases.indicators.times(apart) > 0)
    _, weights = coder.selection.statuses(cases.block)
    return CaseCounts.of(np.where(moved, Status.SUPPLEMENTARY, cases.statuses), weights)


def _gathered(points: Points, table: Matrix) -> Matrix:
    for side in (0, 1):
        first = np.sum(points.variables < side)
        count = int(np.sum(points.variables == side))
        targets = points.slot_points[points.coder.slots_of(side)]
        table = group_sums(table, np.where(targets < 0, -1, targets - first), count).T
    return table


def _side(points: Points, side: int) -> Side:
    variable = points.coder.variables[side]
    names = points.names(points.point_slots[points.variables == side])
    categories = [name for _, name, _ in names]
    labels = [label for _, _, label in names]
    return Side(variable.name, variable.label, categories, labels, variable.ordinal)
