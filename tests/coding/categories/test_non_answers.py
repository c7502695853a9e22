"""Non-answers, excluded gaps, rare categories and answer scales."""

import numpy as np
import pandas as pd
import pyreadstat
import pytest

from mca_cli.errors import SpecError
from mca_cli.spec.reader import spec_from
from tests.support import fitted, inertias, survey

LABELS = {1: "None", 2: "Some", 3: "Most", 4: "All", 8: "Don’t know", 9: "Refused"}


def specific(frame, excluded=(), weights=None):
    """The inertias of specific MCA, by a dense decomposition (Le Roux and Rouanet, 2010)."""
    dummies = pd.get_dummies(frame.astype(str), prefix_sep="=")
    z = dummies.drop(columns=list(excluded)).to_numpy(float)
    w = np.ones(len(z)) / len(z) if weights is None else weights / weights.sum()
    residuals = np.sqrt(w)[:, None] * (z - w @ z) / np.sqrt(w @ z * frame.shape[1])
    return pytest.approx(np.linalg.svd(residuals, compute_uv=False)[:2] ** 2, abs=1e-6)


def with_refusals():
    frame = survey(4, 200).astype(int)
    frame.loc[:14, ["v1", "v2"]] = 8
    frame.loc[10:24, ["v2", "v3"]] = 9
    return frame


def saved(frame, folder, missing=()):
    pyreadstat.write_sav(
        frame.astype(float),
        path := folder / "d.sav",
        variable_value_labels={
            name: LABELS if name[0] == "v" else {999: "Refused"} for name in frame
        },
        missing_ranges={name: list(missing) for name in frame} if missing else None,
    )
    return path


def categories(result, name, column="category"):
    table = result["quantifications"]
    return table[table["variable"] == name][column].tolist()


REFUSALS = ["v1=8", "v2=8", "v2=9", "v3=9"]


@pytest.mark.parametrize("declared", [(), (8, 9), ({"lo": 7, "hi": 9},)])
@pytest.mark.parametrize("listed", ["auto", [8, "refused"], ["Don't know", {"from": 9}]])
def test_non_answers_are_excluded_whatever_the_file_declares(tmp_path, declared, listed):
    frame = with_refusals()
    result = fitted(saved(frame, tmp_path, declared), non_answers=listed)
    assert inertias(result) == specific(frame, REFUSALS)
    assert not result.warnings


def test_in_words_they_are_known_by_their_text():
    frame = with_refusals()
    assert inertias(fitted(frame.replace(LABELS), non_answers=True)) == specific(frame, REFUSALS)


def test_as_gaps_and_as_categories(tmp_path):
    frame = with_refusals()
    path = saved(frame, tmp_path, (8, 9))
    gaps = fitted(frame.replace(LABELS), non_answers={"as": "missing"})
    assert inertias(gaps) == pytest.approx(inertias(fitted(frame.where(frame < 8))))
    assert inertias(fitted(path, non_answers={"as": "category"})) == specific(frame)
    assert categories(fitted(path, non_answers={"values": [8], "as": "category"}), "v2")[-1] == "8"


def test_a_variable_may_have_its_own_list_and_missing_values_come_first():
    frame = with_refusals()
    variables = {"v*": {}, "v1": {"non_answers": []}, "v3": {"non_answers": [1, 9]}}
    result = fitted(frame, non_answers=[8, 9], variables=variables)
    assert inertias(result) == specific(frame, [*REFUSALS[1:], "v3=1"])
    result = fitted(frame, non_answers=[8, 9], defaults={"missing_values": [9]})
    assert categories(result, "v2")[-1] == "8"


@pytest.mark.parametrize("in_words", [False, True])
def test_in_measurements_conditions_and_supplementary_variables_they_are_gaps(tmp_path, in_words):
    frame = with_refusals().assign(age=np.linspace(18, 80, 200), size=np.linspace(9, 1, 200))
    frame.loc[::9, ["age", "size"]] = 999
    spec = {"supplementary": {"variables": ["v3"], "numeric": ["size"]}}
    data = frame.replace(999, "Refused") if in_words else saved(frame, tmp_path)
    result = fitted(data, non_answers=["auto", 8, 9], variables=["v*", "age"], **spec)
    clean = frame.replace(
        {"age": {999: np.nan}, "size": {999: np.nan, 9: np.nan}, "v3": {9: np.nan}}
    )
    expected = fitted(clean, defaults={"exclude": [8, 9]}, variables=["v*", "age"], **spec)
    for table in ("quantifications", "numeric_correlations"):
        assert result[table]["dim_1"].tolist() == pytest.approx(expected[table]["dim_1"].tolist())
    kept = fitted(data, non_answers="auto", variables=["v*"], filter={"age": {"from": 18}})
    assert kept["case_processing"]["cases"].iloc[-1] == 23


def test_a_weight_of_nine_is_no_refusal():
    frame, weights = with_refusals(), np.resize([1.0, 9.0], 200)
    result = fitted(frame.assign(w=weights), weight="w", non_answers=[8, 9])
    assert inertias(result) == specific(frame, REFUSALS, weights)


def test_a_misspelt_text_is_a_warning_and_a_code_among_answers_is_advice():
    frame = with_refusals()
    (warning,) = fitted(frame.replace(LABELS), non_answers=["Refusd"]).warnings
    assert '"Refused" stays an answer' in warning
    result = fitted(frame.assign(ten=np.arange(200) % 11), non_answers=[8, 9])
    assert '"ten" has answers on both sides' in " ".join(result["diagnostics"]["message"])


def test_excluded_gaps_keep_the_corrected_rates_and_take_a_label():
    frame = survey(5, 200, gaps=0.1)
    result = fitted(frame, missing="exclude", defaults={"labels": {"(missing)": "Not asked"}})
    assert inertias(result) == specific(frame.fillna(0), ["v2=0.0", "v3=0.0", "v4=0.0"])
    assert result["eigenvalues"]["benzecri_percent"].iloc[0] > 50
    assert categories(result, "v2", "label")[-1] == "Not asked"


@pytest.mark.parametrize("key", [{"non_answers": "auto"}, {"rare": 0.05}, {"missing": "exclude"}])
@pytest.mark.parametrize("method", [{"method": "jca"}, {"distance": "hellinger"}])
def test_a_method_that_cannot_exclude_refuses_by_name(key, method):
    with pytest.raises(SpecError, match=f"`{next(iter(key))}.* excludes categories"):
        fitted(survey(1), **key, **method)


def test_a_two_way_table_leaves_non_answers_out():
    frame, spec = with_refusals(), {"method": "ca", "rows": "v1", "columns": "v2"}
    result = fitted(frame, non_answers=[8, 9], **spec)
    assert result["chi_square"].equals(fitted(frame.loc[25:], **spec)["chi_square"])


def with_shares(**shares):
    frame = survey(6, 200).astype(int)
    return frame.assign(x=np.repeat(list(shares), [2 * share for share in shares.values()]))


def test_rare_is_a_share_of_the_weighted_active_cases():
    frame = with_shares(a=3, b=4, c=5, d=88)
    assert inertias(fitted(frame, rare=0.05)) == specific(frame, ["x=a", "x=b"])
    weights = np.where(frame["x"] == "a", 3.0, 1.0)
    result = fitted(frame.assign(w=weights), weight="w", rare=0.05)
    assert inertias(result) == specific(frame, ["x=b", "x=c"], weights)


def test_rare_can_be_switched_on_and_off():
    assert spec_from({"rare": True}).rare == spec_from({"rare": 0.05}).rare
    assert spec_from({"rare": False}).rare is None


def test_rare_nominal_categories_pool_and_what_is_still_rare_is_excluded():
    rare = {"below": 0.05, "as": "merge"}
    frame = with_shares(a=3, b=40, c=4, d=53)
    result = fitted(frame, rare=rare)
    assert categories(result, "x") == ["(other)", "b", "d"]
    assert inertias(result) == specific(frame.replace("c", "a"))
    frame = with_shares(a=1, b=40, c=2, d=57)
    assert inertias(fitted(frame, rare=rare)) == specific(frame.replace("c", "a"), ["x=a"])


def test_a_rare_ordinal_category_joins_its_smaller_neighbour_but_no_refusal():
    frame = with_shares(a=50, b=2, c=20, d=24, e=3, Refused=1)
    variables = {"v*": {}, "x": {"ordinal": True, "order": list("abcde")}}
    result = fitted(frame, rare={"below": 0.05, "as": "merge"}, variables=variables)
    assert categories(result, "x") == ["a", "b + c", "d + e", "Refused"]
    assert inertias(result) == specific(frame.replace({"b": "c", "e": "d"}), ["x=Refused"])


def test_rare_bands_join_into_wider_ones():
    frame = survey(6, 100).assign(x=np.arange(100))
    variables = {"v*": {}, "x": {"discretize": {"breaks": [2, 30, 33, 50, 98]}}}
    result = fitted(frame, rare={"below": 0.05, "as": "merge"}, variables=variables)
    assert categories(result, "x", "label") == ["<30", "30 to <50", "50+"]
    assert result["discretization"]["frequency"].tolist() == [30, 20, 50]
    assert result["discretization"]["upper"].tolist()[:2] == [30, 50]


@pytest.mark.parametrize(
    "scale",
    [
        ["Strongly disagree", "Disagree", "Agree", "Strongly agree", "Don't know"],
        ["Under 18", "18-29", "30-64", "65 or more"],
    ],
)
def test_an_ordinal_text_is_ordered_by_its_scale(scale):
    frame = survey(7, 100).assign(x=np.resize(scale, 100))
    assert categories(fitted(frame, defaults={"ordinal": True}), "x") == scale
    assert categories(fitted(frame), "x") != scale
    merged = fitted(frame, variables={"v*": {}, "x": {"ordinal": True, "merge": {"z": scale[:2]}}})
    assert categories(merged, "x") == ["z", *scale[2:]]


def test_an_unknown_scale_draws_advice_and_no_warning():
    frame = survey(7, 100).assign(x=np.resize(["Pawn", "Rook", "Queen"], 100))
    result = fitted(frame, defaults={"ordinal": True})
    assert "alphabetically" in " ".join(result["diagnostics"]["message"])
    assert not result.warnings


def test_na_is_a_category_where_it_is_named_or_a_level():
    frame = survey(8, 90).assign(x=np.resize(["EU", "NA", "SA"], 90))
    assert categories(fitted(frame), "x") == ["EU", "SA"]
    assert categories(fitted(frame.astype({"x": "category"})), "x") == ["EU", "NA", "SA"]
    named = fitted(frame, variables={"v*": {}, "x": {"labels": {"NA": "North America"}}})
    assert categories(named, "x", "label") == ["EU", "North America", "SA"]


def test_fully_labelled_fractions_are_categories(tmp_path):
    codes = [1.1, 1.2, 2, 3, 4, 5, 6, 7]
    frame = survey(8, 160).assign(x=np.resize(codes, 160))
    for labelled in (codes, codes[:1]):
        labels = {"x": {code: f"Class {code}" for code in labelled}}
        pyreadstat.write_sav(frame, tmp_path / "d.sav", variable_value_labels=labels)
        found = categories(fitted(tmp_path / "d.sav"), "x")
        assert (found == list(map(str, codes))) == (labelled == codes)
