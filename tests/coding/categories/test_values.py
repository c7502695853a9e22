"""From values as written to categories."""

import numpy as np
import pandas as pd
import pyreadstat
import pytest

from mca_cli import AnalysisError, DataError, limits
from mca_cli.blocks import column as columns
from mca_cli.coding.categories import distribution
from mca_cli.followups.catalogue import read_model
from tests.support import fitted, use_small_blocks


def coded(values, spec=None, **options):
    """Analyse X beside two other variables."""
    rows = np.arange(len(values))
    frame = pd.DataFrame({"X": values, "Y": rows % 2, "Z": rows % 3})
    return fitted(frame, variables={"X": options, "Y": {}, "Z": {}}, solver="exact", **(spec or {}))


def counts(result, column="category"):
    rows = result["descriptives"].query("variable == 'X'")
    return list(
        zip(rows[column].where(rows.status == "valid", rows.status), rows.frequency, strict=True)
    )


def test_numbers_are_one_category_however_they_are_spelled():
    result = coded(["1", "1.0", " 1", "1e0", "10", "2", "+2"])
    assert counts(result) == [("1", 4), ("2", 2), ("10", 1)]


def test_in_text_the_spelling_of_a_number_counts():
    result = coded(["1.1", "1.10", "beta", "10", "2", "Alpha", "beta"])
    assert [name for name, _ in counts(result)] == ["1.1", "1.10", "2", "10", "Alpha", "beta"]


def test_fractions_that_may_be_two_codes_are_one_with_a_warning():
    values = ["1.1", "1.10", "1.2", "2", "2.0", "1.2"]
    result = coded(values, discretize="none")
    assert counts(result) == [("1.1", 2), ("1.2", 2), ("2", 2)]
    assert result.warnings[0].startswith('"X" has "1.1", "1.10", and equal numbers are one')
    confirmed = coded(values, discretize="none", merge={"1.1": ["1.10"]})
    assert not any("equal numbers" in warning for warning in confirmed.warnings)


def test_a_declared_string_is_text_in_categories_filters_and_groups(tmp_path):
    rows = np.arange(36)
    frame = pd.DataFrame({"X": ["1.1", "1.10", "1.10"] * 12, "Y": rows % 2, "Z": rows % 5})
    pyreadstat.write_sav(frame, path := tmp_path / "codes.sav")
    assert counts(fitted(path)) == [("1.1", 12), ("1.10", 24)]
    kept = fitted(path, variables=["Y", "Z"], filter={"X": "1.10"})
    groups = fitted(path, variables=["Y", "Z"], by="X").analyses
    assert [len(result["object_scores"]) for result in (kept, *groups)] == [24, 12, 24]


def test_a_string_is_missing_only_as_it_is_spelled(tmp_path):
    rows, path = np.arange(36), tmp_path / "codes.sav"
    frame = pd.DataFrame({"X": ["1.1", "1.10", "2"] * 12, "Y": rows % 2, "Z": rows % 5})
    pyreadstat.write_sav(frame, path, missing_ranges={"X": ["1.1"]})
    result = fitted(path, save={"model": tmp_path / "m.json"})
    assert counts(result) == [("1.10", 12), ("2", 12), ("user_missing", 12)]
    book = read_model(tmp_path / "m.json").variables[0].codebook
    assert [book.rules.declares(code) for code in ("1.1", "1.10")] == [True, False]


@pytest.mark.parametrize("declared", [True, False])
def test_a_long_classification_keeps_its_spellings(tmp_path, monkeypatch, declared):
    monkeypatch.setattr(columns, "_FEW", 10)
    codes = [f"1.{n}" for n in range(1, 21)] + [f"V{n}" for n in range(30) if not declared]
    rows = np.arange(len(codes) * 6)
    data = pd.DataFrame({"X": codes * 6, "Y": rows // len(codes) % 2, "Z": rows % 7})
    if declared:
        pyreadstat.write_sav(data, data := tmp_path / "codes.sav")
    assert dict(counts(fitted(data))) == dict.fromkeys(codes, 6)
    kept = fitted(data, variables=["Y", "Z"], filter={"X": "1.2" if declared else "V2"})
    assert len(kept["object_scores"]) == 6


def test_leading_zeros_and_long_codes_stay_apart():
    result = coded(["01", "1", "1", "2"])
    assert counts(result) == [("01", 1), ("1", 2), ("2", 1)]
    assert "spell the same number" in result.warnings[0]
    assert len(counts(coded([10**18, 10**18 + 1] * 2))) == 2


def test_gaps_are_counted_by_kind_and_their_markers_named():
    values = ["None", "NA", "", None, "9", "99", "100", "0", "1", "1"]
    result = coded(values, missing_values=["9.0", {"from": 99}])
    assert counts(result) == [
        ("0", 1),
        ("1", 2),
        ("None", 1),
        ("system_missing", 3),
        ("user_missing", 3),
    ]
    assert "System (empty, NA)" in result["descriptives"]["label"].tolist()


def test_na_values_replaces_the_list_but_empty_stays_a_gap():
    result = coded(["NA", "NA", "EU", "?", ""], {"data": {"na_values": ["?"]}})
    assert counts(result) == [("EU", 1), ("NA", 2), ("system_missing", 2)]


def test_letter_case_is_kept_apart_or_folded_to_the_commonest():
    values = ["Yes", "YES", "Yes", "no", "é", "e\u0301"]
    assert "fold_case" in coded(values).warnings[0]
    assert counts(coded(values, {"data": {"fold_case": True}})) == [("Yes", 3), ("no", 1), ("é", 2)]


def test_negative_codes_and_stray_words_draw_warnings():
    assert "missing_values" in coded([1, 2, -9, 1]).warnings[0]
    assert coded([1, 2, -9, 1, 2, 2], discretize="none").warnings == []
    assert 'except for "n/a"' in coded([*map(str, range(20)), "n/a", "1"]).warnings[0]


@pytest.mark.parametrize("twin", ["Right.", "Ｒｉｇｈｔ", "Ri ght", "#DIV/0!"])
def test_a_mistyped_twin_or_a_failed_formula_draws_a_warning(twin):
    assert twin in coded(["Right", "Left", twin, "Left"]).warnings[0]


def test_a_misspelt_missing_value_draws_a_warning_and_an_absent_one_does_not():
    values = ["Yes", "No", "Refused", "No"]
    assert '"Refused" stays a category' in coded(values, missing_values=["refused"]).warnings[0]
    assert coded(values, missing_values=["Refused", "Unsure", -9]).warnings == []


def test_options_name_the_groups_of_a_default_discretization():
    merged = coded(np.linspace(-1, 1, 100), merge={"low": [1, 2, 3]})
    assert [name for name, _ in counts(merged)] == ["low", "4", "5", "6", "7"]
    assert "the ranks 1, 2" in coded([0.5, 1, 2, 2], exclude=[1]).warnings[0]


def test_huge_codes_correlate_like_small_ones():
    small, huge = (coded(np.array([1, 2, 4, 1, 1, 2]) * scale) for scale in (1, 1e300))
    np.testing.assert_allclose(
        huge["correlations_original"].r, small["correlations_original"].r, atol=1e-12
    )


def test_merge_order_and_labels():
    options = {
        "merge": {"high": [3, "4.0"]},
        "order": ["high", 2],
        "labels": {1: "same", 2: "same"},
    }
    result = coded([1, 2, 3, 4, 4, 1], **options)
    assert counts(result) == [("high", 3), ("2", 1), ("1", 2)]
    assert [label for label, _ in counts(result, "label")] == ["high", "same", "same"]
    with pytest.raises(DataError, match=r'no category "Ocas". Did you mean "Occas"'):
        coded(["Occas", "Never"] * 2, merge={"x": ["Ocas"]})


def test_a_merged_category_stands_where_its_parts_are_ordered():
    values, order = ["Never", "Occas", "Regul", "Heavy"] * 2, ["Never", "Occas", "Regul", "Heavy"]
    result = coded(values, order=order, merge={"Smoker": ["Regul", "Occas"]})
    assert (counts(result), result.warnings) == ([("Never", 2), ("Smoker", 4), ("Heavy", 2)], [])


def test_the_extra_category_can_be_excluded_like_any_other():
    gaps = coded([1, 2, None, 1, 2, 2, None], missing="extra", exclude=["(missing)"])
    named = coded([1, 2, 3, 1, 2, 2, 3], exclude=[3])
    pd.testing.assert_frame_equal(gaps["model_summary"], named["model_summary"])


@pytest.mark.parametrize(
    ("values", "method", "expected"),
    [
        ([0.1, 0.2, 0.3, 0.35, 0.7], {"interval": 0.1}, [("1", 1), ("2", 1), ("3", 2), ("7", 1)]),
        ([150, 160, 170, 180, 190], {"breaks": [100, 160, 180]}, [("2", 1), ("3", 2), ("4", 2)]),
        ([5, 1, 5, 90, 1], "ranking", [("1", 2), ("2", 2), ("3", 1)]),
        ([1, 1, 1, 1, 2, 3, 4, 5], {"uniform": 3}, [("1", 4), ("2", 2), ("3", 2)]),
        ([1, 2, 3, 4, 5, 6, 7, 8], {"quantiles": 4}, [("1", 2), ("2", 2), ("3", 2), ("4", 2)]),
        ([0.1, 0.2, 0.3, 0.2], {"normal": 2}, [("1", 1), ("2", 3)]),
        # z is ±0.447 and ±1.342, so that 10 z rounds to -13, -4, 4 and 13.
        ([1, 2, 3, 4], "multiplying", [("1", 1), ("10", 1), ("18", 1), ("27", 1)]),
        ([0.5, 1.5, 0.5, 7], None, [("1", 2), ("2", 1), ("3", 1)]),
        (list("aabbcd"), {"uniform": 3}, [("1", 2), ("2", 2), ("3", 2)]),
    ],
)
def test_discretization(values, method, expected):
    assert counts(coded(values, discretize=method)) == expected


def test_a_group_is_labelled_with_its_range():
    result = coded([150, 160, 170, 180, 190], discretize={"breaks": [160, 180.5]})
    assert [label for label, _ in counts(result, "label")] == ["<160", "160 to <180.5", "180.5+"]
    bounds = result["discretization"][["lower", "upper"]].to_numpy(float)
    np.testing.assert_array_equal(bounds, [[np.nan, 160], [160, 180.5], [180.5, np.nan]])


def test_a_word_among_measurements_is_located():
    with pytest.raises(DataError, match=r'row 3: "X" is to be discretized.*"tall"'):
        coded(["1.5", "2", "tall", "3"], discretize={"normal": 3})


@pytest.mark.parametrize("method", [None, {"uniform": 5}, {"quantiles": 3}, "multiplying"])
@pytest.mark.parametrize("as_text", [False, True])
def test_measurements_parsed_as_arrays_give_the_plain_result(monkeypatch, method, as_text):
    values = pd.Series(np.random.default_rng(0).normal(size=600).round(2)).mask(
        np.arange(600) % 50 == 0
    )
    values = values.map("{:.2f}".format).replace("nan", "NA") if as_text else values
    plain = counts(coded(values, discretize=method, missing_values=[0.5]))
    monkeypatch.setattr(columns, "_FEW", 50)
    use_small_blocks(monkeypatch)
    assert counts(coded(values, discretize=method, missing_values=[0.5])) == plain


def test_past_the_budget_of_distinct_values_groups_stay_nearly_equal(monkeypatch):
    monkeypatch.setattr(distribution, "MOST_RANKED", 2000)
    result = coded(np.random.default_rng(0).normal(size=20_000), discretize={"uniform": 4})
    np.testing.assert_allclose([count for _, count in counts(result)], 5000, rtol=0.01)


@pytest.mark.parametrize("method", [None, {"interval": 0.01}, {"breaks": [-1, 0.5, 3]}])
def test_a_measurement_needs_only_its_moments(monkeypatch, method):
    values = np.random.default_rng(0).normal(size=6000)
    plain = counts(coded(values, discretize=method))
    monkeypatch.setattr(distribution, "MOST_COUNTED", 50)
    use_small_blocks(monkeypatch)
    assert counts(coded(values, discretize=method)) == plain


def test_a_two_way_table_keeps_a_declared_category_that_no_case_has():
    frame = pd.DataFrame({"X": [1, 1, 3, 3, 3], "Y": list("aabba")})
    spec = {"method": "ca", "rows": "X", "columns": "Y", "variables": {"X": {"order": [1, 2, 3]}}}
    assert fitted(frame, **spec)["contingency"]["value"].tolist() == [2, 0, 0, 0, 1, 2]


@pytest.mark.parametrize("values", [range(60), [f"r{n}" for n in range(60)]])
def test_too_many_categories_are_refused(monkeypatch, values):
    monkeypatch.setattr(limits, "CATEGORIES_PER_VARIABLE", 50)
    with pytest.raises(DataError, match=r'"X" has 60 categories.*limit of 50'):
        coded(list(values), discretize="none")


def test_a_constant_is_made_supplementary_and_two_variables_must_remain():
    result = coded([7] * 6)
    assert result["discrimination"]["role"].tolist() == ["supplementary", "active", "active"]
    assert '"X" has only one category' in result.warnings[0]
    with pytest.raises(AnalysisError, match=r'only "Y" is active. "X" has no valid value'):
        fitted(pd.DataFrame({"X": [None] * 4, "Y": [1, 2, 1, 2]}))
