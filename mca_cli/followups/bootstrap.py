"""Resample the cases, solve again, and rotate each replicate to the solution."""

import warnings
from functools import partial
from typing import NamedTuple

import numpy as np

from mca_cli import limits
from mca_cli.arrays import Mask, Matrix, Vector
from mca_cli.coding.cases import Cases
from mca_cli.engine import methods, statistics
from mca_cli.engine.axes import procrustes
from mca_cli.engine.indicators import Indicators
from mca_cli.engine.problem import Problem
from mca_cli.engine.spectrum import adjusted, spectrum_of
from mca_cli.errors import AnalysisError
from mca_cli.fitting.fit import Fit
from mca_cli.followups.bootstrap_table import Intervals, Stability, stability
from mca_cli.followups.findings import Findings
from mca_cli.methods.setting import Setting
from mca_cli.methods.solving import require_burt
from mca_cli.progress import step
from mca_cli.report.table import TableKind
from mca_cli.spec.model import Bootstrap


class _Pool(NamedTuple):
    """A block's cases, to draw from."""

    first: int
    indicators: Indicators
    chances: Vector  # in proportion
    values: Vector | float  # the weight of one draw
    answered: Vector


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
    if spec.weight and spec.weight.kind != "sampling" and sample.total_weight < 3:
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
    resampler, replicates = _Resampler(fit, plan.seed), []
    with step("Bootstrapping", plan.samples) as advance:
        for number in range(plan.samples):
            if replicate := _replicate(fit, resampler.problem(number)):
                replicates.append(replicate)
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


class _Resampler:
    """A frequency weight is so many cases to draw from; a sampling weight goes with its case."""

    def __init__(self, fit: Fit, seed: int) -> None:
        self._fit, self._seed = fit, seed
        self._pools = fit.sample.derive(partial(_pool, fit.sampled))
        self._firsts, sizes = zip(*self._pools.fold(_extent), strict=True)
        self._size, self._shares = max(round(sum(sizes)), 1), np.array(sizes) / sum(sizes)

    def problem(self, number: int) -> Problem:
        draws = np.random.default_rng([self._seed, number]).multinomial(self._size, self._shares)
        by_block = dict(zip(self._firsts, draws.tolist(), strict=True))
        coder = self._fit.sample.coder
        sums = self._pools.fold(partial(_resampled, (self._seed, number), by_block, coder.active))
        frequencies, products = sums[:, 0], sums[:, 1:]
        total = frequencies[coder.slots_of(0)].sum()
        # The diagonal only gives the points' inertias, which no replicate is asked for.
        return self._fit.points.problem(frequencies, frequencies, products, total)


def _pool(sampling: bool, cases: Cases) -> _Pool:
    chances, values = (
        (cases.active.astype(float), cases.weights) if sampling else (cases.weights, 1.0)
    )
    return _Pool(cases.block.first, cases.indicators, chances, values, cases.answered)


def _extent(pool: _Pool) -> list[tuple[int, float]]:
    return [(pool.first, float(pool.chances.sum()))]


def _resampled(seed: tuple[int, int], draws: dict[int, int], wanted: Mask, pool: _Pool) -> Matrix:
    """Each block has a seed of its own, so the order in which blocks are done does not matter."""
    random = np.random.default_rng([*seed, pool.first])
    weights = _counts(random, draws[pool.first], pool.chances) * pool.values
    products = pool.indicators.cross(weights / pool.answered, wanted)
    return np.column_stack([pool.indicators.sums(weights), products])


def _counts(random: np.random.Generator, draws: int, chances: Vector) -> Vector:
    counts, eligible = np.zeros(len(chances)), np.flatnonzero(chances)
    if draws == 0:
        return counts
    if (chances[eligible] == 1).all():  # ten times as fast as the multinomial
        counts[eligible] = np.bincount(
            random.integers(len(eligible), size=draws), None, len(eligible)
        )
    else:
        counts[eligible] = random.multinomial(draws, chances[eligible] / chances.sum())
    return counts


def _replicate(fit: Fit, drawn: Problem) -> tuple[Matrix, Matrix, Matrix] | None:
    """Eigenvalues, discrimination measures and coordinates; None if it has too few dimensions."""
    present, problem = drawn.frequencies > 0, drawn.without_empty()
    if not problem.kept.any() or (fit.method.needs_burt and problem.variable_count < 2):
        return None
    spectrum = spectrum_of(problem, fit.dimensions)
    inertias = spectrum.values
    if fit.method.adjusted:
        inertias = adjusted(inertias, problem.variable_count)
    if np.count_nonzero(inertias) < fit.dimensions:
        return None
    solution = methods.solve(problem, spectrum, fit.spec.method, fit.dimensions, None)
    points = solution.standard * solution.inertias ** (fit.powers[1] / 2)
    rotation = procrustes(points, fit.coordinates[present], problem.masses * problem.kept)
    coordinates = np.full_like(fit.coordinates, np.nan)
    coordinates[present] = points @ rotation
    # Like the eigenvalues that they sum to, these belong to the replicate's own axes.
    measures = statistics.discrimination(solution.centroids, problem, len(fit.variables))
    return problem.variable_weight * solution.variances[None], measures, coordinates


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
