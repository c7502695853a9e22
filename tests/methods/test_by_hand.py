"""Statistics that no paper prints, against plain calculations on the cases."""

import numpy as np
import pandas as pd
from numpy.testing import assert_allclose
from scipy.linalg import orthogonal_procrustes

from mca_cli.engine.axes import procrustes
from tests.support import dims, fitted, inertias, survey


def indicators(data):
    return pd.get_dummies(data, columns=list(data)).to_numpy(float)


def matrix(table):
    return table.pivot(index="variable", columns="with", values="r").to_numpy()


def test_under_sampling_weights_a_supplementary_case_has_the_mean_mass():
    data = survey(0).assign(w=np.linspace(2, 9, 40))
    keys = {"weight": {"column": "w", "kind": "sampling"}, "supplementary": {"cases": [1]}}
    masses = fitted(data, **keys)["object_contributions"]["mass"]
    assert_allclose(masses, np.r_[1 / 39, data["w"][1:] / data["w"][1:].sum()])


def test_the_burt_method_leaves_the_squared_cosines_of_the_cases_alone():
    burt, plain = (fitted(survey(1), method=m)["object_contributions"] for m in ("burt", "mca"))
    assert_allclose(dims(burt, "cos2"), dims(plain, "cos2"), atol=1e-6)


def test_an_extra_category_is_one_above_the_highest_code():
    data = survey(2, gaps=0.2)
    found = matrix(fitted(data, missing="extra")["correlations_original"])
    assert_allclose(found, data.fillna(data.max() + 1).corr())


def test_gaps_filled_as_extra_get_the_mean_score_of_their_cases():
    data = survey(3, cases=80, gaps=0.2)
    result = fitted(data, variables={name: {"correlation_fill": "extra"} for name in data})
    scores = result["object_scores"]["dim_1"]
    quantified = data.fillna(0).apply(lambda answers: scores.groupby(answers).transform("mean"))
    found = matrix(result["correlations_transformed"].query("dimension == 1"))
    assert_allclose(found, quantified.corr(), atol=1e-6)


def test_the_mode_is_found_before_listwise_deletion():
    data = pd.DataFrame({"a": [1, 1, 1, 1, 2, 2, 2, None], "b": [None, None, 1, 2, 1, 2, 2, 1]})
    result = fitted(data, variables={"a": {"missing": "mode"}, "b": {"missing": "listwise"}})
    assert result["quantifications"].query("variable == 'a'")["frequency"].tolist() == [3, 3]


def test_a_supplementary_case_is_as_far_out_as_the_profile_of_its_answers():
    data = survey(4, cases=60, gaps=0.2)
    data.loc[0] = 1, 2, np.nan, 3
    result = fitted(data, missing="extra", supplementary={"cases": [1]})
    filled = pd.get_dummies(data.fillna(0), columns=list(data)).astype(float)
    centre, profile = filled[1:].mean() / 4, filled.loc[0] / 3
    profile["v3_0.0"] = 0
    case = result["object_contributions"].loc[0]
    assert_allclose(case["inertia"] / case["mass"], ((profile - centre) ** 2 / centre).sum())


def test_in_the_eigenvalues_of_correlations_a_variable_weight_is_copies():
    data = survey(5)
    variables = {name: {"weight": 3 if name == "v1" else 1} for name in data}
    found = fitted(data, variables=variables)["correlation_eigenvalues"]["eigenvalue"][:4]
    copies = data.assign(second=data["v1"], third=data["v1"])
    assert_allclose(found, np.linalg.eigvalsh(copies.corr())[::-1][:4])


def test_a_joint_inertia_is_that_of_the_burt_matrix_with_its_diagonal_refilled():
    data = survey(6, cases=300, variables=5)
    result, cells = fitted(data, method="jca"), indicators(data)
    points = result["quantifications"]
    shares = cells.T @ cells / (300 * 5**2)
    masses = shares.sum(axis=1)
    residuals = (shares - np.outer(masses, masses)) / np.sqrt(np.outer(masses, masses))
    roots = np.sqrt(masses)[:, None] * dims(points)
    within = np.equal.outer(*[points["variable"].to_numpy()] * 2)
    refilled = np.where(within, roots / np.sqrt(inertias(result)) @ roots.T, residuals)
    expected = (refilled**2).sum(axis=1)
    assert_allclose(result["category_contributions"]["inertia"], expected, atol=1e-8)


def test_in_a_procrustes_rotation_a_weight_is_copies():
    moving, target = np.random.default_rng(0).normal(size=(2, 6, 3))
    copies = np.array([1, 5, 2, 1, 9, 3])
    expected, _ = orthogonal_procrustes(moving.repeat(copies, 0), target.repeat(copies, 0))
    assert_allclose(procrustes(moving, target, copies), expected)


def test_hellinger_cases_are_the_principal_components_of_their_root_profiles():
    data = survey(7, cases=90, gaps=0.2)
    result, cells = fitted(data, distance="hellinger"), indicators(data)
    answered = cells.sum(axis=1)
    masses, roots = answered / answered.sum(), np.sqrt(cells / answered[:, None])
    centred = roots - masses @ roots
    axes = np.linalg.svd(np.sqrt(masses)[:, None] * centred)[2][:2].T
    squares, cases = (centred @ axes) ** 2, result["object_contributions"]
    assert_allclose(cases["inertia"], masses * (centred**2).sum(axis=1))
    assert_allclose(dims(cases, "ctr"), masses[:, None] * squares / (masses @ squares))
    assert_allclose(dims(cases, "cos2"), squares / (centred**2).sum(axis=1, keepdims=True))


def test_the_sign_goes_by_the_contribution_of_one_copy():
    for seed in range(12):
        data = survey(seed)
        variables = {name: {"weight": 1.5 if name == "v1" else 1} for name in data}
        result = fitted(data, variables=variables, dimensions=4, solver="exact")
        leaders = dims(result["category_contributions"], "ctr").argmax(axis=0)
        assert (dims(result["quantifications"])[leaders, range(4)] > 0).all()


def test_burt_rates_are_shares_of_the_inertia_of_the_whole_burt_matrix():
    cells = indicators(data := survey(8))
    shares = cells.T @ cells / (40 * 4**2)
    expected = np.outer(*[shares.sum(axis=1)] * 2)
    inertias = np.linalg.svd((shares - expected) / np.sqrt(expected))[1] ** 2
    found = fitted(data)["eigenvalues"]["burt_percent"]
    assert_allclose(found, 100 * inertias[: len(found)] / inertias.sum())
