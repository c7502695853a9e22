"""Whether a dimension is still there when the analysis is solved without the suspects.

That gaps, rare categories or twins go with a dimension is only a suspicion. The cross-products
suffice to solve again: the symmetric problem is turned to the directions that are left.
"""

import numpy as np

from mca_cli.arrays import Mask
from mca_cli.engine.spectrum import decompose
from mca_cli.fitting.directions import Directions, directions_of
from mca_cli.followups.diagnostics.evidence import Evidence

_SAME = 0.85  # a multiple correlation, from which a dimension has come back
_SPARE = 1  # further dimensions of the new solution, in case the order has changed


def without_points(evidence: Evidence, suspects: Mask) -> Directions | None:
    if not _can_solve_again(evidence):
        return None
    columns, variables = directions_of(evidence.fit)
    return Directions.of(columns * ~suspects[evidence.fit.problem.kept, None], variables)


def without_gaps(evidence: Evidence) -> Directions | None:
    """Each variable is centred among those who answer it, so that having answered says nothing."""
    coder = evidence.fit.sample.coder
    problem = evidence.fit.problem
    filled = evidence.unanswered & coder.gaps & ~coder.passive
    if not _can_solve_again(evidence) or (filled & (evidence.fit.points.slot_points < 0)).any():
        return None
    if any(variable.missing == "mode" for variable in evidence.fit.variables):
        return None  # the gaps are in the cross-products as answers
    columns, variables = directions_of(evidence.fit)
    owners = problem.variables[problem.kept]
    answering = problem.scale[problem.kept, None] * (owners[:, None] == np.unique(owners))
    answering /= np.linalg.norm(answering, axis=0)
    # A case with few answers counts for more in each of them, and that is undone too.
    own = (problem.diagonal / problem.frequencies)[problem.kept]
    columns = np.sqrt(own.min() / own)[:, None] * columns
    return Directions(columns - answering @ (answering.T @ columns), variables)


def survives(evidence: Evidence, s: int, left: Directions | None) -> bool:
    """False too where it cannot be told, so that the suspicion stands."""
    if left is None or len(np.unique(left.variables)) < 2:
        return False
    problem = evidence.fit.problem
    spectrum = decompose(left.columns.T @ problem.residuals[problem.kept] @ left.columns)
    count = s + 1 + _SPARE
    axes = left.columns @ spectrum.vectors[:, :count]
    covariances = (problem.scale * evidence.fit.solution.centroids[:, s])[problem.kept] @ axes
    return bool((covariances**2 / spectrum.values[:count]).sum() >= _SAME**2)


def _can_solve_again(evidence: Evidence) -> bool:
    fit = evidence.fit
    is_of_residuals = fit.spec.distance == "chi_square" and not fit.spec.within
    return is_of_residuals and fit.problem.dense
