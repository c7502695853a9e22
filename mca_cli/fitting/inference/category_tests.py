"""The categories of every variable, compared on the object scores."""

from collections.abc import Iterator
from dataclasses import fields, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from mca_cli.arrays import Integers, Mask, Matrix, Vector
from mca_cli.coding.coder import Cases
from mca_cli.engine import statistics
from mca_cli.engine.comparison import Comparison, Moments, VarianceTest
from mca_cli.engine.indicators import column_sums
from mca_cli.engine.statistics import group_sums
from mca_cli.fitting.inference.design_tests import Split, design_variances
from mca_cli.fitting.points import Points
from mca_cli.fitting.sample import Sample
from mca_cli.fitting.scorer import Scorer


class CategoryTests(NamedTuple):
    values: Matrix  # (points, dimensions)
    freedoms: Vector  # infinite where the value is normal


def category_tests(
    sample: Sample, points: Points, scorer: Scorer, centroids: Matrix
) -> CategoryTests:
    """With no gaps and no sampling weights the test values follow from the centroids."""
    gaps = ~answering(points) & (sample.sums.frequencies > 0) & _analysed(points)
    if not (sample.sampling.sampled or gaps.any()):
        shares = points.gathered(sample.sums.frequencies) / sample.total_weight
        values = statistics.test_values(centroids, shares, sample.total_weight)
        return CategoryTests(values, np.full(len(points), np.inf))
    summing = partial(_slot_moments, scorer, sample.sampling.sampled)
    compared = partial(
        _compared, sample, points, scorer, sample.fold(summing, "Testing the categories")
    )
    among_answers = compared(answering(points))
    values = among_answers.test_values
    freedoms = among_answers.freedoms
    # An excluded category of gaps is in no base, so it is set against all who answer.
    if (outside := ~answering(points)[points.point_slots]).any():
        among_all = compared(points.slot_points >= 0)
        values = np.where(outside[:, None], among_all.test_values, values)
        freedoms = np.where(outside, among_all.freedoms, freedoms)
    return CategoryTests(values, freedoms)


def variance_tests(sample: Sample, points: Points, scorer: Scorer, variables: int) -> VarianceTest:
    """A row for each variable."""
    moments = sample.fold(
        partial(_slot_moments, scorer, sample.sampling.sampled), "Testing the variables"
    )
    tests = _compared(sample, points, scorer, moments, answering(points)).variance_test()
    blank = np.full((variables - len(tests.f), tests.f.shape[1]), np.nan)  # with no point at all
    return VarianceTest(*(np.vstack([figures, blank]) for figures in tests))


def base_sizes(sample: Sample, points: Points) -> Matrix:
    """The weight of each analysed variable's base."""
    owners = np.where(answering(points), points.coder.slot_variables, -1)
    sizes = group_sums(sample.sums.frequencies, owners, len(points.coder.variables))
    return sizes[[variable.role != "described" for variable in points.coder.variables]]


def answers(points: Points, cases: Cases, variable: int) -> Integers:
    """For each case, its point among those of the variable; −1 where it gave no one answer."""
    return _answers(_numbered(points, answering(points)), points.coder.slots_of(variable), cases)


def _analysed(points: Points) -> Mask:
    roles = np.array([variable.role != "described" for variable in points.coder.variables])
    return roles[points.coder.slot_variables]


def answering(points: Points) -> Mask:
    """The slots of the bases. A gap is in one only as an extra category that is not excluded."""
    coder = points.coder
    targets = points.slot_points
    names = zip(points.variables.tolist(), points.keys, strict=True)
    excluded = np.array([name in coder.variables[j].excluded for j, (_, name) in names], bool)
    extra = np.append(coder.gaps[points.point_slots] & ~excluded, False)
    return (targets >= 0) & (~coder.gaps | extra[targets])


def _numbered(points: Points, slots: Mask) -> Integers:
    """For each of these slots, its point's position in its variable; −1 for the others."""
    firsts = np.searchsorted(points.variables, points.coder.slot_variables)
    return np.where(slots, points.slot_points - firsts, -1)


def _answers(numbers: Integers, slots: slice, cases: Cases) -> Integers:
    table = np.zeros((len(numbers), 2))
    table[slots] = numbers[slots, None] ** [1, 2]
    means, squares = cases.indicators.times(table).T
    # A case of an indicator table may be shared between categories, and then its number varies.
    return np.where(np.abs(squares - means**2) < 1e-9, means.round(), -1).astype(int)


def _slot_moments(scorer: Scorer, sampled: bool, cases: Cases) -> Moments:
    summed = partial(column_sums, cases.indicators)
    return Moments.of(summed, cases.weights, np.nan_to_num(scorer.standard(cases)), sampled)


def _compared(
    sample: Sample, points: Points, scorer: Scorer, moments: Moments, slots: Mask
) -> Comparison:
    targets = np.where(slots, points.slot_points, -1)
    sums = (group_sums(getattr(moments, f.name), targets, len(points)) for f in fields(Moments))
    comparison = Comparison(Moments(*sums), points.variables, sample.sampling.sampled)
    if sample.sampling.design is None:
        return comparison
    counts = np.bincount(points.variables)
    weights = np.split(comparison.weights, np.cumsum(counts)[:-1])
    spans = [points.coder.slots_of(j) for j in range(len(counts))]
    splits = partial(_splits, scorer, _numbered(points, slots), spans, counts)
    subjects = list(zip(comparison.centres, weights, strict=True))
    return replace(comparison, design=design_variances(sample, splits, subjects))


def _splits(
    scorer: Scorer, numbers: Integers, spans: list[slice], counts: Integers, cases: Cases
) -> Iterator[Split]:
    scores = scorer.standard(cases)
    for slots, count in zip(spans, counts.tolist(), strict=True):
        yield Split(_answers(numbers, slots, cases), count, scores)
