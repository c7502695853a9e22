"""What the tests of a sample rest on, in figures and in words."""

from collections.abc import Iterator
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from mca_cli.arrays import Integers, Vector
from mca_cli.coding.coder import Cases
from mca_cli.coding.survey_design import Design
from mca_cli.errors import listed
from mca_cli.fitting.inference.category_tests import answers
from mca_cli.fitting.inference.design_tests import Crossing, independence
from mca_cli.fitting.points import Points
from mca_cli.fitting.sample import Sample
from mca_cli.phrases import counted

_NORMAL = 1.959963984540054
_MOST_PAIRS = 12
_LARGEST_CROSSED = 12


class Basis(NamedTuple):
    text: str  # for a footnote
    freedom: int | None = None  # of a design

    @property
    def critical_value(self) -> float:
        """Of a test value, at 5%. A design's few units call for Student's t."""
        if self.freedom is None:
            return _NORMAL
        from scipy.special import stdtrit

        return float(stdtrit(max(self.freedom, 1), 0.975))


def basis(sample: Sample) -> Basis:
    active = sample.sums.counts.active
    sampling = sample.sampling
    if sampling.design:
        occupied = sample.fold(partial(_cases_by_site, sampling.design))
        return design_basis(sampling.design, occupied)
    if sampling.sampled:
        return weighted_basis(active.cases, sample.effective_size)
    if abs(active.weighted - active.cases) < 1e-9:
        return Basis(f"n = {active.cases:,}.")
    size = f"{active.weighted:,.1f}".removesuffix(".0")
    return Basis(f"n = {size}, the weights being counted as copies of the cases.")


def effective_size(sample: Sample, points: Points) -> float:
    """The size of a simple random sample in which variables are as related by chance as here.

    Under a design it follows from the design effects in the tables of a few pairs. The largest
    of those make the first dimension of noise, so it takes their root mean square, not their mean.
    """
    sampling = sample.sampling
    if not (sampling.sampled or sampling.fractional):
        return sample.total_weight
    if not (sampling.design and sampling.design.units.clustered):
        return sample.effective_size
    sizes = np.bincount(points.variables[points.active])
    chosen = np.flatnonzero((sizes > 1) & (sizes <= _LARGEST_CROSSED)).tolist()
    pairs = list(pairwise(chosen))
    pairs = pairs[:: len(pairs) // _MOST_PAIRS + 1]
    tests = independence(sample, partial(_crossings, points, pairs, sizes))
    squares = [test.effect**2 * test.df / test.f_freedom[0] for test in tests if test.f_freedom]
    cases = sample.sums.counts.active.cases
    return min(sample.effective_size, cases / float(np.sqrt(np.mean(squares or [1.0]))))


def _crossings(
    points: Points, pairs: list[tuple[int, int]], sizes: Integers, cases: Cases
) -> Iterator[Crossing]:
    for j, k in pairs:
        yield Crossing(answers(points, cases, j), answers(points, cases, k), (sizes[j], sizes[k]))


def weighted_basis(cases: float, effective: float) -> Basis:
    return Basis(f"n = {cases:,.0f}, with sampling weights (effective size {effective:,.0f}).")


def design_basis(design: Design, cases: Vector) -> Basis:
    """Given how many cases are in each of its sites."""
    units, strata = design.units.occupied(cases)
    parts = []
    if design.units.clustered:
        parts.append(counted(units, "primary unit"))
    if len(design.units.sizes) > 1:
        parts.append(counted(strata, "stratum", "strata"))
    text = (
        f"n = {cases.sum():,.0f} in {' and '.join(parts) or 'one stratum'}; the design has "
        f"{counted(units - strata, 'degree')} of freedom."
    )
    if lonely := [name for name, n in zip(design.lonely, cases, strict=True) if name and n]:
        text += (
            f" A stratum with one unit ({listed(lonely)}) is set against the mean of all units, "
            "which errs on the safe side."
        )
    return Basis(text, units - strata)


def _cases_by_site(design: Design, cases: Cases) -> Vector:
    sites = design.sites(cases.block)[cases.active]
    return np.bincount(sites, minlength=len(design.units.strata)).astype(float)
