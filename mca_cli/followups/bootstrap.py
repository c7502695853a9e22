"""Resample the cases, solve again, and rotate each replicate to the solution."""

import warnings
from functools import partial

import numpy as np

from mca_cli import limits
from mca_cli.arrays import Matrix
from mca_cli.errors import AnalysisError
from mca_cli.fitting.fit import Fit
from mca_cli.followups.bootstrap_table import Intervals, Stability, stability
from mca_cli.followups.findings import Findings
from mca_cli.followups.replicates import replicate
from mca_cli.followups.resampling import Resampler
from mca_cli.methods.setting import Setting
from mca_cli.methods.solving import require_burt
from mca_cli.progress import step
from mca_cli.report.table import TableKind
from mca_cli.spec.model import Bootstrap


def check(setting: Setting) -> None:
    spec, sample, place = setting.spec, setting.sample, setting.spec.origin.of("bootstrap")
    assert spec.bootstrap is not None
    require_burt(setting, "bootstrap")
    dimensions = min(spec.dimensions, len(setting.points))
    if spec.bootstrap.samples * len(setting.points) * dimensions > limits.BOOTSTRAP_CELLS:
        raise AnalysisError(
            f"{place}: samples times categories times dimensions is over the limit of "
            f"{limits.BOOTSTRAP_CELLS:,}. Ask for fewer samples."
        )
    if not sample.sampling.sampled and sample.total_weight < 3:
        raise AnalysisError(
            f"{place}: the weights sum to {sample.total_weight:.3g}, which is too few cases to "
            "draw. For survey weights, set `weight.kind: sampling`."
        )


def run(fit: Fit) -> Findings:
    assert fit.spec.bootstrap is not None
    result = bootstrap(fit, fit.spec.bootstrap)
    table = TableKind(partial(stability, fit, result), ("variables",), default=True)
    covariances = dict(zip(fit.points.keys, result.covariances, strict=True))
    return Findings({"stability": table}, covariances=covariances)


def bootstrap(fit: Fit, plan: Bootstrap) -> Stability:
    resampler, replicates = Resampler(fit.sample, plan.seed), []
    with step("Bootstrapping", plan.samples) as advance:
        for number in range(plan.samples):
            if solved := replicate(fit, resampler, number):
                replicates.append(solved)
            advance(1)
    _check_enough(fit, len(replicates), plan.samples)
    eigenvalues = fit.problem.variable_weight * fit.solution.variances[None]
    estimates = eigenvalues, fit.discrimination(), fit.coordinates
    draws = [np.array(statistic) for statistic in zip(*replicates, strict=True)]
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):  # never drawn: NaN
        values, measures, points = map(partial(_intervals, plan.level), estimates, draws)
        covariances = [_covariance(point) for point in draws[2].swapaxes(0, 1)]
        values, measures = _unbiased(values, draws[0]), _unbiased(measures, draws[1])
    return Stability(len(replicates), plan.level, values, measures, points, covariances)


def _check_enough(fit: Fit, usable: int, samples: int) -> None:
    problem = f"{samples - usable:,} of {samples:,} bootstrap samples had too few dimensions"
    if usable < 2:
        place = fit.spec.origin.of("bootstrap")
        raise AnalysisError(f"{place}: {problem}. Lower `dimensions`, or use more cases.")
    if usable < samples:
        fit.notes.warn(f"{problem}, and are left out.")


def _intervals(level: float, estimate: Matrix, draws: Matrix) -> Intervals:
    lower, upper = np.nanquantile(draws, [(1 - level) / 2, (1 + level) / 2], axis=0)
    return Intervals(estimate, np.nanstd(draws, 0, ddof=1), lower, upper, np.isnan(draws.sum(0)))


def _unbiased(variances: Intervals, draws: Matrix) -> Intervals:
    """A fitted variance overshoots the truth, and its replicates overshoot it as much again.

    Moving the percentiles by that bias centres them on the estimate, and by twice the bias on the
    truth. The interval spans both.
    """
    bias = draws.mean(axis=0) - variances.estimate
    lower = variances.lower - np.maximum(bias, 2 * bias)
    upper = variances.upper - np.minimum(bias, 2 * bias)
    return variances._replace(lower=lower.clip(0), upper=upper)


def _covariance(draws: Matrix) -> Matrix:
    return np.atleast_2d(np.cov(draws[~np.isnan(draws[:, 0])].T))
