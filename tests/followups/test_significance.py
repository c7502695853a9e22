"""The permutation test of the dimensions, and `dimensions: auto`."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import mca_cli
from benchmarks import studies
from mca_cli.followups import significance
from mca_cli.process import threads
from tests.support import fitted, inertias


def study(first=0.6, second=0.65, cases=400, levels=3):
    return studies.two_traits(np.random.default_rng(2), cases, first, second, levels=levels)


def table(data, **spec):
    return fitted(data, dimensions="auto", **spec)["dimension_significance"]


def leading_inertias(data):
    indicators = pd.get_dummies(data.astype(str)).to_numpy(float)
    scaled = (indicators - indicators.mean(axis=0)) / np.sqrt(indicators.sum(axis=0))
    return np.linalg.svd(scaled, compute_uv=False)[:3] ** 2 / data.shape[1]


@pytest.mark.parametrize(("first", "second", "count"), [(0.6, 0.65, 2), (0.6, 0, 1), (0, 0, 1)])
def test_auto_keeps_a_dimension_for_each_trait_and_at_least_one(first, second, count):
    result = fitted(study(first, second, levels=2), dimensions="auto")
    assert len(inertias(result)) == count
    assert list(result["diagnostics"].kind) == ([] if first else ["noise"])
    assert "Significance of the Dimensions" in str(result)


def test_the_thresholds_are_those_of_shuffling_the_columns():
    data, random = study(cases=150), np.random.default_rng(0)
    shuffled = [
        leading_inertias(pd.DataFrame(random.permuted(data.to_numpy(), axis=0))) for _ in range(200)
    ]
    found, expected = table(data)[:3], np.quantile(shuffled, 0.95, axis=0)
    assert_allclose(found.inertia, leading_inertias(data))
    assert_allclose(found.threshold, expected, rtol=0.025)
    # The formula of the advice, which the scree plot draws, is a little on the safe side.
    assert_allclose(fitted(data)._last.exhibits["noise"][:3], expected, rtol=0.07)


def test_the_seed_decides_and_neither_threads_nor_order_do(monkeypatch):
    data = study()
    first = table(data)
    monkeypatch.setattr(threads, "thread_count", lambda: 3)
    pd.testing.assert_frame_equal(table(data[::-1]), first)
    assert table(data, solver={"seed": 1}).threshold[0] != first.threshold[0]


def test_a_large_sample_is_permuted_small_and_scaled(monkeypatch):
    data = study(cases=3000)
    whole = table(data).threshold[0] - 1 / 8
    monkeypatch.setattr(significance, "_MOST_CASES", 500)
    assert table(data).threshold[0] - 1 / 8 == pytest.approx(whole, rel=0.1)


def test_unequal_sampling_weights_raise_the_threshold_on_any_scale():
    data = study().assign(w=np.random.default_rng(0).lognormal(0, 0.8, 400))
    weighted = table(data, weight="w")
    assert weighted.threshold[0] > 1.1 * table(data.drop(columns="w")).threshold[0]
    assert_allclose(table(data.assign(w=data.w * 1000.5), weight="w"), weighted)


def test_auto_is_refused_by_name_where_there_is_no_test():
    with pytest.raises(mca_cli.McaError, match="auto"):
        table(study().assign(area="town"), within={"area": ["town"]})
