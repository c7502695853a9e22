"""The packed counts against the plain indicator matrix."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from mca_cli.engine.indicators import Cells, Codes, Joined, packs_for

SIZES = st.lists(st.sampled_from([1, 2, 3, 5, 16, 17, 128, 256, 300]), min_size=1, max_size=7)


@given(SIZES, st.integers(0, 99), st.booleans(), st.integers(1, 4))
def test_codes_do_what_the_matrix_does(sizes, seed, weighted, width):
    random = np.random.default_rng(seed)
    answers = [np.r_[random.integers(size, size=30), size - 1] for size in sizes]
    matrix = np.hstack([np.eye(size)[codes] for size, codes in zip(sizes, answers, strict=True)])
    kinds = random.random(len(sizes)) < 0.7
    codes, cells = Codes.packed(packs_for(sizes, kinds), answers), Cells(matrix)
    weights = random.random(31) if weighted else np.full(31, 0.25)
    table, wanted = random.normal(size=(sum(sizes), width)), np.repeat(kinds, sizes)
    burt = matrix.T * weights @ matrix

    for indicators in (codes, cells):
        assert_allclose(indicators.times(table), matrix @ table, atol=1e-12)
        assert_allclose(indicators.sums(weights), weights @ matrix)
        assert_allclose(indicators.cross(weights, wanted), burt[:, wanted])
        assert_allclose(indicators.cross_times(weights, table), burt @ table, atol=1e-10)


def test_codes_joined_with_fractions_act_as_the_whole_matrix():
    random = np.random.default_rng(1)
    answers = [random.integers(size, size=50) for size in (3, 2)]
    fractions, weights = random.normal(size=(50, 2)), random.random(50)
    whole = np.hstack([np.eye(3)[answers[0]], fractions, np.eye(2)[answers[1]]])
    codes = Codes.packed(packs_for([3, 2], ["active", "supplementary"]), answers)
    joined = Joined(codes, Cells(fractions), np.isin(np.arange(7), [3, 4]))
    table, wanted, gram = random.normal(size=(7, 3)), np.arange(7) < 5, whole.T * weights @ whole
    np.testing.assert_allclose(joined.times(table), whole @ table)
    np.testing.assert_allclose(joined.power(2).sums(weights), weights @ whole**2)
    np.testing.assert_allclose(joined.cross(weights, wanted), gram[:, wanted])
    np.testing.assert_allclose(joined.cross_times(weights, table), gram @ table)
