"""Split the differences among the cells into two main effects and their interaction."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mca_cli.arrays import Matrix, Vector
from mca_cli.coding.survey_design import Sampling
from mca_cli.followups.compare.cells import Cells
from mca_cli.followups.compare.means import Means


class Effect(NamedTuple):
    dimension: int
    term: str
    eta2: float
    p: float


def effects(cells: Cells, found: Means, dimensions: int, sampling: Sampling) -> Iterator[Effect]:
    """Each main effect is taken given the other (sums of squares of type II)."""
    assert cells.across
    present = np.flatnonzero(found.cases)
    weights = found.weights[present]
    first, second = np.divmod(present, len(cells.across))
    of_first = np.eye(len(cells.by))[first]
    of_second = np.eye(len(cells.across))[second]
    additive = _projection(np.c_[of_first, of_second], weights)
    whole = np.eye(len(present))
    terms = [
        (cells.by.name, additive - _projection(of_second, weights)),
        (cells.across.name, additive - _projection(of_first, weights)),
        ("interaction", whole - additive),
        ("total", whole - _projection(np.ones((len(present), 1)), weights)),
    ]
    freedom = (found.cases if sampling.sampled else found.weights).sum() - len(present)
    if sampling.design and sampling.design.units.clustered:
        freedom = len(sampling.design.units.strata) - len(sampling.design.units.sizes)
    for axis in range(dimensions):
        means = found.means[present, axis]
        within = weights @ found.variances[present, axis]
        total = within + weights @ (terms[-1][1] @ means) ** 2
        covariances = np.diag(within / max(freedom, 1) / weights)  # which gives the usual F test
        if sampling.sampled or sampling.design:
            covariances = found.steadied(axis)[np.ix_(present, present)]
        for term, part in terms:
            eta2 = float(weights @ (part @ means) ** 2 / total)
            p = _wald_p(part, means, covariances, freedom, bool(sampling.design))
            yield Effect(axis + 1, term, eta2, p)


def _projection(columns: Matrix, weights: Vector) -> Matrix:
    """From the cells' means to their weighted least-squares fit by these columns."""
    roots = np.sqrt(weights / weights.sum())
    return columns @ np.linalg.pinv(roots[:, None] * columns, rcond=1e-10) * roots


def _wald_p(
    part: Matrix, means: Vector, covariances: Matrix, freedom: float, is_designed: bool
) -> float:
    from scipy.special import fdtrc

    rank = round(np.trace(part))
    # A design estimates the covariances from few units, which Hotelling's factor allows for.
    left = freedom - rank + 1 if is_designed else freedom
    if rank < 1 or left < 1:
        return np.nan
    contrasts = np.linalg.svd(part)[2][:rank]
    differences = contrasts @ means
    statistic = differences @ np.linalg.pinv(contrasts @ covariances @ contrasts.T) @ differences
    return float(fdtrc(rank, left, statistic / rank * left / freedom))
