"""Tests under gaps, sampling weights and designs.

The figures of designs are from R's survey 4.1.1 on `villages()`, with x the first object scores:
    options(survey.lonely.psu = "adjust")
    s <- svydesign(~village, strata = ~region, weights = ~w, data = d, nest = TRUE)
    t <- svytotal(~centre + left + right, s)     # of the terms (g - p)(x - m); coef(t) / SE(t)
    svychisq(~party + a, s)
F is Σ t²/W over the trace of vcov(t)/W. The standard deviations apply numerical derivatives of
the singular value decomposition to vcov(svymean(~interaction(party, a), s)).
"""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import mca_cli
from mca_cli import limits
from tests.designs import DESIGN, villages
from tests.support import dims, fitted, survey, use_small_blocks

PARTY = {"variables": list("abcde"), "supplementary": {"variables": ["party"]}}
CROSSED = {"method": "ca", "rows": "party", "columns": "a"}


def lonely():
    data = villages()
    return data.assign(region=data.region.mask((data.region == 4) & (data.village == 5), 5))


DESIGNS = {
    "units": (villages, DESIGN),
    "strata": (villages, {"column": "w", "strata": "region"}),
    "lonely": (lonely, DESIGN),
    "weights": (villages, "w"),
}


def party_tests(result):
    return result["quantifications"].query("variable == 'party'").vtest_1.to_numpy()


def words(result):
    return " ".join(str(result).split())


@pytest.mark.parametrize(
    ("name", "values", "f", "p"),
    [
        ("units", [1.4851831, 1.750857, -2.283587], 3.9590481, 0.042840559),
        ("strata", [1.1512726, 1.9305454, -2.9172464], 4.5362676, 0.011369231),
        ("lonely", [1.4765527, 1.7529921, -2.1976256], 3.8057897, 0.050140879),
    ],
)
def test_a_design_gives_rs_test_values_and_f(monkeypatch, name, values, f, p):
    use_small_blocks(monkeypatch)  # so that villages span blocks
    make, weight = DESIGNS[name]
    result = fitted(make(), weight=weight, **PARTY)
    assert_allclose(party_tests(result), values, rtol=1e-5)
    assert_allclose(result["dimension_tests"].loc[5, ["f", "p"]].tolist(), [f, p], rtol=1e-5)


@pytest.mark.parametrize(
    ("name", "statistic", "p"),
    [
        ("units", 8.458308, 0.11794671),
        ("strata", 7.8664751, 0.099589314),
        ("lonely", 8.6373269, 0.11215444),
        ("weights", 7.8321888, 0.10098499),
    ],
)
def test_chi_square_is_rao_and_scotts(name, statistic, p):
    make, weight = DESIGNS[name]
    test = fitted(make(), weight=weight, **CROSSED)["chi_square"].iloc[0]
    assert_allclose(test.tolist()[:3], [statistic, 4, p], rtol=1e-6)


def test_a_filter_is_a_domain_of_the_design():
    """As R's subset(s, b == 1), in which a village with no such case still counts."""
    test = fitted(villages(), weight=DESIGN, filter={"b": [1]}, **CROSSED)["chi_square"].iloc[0]
    assert_allclose(test.tolist()[:3], [4.4648218, 4, 0.35633877], rtol=1e-6)
    groups = fitted(villages(), weight=DESIGN, by="b", **CROSSED)
    assert groups.analyses[0]["chi_square"].p[0] == pytest.approx(0.35633877)


@pytest.mark.parametrize(
    ("name", "values", "rows", "tolerance"),
    [
        ("units", [0.096796844, 0.069689048], [0.10595024, 0.087009046, 0.1511886], 1e-6),
        # R's have the factor n / (n - 1), which SPSS's unweighted ones lack.
        ("weights", [0.079300808, 0.071542066], [0.12629701, 0.098913173, 0.10439412], 0.003),
    ],
)
def test_standard_deviations_follow_the_design(name, values, rows, tolerance):
    make, weight = DESIGNS[name]
    result = fitted(make(), weight=weight, **CROSSED)
    assert_allclose(result["confidence"].sd, values, rtol=tolerance)
    assert_allclose(result["row_confidence"].sd_1, rows, rtol=tolerance)
    turned = fitted(make(), weight=weight, method="ca", rows="a", columns="party")
    assert_allclose(turned["column_confidence"].sd_1, rows, rtol=tolerance)


def test_supplementary_and_equal_rows_are_tested_as_if_filtered_and_merged():
    data, spec = villages(), {"weight": DESIGN, "method": "ca", "rows": "region", "columns": "a"}
    found = fitted(data, supplementary={"rows": [4]}, equal={"rows": [[1, 2]]}, **spec)
    spec |= {"filter": {"region": [1, 2, 3]}, "variables": {"region": {"merge": {1: [1, 2]}}}}
    assert_allclose(found["chi_square"].iloc[0, :3], fitted(data, **spec)["chi_square"].iloc[0, :3])


def test_a_large_weighted_table_takes_the_first_order_correction(monkeypatch):
    monkeypatch.setattr(limits, "DENSE_CATEGORIES", 8)
    data = villages()
    found = fitted(data, weight="w", **CROSSED)["chi_square"].chi_square[0]
    assert found == pytest.approx(7.8321888, rel=0.1)
    with pytest.raises(mca_cli.McaError, match="too large for"):
        fitted(data, weight=DESIGN, **CROSSED)


@pytest.mark.parametrize("missing", ["passive", "mode"])
def test_the_base_is_those_who_answer(missing):
    """Then a test value is √(n − 1) times the correlation with the category's indicator."""
    data = survey(0, cases=200)
    coin = np.random.default_rng(1).choice(["heads", "tails"], 200)
    data["coin"] = pd.Series(coin).where(data.v1 > 2)
    result = fitted(
        data, missing=missing, supplementary={"variables": ["coin"]}, tables=["dimension_tests"]
    )
    asked = data.coin.notna().to_numpy()
    x, heads = dims(result["object_scores"])[asked, 0], coin[asked] == "heads"
    value = np.sqrt(asked.sum() - 1) * np.corrcoef(x, heads)[0, 1]
    assert_allclose(result["quantifications"].vtest_1[-2:], [value, -value])
    expected = stats.f_oneway(x[heads], x[~heads])
    assert_allclose(result["dimension_tests"].loc[4, ["f", "p"]].tolist(), expected)
    assert "coin" not in set(result["dimension_description"].query("dimension == 1").variable)
    assert f"(at least {asked.sum() // 2}% of them)" in words(result)


def test_an_extra_category_is_one_like_any_other():
    data = survey(0, cases=100, gaps=0.2)
    extra, recoded = fitted(data, missing="extra"), fitted(data.fillna(9))
    assert_allclose(
        dims(extra["quantifications"], "vtest"), dims(recoded["quantifications"], "vtest"), 1e-4
    )


def test_fractional_weights_are_sampling_weights_on_any_scale():
    data = villages()
    stated = fitted(data, weight={"column": "w", "kind": "sampling"}, **PARTY)
    population = fitted(data.assign(w=data.w * 1234.5), weight="w", **PARTY)
    assert_allclose(party_tests(population), party_tests(stated), rtol=1e-5)
    assert_allclose(population["dimension_tests"].p, stated["dimension_tests"].p, atol=1e-6)
    copies = fitted(data, weight={"column": "w", "kind": "frequency"}, **PARTY)
    assert abs(party_tests(copies)[2]) > 1.15 * abs(party_tests(stated)[2])


def test_the_scale_of_sampling_weights_changes_no_test():
    small, large = (fitted(villages().assign(w=w), weight="w", **PARTY) for w in (0.5, 2.5))
    assert_allclose(party_tests(small), party_tests(large), rtol=1e-6)
    assert_allclose(small["dimension_tests"]["p"], large["dimension_tests"]["p"], rtol=1e-6)


def test_f_under_sampling_weights_rests_on_each_groups_own_variance():
    """Rao and Scott's correction, from the terms of each case."""
    data = villages()[:60]
    data = data.assign(w=data.w**3)
    result = fitted(data, weight="w", **PARTY)
    x, w = dims(result["object_scores"])[:, 0], data.w.to_numpy()
    groups = pd.get_dummies(data.party).to_numpy(float)
    sizes = w @ groups
    terms = (w * x)[:, None] * (groups - sizes / w.sum()) / np.sqrt(sizes)
    effects = terms.T @ terms * 60 / 59
    f = (terms.sum(axis=0) ** 2).sum() / effects.trace()
    freedom = effects.trace() ** 2 / (effects @ effects).trace() * np.array([1, 59])
    assert_allclose(
        result["dimension_tests"].loc[5, ["f", "p"]].tolist(), [f, stats.f.sf(f, *freedom)]
    )


def test_footnotes_give_the_design_and_students_critical_value():
    text = words(fitted(lonely(), weight=DESIGN, tables=["quantifications"], **PARTY))
    assert "n = 240 in 20 primary units and 5 strata" in text
    assert "beyond ±2.13" in text  # t with 15 degrees of freedom
    assert 'A stratum with one unit ("5")' in text


def test_a_design_needs_no_weight_and_its_columns_are_no_variables():
    result = fitted(villages().drop(columns="w"), weight={"strata": "REGION", "psu": "village"})
    assert list(result["discrimination"].variable) == [*"abcde", "party"]


@pytest.mark.parametrize(
    ("weight", "message"),
    [
        ({"psu": "village", "kind": "frequency"}, "does not go with `kind: frequency`"),
        ({"kind": "sampling"}, 'lacks "column"'),
        ({"psu": "vilage"}, 'Did you mean "village"'),
        ({"strata": "village", "psu": "village"}, "no stratum of"),
        ({"psu": "holed"}, 'no value in "holed"'),
    ],
)
def test_a_design_that_cannot_be_used_is_refused(weight, message):
    data = villages()
    with pytest.raises(mca_cli.McaError, match=message):
        fitted(data.assign(holed=data.village.where(data.index != 7)), weight=weight, **PARTY)
