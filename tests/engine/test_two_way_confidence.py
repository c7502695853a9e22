import numpy as np
import pytest
from numpy.testing import assert_allclose

from mca_cli.engine import two_way_confidence

BOTH = np.array([True, True])


def solve(shares):
    """A textbook analysis: the singular values, and standard coordinates of rows and columns."""
    r, c = shares.sum(axis=1), shares.sum(axis=0)
    left, values, right = np.linalg.svd(shares / np.sqrt(np.outer(r, c)), full_matrices=False)
    signs = np.sign(left[0, 1:])
    rows, columns = left[:, 1:] / np.sqrt(r[:, None]), right[1:].T / np.sqrt(c[:, None])
    return values[1:], rows * signs, columns * signs


def sample_of(counts):
    shares = counts / counts.sum()
    return two_way_confidence.TwoWaySample(shares, counts.sum(), *solve(shares))


def by_differences(statistic, counts):
    """The delta method with numerical derivatives: a covariance matrix for each row of results."""
    shares = counts / counts.sum()
    steps = 1e-6 * (np.eye(shares.size).reshape(-1, *shares.shape) - shares)
    slopes = (
        np.array([statistic(shares + step) - statistic(shares - step) for step in steps]) / 2e-6
    )
    return np.einsum("c,cms,cmt->mst", shares.ravel(), slopes, slopes) / counts.sum()


@pytest.fixture(params=[(3, 3), (7, 4), (3, 6)], ids=str)
def counts(request):
    table = np.random.default_rng(3).integers(1, 40, request.param).astype(float)
    table[1, 2] = 0
    return table


def test_singular_values_agree_with_numerical_derivatives(counts):
    expected = by_differences(lambda shares: solve(shares)[0][None, :2], counts)[0]
    found = two_way_confidence.singular_value_covariance(sample_of(counts), BOTH)
    assert_allclose(found, expected, rtol=1e-5, atol=1e-10)


@pytest.mark.parametrize("power", [0, 0.5, 1])
@pytest.mark.parametrize("axis", [0, 1])
def test_scores_agree_with_numerical_derivatives(counts, axis, power, monkeypatch):
    monkeypatch.setattr(two_way_confidence, "_BLOCK_ROWS", 4)

    def scores(shares):
        values, *coordinates = solve(shares)
        return (coordinates[axis] * values**power)[:, :2]

    sample = sample_of(counts).transposed() if axis else sample_of(counts)
    found = two_way_confidence.row_covariances(sample, BOTH, power)
    assert_allclose(found, by_differences(scores, counts), rtol=1e-5, atol=1e-9)


def test_deviations_match_the_spread_of_simulated_samples():
    counts = np.array([[900.0, 200, 100], [300, 800, 200], [100, 400, 700], [500, 300, 300]])
    sample = sample_of(counts)
    draws = np.random.default_rng(0).multinomial(counts.sum(), sample.shares.ravel(), 2000)
    solutions = [solve(draw.reshape(counts.shape) / counts.sum()) for draw in draws]
    spread = np.std([rows * values for values, rows, _ in solutions], axis=0)
    deviations, _ = two_way_confidence.deviations_and_correlations(
        two_way_confidence.row_covariances(sample, BOTH, 1)
    )
    assert_allclose(deviations, spread, rtol=0.06)
