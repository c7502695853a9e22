"""A variable, and a non-answer, is the same thing wherever a spec names it."""

import numpy as np
import pytest

from tests.support import fitted, inertias, survey

ITEMS = {"v*": {}}


@pytest.fixture
def frame():
    frame = survey(1, cases=120)
    frame["year"] = np.resize([1990, 1995, 2000, 2005], 120)
    frame["vote"] = np.resize(["Yes", "No", "DK", "Yes", "No"], 120)
    frame["land"] = np.resize(["DE", "FR", "DK"], 120)
    return frame


def cases(result):
    return int(result["case_processing"].set_index("status").loc["complete", "cases"])


@pytest.mark.parametrize(("column", "groups"), [("vote", 2), ("land", 3)])
def test_dk_is_a_group_only_where_it_is_a_country(frame, column, groups):
    result = fitted(frame, variables=ITEMS, by=column, non_answers="auto")
    assert len(result.analyses) == groups


def test_an_expression_takes_dk_for_a_gap(frame):
    variables = ITEMS | {"silent": {"compute": "MISSING(vote)"}}
    result = fitted(frame, variables=variables, filter={"silent": [1]}, non_answers="auto")
    assert cases(result) == 24


@pytest.mark.parametrize(
    ("options", "category"),
    [
        ({"discretize": {"breaks": [2000]}}, 2),
        ({"discretize": {"uniform": 2}}, 2),
        ({"discretize": {"breaks": [2000]}, "labels": {2: "Late"}}, "Late"),
        ({"merge": {"Early": [1990, 1995], "Late": [2000, 2005]}}, "Late"),
    ],
)
def test_by_filter_and_within_take_the_categories_of_a_variable(frame, options, category):
    variables = ITEMS | {"era": {"compute": "year", **options}}
    late = fitted(frame[frame["year"] >= 2000], variables=ITEMS)
    by_era = fitted(frame, variables=variables, by="era")
    assert len(by_era.analyses) == 2
    np.testing.assert_allclose(inertias(by_era), inertias(late))
    kept = fitted(frame, variables=variables, filter={"era": [category]})
    np.testing.assert_allclose(inertias(kept), inertias(late))
    assert cases(fitted(frame, variables=variables, within={"era": [category]})) == 60


def test_a_filter_narrows_the_groups_of_its_own_column(frame):
    variables = ITEMS | {"year": {"discretize": {"breaks": [2000]}}}
    result = fitted(frame, variables=variables, by="year", filter={"year": [{"from": 1995}]})
    assert list(map(cases, result.analyses)) == [30, 60]
    assert not result.warnings


def test_a_tick_means_the_same_wherever_its_first_no_stands():
    frame = survey(2, cases=600, variables=2)
    frame["box"] = ["1"] * 300 + ["0", "Don't know", "1"] * 100
    for rows in (frame, frame[::-1]):
        table = fitted(rows, variables=ITEMS | {"box": {"ticks": True}})["descriptives"]
        counts = table.query("variable == 'box'").set_index("category")["frequency"]
        assert (counts["yes"], counts["no"]) == (400, 100)
