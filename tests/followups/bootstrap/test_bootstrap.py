import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from benchmarks.studies import two_traits
from mca_cli.followups.bootstrap import replicates
from mca_cli.followups.bootstrap.resample import Resampler
from mca_cli.process import threads
from tests.designs import DESIGN, villages
from tests.support import dims, fitted, survey, use_small_blocks


def stability(data, samples=200, seed=0, **spec):
    return fitted(data, bootstrap={"samples": samples, "seed": seed}, **spec)["stability"]


def test_estimates_are_the_tables_figures():
    result = fitted(survey(0, cases=300), bootstrap=50, normalization="symmetrical", flip=[1])
    estimates = result["stability"].groupby("statistic")["estimate"]
    assert_allclose(estimates.get_group("eigenvalue"), result["model_summary"]["eigenvalue"][:2])
    assert_allclose(estimates.get_group("discrimination"), dims(result["discrimination"]).T.ravel())
    assert_allclose(estimates.get_group("coordinate"), dims(result["quantifications"]).T.ravel())


@pytest.mark.parametrize("method", ["mca", "burt", "adjusted", "jca"])
def test_replicates_are_turned_to_the_solution(method):
    table = stability(survey(1, cases=1500, variables=5), samples=40, method=method)
    points = table.query("statistic == 'coordinate'")
    assert (points.lower < points.estimate).all()
    assert (points.estimate < points.upper).all()
    assert points.se.max() < 0.2  # unturned, the signs alone would give about 0.7


def test_standard_errors_match_the_spread_of_fresh_samples():
    def first_inertia(data):
        cells = pd.get_dummies(data.astype("category")).to_numpy(float)
        return np.linalg.svd(cells / np.sqrt(4 * cells.sum(axis=0)), compute_uv=False)[1] ** 2

    spread = np.std([4 * first_inertia(survey(seed, cases=500)) for seed in range(1, 151)])
    assert stability(survey(0, cases=500)).se[0] == pytest.approx(spread, rel=0.2)


def test_intervals_allow_for_the_upward_bias_of_eigenvalues():
    """Two pairs of identical coins: the true eigenvalues are 2 and 2, and a sample's lie apart."""
    covered = []
    for seed in range(20):
        coins = np.random.default_rng(seed).integers(2, size=(200, 2))
        first = stability(pd.DataFrame(coins.repeat(2, axis=1)).add_prefix("c"), samples=60).iloc[0]
        assert first.lower < first.estimate < first.upper
        covered.append(first.lower <= 2)
    assert sum(covered) >= 15  # plain percentiles, all above 2, would never cover it


def test_frequency_weights_are_copies_and_sampling_weights_are_not():
    data = survey(2, cases=300)
    plain = stability(data).se[0]
    copies = stability(data.assign(w=25), weight="w").se[0]
    sampled = stability(data.assign(w=25), weight={"column": "w", "kind": "sampling"}).se[0]
    assert copies == pytest.approx(plain / 5, rel=0.25)
    assert sampled == pytest.approx(plain)


def test_the_seed_decides_and_the_threads_do_not(monkeypatch):
    use_small_blocks(monkeypatch)
    data, tables = survey(3, cases=300, gaps=0.1), []
    for count in (1, 3):
        monkeypatch.setattr(threads, "_chosen", count)
        tables.append(stability(data, samples=20))
    pd.testing.assert_frame_equal(*tables, check_exact=True)
    assert not tables[0].equals(stability(data, samples=20, seed=1))


def test_a_category_of_one_case_gets_no_interval_and_costs_the_others_none():
    data = survey(4, cases=200)
    data.loc[0, "v1"] = 5
    result = fitted(data, dimensions=1, bootstrap=30)
    table = result["stability"]
    assert table["lower"].isna().tolist() == (table["category"] == "5").tolist()
    assert "under 10 cases" in str(result)


def test_noise_has_standard_errors_but_no_intervals():
    data = pd.DataFrame(np.random.default_rng(0).integers(4, size=(300, 8))).add_prefix("q")
    result = fitted(data, bootstrap=30)
    assert result["stability"].se.notna().all()
    assert result["stability"][["lower", "upper"]].isna().all(axis=None)
    assert "No interval: the dimension cannot be told from noise." in str(result)


@pytest.mark.parametrize("weight", [1, 1.5])  # unequal weights have no formula for noise
def test_a_weak_dimension_has_no_interval_for_its_eigenvalue(weight):
    variables = {f"q{j}": {} for j in range(8)} | {"q0": {"weight": weight}}
    result = fitted(
        two_traits(np.random.default_rng(3), 300, 0.65, 0.5), variables=variables, bootstrap=60
    )
    assert result["stability"].lower[:2].isna().tolist() == [False, True]
    assert "so near to noise" in str(result)


def test_a_map_with_only_a_weak_dimension_has_no_intervals():
    result = fitted(two_traits(np.random.default_rng(3), 300, 0.45, 0), dimensions=1, bootstrap=40)
    assert result["diagnostics"].empty
    assert result["stability"].lower.isna().all()


def test_tied_dimensions_have_no_intervals_for_their_measures():
    data = two_traits(np.random.default_rng(0), 800, 0.55, 0.75)
    table = stability(data, samples=60).set_index("statistic").lower
    assert table["discrimination"].isna().all()
    assert table[["eigenvalue", "coordinate"]].notna().all()


@pytest.mark.parametrize("weight", [DESIGN, {"column": "w", "strata": "region"}])
def test_a_design_is_resampled_with_the_variance_of_its_totals(monkeypatch, weight):
    """R's survey 4.1.1: SE(svytotal(~a, svydesign(~village or ~1, strata = ~region, ...)))."""
    use_small_blocks(monkeypatch)
    data = villages()
    sample = fitted(data, weight=weight, variables=list("abc"))._last.fit.sample
    resampler = Resampler(sample, 0)
    totals = [
        np.concatenate(list(resampler.pools.map(resampler.weights(number)))) @ data.a
        for number in range(600)
    ]
    assert np.mean(totals) == pytest.approx(data.w @ data.a, rel=0.01)
    assert np.std(totals) == pytest.approx(31.21 if "psu" in weight else 30.609, rel=0.08)


def test_wide_replicates_are_those_of_the_whole_decomposition(monkeypatch):
    data = survey(5, cases=150, variables=6, gaps=0.1).assign(other=[*"ab" * 74, "c", "d"])
    data.loc[0, "v2"] = 5  # absent from some samples
    spec = {"samples": 20, "supplementary": {"variables": ["other"]}}
    whole = stability(data, **spec)
    monkeypatch.setattr(replicates, "_MANY_CATEGORIES", 1)
    pd.testing.assert_frame_equal(stability(data, **spec), whole, atol=2e-4)
