"""What sets the clusters apart: their categories, variables and measurements, with tests."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from mca_cli.arrays import Integers, Mask, Matrix, Vector
from mca_cli.coding.categories.codebook import Codebook
from mca_cli.coding.coder import Cases
from mca_cli.engine import hypergeometric, many_tests
from mca_cli.engine.comparison import Comparison, Moments
from mca_cli.engine.independence import ChiSquare
from mca_cli.engine.statistics import ratio
from mca_cli.fitting.fit import Fit
from mca_cli.fitting.inference.category_tests import answers
from mca_cli.fitting.inference.design_tests import (
    Crossing,
    Drawn,
    Split,
    chi_square_test,
    compare,
    independence,
)
from mca_cli.fitting.points import Points
from mca_cli.followups.profiles import Profiles, slot_counts

Labelling = Callable[[Cases], Integers]  # each case's cluster from 0, or −1. It must pickle.


class Contrasts(NamedTuple):
    profiles: Profiles
    test_values: Matrix  # for each category and cluster
    chi_squares: Sequence[ChiSquare]  # for each variable
    critical_value: float
    freedoms: Vector | None = None  # of each category's test values, under a design
    borne_out: Mask | None = None  # for each category and cluster, once many tests are allowed for

    def strongest(self, cluster: int, sign: int) -> Integers:
        """The categories that are significantly more (1) or less (−1) common in a cluster."""
        values = np.nan_to_num(sign * self.test_values[:, cluster])
        if self.borne_out is not None:
            values = values * self.borne_out[:, cluster]
        order = np.argsort(-values.round(9), kind="stable")
        return order[values[order] > self.critical_value]

    @property
    def overall_percents(self) -> Matrix:
        return 100 * ratio(self.profiles.counts.sum(axis=1), self.profiles.bases.sum(axis=1))


class Measure(NamedTuple):
    """A measurement in each cluster."""

    name: str
    label: str
    means: Matrix
    overall: float
    deviations: Matrix
    test_values: Matrix
    borne_out: Mask | None = None  # for each cluster


def exact_test_values(profiles: Profiles, factor: float = 1.0) -> Matrix:
    """For weights that, times the factor, are numbers of copies."""
    counts = profiles.counts * factor
    bases = profiles.bases * factor
    margins = counts.sum(axis=1, keepdims=True), bases, bases.sum(axis=1, keepdims=True)
    return hypergeometric.test_values(counts, *margins)


def contrasts(fit: Fit, profiles: Profiles, labelling: Labelling) -> Contrasts:
    sampling = fit.sample.sampling
    count = profiles.counts.shape[1]
    # An excluded category had no part in the clusters, and has none in its variable's test.
    tested = fit.points.kept | ~fit.points.active
    rows = [(profiles.variables == j) & tested for j in range(len(fit.variables))]
    freedoms = None
    if not sampling.sampled:
        values = exact_test_values(profiles)
        tests = [chi_square_test(profiles.counts[own], None) for own in rows]
    elif sampling.design is None:
        sums = fit.sample.fold(partial(_powers, labelling, count), "Testing the clusters")
        cases, squares = (Profiles.of(fit, part).counts for part in sums)
        counts = profiles.counts
        # The values are the clusters' indicators, and so their own squares.
        moments = Moments(
            cases=cases.sum(1),
            weights=counts.sum(1),
            squared_weights=squares.sum(1),
            sums=counts,
            squares=counts,
            heavy_sums=squares,
            heavy_squares=squares,
        )
        values = Comparison(moments, profiles.variables, sampled=True).test_values
        tests = [
            chi_square_test(counts[own], Drawn(cases[own].sum(), squares[own])) for own in rows
        ]
    else:
        sizes = np.bincount(profiles.variables, minlength=len(rows)).tolist()
        crossings = partial(_crossings, fit.points, sizes, labelling, count)
        compared = compare(fit.sample, partial(_splits, crossings))
        values = np.vstack([c.test_values[:n] for c, n in zip(compared, sizes, strict=True)])
        values[~profiles.counts.any(axis=1)] = np.nan
        freedoms = np.concatenate([c.freedoms[:n] for c, n in zip(compared, sizes, strict=True)])
        kept = np.split(tested, np.cumsum(sizes)[:-1])
        tests = independence(fit.sample, partial(_without_excluded, crossings, kept))
    return Contrasts(profiles, values, tests, fit.basis.critical_value, freedoms)


def with_holm(
    fit: Fit, found: Contrasts, numbers: Sequence[Measure]
) -> tuple[Contrasts, list[Measure]]:
    """Of all the supplementary variables and clusters, a few would be significant by chance."""
    supplementary = ~found.profiles.active
    active = {variable.name for variable in fit.variables if variable.role == "active"}
    outside = [number for number in numbers if number.name not in active]
    values = np.vstack([found.test_values[supplementary], *(each.test_values for each in outside)])
    if not len(values):
        return found, list(numbers)
    freedoms = np.full(len(values), fit.basis.freedom or np.inf)
    categories = int(supplementary.sum())
    if found.freedoms is not None:
        freedoms[:categories] = found.freedoms[supplementary]
    owners = np.r_[found.profiles.variables[supplementary], -1 - np.arange(len(outside))]
    passed = many_tests.findings(many_tests.two_sided_p(values, freedoms), owners)
    borne_out = np.ones(found.test_values.shape, bool)
    borne_out[supplementary] = passed[:categories]
    by_name = dict(zip((each.name for each in outside), passed[categories:], strict=True))
    measures = [number._replace(borne_out=by_name.get(number.name)) for number in numbers]
    return found._replace(borne_out=borne_out), measures


def measures(fit: Fit, labelling: Labelling, count: int) -> list[Measure]:
    """Of the variables that are analysed as numbers, then of `supplementary.numeric`."""
    uncut = [variable for variable in fit.variables if variable.codebook.deviation]
    labels = {variable.name: variable.label for variable in uncut} | dict(fit.numeric_labels)
    if not labels:
        return []
    books = {variable.name: variable.codebook for variable in uncut}
    compared = compare(fit.sample, partial(_numbers, tuple(labels), books, labelling, count))
    found = []
    for (name, label), comparison in zip(labels.items(), compared, strict=True):
        means = comparison.means[:, 0]
        variances = ratio(comparison.moments.squares[:, 0], comparison.weights) - means**2
        overall = float(comparison.centres[0, 0])
        values = comparison.test_values[:, 0]
        found.append(
            Measure(
                name=name,
                label=label,
                means=means,
                overall=overall,
                deviations=np.sqrt(variances.clip(0)),
                test_values=values,
            )
        )
    return found


def _powers(labelling: Labelling, count: int, cases: Cases) -> Matrix:
    labels = labelling(cases)
    return np.array([slot_counts(cases, labels, count, power) for power in (0, 2)])


def _crossings(
    points: Points, sizes: Sequence[int], labelling: Labelling, count: int, cases: Cases
) -> Iterator[Crossing]:
    labels = labelling(cases)
    for variable, size in enumerate(sizes):
        yield Crossing(answers(points, cases, variable), labels, (max(size, 1), count))


def _without_excluded(
    crossings: Callable[[Cases], Iterator[Crossing]], kept: Sequence[Mask], cases: Cases
) -> Iterator[Crossing]:
    for crossing, own in zip(crossings(cases), kept, strict=True):
        counted = np.append(own, False)[crossing.rows]
        yield crossing._replace(rows=np.where(counted, crossing.rows, -1))


def _splits(crossings: Callable[[Cases], Iterator[Crossing]], cases: Cases) -> Iterator[Split]:
    for categories, labels, (size, count) in crossings(cases):
        yield Split(np.where(labels < 0, -1, categories), size, np.eye(count)[labels])


def _numbers(
    names: Sequence[str],
    books: Mapping[str, Codebook],
    labelling: Labelling,
    count: int,
    cases: Cases,
) -> Iterator[Split]:
    labels = labelling(cases)
    for name in names:
        if book := books.get(name):
            column = cases.block.columns[name]
            valid = book.entry_slots(column) < len(book.categories)
            numbers = np.where(valid, column.numbers, np.nan)[column.codes]
        else:
            numbers = cases.block.numbers[name]
        yield Split(np.where(np.isnan(numbers), -1, labels), count, numbers[:, None])
