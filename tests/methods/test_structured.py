"""Balanced headings, imputation, a class, and subclouds, against peers."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import mca_cli
from tests.support import (
    SAMPLES,
    assert_same_up_to_sign,
    dims,
    fitted,
    inertias,
    survey,
    use_small_blocks,
)

SCIENCE = pd.read_csv(SAMPLES / "wg93.csv")
STUDENTS = pd.read_csv(SAMPLES / "students.csv", keep_default_na=False, na_values=["NA"])
STUDENTS = STUDENTS[["Sex", "W.Hnd", "Fold", "Clap", "Exer", "Smoke", "M.I"]]
HEADINGS = {"Science": list("ABCD"), "Who": ["sex", "age", "edu"]}
HALVES = {"First": ["v1", "v2"], "Second": ["v3", "v4", "v5"]}
YOUNG = {"variables": list("ABCD"), "within": {"age": [1, 2]}}


def test_balance_agrees_with_mfa():
    """FactoMineR 2.7: MFA(wg93, group = c(4, 3), type = c("n", "n"))."""
    result = fitted(SCIENCE, headings=HEADINGS, balance=True)
    eigenvalues = result["model_summary"]["eigenvalue"][:2].to_numpy()
    assert_allclose(eigenvalues, [1.211851, 1.030521], atol=1e-6)
    assert_allclose(result["eigenvalues"]["percent"][:2], [7.290312, 6.199462], atol=1e-5)
    weights = result["heading_weights"]
    assert weights["eigenvalue"][0] == pytest.approx(1.829517)
    assert_allclose(dims(weights), [[0.6268554, 0.4662187], [0.5849951, 0.5643025]], atol=1e-5)
    assert_allclose(dims(result["category_contributions"], "ctr").sum(axis=0), 1)
    expected = [[-1.4036309, 1.3967571], [-0.2630121, 0.1200057]]
    assert_same_up_to_sign(dims(result["partial_points"])[:2] * eigenvalues**0.5, expected, 1e-4)


@pytest.mark.parametrize("level", ["nominal", "ordinal"])
@pytest.mark.parametrize("missing", ["passive", "mode"])
def test_balance_is_the_weights_of_the_headings_alone(level, missing):
    frame, variables = survey(4, 150, 5, gaps=0.1), {}
    for names in HALVES.values():
        own = {name: {"level": level} for name in names}
        alone = fitted(frame, variables=own, dimensions=1, missing=missing)["model_summary"]
        variables |= {
            n: {"level": level, "weight": 1 / float(alone["eigenvalue"][0])} for n in names
        }
    levels = {name: {"level": level} for name in frame}
    result = fitted(frame, variables=levels, headings=HALVES, balance=True, missing=missing)
    expected = fitted(frame, variables=variables, missing=missing)
    assert_allclose(dims(result["object_scores"]), dims(expected["object_scores"]), atol=1e-4)
    centres = dims(result["partial_points"]).reshape(-1, 2, 2).mean(axis=1)
    scores = pd.DataFrame(dims(result["object_scores"]))
    assert_allclose(centres[:4], scores.groupby(frame["v1"]).mean(), atol=1e-7)


def test_imputation_agrees_with_missmda(monkeypatch):
    """missMDA 1.21: imputeMCA(ncp = 2, threshold = 1e-18), then FactoMineR's MCA(tab.disj)."""
    use_small_blocks(monkeypatch)
    result = fitted(STUDENTS, missing="impute", normalization="independent", solver="exact")
    assert_allclose(inertias(result), [0.2089283, 0.1811090], atol=1e-7)
    expected = [[-0.05135981, -0.8337590], [0.91640469, 0.3872403]]
    assert_same_up_to_sign(dims(result["object_scores"])[[0, 2]], expected)
    expected = [[0.00199247, 0.5250809], [0.22201325, 0.0396429]]
    assert_allclose(dims(result["object_contributions"], "cos2")[[0, 2]], expected, atol=1e-6)
    expected = [[-0.1919959, -0.5714244], [0.1917508, 0.5706949]]
    assert_same_up_to_sign(dims(result["quantifications"])[:2], expected)
    assert result["eigenvalues"]["greenacre_percent"][0] > 0


def imputed_densely(frame, dimensions):
    cells = pd.get_dummies(frame.astype("category")).astype(float)
    gaps = np.array([frame[name.split("_")[0]].isna() for name in cells]).T
    count, table = frame.shape[1], cells.mask(gaps).fillna(cells.mask(gaps).mean()).to_numpy()
    for _ in range(300):
        shares = table.mean(axis=0)
        scale = np.sqrt(shares * count * len(table))
        left, singular, right = np.linalg.svd((table - shares) / scale, full_matrices=False)
        noise, kept = (
            np.mean(singular[dimensions : len(shares) - count] ** 2),
            singular[:dimensions],
        )
        rebuilt = left[:, :dimensions] * (kept - noise / kept) @ right[:dimensions]
        table = np.where(gaps, shares + scale * rebuilt, table)
    return pd.DataFrame(table, columns=cells.columns)


def test_imputation_equals_a_table_imputed_elsewhere_with_negative_cells():
    frame = survey(1, 80, 6, gaps=0.2)
    table = imputed_densely(frame, 2)
    assert table.min().min() < 0
    variables = {name: {"columns": list(table.filter(like=name))} for name in frame}
    expected = mca_cli.run({"data": {"layout": "indicator"}, "variables": variables}, table)
    result = fitted(frame, missing="impute")
    assert_allclose(inertias(result), inertias(expected), atol=1e-7)
    assert_same_up_to_sign(dims(result["object_scores"]), dims(expected["object_scores"]), 1e-5)
    with pytest.raises(mca_cli.McaError, match="negative"):
        spec = {"data": {"layout": "indicator"}, "variables": variables, "distance": "hellinger"}
        mca_cli.run(spec, table)


def test_imputation_counts_real_answers_and_leaves_out_a_blank_case():
    frame = survey(2, 100, 5, gaps=0.2)
    frame.loc[100] = np.nan
    result = fitted(frame, missing="impute")
    scores = dims(result["object_scores"])[:, 0]
    assert np.isnan(scores[100])
    base = frame["v2"].notna()
    counted = result["descriptives"].query("variable == 'v2' and status == 'valid'")
    assert counted["frequency"].tolist() == frame["v2"].value_counts().sort_index().tolist()
    expected = np.corrcoef(frame["v2"][base] == 1, scores[base])[0, 1] * np.sqrt(base.sum() - 1)
    found = result["quantifications"].query("variable == 'v2'")["vtest_1"].iloc[0]
    assert found == pytest.approx(expected)


def test_a_weight_is_copies_under_imputation_with_balance_and_a_measurement():
    random, frame = np.random.default_rng(0), survey(6, 60, 5, gaps=0.1)
    frame["v5"] += random.normal(size=60)
    weights, variables = random.integers(1, 4, 60), {name: {} for name in frame}
    spec = {"missing": "impute", "headings": HALVES, "balance": True}
    spec["variables"] = variables | {"v5": {"level": "numeric"}}
    weighted = fitted(frame.assign(w=weights), weight="w", **spec)
    copied = fitted(frame.loc[frame.index.repeat(weights)], **spec)
    scores = dims(weighted["object_scores"]).repeat(weights, axis=0)
    assert_allclose(scores, dims(copied["object_scores"]), atol=1e-6)
    assert_allclose(scores.T @ scores / len(scores), np.eye(2), atol=1e-6)


def test_the_pattern_of_gaps_makes_no_axis_under_imputation():
    frame, skipped = survey(7, 400, 8), np.arange(400) % 4 == 0
    frame.loc[skipped, ["v5", "v6", "v7", "v8"]] = np.nan

    def strongest(missing):
        scores = dims(fitted(frame, missing=missing)["object_scores"])
        return np.abs(np.corrcoef(skipped, scores.T)[0, 1:]).max()

    assert strongest("extra") > 0.9
    assert strongest("impute") < 0.15


def test_an_imputation_that_does_not_settle_draws_a_warning():
    solver = {"method": "exact", "max_iterations": 2}
    (warning,) = fitted(STUDENTS, missing="impute", solver=solver).warnings
    assert "imputation had not settled" in warning


def test_a_class_agrees_with_gdatools():
    """GDAtools 2.3: csMCA(wg93[1:4], age <= 2), its supvar of sex, and cor with speMCA's cases."""
    result = fitted(SCIENCE, supplementary={"variables": ["sex"]}, **YOUNG)
    assert_allclose(inertias(result), [0.4740874, 0.4420987], atol=1e-7)
    expected = [[0.0771380, -1.3903279], [0.2813589, -0.3246796], [0.063040, -0.139417]]
    assert_same_up_to_sign(dims(result["quantifications"])[[0, 1, -1]], expected)
    categories = result["category_contributions"]
    assert_allclose(100 * dims(categories, "ctr")[0], [0.042869, 14.934271], atol=1e-6)
    assert_allclose(dims(categories, "cos2")[0], [0.000925, 0.300522], atol=1e-6)
    whole = fitted(SCIENCE, dimensions=16, solver="exact", **YOUNG)
    assert_allclose(dims(whole["object_contributions"], "cos2").sum(axis=1), 1)
    expected = [[0.3589866, 0.9311067], [0.9133754, 0.3059507]]
    assert_allclose(np.abs(dims(result["class_correlations"])), expected, atol=1e-6)
    assert_allclose(dims(result["discrimination"])[:4].mean(axis=0), inertias(result))


def test_a_category_that_the_class_lacks_contributes_nothing():
    frame = survey(3, 100)
    result = fitted(frame, variables=list(frame), within={"v1": [3, 4]})
    lacking = result["category_contributions"].iloc[0]
    assert lacking[["category", "role", "frequency", "ctr_1"]].tolist() == ["1", "active", 0, 0]


def test_a_class_of_everyone_is_the_plain_analysis():
    frame = survey(3, gaps=0.1)
    result, plain = fitted(frame.assign(g=1), within={"g": [1]}), fitted(frame, solver="exact")
    for table in ("object_scores", "quantifications"):
        assert_allclose(dims(result[table]), dims(plain[table]), atol=1e-9)
    assert_allclose(dims(result["class_correlations"]).diagonal(), 1)


def test_subclouds_agree_with_gdatools():
    """GDAtools 2.3: supvar and homog.test of age, on speMCA(wg93[1:4])."""
    tables = ["subclouds", "subcloud_differences"]
    spec = {"variables": list("ABCD"), "supplementary": {"variables": ["age"]}, "tables": tables}
    result = fitted(SCIENCE, solver="exact", **spec)
    clouds = result["subclouds"].query("dimension == 1")
    expected = [0.424471, 0.445201, 0.517109, 0.484467, 0.417081, 0.387154]
    assert_allclose(clouds["variance"], expected, atol=1e-6)
    assert np.average(clouds["mean"] ** 2, weights=clouds["frequency"]) == pytest.approx(
        0.008185, 1e-4
    )
    pairs = result["subcloud_differences"].query("dimension == 1 and category == '1'")
    expected = [0.6231109, 1.0682219, 1.0052835, 1.3138077, 3.3243202]
    assert_allclose(pairs["vtest"].abs(), expected, atol=1e-5)
    assert_allclose(pairs["difference"], clouds["mean"].iloc[0] - clouds["mean"][1:])


@pytest.mark.parametrize("design", [{}, {"strata": "edu", "psu": "unit"}])
def test_two_subclouds_are_tested_as_their_variable_is(design):
    frame = SCIENCE.assign(w=np.random.default_rng(0).random(871) + 0.2, unit=SCIENCE.index % 9)
    spec = {"variables": list("ABCD"), "supplementary": {"variables": ["sex"]}}
    result = fitted(frame, weight={"column": "w", **design}, **spec)
    expected = dims(result["quantifications"], "vtest")[-2]
    assert_allclose(result["subcloud_differences"]["vtest"], expected)


@pytest.mark.parametrize(
    ("spec", "message"),
    [
        ({"balance": True}, "at least two headings"),
        (
            {"balance": True, "headings": {"a": ["A"], "b": ["B"]}},
            'exactly one heading, unlike "C"',
        ),
        ({"balance": True, "headings": HEADINGS, "method": "jca"}, "does not go with `balance`"),
        (
            {"balance": True, "headings": HEADINGS, "supplementary": {"variables": list("ABCD")}},
            "active variables under at least two headings",
        ),
        ({"missing": "impute", "method": "ca", "rows": "A", "columns": "B"}, "`missing: impute`"),
        (YOUNG | {"method": "burt"}, "`method` does not go with `within`"),
        (YOUNG | {"within": {"age": ["old"]}}, "three active cases in the class, and has 0"),
    ],
)
def test_what_has_no_meaning_is_refused_by_name(spec, message):
    with pytest.raises(mca_cli.McaError, match=message):
        fitted(SCIENCE, **spec)


def test_imputation_refuses_passive_gaps_and_too_many_dimensions():
    with pytest.raises(mca_cli.McaError, match='passive gaps, which "M'):
        fitted(STUDENTS, variables={"Sex": {"missing": "impute"}, "Fold": {}, "M.I": {}})
    with pytest.raises(mca_cli.McaError, match="at most 11 here"):
        fitted(STUDENTS, missing="impute", dimensions=12)


@pytest.mark.parametrize(
    "spec",
    [
        {"missing": "impute"},
        {"missing": "impute", "defaults": {"level": "ordinal"}},
        {"defaults": {"level": "ordinal"}, "rotation": "varimax"},
    ],
)
def test_neither_imputation_nor_rotation_passes_noise_for_a_dimension(spec):
    def first_is_noise(frame):
        advice = fitted(frame, **spec)["diagnostics"]
        return bool(len(advice.query("kind == 'noise' and dimension == 1")))

    related, random = survey(0, 400, 8, gaps=0.25), np.random.default_rng(0)
    assert not first_is_noise(related)
    assert first_is_noise(related.apply(random.permutation))
