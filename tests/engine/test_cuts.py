from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.stats import truncnorm

from mca_cli.engine.cuts import max_thresholds, quantiles, uniform

COUNTS = st.lists(st.integers(1, 40), min_size=2, max_size=10).map(np.array)


# Max (1960), Table I, which has four significant digits.
@pytest.mark.parametrize(
    ("groups", "upper_half"),
    [(2, [0]), (3, [0.6120]), (4, [0, 0.9816]), (5, [0.3823, 1.244]), (7, [0.2803, 0.8744, 1.611])],
)
def test_thresholds_are_maxs(groups, upper_half):
    assert_allclose(max_thresholds(groups)[-len(upper_half) :], upper_half, atol=5e-4)


@pytest.mark.parametrize("groups", [6, 36, 100])
def test_each_threshold_lies_midway_between_its_groups_means(groups):
    cuts = max_thresholds(groups)
    means = truncnorm.mean(np.r_[-np.inf, cuts], np.r_[cuts, np.inf])
    assert_allclose(cuts, (means[:-1] + means[1:]) / 2, atol=1e-9)


@given(COUNTS, st.integers(2, 5))
def test_uniform_groups_are_the_best_of_all_groupings(counts, groups):
    values, groups = np.arange(len(counts), dtype=float), min(groups, len(counts))
    target = round(counts.sum() / groups)

    def distance(cuts):
        return ((np.bincount(np.searchsorted(cuts, values, "right"), counts) - target) ** 2).sum()

    cuts = uniform(values, counts, groups)
    assert len(set(cuts)) == groups - 1
    assert distance(cuts) == min(map(distance, combinations(values[1:], groups - 1)))


@given(COUNTS, st.integers(2, 9))
def test_quantiles_are_numpys(counts, groups):
    values = np.arange(len(counts)) ** 1.5
    expected = np.quantile(np.repeat(values, counts), np.arange(1, groups) / groups)
    assert_allclose(quantiles(values, counts, groups), expected, atol=1e-12)
