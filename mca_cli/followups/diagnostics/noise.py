"""Dimensions that unrelated variables would have given too."""

import numpy as np

from mca_cli.arrays import Vector
from mca_cli.coding.categories.variable import Variable
from mca_cli.engine.noise import noise_inertias, pattern_inertias
from mca_cli.engine.statistics import ratio
from mca_cli.fitting.fit import Fit
from mca_cli.followups.diagnostics import imputed, remedies
from mca_cli.followups.diagnostics.evidence import Evidence
from mca_cli.followups.later_dimensions import (
    gap_dimensions,
    leading_real,
    with_earlier_allowed_for,
)
from mca_cli.followups.significance import MANY_CATEGORIES, permutation_test
from mca_cli.methods.solver_input import SolverInput
from mca_cli.notes import Advice

_MOST_DRAWN = 30
_HEAVY_VARIABLES = 0.9  # a quantile of the variables' own inertias


def thresholds(evidence: Evidence) -> Vector | None:
    """For the leading dimensions. None where they cannot be had cheaply."""
    fit = evidence.fit
    problem = evidence.fit.problem
    scaled = fit.solution.values is not None
    is_imputed = fit.scorer.filler is not None
    if not (fit.method.chi_square or scaled) or problem.variable_count < 2:
        return None
    if np.ptp(problem.weights[problem.active]) and not is_imputed:
        return _by_permutation(fit)
    answered = evidence.per_variable(problem.frequencies)[fit.points.variables]
    free = (1 - problem.frequencies / answered) * problem.kept
    # A category's own inertia is 1 / K, or more where its cases have passive gaps elsewhere.
    own = problem.weights * problem.diagonal / problem.frequencies
    level = ratio(free @ own, free.sum())
    skew = 1.0
    if fit.sample.sampling.sampled and evidence.glance:
        first, second, third = evidence.glance.weights
        skew = first / second * third / second
    count = min(len(fit.spectrum.values), max(_MOST_DRAWN, fit.dimensions))
    size = evidence.size
    freedom = sum(map(_freedom, fit.variables, evidence.per_variable(free).tolist()))
    if is_imputed:
        count = min(count, fit.spectrum.vectors.shape[1])  # a large problem keeps only a few
        size *= imputed.share_of_size(fit)
        level = ratio(fit.spectrum.values[:count], imputed.real_eigenvalues(fit, count))
    chance = noise_inertias(count, freedom, problem.variable_count, size, skew)
    if is_imputed or not problem.dense:
        return level * chance
    if fit.has_passive_gaps:
        return _with_gaps(evidence, free * own, free, chance)
    return with_earlier_allowed_for(fit, level * chance, chance[0])


def _with_gaps(evidence: Evidence, inertias: Vector, free: Vector, chance: Vector) -> Vector:
    """Those who break off weigh more on the questions that they did answer, and those questions
    then have the most noise. The pattern of the gaps can also make a dimension by itself."""
    fit = evidence.fit
    levels = ratio(evidence.per_variable(inertias), evidence.per_variable(free))
    level = float(np.nanquantile(levels, _HEAVY_VARIABLES))
    limits = level * chance
    if fit.solution.values is None:
        patterns = pattern_inertias(fit.problem) + level * (chance[0] - 1) / 2
        limits = np.sort(np.r_[limits, patterns[patterns > limits[0]]])[::-1][: len(chance)]
    return with_earlier_allowed_for(fit, limits, chance[0])


def _by_permutation(fit: Fit) -> Vector | None:
    """Unequal variable weights have no formula. The largest of 19 gives a test at 5%."""
    small = fit.problem.dense and fit.problem.active.sum() <= MANY_CATEGORIES
    if not (fit.method.chi_square and small):
        return None
    return permutation_test(SolverInput(fit.spec, fit.sample), 19).thresholds


def _freedom(variable: Variable, nominal: float) -> float:
    """How many ways a variable has to fit chance. Monotone regression leaves about a logarithm."""
    if variable.level == "numeric":
        return min(nominal, 1.0)
    if variable.level in ("ordinal", "spline") and nominal > 1:
        return 1 + float(np.log(nominal))
    return nominal


def real_dimensions(evidence: Evidence, thresholds: Vector | None) -> int:
    """How many of the leading dimensions stand above noise, as far as is known."""
    values = evidence.fit.spectrum.values
    if thresholds is None:
        return len(values)
    return leading_real(
        values[: len(thresholds)] > thresholds, gap_dimensions(evidence.fit.problem)
    )


def advice(evidence: Evidence, thresholds: Vector, s: int, real: int) -> Advice:
    is_alone = not real  # no dimension stands above noise
    real = min(real, s)  # one that the gaps would give by chance may come before the real ones
    inertia = evidence.fit.spectrum.values[real]
    threshold = min(thresholds[real], 1)
    if s > real:
        message = (
            f"Dimension {s + 1} is weaker still than dimension {real + 1}, which may be noise."
        )
    else:
        message = (
            f"Dimension {s + 1} cannot be told from noise: its raw inertia is {inertia:.3g}, and "
            f"unrelated variables give up to {threshold:.3g} by chance in a sample of this size."
        )
        if is_alone:
            message += " No map of these variables can be relied on without more cases."
    if evidence.fit.spec.rotation != "none":
        message = f"Before rotation, d{message[1:]}"
    return Advice("noise", message, remedies.keep_dimensions(real), s + 1)
