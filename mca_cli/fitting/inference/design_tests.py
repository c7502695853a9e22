"""Tests on the active cases that heed their gaps, their weights and the survey's design.

A caller gives a function from a block of cases to the splits or crossings that it wants tested,
in the same order for every block. It may be sent to another machine.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from mca_cli import limits
from mca_cli.arrays import Integers, Mask, Matrix, Vector
from mca_cli.coding.coder import Cases
from mca_cli.coding.survey_design import Design
from mca_cli.engine.comparison import Comparison, DesignVariances, Moments
from mca_cli.engine.design import Spread, Totals, Units
from mca_cli.engine.independence import (
    ChiSquare,
    first_order,
    pearson,
    rao_scott,
    share_covariances,
)
from mca_cli.engine.statistics import case_sums
from mca_cli.errors import AnalysisError
from mca_cli.fitting.sample import Sample


class Split(NamedTuple):
    groups: Integers  # for each case, from 0; −1 outside the base
    size: int  # how many groups there are
    values: Matrix


class Crossing(NamedTuple):
    rows: Integers  # as the groups of a split
    columns: Integers
    shape: tuple[int, int]


class Drawn(NamedTuple):
    """How the cases behind a table of sampling weights were drawn."""

    cases: float
    squared_weights: Matrix  # their sum in each cell
    spread: Spread | None = None  # of the cells, under strata or primary units


Splits = Callable[[Cases], Iterable[Split]]
Crossings = Callable[[Cases], Iterable[Crossing]]


@dataclass(frozen=True)
class _Each:
    """A result for each split, which adds split by split."""

    parts: list[Any]

    def __add__(self, other: "_Each") -> "_Each":
        return _Each([a + b for a, b in zip(self.parts, other.parts, strict=True)])


def compare(sample: Sample, splits: Splits) -> list[Comparison]:
    """The groups of each split, on each column of its values."""
    comparisons = [
        Comparison(moments, np.zeros(len(moments.cases), int), sample.sampling.sampled)
        for moments in sample.fold(
            partial(_moments, splits, sample.sampling.sampled), "Comparing groups"
        ).parts
    ]
    if sample.sampling.design is None:
        return comparisons
    subjects = [(c.centres[0], c.weights) for c in comparisons]
    variances = design_variances(sample, splits, subjects)
    return [replace(c, design=[own]) for c, own in zip(comparisons, variances, strict=True)]


def design_variances(
    sample: Sample, splits: Splits, subjects: Sequence[tuple[Vector, Vector]]
) -> list[DesignVariances]:
    """`subjects` has each split's mean values, and the weights of its groups."""
    found = spreads(sample, splits, [(centre, len(weights)) for centre, weights in subjects])
    return [DesignVariances.of(s, weights) for s, (_, weights) in zip(found, subjects, strict=True)]


def independence(sample: Sample, crossings: Crossings) -> list[ChiSquare]:
    tables = sample.fold(partial(_tables, crossings), "Crossing groups").parts
    found: Iterable[Spread | None] = [None] * len(tables)
    if sample.sampling.design:
        sizes = [(np.zeros(1), counts.size) for _, counts, _ in tables]
        found = spreads(sample, partial(cells_of, crossings), sizes)
    tests = []
    for (cases, counts, squares), spread in zip(tables, found, strict=True):
        drawn = Drawn(cases.sum(), squares, spread) if sample.sampling.sampled else None
        tests.append(chi_square_test(counts, drawn))
    return tests


def chi_square_test(counts: Matrix, drawn: Drawn | None) -> ChiSquare:
    """The one choice of a test of independence. Without `drawn`, the counts are so many cases."""
    if drawn is None:
        return pearson(counts, float(counts.sum()))
    if drawn.spread is None:
        return _weighted_test(counts, drawn.squared_weights, drawn.cases)
    return _design_test(counts, drawn.spread, drawn.cases)


def _weighted_test(counts: Matrix, squared_weights: Matrix, cases: float) -> ChiSquare:
    """With sampling weights and no design, the cases are the units of one stratum."""
    if counts.size > limits.DENSE_CATEGORIES:
        return first_order(counts, squared_weights, cases)
    units = Units(np.zeros(1, int), np.array([cases]), clustered=False)
    squares = squared_weights.reshape(1, -1) * cases / max(cases - 1, 1)
    totals = Totals(counts.reshape(1, 1, -1), squares, np.array([cases]), counts.reshape(1, -1))
    return _design_test(counts, units.spread(totals), cases)


def _design_test(counts: Matrix, spread: Spread, cases: float) -> ChiSquare:
    if not counts.any():
        return pearson(counts, cases)
    covariances = share_covariances(counts, spread.covariances[0])
    return rao_scott(counts, cases, covariances, spread.freedom)


def spreads(
    sample: Sample, splits: Splits, subjects: Sequence[tuple[Vector, int]]
) -> Iterator[Spread]:
    """For each split, how the design makes the totals of w (x − centre) in its groups vary.

    `subjects` has each one's centre and number of groups. A pass holds as many as memory allows.
    """
    design = sample.sampling.design
    assert design is not None
    sites = len(design.units.strata)
    start = 0
    for _, count in subjects:
        _check_size(count, sites)
    sizes = np.array([sites * count * len(centre) for centre, count in subjects])
    while start < len(subjects):
        end = start + max(1, int(np.sum(np.cumsum(sizes[start:]) <= limits.DENSE_CELLS // 4)))
        centres = [centre for centre, _ in subjects[start:end]]
        summing = partial(_totals, design, splits, start, centres)
        yield from map(design.units.spread, sample.fold(summing, "Summing over the units").parts)
        start = end


def cells_of(crossings: Crossings, cases: Cases) -> Iterator[Split]:
    """Each crossing as a split into its cells, whose totals are their counts."""
    for rows, columns, (height, width) in crossings(cases):
        cells = np.where((rows < 0) | (columns < 0), -1, rows.astype(int) * width + columns)
        yield Split(cells, height * width, np.ones((len(cells), 1)))


def _check_size(count: int, sites: int) -> None:
    if count > limits.DENSE_CATEGORIES or count * sites > 4 * limits.DENSE_CELLS:
        raise AnalysisError(
            f"a test of {count:,} categories or cells over {sites:,} units or strata is too large "
            f"for `weight.strata` and `weight.psu`: the limits are {limits.DENSE_CATEGORIES:,} "
            f"categories, and {4 * limits.DENSE_CELLS:,} for the product. Merge categories."
        )


def _base(split: Split, cases: Cases) -> Mask:
    return cases.active & (split.groups >= 0)


def _column_sums(groups: Integers, size: int, columns: Matrix) -> Matrix:
    return case_sums(columns.T, groups, size)


def _moments(splits: Splits, sampled: bool, cases: Cases) -> _Each:
    parts = []
    for split in splits(cases):
        base = _base(split, cases)
        summed = partial(_column_sums, split.groups[base], split.size)
        parts.append(Moments.of(summed, cases.weights[base], split.values[base], sampled))
    return _Each(parts)


def _tables(crossings: Crossings, cases: Cases) -> _Each:
    """For each, three tables: of the cases, their weights, and the squares of those."""
    parts = []
    crossed = list(crossings(cases))
    for crossing, split in zip(crossed, cells_of(lambda _: crossed, cases), strict=True):
        base = _base(split, cases)
        powers = [cases.weights[base] ** power for power in (0, 1, 2)]
        tables = case_sums(powers, split.groups[base], split.size)
        parts.append(tables.T.reshape(3, *crossing.shape))
    return _Each(parts)


def _totals(
    design: Design, splits: Splits, start: int, centres: Sequence[Vector], cases: Cases
) -> _Each:
    sites = design.sites(cases.block)
    parts = []
    for centre, split in zip(centres, islice(splits(cases), start, None), strict=False):
        base = _base(split, cases)
        terms = cases.weights[base, None] * (split.values[base] - centre)
        groups = split.groups[base]
        parts.append(
            design.units.totals(sites[base], groups, split.size, terms, cases.weights[base])
        )
    return _Each(parts)
