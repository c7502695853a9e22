"""Bootstrap samples of the active cases, drawn as the cases themselves were.

A frequency weight is so many cases to draw from, and a sampling weight goes with its case. Under a
design each stratum of h units draws h − 1 of them, which then weigh h/(h − 1) (Rao and Wu).
Each block has a seed of its own, so the order in which blocks are done does not matter.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from mca_cli.arrays import Integers, Matrix, Vector
from mca_cli.coding.categories.variable import Variable
from mca_cli.coding.coder import Cases
from mca_cli.coding.survey_design import Sampling
from mca_cli.engine.indicators import Indicators
from mca_cli.fitting.sample import Sample
from mca_cli.fitting.subsample import subsample


class Pool(NamedTuple):
    """A block's cases, to draw from."""

    first: int
    indicators: Indicators
    chances: Vector  # in proportion
    values: Vector | float  # the weight of one draw
    answered: Vector
    sites: Integers  # in the design; all 0 without one


Weights = Callable[[Pool], Vector]


class Resampler:
    def __init__(self, sample: Sample, seed: int) -> None:
        self.pools = sample.derive(partial(_pool, sample.sampling))
        self._sample = sample
        self._seed = seed
        design = sample.sampling.design
        self._units = design.units if design else None
        sites = len(self._units.strata) if self._units else 1
        self._firsts, sizes = zip(*self.pools.fold(partial(_extent, sites)), strict=True)
        self._sizes = np.array(sizes)  # blocks by sites

    def drawn(self, weights: Weights, variables: Sequence[Variable]) -> Sample:
        """A replicate as a sample of its own, for what cannot be had from one set of sums."""
        return subsample(
            self._sample, partial(_of_cases, self._sample.sampling, weights), variables
        )

    def weights(self, number: int) -> Weights:
        """Of one replicate. The function may be sent to another machine."""
        seed = self._seed, number
        random = np.random.default_rng(seed)
        if self._units is None:
            sizes = self._sizes[:, 0]
            draws = random.multinomial(max(round(sum(sizes)), 1), sizes / sum(sizes))
            return partial(_drawn, seed, dict(zip(self._firsts, draws.tolist(), strict=True)))
        if self._units.clustered:
            counts, factors = _rao_wu(random, self._units.sizes)
            times = _spread_over(random, self._units.strata, counts)
            return partial(_by_unit, times * factors[self._units.strata])
        sizes = self._sizes.sum(axis=0)
        counts, factors = _rao_wu(random, sizes.astype(int))
        shares = np.where(sizes > 0, self._sizes / np.maximum(sizes, 1), 1 / len(self._sizes))
        by_block = dict(zip(self._firsts, random.multinomial(counts, shares.T).T, strict=True))
        return partial(_by_stratum, seed, by_block, factors)


def _pool(sampling: Sampling, cases: Cases) -> Pool:
    sampled = sampling.sampled
    design = sampling.design
    chances, values = (cases.active.astype(float), cases.weights) if sampled else (cases.weights, 1)
    sites = design.sites(cases.block) if design else np.zeros(cases.block.size, np.uint8)
    return Pool(
        first=cases.block.first,
        indicators=cases.indicators,
        chances=chances,
        values=values,
        answered=cases.answered,
        sites=sites,
    )


def _of_cases(sampling: Sampling, weights: Weights, cases: Cases) -> Vector:
    return weights(_pool(sampling, cases)) * cases.active


def _extent(sites: int, pool: Pool) -> list[tuple[int, Matrix]]:
    return [(pool.first, np.bincount(pool.sites, pool.chances, sites).astype(float))]


def _rao_wu(random: np.random.Generator, sizes: Integers) -> tuple[Integers, Vector]:
    """How many units each stratum draws, and what a draw weighs. A lone unit counts twice or not
    at all, which varies as much as setting it against zero does."""
    lone = sizes == 1
    counts = np.where(lone, random.integers(2, size=len(sizes)), np.maximum(sizes - 1, 0))
    return counts, np.where(lone, 2.0, sizes / np.maximum(sizes - 1, 1))


def _spread_over(random: np.random.Generator, strata: Integers, counts: Integers) -> Vector:
    """How often each member is drawn, when each stratum draws so many of its own."""
    sizes = np.bincount(strata, minlength=len(counts))
    drawing = np.repeat(range(len(counts)), counts)
    picks = (np.cumsum(sizes) - sizes)[drawing] + random.integers(sizes[drawing])
    members = np.argsort(strata, kind="stable")[picks]
    return np.bincount(members, minlength=len(strata)).astype(float)


def _by_unit(factors: Vector, pool: Pool) -> Vector:
    return factors[pool.sites] * pool.values


def _by_stratum(
    seed: tuple[int, int], draws: Mapping[int, Integers], factors: Vector, pool: Pool
) -> Vector:
    random = np.random.default_rng([*seed, pool.first])
    active = pool.chances > 0
    times = np.zeros(len(active))
    times[active] = _spread_over(random, pool.sites[active], draws[pool.first])
    return times * _by_unit(factors, pool)


def _drawn(seed: tuple[int, int], draws: Mapping[int, int], pool: Pool) -> Vector:
    random = np.random.default_rng([*seed, pool.first])
    count = draws[pool.first]
    times = np.zeros(len(pool.chances))
    eligible = np.flatnonzero(pool.chances)
    if count == 0:
        return times
    if (pool.chances[eligible] == 1).all():  # ten times as fast as the multinomial
        times[eligible] = np.bincount(
            random.integers(len(eligible), size=count), None, len(eligible)
        )
    else:
        times[eligible] = random.multinomial(count, pool.chances[eligible] / pool.chances.sum())
    return times * pool.values
