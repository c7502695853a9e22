"""Faults that users of other tools have met, each on ten cases.

The figures are those on which FactoMineR 2.7, prince 0.23, ca and NumPy agree.
"""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from mca_cli import AnalysisError, DataError
from tests.support import T_INERTIAS, dims, fitted, inertias, t_frame


def close(actual, expected):
    assert_allclose(actual, expected, atol=2e-6)


def words(result):
    return " ".join(str(result).split())


def of_digits(*rows):
    return pd.DataFrame([list(row) for row in rows], columns=["A", "B"])


@pytest.mark.parametrize("kind", [str, int, float, "category"])
def test_codes_of_any_type_give_the_same_solution(kind):
    result = fitted(t_frame().astype(int).astype(kind))
    close(result["eigenvalues"]["inertia"], T_INERTIAS)
    close(result["discrimination"].dim_1, [0.757475, 0.866722, 0.550832])
    first = result["category_contributions"].iloc[0]
    assert (first.variable, first.category) == ("A", "1")
    close([first.ctr_1, first.cos2_1, first.cos2_2], [0.202249, 0.733160, 0.163796])
    assert abs(result["quantifications"].vtest_1[0]) == pytest.approx(2.56874, abs=1e-5)


@pytest.mark.parametrize(
    "spec",
    [
        {"variables": {"A": {"order": [1, 2, 3, 4]}, "B": {}, "C": {}}, "filter": {"w": [1]}},
        {"variables": list("ABC"), "filter": {"w": [1]}},
        {"variables": list("ABC"), "weight": "w"},
        {"variables": list("ABC"), "missing": "listwise"},
    ],
)
def test_an_empty_category_is_dropped_and_named(spec):
    data = pd.concat([t_frame().assign(w=1), pd.DataFrame({"A": ["4"], "C": ["1"], "w": [0]})])
    result = fitted(data, **spec)
    close(inertias(result), T_INERTIAS[:2])
    assert "has them: 4." in words(result) or 'dropped: "4"' in result.warnings[0]


def test_a_declared_category_that_nobody_has_draws_a_warning():
    result = fitted(t_frame(), variables={"A": {"order": [4, 3]}, "B": {}, "C": {}})
    assert result.warnings == ['"A" has empty categories, which are dropped: "4".']
    assert result["quantifications"]["category"][:3].tolist() == ["3", "1", "2"]


def test_zero_is_a_category_unless_told_otherwise():
    data = t_frame().astype(int).assign(C=lambda frame: frame.C - 1)
    kept, dropped = fitted(data), fitted(data.assign(A=data.A - 1), nonpositive="missing")
    close(inertias(kept), T_INERTIAS[:2])
    assert kept.warnings == []
    assert "SPSS would count it as missing" in words(kept)
    assert '4 of "A", 5 of "C"' in dropped.warnings[0]


def test_an_identifier_is_named_with_its_count():
    with pytest.raises(DataError, match='"id" has 10 categories for 10 cases'):
        fitted(t_frame().assign(id=range(1, 11)))
    vouched = {"A": {}, "B": {}, "C": {}, "id": {"discretize": "none"}}
    close(inertias(fitted(t_frame().assign(id=range(1, 11)), variables=vouched))[0], 0.793757)


def test_a_gap_in_a_supplementary_variable_spoils_nothing():
    result = fitted(
        t_frame().assign(S=[1] * 5 + [2] * 4 + [None]), supplementary={"variables": "S"}
    )
    close(inertias(result), T_INERTIAS[:2])
    points = result["quantifications"].dim_1.to_numpy()[-2:]
    close(points * np.sign(points[0]), [0.873880, -1.089738])


def test_many_copies_give_the_same_inertias():
    close(
        inertias(fitted(pd.concat([t_frame().astype("int8")] * 200).iloc[np.arange(200_000) % 10])),
        T_INERTIAS[:2],
    )


@pytest.mark.parametrize(
    ("variable", "category", "expected"),
    [("B", 3, [0.602563, 0.410539]), ("C", 2, [0.651831, 0.451797])],
)
def test_excluding_a_category_keeps_the_full_margins(variable, category, expected):
    options = {name: {} for name in "ABC"} | {variable: {"exclude": [category]}}
    close(inertias(fitted(t_frame(), variables=options)), expected)


def test_specific_analysis_as_in_factominer():
    result = fitted(t_frame(), variables={"A": {}, "B": {"exclude": 3}, "C": {}}, normalization=1)
    close(abs(dims(result["object_scores"])[0]), [1.204146, 0.033347])
    close(dims(result["object_contributions"], "cos2")[0], [0.959537, 0.000736])
    close(result["discrimination"].dim_1, [0.902458, 0.595102, 0.310130])


def test_excluding_an_unknown_category_is_an_error():
    with pytest.raises(DataError, match='"B" has no category "7"'):
        fitted(t_frame(), variables={"A": {}, "B": {"exclude": [7]}})


@pytest.mark.parametrize("dimensions", [1, 2, 5])
def test_rates_do_not_depend_on_the_dimensions_kept(dimensions):
    data = t_frame().assign(S=list("ababababab"))
    rates = fitted(data, dimensions=dimensions, supplementary={"variables": "S"})["eigenvalues"]
    close(rates["adjusted_inertia"], [0.345173, 0.044526, 0, 0, 0])
    expected = [[43.501, 88.574, 74.782], [28.440, 11.426, 9.647]]
    assert_allclose(
        rates[["percent", "benzecri_percent", "greenacre_percent"]][:2], expected, atol=1e-3
    )


def test_the_report_says_which_rate_to_quote_and_of_what():
    text = words(fitted(t_frame()))
    assert "shares of the total inertia, 1.667" in text
    assert "Quote Greenacre's rate" in text


@pytest.mark.parametrize(
    ("normalization", "score"), [("variable_principal", 1.330504), ("object_principal", 1.132891)]
)
def test_coordinates_come_with_their_normalization(normalization, score):
    result = fitted(
        t_frame(), normalization=normalization, tables=["quantifications", "object_scores"]
    )
    close(abs(result["object_scores"].dim_1[0]), score)
    assert words(result).lower().count(normalization.replace("_", " ")) == 2


@pytest.mark.parametrize("seed", range(5))
def test_signs_follow_the_largest_contribution_whatever_the_order(seed):
    result = fitted(t_frame().sample(frac=1, random_state=seed), solver={"seed": seed})
    leaders = dims(result["category_contributions"], "ctr").argmax(axis=0)
    assert (dims(result["quantifications"])[leaders, [0, 1]] > 0).all()


def test_a_variable_unique_to_each_case_has_no_p_value():
    data = t_frame().assign(id=range(10))
    result = fitted(data, supplementary={"variables": "id"}, tables=["dimension_tests"])
    assert result["dimension_tests"]["p"].isna().tolist() == [False, False, False, True] * 2
    assert "No test is possible" in words(result)


def test_one_dimension_is_all_that_some_data_has():
    result = fitted(of_digits("11", "11", "22", "22"))
    close(result["eigenvalues"]["inertia"], [1])
    assert "lowered to 1" in result.warnings[0]


def test_independent_variables_have_no_corrected_rates():
    data = of_digits("11", "12", "21", "22")
    result = fitted(data)
    close(result["eigenvalues"]["inertia"], [0.5, 0.5])
    assert result["eigenvalues"][["benzecri_percent", "greenacre_percent"]].isna().all(axis=None)
    assert "tied" in result.warnings[0]
    assert "0/0" in words(result)
    with pytest.raises(AnalysisError, match="no dimension to show"):
        fitted(data, method="adjusted")


@pytest.mark.parametrize(
    ("missing", "expected"), [("passive", 0.711132), ("extra", 0.731646), ("listwise", 0.683681)]
)
def test_each_missing_strategy_has_its_own_answer(missing, expected):
    data = t_frame()
    data.loc[0, "A"] = None
    result = fitted(data, missing=missing)
    close(inertias(result)[0], expected)
    assert result["eigenvalues"]["greenacre_percent"].isna().all() == (missing == "passive")


def test_sampling_weights_do_not_inflate_test_values():
    def first_test_value(kind):
        result = fitted(t_frame().assign(w=100), weight={"column": "w", "kind": kind})
        return abs(result["quantifications"].vtest_1[0])

    assert first_test_value("frequency") == pytest.approx(27.06, abs=0.005)
    scores = fitted(t_frame())["object_scores"]["dim_1"]
    terms = ((t_frame()["A"] == "1") - 0.4) * scores
    assert first_test_value("sampling") == pytest.approx(abs(terms.mean() / terms.sem()), abs=1e-4)


def test_a_rare_category_is_footnoted_with_the_remedy():
    common = pd.concat([t_frame()] * 5, ignore_index=True)
    assert "rare category" not in words(fitted(common))
    common.loc[0, "A"] = "4"
    assert "Consider `merge` or `exclude`" in words(fitted(common))
