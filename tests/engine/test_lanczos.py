import numpy as np
import pytest
from numpy.testing import assert_allclose

from mca_cli.engine.lanczos import leading


@pytest.mark.parametrize(
    "values",
    [
        np.linspace(1, 0.5, 400),  # close together, so that it must restart
        np.r_[1, 1, 1, np.linspace(0.3, 0, 97)],
        np.r_[0.7, np.zeros(99)],
        np.array([0.9, 0.5, 0.2, 0.1]),
        np.zeros(10),
    ],
    ids=["crowded", "repeated", "rank one", "tiny", "zero"],
)
def test_the_leading_values_of_a_known_spectrum(values):
    random = np.random.default_rng(0)
    axes, _ = np.linalg.qr(random.normal(size=(len(values), len(values))))
    matrix = axes * values @ axes.T
    found, vectors = leading(matrix.__matmul__, random.normal(size=(len(values), 3)))
    assert_allclose(found, values[:3], atol=1e-12)
    assert_allclose(matrix @ vectors, vectors * found, atol=1e-8)
    assert_allclose(vectors.T @ vectors, np.eye(3), atol=1e-12)
