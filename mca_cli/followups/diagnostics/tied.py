"""Two dimensions so alike in strength that each mixes two themes."""

import numpy as np

from mca_cli.arrays import Matrix
from mca_cli.errors import quoted
from mca_cli.followups.diagnostics.evidence import Evidence
from mca_cli.notes import Advice
from mca_cli.spec import snippets

_LEAST_PART = 0.2  # of a dimension, that each of the two themes must give


def tied(evidence: Evidence, s: int) -> Advice | None:
    """Of dimension `s`, from 0, and the next."""
    fit = evidence.fit
    loadings = _plane(evidence, s)
    if loadings is None:
        return None
    first, second = fit.spectrum.values[s : s + 2]
    error = 2 * first / np.sqrt(evidence.size)  # of the difference (Anderson, 1963)
    if first - second > 2 * error:
        return None
    variables = fit.problem.variables[fit.problem.kept]
    # The turn that puts each variable most on one axis: quartimax, with a variable as one row.
    points = (loadings[:, 0] + 1j * loadings[:, 1]) ** 2
    squares = np.bincount(variables, points.real) + 1j * np.bincount(variables, points.imag)
    angle = np.angle((squares**2).sum()) / 4
    on_first = (squares * np.exp(-2j * angle)).real > 0
    shares = np.bincount(variables, loadings[:, 0] ** 2)
    sizes = np.bincount(variables, (loadings**2).sum(axis=1))
    has_themes = abs((squares**2).sum()) > (sizes**2).sum() / 2
    if not has_themes or min(shares[on_first].sum(), shares[~on_first].sum()) < _LEAST_PART:
        return None
    leaders = [int(np.argmax((shares * side).round(9))) for side in (on_first, ~on_first)]
    one, other = (quoted(name) for name in evidence.names(sorted(leaders)))
    message = (
        f"Dimensions {s + 1} and {s + 2} are equally strong within sampling error, so their "
        f"directions would differ in another sample. Each mixes two themes, one around {one} and "
        f"one around {other}. Read the plane as a whole, or rotate it."
    )
    if any(variable.role == "active" and variable.level == "nominal" for variable in fit.variables):
        return Advice("tied", message, "", s + 1)
    return Advice("tied", message, snippets.entry("rotation", "varimax"), s + 1)


def _plane(evidence: Evidence, s: int) -> Matrix | None:
    """(kept points, 2): the two axes, as unit vectors."""
    fit = evidence.fit
    if fit.spec.rotation != "none" or not fit.method.nested:
        return None
    if s + 1 < fit.dimensions:
        return np.nan_to_num(fit.solution.loadings[fit.problem.kept, s : s + 2])
    if fit.method.chi_square and s + 1 < fit.spectrum.vectors.shape[1]:
        return fit.spectrum.vectors[:, s : s + 2]
    return None
