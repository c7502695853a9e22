"""The numerics of clusters, against SciPy and against their definitions."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats
from scipy.cluster.hierarchy import fcluster, linkage
from scipy.spatial.distance import cdist

from mca_cli.engine import hypergeometric, kmeans, tails
from mca_cli.engine.partitions import Cloud, jaccards, silhouettes
from mca_cli.engine.ward import ward


def same_partition(first, second):
    return len(set(zip(first, second, strict=True))) == len(set(first)) == len(set(second))


def weighted_points(seed, size, dimensions):
    random = np.random.default_rng(seed)
    return random.normal(size=(size, dimensions)), random.integers(1, 5, size)


@given(st.integers(0, 10**6), st.integers(2, 60), st.integers(1, 6))
def test_wards_tree_of_weighted_points_is_scipys_of_their_copies(seed, size, dimensions):
    points, copies = weighted_points(seed, size, dimensions)
    tree, theirs = ward(points, copies * 1.0), linkage(points.repeat(copies, axis=0), "ward")
    assert_allclose(tree.costs, theirs[1 - size :, 2] ** 2 / 2 / copies.sum(), rtol=1e-9)
    count = min(size, 4)
    assert same_partition(tree.cut(count).repeat(copies), fcluster(theirs, count, "maxclust"))


def test_a_tree_of_tied_distances_accounts_for_all_the_inertia():
    grid = np.indices((6, 6, 3)).reshape(3, -1).T * 1.0
    tree, ones = ward(grid, np.ones(len(grid))), np.ones(len(grid))
    for count in (1, 2, 7, 50):
        within = kmeans.within_inertia(grid, ones, tree.cut(count))
        assert within == pytest.approx(tree.costs[: len(grid) - count].sum())


@given(st.integers(0, 10**6), st.integers(2, 8))
def test_k_means_ends_with_every_point_at_its_nearest_mean(seed, count):
    points, copies = weighted_points(seed, 30, 2)
    labels = kmeans.lloyd(points, copies * 1.0, np.arange(30) % count)
    means = [np.average(points[labels == c], 0, copies[labels == c]) for c in range(count)]
    assert (cdist(points, means).argmin(axis=1) == labels).all()


def test_silhouettes_count_a_weight_as_copies():
    points, copies = weighted_points(0, 25, 3)
    copies[0], labels = 1, np.r_[3, np.arange(24) % 3]
    cloud = Cloud(points, copies * 1.0, copies, copies * 1.0, np.zeros(25))
    distances, own = cdist(*[points.repeat(copies, axis=0)] * 2), labels.repeat(copies)
    expected = [0.0]  # alone in its cluster
    for row, label in list(zip(distances, own, strict=True))[1:]:
        a = row[own == label].sum() / ((own == label).sum() - 1)
        b = min(row[own == other].mean() for other in range(4) if other != label)
        expected.append((b - a) / max(a, b))
    assert_allclose(silhouettes(cloud, [labels])[0].repeat(copies), expected, atol=1e-7)


def test_jaccard_is_the_overlap_with_the_best_match():
    weights = np.array([1e12, 3e12, 4e12])  # so that a sample has just these shares
    cloud = Cloud(np.arange(3.0)[:, None], weights, weights, weights, np.zeros(3))
    found = jaccards(
        cloud, np.array([0, 0, 1]), lambda *_: np.array([1, 0, 0]), np.random.default_rng(0)
    )
    assert_allclose(found, [3 / 8, 4 / 7], atol=1e-4)


@given(st.lists(st.integers(0, 400), min_size=4, max_size=4))
def test_test_values_are_quantiles_of_the_mid_p(cells):
    a, b, c, d = cells
    value = hypergeometric.test_values(*np.array([[a], [a + b], [a + c], [sum(cells)]], float))[0]
    if not min(a + b, c + d, a + c, b + d):
        assert np.isnan(value)
        return
    law = stats.hypergeom(sum(cells), a + b, a + c)
    p = 2 * min(law.cdf(a - 1), law.sf(a)) + law.pmf(a)
    assert value == pytest.approx(np.sign(a * d - b * c) * stats.norm.isf(p / 2), abs=1e-6)


def test_test_values_stay_finite_and_agree_across_the_limit_of_exactness():
    def value(total, excess):
        cells = [[total / 4 + excess], [total / 2], [total / 2], [total]]
        return hypergeometric.test_values(*np.array(cells))[0]

    for total in (9e8, 16e8, 4e16):
        assert value(total, 10 * np.sqrt(total) / 4) == pytest.approx(10, abs=2e-3)
    # With the two wholly alike, p is 1 / C(n, n/2).
    log_p = stats.hypergeom.logpmf(500_000, 10**6, 500_000, 500_000)
    assert stats.norm.logsf(value(1e6, 250_000)) == pytest.approx(log_p - np.log(2))


@pytest.mark.parametrize("df", [1, 2, 3, 4, 9, 50, 1001, 40_000])
def test_the_tail_of_chi_square_is_scipys(df):
    for statistic in (0, 1e-9, *stats.chi2.isf([0.999, 0.5, 0.05, 1e-8, 1e-200], df), 1e12):
        expected = stats.chi2.sf(statistic, df)
        assert tails.chi_square_tail(df, statistic) == pytest.approx(expected, rel=1e-9, abs=0)
    assert np.isnan([tails.chi_square_tail(df, np.nan), tails.chi_square_tail(0, 1)]).all()


def test_normal_quantiles_invert_the_logarithm_of_the_tail():
    values = np.array([-1, 0, 1.96, 10, 37, 37.5, 100, 30_000])
    assert_allclose(tails.normal_quantiles(stats.norm.logsf(values)), values, 1e-10, 1e-12)
