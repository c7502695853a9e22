"""Standard errors and intervals from solving resampled cases again."""

import warnings
from dataclasses import replace
from functools import partial
from statistics import NormalDist

import numpy as np

from mca_cli import limits
from mca_cli.arrays import Mask, Matrix, Vector
from mca_cli.coding.coder import Cases
from mca_cli.engine.levels import pattern
from mca_cli.errors import AnalysisError
from mca_cli.fitting.fit import Fit
from mca_cli.followups.bootstrap.replicates import replicate
from mca_cli.followups.bootstrap.resample import Resampler
from mca_cli.followups.bootstrap.stability_table import (
    FEWEST_CASES,
    Intervals,
    Stability,
    largest_loadings,
    stability,
)
from mca_cli.followups.diagnostics import noise
from mca_cli.followups.diagnostics.evidence import Evidence
from mca_cli.followups.findings import Findings
from mca_cli.followups.significance import permutation_test
from mca_cli.methods.registry import require_burt
from mca_cli.methods.solver_input import SolverInput
from mca_cli.process.progress import step
from mca_cli.report.table import Table, TableKind
from mca_cli.spec.model import Bootstrap, TableSpec

_NOISE = "No interval: the dimension cannot be told from noise."
_WEAK = (
    "No interval: the dimension is so near to noise that the bootstrap cannot tell how much of "
    "the estimate is chance."
)
_TIED = (
    "No interval: the dimension trades places with another in many samples, so it has no "
    "direction of its own."
)
_ENOUGH_CASES = 30
_MOST_TRADED = 0.05  # of the samples


def check(solver_input: SolverInput) -> None:
    spec = solver_input.spec
    sample = solver_input.sample
    place = solver_input.spec.origin.of("bootstrap")
    assert spec.bootstrap is not None
    require_burt(solver_input, "bootstrap")
    dimensions = min(spec.dimensions, len(solver_input.points))
    if spec.bootstrap.samples * len(solver_input.points) * dimensions > limits.BOOTSTRAP_CELLS:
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

    def build(choice: TableSpec) -> Table | None:
        table = stability(fit, result, choice)
        if table and result.loadings and fit.spec.report.style == "paper":
            return replace(table, grids=lambda: [largest_loadings(fit, result)])
        return table

    table = TableKind(build, ("variables",), default=True)
    covariances = dict(zip(fit.points.keys, result.covariances, strict=True))
    return Findings({"stability": table}, covariances=covariances)


def bootstrap(fit: Fit, plan: Bootstrap) -> Stability:
    resampler = Resampler(fit.sample, plan.seed)
    replicates = []
    with step("Bootstrapping", plan.samples) as advance:
        for number in range(plan.samples):
            if solved := replicate(fit, resampler, number):
                replicates.append(solved)
            advance(1)
    _check_enough(fit, len(replicates), plan.samples)
    eigenvalues = fit.problem.variable_weight * fit.solution.explained[None]
    estimates = eigenvalues, fit.discrimination(), fit.coordinates
    *draws, loadings, traded = (np.array(statistic) for statistic in zip(*replicates, strict=True))
    reach = _reach(fit, plan.level)
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):  # never drawn: NaN
        values, measures, points = map(partial(_intervals, reach), estimates, draws)
        covariances = [_covariance(point) for point in draws[2].swapaxes(0, 1)]
        values = _unbiased(values, draws[0])
        measures = _widened(_unbiased(measures, draws[1]), reach)

    real, clear = _above_noise(fit, values)
    values = _withheld(_withheld(values, ~real, _NOISE), ~clear, _WEAK)
    measures = _withheld(_withheld(measures, ~real, _NOISE), ~clear, _WEAK)
    is_traded = traded.mean(axis=0) > _MOST_TRADED
    measures = _withheld(measures, is_traded, _TIED)
    of_loadings = None
    if fit.solution.values is not None:
        of_loadings = _of_loadings(fit, reach, loadings)
        for dimensions, reason in (~real, _NOISE), (~clear, _WEAK), (is_traded, _TIED):
            of_loadings = _withheld(of_loadings, dimensions, reason)
    # With no clear dimension the whole map may be noise that passed its test by chance.
    placed = real & clear[0]
    points = _withheld(_withheld(points, ~real, _NOISE), ~placed, _WEAK)
    stretch = (reach / NormalDist().inv_cdf((1 + plan.level) / 2)) ** 2
    covariances = [np.where(np.outer(placed, placed), stretch * c, np.nan) for c in covariances]
    points, covariances = _for_few_cases(fit, plan.level, points, covariances)
    return Stability(
        samples=len(replicates),
        level=plan.level,
        eigenvalues=values,
        discrimination=measures,
        coordinates=points,
        covariances=covariances,
        loadings=of_loadings,
    )


def _of_loadings(fit: Fit, reach: float, draws: Matrix) -> Intervals:
    """Fitted values overstate a loading, so the interval reaches as far the other way too."""
    estimate = pattern(fit.problem, fit.solution, len(fit.variables))
    percentiles = _intervals(reach, estimate, draws)
    margin = reach * percentiles.standard_error
    unbiased = 2 * estimate - draws.mean(axis=0)
    return percentiles._replace(
        lower=np.minimum(percentiles.lower, unbiased - margin),
        upper=np.maximum(percentiles.upper, unbiased + margin),
    )


def _for_few_cases(
    fit: Fit, level: float, points: Intervals, covariances: list[Matrix]
) -> tuple[Intervals, list[Matrix]]:
    """A few cases show too little of their own spread. Student's t and Hotelling's T² allow for
    that, and under ten not even those do."""
    cases = fit.real_frequencies
    if fit.sample.sampling.sampled:
        cases = fit.points.gathered(fit.sample.fold(_cases_in_slots)) + 0 * cases
    if not (cases < _ENOUGH_CASES).any():
        return points, covariances
    from scipy.special import stdtrit

    too_few = cases < FEWEST_CASES
    n = np.nan_to_num(cases, nan=_ENOUGH_CASES).clip(min=FEWEST_CASES)
    tail = (1 + level) / 2
    by_t = stdtrit(n - 1, tail) / NormalDist().inv_cdf(tail) * np.sqrt(n / (n - 1))
    by_hotelling = n * ((1 - level) ** (-2 / (n - 2)) - 1) / (-2 * np.log(1 - level))
    factors = np.where(too_few, np.nan, np.where(n < _ENOUGH_CASES, [by_t, by_hotelling], 1))

    def widened(ends: Matrix) -> Matrix:
        wider = points.estimate + factors[0][:, None] * (ends - points.estimate)
        return np.where(factors[0][:, None] == 1, ends, wider)

    points = points._replace(
        lower=widened(points.lower), upper=widened(points.upper), too_few=too_few
    )
    return points, [factor * own for factor, own in zip(factors[1], covariances, strict=True)]


def _cases_in_slots(cases: Cases) -> Vector:
    return cases.indicators.sums(cases.active.astype(float))


def _check_enough(fit: Fit, usable: int, samples: int) -> None:
    problem = f"{samples - usable:,} of {samples:,} bootstrap samples had too few dimensions"
    if usable < 2:
        place = fit.spec.origin.of("bootstrap")
        raise AnalysisError(f"{place}: {problem}. Lower `dimensions`, or use more cases.")
    if usable < samples:
        fit.notes.warn(f"{problem}, and are left out.")


def _reach(fit: Fit, level: float) -> float:
    """Half an interval, in standard errors. A design's few units call for Student's t."""
    if fit.basis.freedom is None:
        return NormalDist().inv_cdf((1 + level) / 2)
    from scipy.special import stdtrit

    return float(stdtrit(max(fit.basis.freedom, 1), (1 + level) / 2))


def _intervals(reach: float, estimate: Matrix, draws: Matrix) -> Intervals:
    tail = NormalDist().cdf(-reach)
    lower, upper = np.nanquantile(draws, [tail, 1 - tail], axis=0)
    errors = np.nanstd(draws, 0, ddof=1)
    absent = np.isnan(draws.sum(0))
    return Intervals(
        estimate=estimate,
        standard_error=errors,
        lower=lower,
        upper=upper,
        absent=absent,
        withheld={},
    )


def _unbiased(variances: Intervals, draws: Matrix) -> Intervals:
    """A fitted variance overshoots the truth, and its replicates overshoot it as much again.

    Moving the percentiles by that bias centres them on the estimate, and by twice the bias on the
    truth. The interval spans both.
    """
    bias = draws.mean(axis=0) - variances.estimate
    lower = variances.lower - np.maximum(bias, 2 * bias)
    upper = variances.upper - np.minimum(bias, 2 * bias)
    return variances._replace(lower=lower.clip(0), upper=upper)


def _widened(measures: Intervals, reach: float) -> Intervals:
    """Near 0 the replicates of a square are skewed away from the truth, which may be 0 itself."""
    margin = reach * measures.standard_error
    lower = np.minimum(measures.lower, measures.estimate - margin)
    upper = np.maximum(measures.upper, measures.estimate + margin)
    return measures._replace(lower=lower.clip(0), upper=upper.clip(max=1))


def _above_noise(fit: Fit, eigenvalues: Intervals) -> tuple[Mask, Mask]:
    """For each dimension: whether its estimate is, and whether its whole interval is.

    Near noise most of an eigenvalue is bias, of which the replicates show only a part.
    """
    if (thresholds := noise.thresholds(Evidence(fit))) is None:
        tested = permutation_test(SolverInput(fit.spec, fit.sample))
        thresholds = tested.thresholds
        count = tested.real
    else:  # as the advice has it, which under `dimensions: auto` is not by the formula
        doubted = (row.dimension or 1 for row in fit.notes.advice if row.kind == "noise")
        count = min(doubted, default=fit.dimensions + 1) - 1
    real = np.arange(fit.dimensions) < count
    if fit.spec.rotation != "none":  # the thresholds are those of the principal axes
        return real, real
    lower = eigenvalues.lower[0] / fit.problem.variable_weight
    return real, real & (lower > thresholds[: fit.dimensions])


def _withheld(intervals: Intervals, dimensions: Mask, reason: str) -> Intervals:
    lower, upper = (np.where(dimensions, np.nan, end) for end in (intervals.lower, intervals.upper))
    reasons = dict.fromkeys(np.flatnonzero(dimensions).tolist(), reason) | intervals.withheld
    return intervals._replace(lower=lower, upper=upper, withheld=reasons)


def _covariance(draws: Matrix) -> Matrix:
    return np.atleast_2d(np.cov(draws[~np.isnan(draws[:, 0])].T))
