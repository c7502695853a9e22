"""Filters, weights and supplementary cases."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from mca_cli import AnalysisError, DataError
from tests.support import T_INERTIAS, dims, fitted, inertias, t_frame


def with_rows(*rows):
    extra = pd.DataFrame(
        [[cell.strip() or None for cell in row] for row in rows], columns=list("ABC")
    )
    return pd.concat([t_frame(), extra], ignore_index=True)


def processed(result):
    return result["case_processing"]["cases"].tolist()


@pytest.mark.parametrize(
    ("ages", "cases"),
    [({"from": 65}, [5, 6, 7, 8]), ({"to": 30}, [1, 2, 3]), ([{"to": 30}, 999], [1, 2, 3, 9])],
)
def test_a_missing_code_lies_in_no_range_but_may_be_listed(ages, cases):
    data = t_frame().assign(age=[18, 20, 30, 50, 65, 70, 80, 90, 999, -9])
    variables = {"A": {}, "B": {}, "C": {}, "age": {"missing_values": [999, {"to": 0}]}}
    kept = fitted(data, variables=variables, filter={"age": ages})["object_scores"]
    assert kept.case.tolist() == cases
    scores = fitted(data, variables=variables, supplementary={"where": {"age": ages}})
    assert scores["object_scores"].query("role == 'supplementary'").case.tolist() == cases


def test_every_case_is_counted_once():
    data = with_rows("1 1", "   ", "111", "222", "332", "12 ")
    data = data.assign(w=[*[1] * 12, 0, -1, None, 2], wave=[*[1] * 15, 2])
    result = fitted(data, weight="w", filter={"wave": 1}, supplementary={"cases": [1]})
    assert processed(result) == [9, 1, 2, 4]
    assert result.warnings == ['2 cases are excluded for a negative or empty weight in "w".']
    scores = result["object_scores"].set_index("case")
    assert scores.index.tolist() == list(range(1, 13))
    assert scores.loc[12, "role"] == "supplementary"
    assert np.isnan(scores.loc[12, "dim_1"])


@pytest.mark.parametrize(
    "chosen",
    [{"cases": ["11-12"]}, {"ids": ["r10", "é"]}, {"where": {"new": ["yes"], "k": [{"to": 5}]}}],
)
def test_supplementary_cases_leave_the_solution_alone(chosen):
    names = [*(f"r{n}" for n in range(11)), " e\u0301"]
    data = with_rows("333", "131").assign(
        id=names, new=[*["no"] * 9, *["yes"] * 3], k=[9] * 10 + [1, 5]
    )
    result = fitted(data, id="id", variables=list("ABC"), supplementary=chosen)
    assert processed(result) == [10, 0, 2, 0]
    assert_allclose(inertias(result), T_INERTIAS[:2], atol=1e-6)


def test_a_category_of_supplementary_cases_only_lies_at_their_mean():
    result = fitted(
        with_rows("411", "432", " 11"), supplementary={"cases": ["11-13"]}, missing="mode"
    )
    scores = dims(result["object_scores"])[10:]
    unseen = result["quantifications"].query("category == '4'")
    assert (unseen.frequency.item(), unseen.role.item()) == (0, "supplementary")
    assert_allclose(dims(unseen)[0], scores[:2].mean(axis=0))
    assert_allclose(scores[0], scores[2])  # the unseen category and the gap are both passive


def test_the_mode_is_taken_before_listwise_deletion():
    data = with_rows("31 ", "32 ", " 11")
    options = {"A": {"missing": "mode"}, "B": {}, "C": {"missing": "listwise"}}
    points = fitted(data, variables=options)["quantifications"]
    assert points["frequency"][:3].tolist() == [4, 3, 4]


@pytest.mark.parametrize(
    ("spec", "error", "message"),
    [
        ({"supplementary": {"cases": [11]}}, DataError, "there is no case 11"),
        ({"id": "g", "supplementary": {"ids": ["Z"]}}, DataError, 'has the id "Z"'),
        ({"filter": {"g": "Nort"}}, AnalysisError, 'keeps no case.*Did you mean "North"'),
        ({"supplementary": {"cases": ["1-8"]}}, AnalysisError, r"has 2 \(8 supplementary\)"),
        ({"weight": "g"}, DataError, 'row 1: column "g" must hold numbers, but has "North"'),
    ],
)
def test_a_selection_that_does_not_fit_is_refused(spec, error, message):
    with pytest.raises(error, match=message):
        fitted(t_frame().assign(g="North"), variables=list("ABC"), **spec)


def test_a_group_too_small_to_analyse_costs_a_warning():
    result = fitted(with_rows("111").assign(g=[*"a" * 10, "b"]), by="g")
    assert len(result.analyses) == 1
    assert result.warnings[0].startswith("g = b is not analysed")
