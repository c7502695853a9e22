"""Correlated dimensions, reversed items, reliability, and what is saved of them."""

import numpy as np
import pandas as pd
import pytest

from benchmarks.scales import items
from mca_cli.engine.rotation import ROTATIONS, pattern_of
from tests.support import assert_same_up_to_sign, dims, fitted, use_small_blocks

NUMERIC = {"defaults": {"level": "numeric"}}
ORDINAL = {"defaults": {"level": "ordinal"}}
FIRST = ["v0", "v2", "v4", "v6"]
UNROTATED = np.array([[0.7, 0.4], [0.6, 0.5], [0.8, 0.2], [0.6, -0.5], [0.5, -0.6], [0.7, -0.3]])
# R: promax(varimax(L, eps = 1e-12)$loadings), and GPArotation::oblimin(L, normalize = TRUE).
# The larger loading of the first and the last row, and the correlation.
FROM_R = {"promax": (0.816185, 0.643048, 0.385339), "oblimin": (0.800546, 0.648511, 0.306187)}


@pytest.mark.parametrize("name", FROM_R)
def test_oblique_rotations_agree_with_r(name):
    rotation = ROTATIONS[name](UNROTATED, np.ones(6))
    correlations = rotation.T @ rotation
    largest = np.abs(pattern_of(UNROTATED @ rotation, correlations)).max(axis=1)
    assert (largest[0], largest[-1], abs(correlations[0, 1])) == pytest.approx(
        FROM_R[name], abs=1e-5
    )


@pytest.mark.parametrize("name", ROTATIONS)
def test_a_weight_is_so_many_copies_of_a_variable(name):
    weighted = ROTATIONS[name](UNROTATED, np.array([3.0, 1, 1, 1, 1, 1]))
    copied = ROTATIONS[name](UNROTATED[[0, 0, *range(6)]], np.ones(8))
    np.testing.assert_allclose(weighted, copied, atol=1e-6)


@pytest.mark.parametrize("name", FROM_R)
def test_the_pattern_is_the_regression_on_the_saved_scores(name):
    frame = items(1, 300, 2, cut=True, gaps=0)
    result = fitted(frame, **NUMERIC, rotation=name, flip=[2])
    scores = dims(result["object_scores"])
    standard = ((frame - frame.mean()) / frame.std(ddof=0)).to_numpy()
    weights, residuals, *_ = np.linalg.lstsq(scores, standard)
    np.testing.assert_allclose(dims(result["loadings"]), weights.T, atol=1e-6)
    np.testing.assert_allclose(result["loadings"].communality, 1 - residuals / 300, atol=1e-6)
    assert result["dimension_correlations"].r[0] == pytest.approx(np.corrcoef(scores.T)[0, 1])
    total = np.linalg.eigvalsh(frame.corr())[-2:].sum()
    assert result["model_summary"].eigenvalue[2] == pytest.approx(total)


@pytest.mark.parametrize("level", ["ordinal", "numeric", "spline"])
def test_reverse_is_the_same_as_recoding(level):
    frame = items(2, 300, 2, cut=True, gaps=0.03)
    spec = {"defaults": {"level": level, "knots": 0} if level == "spline" else {"level": level}}
    spec["headings"] = {"First": FIRST}
    recoded = fitted(frame, **spec)
    variables = {"v*": {}, "v2": {"reverse": True}}
    marked = fitted(frame.assign(v2=6 - frame.v2), **spec, variables=variables)
    assert_same_up_to_sign(dims(marked["loadings"]), dims(recoded["loadings"]), 1e-4)
    pd.testing.assert_frame_equal(marked["reliability"], recoded["reliability"])


def alpha(frame):
    count = frame.shape[1]
    return count / (count - 1) * (1 - frame.var().sum() / frame.sum(axis=1).var())


@pytest.mark.parametrize("cut", [True, False])
def test_reliability_is_that_of_the_weighted_complete_cases(cut, monkeypatch):
    use_small_blocks(monkeypatch)
    frame = items(3, 300, 2, cut, gaps=0.05).assign(w=[1, 2, 3] * 100)
    result = fitted(frame, **NUMERIC, weight="w", headings={"First": FIRST})
    own = frame.loc[frame.index.repeat(frame.w), FIRST].dropna()
    assert result["reliability"].alpha[0] == pytest.approx(alpha(own))
    assert result["reliability"].cases[0] == len(frame[FIRST].dropna())
    rest = own[FIRST[1:]]
    row = result["reliability_items"].iloc[0]
    assert row.item_rest == pytest.approx(own.v0.corr(rest.sum(axis=1)))
    assert row.alpha_without == pytest.approx(alpha(rest))


def test_an_item_that_was_not_reversed_is_pointed_out():
    frame = items(4, 300, 2, cut=True, gaps=0)
    spec = {"headings": {"First": FIRST}, "tables": ["reliability", "diagnostics"]}
    advice = fitted(frame.assign(v4=6 - frame.v4), **ORDINAL, **spec)["diagnostics"]
    assert "v4: {reverse: true}" in advice.set_index("kind").remedy["reliability"]


def test_the_data_is_saved_with_what_the_spec_made(tmp_path):
    frame = items(5, 300, 2, cut=True, gaps=0.1)
    variables = {
        "v*": {"level": "ordinal"},
        "v2": {"reverse": True},
        "v3": {"level": "nominal"},
        "high": {"compute": "v0 > 3"},
    }
    target = tmp_path / "out.parquet"
    spec = {"headings": {"First scale": FIRST}, "missing": "impute", "save": {"data": target}}
    fitted(frame, variables=variables, **spec)
    saved = pd.read_parquet(target)
    own = frame.assign(v2=6 - frame.v2)[FIRST]
    np.testing.assert_allclose(
        saved.First_scale_mean, own.mean(axis=1).where(own.count(axis=1) >= 2)
    )
    np.testing.assert_allclose(saved.high, (frame.v0 > 3).astype(float).where(frame.v0.notna()))
    for name in ("v0", "v3"):
        imputed = saved[f"{name}_imputed"]
        assert imputed.between(1, 5).all()
        np.testing.assert_allclose(frame[name].fillna(imputed), imputed)
    whole = items(5, 300, 2, cut=True, gaps=0)
    assert whole.v0[frame.v0.isna()].corr(saved.v0_imputed) > 0.5


@pytest.mark.parametrize(
    "spec",
    [
        ORDINAL | {"rotation": "promax"},
        NUMERIC | {"missing": "impute"},
        ORDINAL | {"balance": True, "headings": {"a": ["v0 to v2"], "b": ["v3 to v11"]}},
    ],
)
def test_auto_finds_the_traits_and_fits_as_if_told(spec):
    frame = items(6, 600, 3, cut=True, gaps=0.05 if "missing" in spec else 0)
    found = fitted(frame, **spec, dimensions="auto")
    told = fitted(frame, **spec, dimensions=3)
    pd.testing.assert_frame_equal(found["loadings"], told["loadings"])


def test_the_error_of_a_measurements_loading_is_that_of_a_plain_bootstrap():
    frame = items(7, 200, 1, cut=False, gaps=0)
    random = np.random.default_rng(0)
    draws = []
    for _ in range(2000):
        values, vectors = np.linalg.eigh(np.corrcoef(random.choice(frame.to_numpy(), 200).T))
        draws.append(np.abs(vectors[:, -1]) * values[-1] ** 0.5)
    result = fitted(frame, **NUMERIC, dimensions=1, bootstrap=300)
    errors = result["stability"].query("statistic == 'loading'").se
    np.testing.assert_allclose(errors, np.std(draws, axis=0), rtol=0.2)


def test_imputed_gaps_widen_the_intervals_of_rotated_loadings():
    spec = NUMERIC | {"rotation": "oblimin", "missing": "impute", "bootstrap": 20}
    widths = []
    for gaps in (0, 0.25):
        result = fitted(items(8, 400, 2, cut=True, gaps=gaps), **spec, report="paper")
        assert "Intervals of the Largest Loadings" in str(result)
        found = result["stability"].query("statistic == 'loading' and abs(estimate) > 0.4")
        assert len(found) >= 8
        assert ((found.lower < found.estimate) & (found.estimate < found.upper)).all()
        widths.append((found.upper - found.lower).mean())
    assert widths[1] > 1.15 * widths[0]
