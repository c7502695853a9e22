"""Supplementary points under each method, against plain calculations on the cases."""

import numpy as np
import pandas as pd
from numpy.testing import assert_allclose

from tests.support import dims, fitted, inertias, survey


def weighted_correlation(x, y, weights):
    covariances = np.cov(x, y, aweights=weights)
    return covariances[0, 1] / np.sqrt(covariances[0, 0] * covariances[1, 1])


def with_newcomers():
    """The first three cases are supplementary, and only they have the category 9."""
    data = survey(4, cases=200, variables=5).astype(int)
    data.loc[:2, "v1"] = 9
    return data, {"cases": ["1-3"]}


def test_correlations_of_measurements_use_the_case_weights():
    random, data = np.random.default_rng(0), survey(0, cases=60)
    age, weights = data["v1"] + random.normal(size=60), random.integers(1, 9, 60)
    age[:7] = np.nan
    result = fitted(data.assign(age=age, w=weights), weight="w", supplementary={"numeric": ["age"]})
    scores = dims(result["object_scores"])
    expected = [weighted_correlation(age[7:], x[7:], weights[7:]) for x in scores.T]
    assert_allclose(dims(result["numeric_correlations"])[0], expected)


def test_under_hellinger_an_unseen_category_is_at_the_mean_of_its_cases():
    data, supplementary = with_newcomers()
    result = fitted(data, distance="hellinger", supplementary=supplementary)
    (unseen,) = dims(result["quantifications"].query("category == '9'"))
    assert_allclose(unseen, dims(result["object_scores"])[:3].mean(axis=0))


def test_under_jca_an_unseen_category_is_at_the_mean_standard_coordinate_of_its_answers():
    data, supplementary = with_newcomers()
    result = fitted(data, method="jca", supplementary=supplementary)
    points = result["quantifications"].set_index(["variable", "category"])
    answers = [(name, str(value)) for name in data.columns[1:] for value in data[name][:3]]
    expected = dims(points.loc[answers]).mean(axis=0) / np.sqrt(inertias(result))
    assert_allclose(dims(points.loc[[("v1", "9")]])[0], expected)


def test_a_hellinger_squared_cosine_is_a_squared_correlation_for_any_category():
    data = survey(1, cases=150, variables=5, gaps=0.1)
    weights = np.random.default_rng(0).integers(1, 5, len(data))
    keys = {"weight": "w", "supplementary": {"variables": ["v5"]}}
    result = fitted(data.assign(w=weights), distance="hellinger", **keys)
    answered = data.iloc[:, :4].notna().sum(axis=1)
    roots = pd.get_dummies(data, columns=list(data)).div(np.sqrt(answered), axis=0)
    expected = [
        [weighted_correlation(roots[column], x, weights * answered) ** 2 for column in roots]
        for x in dims(result["object_scores"]).T
    ]
    assert_allclose(dims(result["category_contributions"], "cos2").T, expected, atol=1e-10)
