"""What must hold for any data."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from tests.support import assert_same_up_to_sign, dims, fitted, inertias, survey

NORMALIZATIONS = ["variable_principal", "object_principal", "symmetrical", "independent", 0.3]
METHODS = [{"method": method} for method in ("mca", "burt", "adjusted", "jca")]
METHODS += [{"distance": "hellinger"}]
CATEGORY_TABLES = ["model_summary", "eigenvalues", "discrimination", "quantifications"]
CATEGORY_TABLES += ["category_contributions", "correlations_transformed", "descriptives", "burt"]

seeds = pytest.mark.parametrize("seed", range(4))


def exact(data, **spec):
    return fitted(data, solver="exact", **spec)


def assert_same_tables(first, second, names):
    for name in names:
        pd.testing.assert_frame_equal(first[name], second[name], atol=1e-9)


@seeds
@pytest.mark.parametrize("missing", ["passive", "mode", "extra", "listwise"])
def test_a_case_weight_is_a_number_of_copies(seed, missing):
    data = survey(seed, cases=60, gaps=0.1)
    copies = np.random.default_rng(seed).integers(0, 4, len(data))
    weighted = exact(data.assign(w=copies), weight="w", missing=missing)
    repeated = exact(data.loc[data.index.repeat(copies)], missing=missing)
    assert_same_tables(weighted, repeated, [*CATEGORY_TABLES, "dimension_tests"])
    one_copy = weighted["object_contributions"].iloc[0, 3:].astype(float)
    assert_allclose(one_copy, repeated["object_contributions"].iloc[0, 3:].astype(float), atol=1e-9)


@seeds
@pytest.mark.parametrize("distance", ["chi_square", "hellinger"])
def test_a_variable_weight_is_a_number_of_copies(seed, distance):
    data = survey(seed, gaps=0.1)
    options = {name: {"weight": 3 if name == "v2" else 1} for name in data}
    weighted = exact(data, variables=options, distance=distance)
    repeated = exact(data.assign(v5=data.v2, v6=data.v2), distance=distance)
    assert_same_tables(
        weighted, repeated, ["model_summary", "object_scores", "object_contributions"]
    )
    for name in ("quantifications", "category_contributions"):
        pd.testing.assert_frame_equal(weighted[name], repeated[name][:16], atol=1e-9)


@seeds
def test_the_order_of_rows_changes_nothing(seed):
    data = survey(seed, gaps=0.1).assign(x=np.random.default_rng(seed).normal(size=40))
    shuffled = data.sample(frac=1, random_state=seed)
    first, second = fitted(data), fitted(shuffled)
    assert_same_tables(first, second, CATEGORY_TABLES)
    assert_allclose(dims(first["object_scores"])[shuffled.index], dims(second["object_scores"]))


@seeds
def test_renaming_changes_nothing(seed):
    data = survey(seed, gaps=0.1)
    renamed = data.replace({1: "z", 2: "b", 3: "None", 4: "Q"}).iloc[:, ::-1].add_prefix("x")
    first, second = fitted(data), fitted(renamed)
    assert_allclose(inertias(first), inertias(second))
    assert_allclose(dims(first["object_scores"]), dims(second["object_scores"]), atol=1e-4)


@pytest.mark.parametrize("normalization", NORMALIZATIONS)
@pytest.mark.parametrize("method", METHODS, ids=str)
def test_a_supplementary_copy_gets_the_cases_scores(method, normalization):
    data = survey(5, cases=80, variables=5, gaps=0.1 * (method.get("method", "mca") == "mca"))
    doubled = pd.concat([data, data])
    result = fitted(
        doubled, supplementary={"cases": ["81-160"]}, normalization=normalization, **method
    )
    for table, prefix in (("object_scores", "dim"), ("object_contributions", "cos2")):
        assert_allclose(dims(result[table], prefix)[80:], dims(result[table], prefix)[:80])
    assert_allclose(inertias(result), inertias(fitted(data, **method)))


@pytest.mark.parametrize("method", METHODS[:3], ids=str)
def test_a_supplementary_copy_of_a_variable_lies_on_it(method):
    data = survey(6, cases=80, variables=5)
    result = fitted(data.assign(copy=data.v1), supplementary={"variables": ["copy"]}, **method)
    points = dims(result["quantifications"])
    assert_allclose(points[-4:], points[:4])


@seeds
@pytest.mark.parametrize(
    "spec",
    [{}, {"distance": "hellinger"}, {"variables": {"v1": {"exclude": [2]}, "v2": {}, "v3": {}}}],
    ids=["plain", "hellinger", "specific"],
)
def test_contributions_and_squared_cosines_sum_to_one(seed, spec):
    weights = np.random.default_rng(seed).uniform(0.5, 2, 40)
    result = exact(survey(seed, gaps=0.1).assign(w=weights), weight="w", dimensions=99, **spec)
    categories = result["category_contributions"].query("role == 'active'")
    objects = result["object_contributions"]
    assert_allclose(dims(categories, "ctr").sum(axis=0), 1)
    assert_allclose(weights @ dims(objects, "ctr"), 1)
    assert_allclose(dims(categories, "cos2").sum(axis=1), 1)
    assert_allclose(dims(objects, "cos2").sum(axis=1), 1)
    assert_allclose(
        [categories["inertia"].sum(), weights @ objects["inertia"]], inertias(result).sum()
    )


@pytest.mark.parametrize("normalization", NORMALIZATIONS)
@pytest.mark.parametrize("suffix", ["csv", "sav"])
def test_saved_scores_held_fixed_give_back_the_quantifications(tmp_path, normalization, suffix):
    data = survey(7, gaps=0.1).assign(w=np.arange(40) % 3)
    variables = {"v1": {"weight": 2}, "v2": {}, "v3": {}, "v4": {}}
    spec = {"variables": variables, "weight": "w", "normalization": normalization}
    scores = tmp_path / f"scores.{suffix}"
    free = fitted(data, save={"object_scores": scores}, **spec)
    held = fitted(data, configuration={"fixed": scores}, **spec)
    for table in ("quantifications", "object_scores", "discrimination"):
        assert_allclose(dims(held[table]), dims(free[table]), atol=1e-9)
    assert set(held["discrimination"]["role"]) == {"supplementary"}


def test_under_object_principal_an_object_is_the_centroid_of_its_categories():
    data = survey(8)
    result = exact(data, normalization="object_principal")
    points = dims(result["quantifications"]).reshape(4, 4, 2)
    centroids = np.mean([points[j, data.iloc[:, j].astype(int) - 1] for j in range(4)], axis=0)
    assert_allclose(dims(result["object_scores"]), centroids)


def test_hellinger_is_a_weighted_pca_of_root_profiles():
    data, weights = survey(9, gaps=0.2), np.arange(40) % 3 + 1.0
    result = fitted(data.assign(w=weights), weight="w", distance="hellinger", normalization=1)
    cells = pd.get_dummies(data.astype("category")).to_numpy(float)
    masses = weights * cells.sum(axis=1) / (weights @ cells.sum(axis=1))
    roots = np.sqrt(cells / cells.sum(axis=1, keepdims=True))
    roots -= masses @ roots
    _, values, axes = np.linalg.svd(np.sqrt(masses)[:, None] * roots)
    assert_allclose(inertias(result), values[:2] ** 2)
    gap_factor = np.sqrt(4 * weights.sum() / (weights @ cells.sum(axis=1)))
    assert_same_up_to_sign(dims(result["object_scores"]), roots @ axes[:2].T * gap_factor)


def test_correlations_are_pearsons_after_filling_the_gaps():
    data, weights = survey(10, gaps=0.15), np.arange(40) % 3 + 1
    result = exact(data.assign(w=weights), weight="w")
    copies = data.loc[data.index.repeat(weights)]
    filled = copies.fillna(copies.mode().iloc[0])
    assert_allclose(result["correlations_original"]["r"], filled.corr().to_numpy().ravel())
    points = dims(result["quantifications"])[:, 1].reshape(4, 4)
    quantified = np.array([points[j, filled.iloc[:, j].astype(int) - 1] for j in range(4)])
    second = result["correlations_transformed"].query("dimension == 2")
    assert_allclose(second["r"], np.corrcoef(quantified).ravel())


def test_a_variable_unrelated_to_a_dimension_has_no_transformed_correlation():
    halves = [survey(12).assign(side=side) for side in "ab"]
    table = fitted(pd.concat(halves))["correlations_transformed"].query("dimension == 1")
    assert (table.r.isna() == ((table.variable == "side") | (table["with"] == "side"))).all()


def test_flip_mirrors_only_its_dimension():
    plain, flipped = fitted(survey(11)), fitted(survey(11), flip=[2])
    for table, prefix in (
        ("object_scores", "dim"),
        ("quantifications", "dim"),
        ("quantifications", "vtest"),
    ):
        assert_allclose(dims(flipped[table], prefix), dims(plain[table], prefix) * [1, -1])
