"""Naming the values of a labelled file, and files whose labels disagree."""

import numpy as np
import pandas as pd
import pyreadstat
import pytest

from mca_cli import DataError
from tests.support import fitted

LABELS = {1: "Other", 2: "Neutral", 3: "18-24", 4: "Other"}


def saved(path, labels=LABELS, **options):
    """Twelve cases for each code of X."""
    rows = np.arange(48)
    frame = pd.DataFrame({"X": rows % 4 + 1, "Y": rows // 5 % 2, "Z": rows // 7 % 3})
    pyreadstat.write_sav(frame, path, variable_value_labels={"X": labels}, **options)
    return path


def with_options(path, **options):
    return fitted(path, variables={"X": options, "Y": {}, "Z": {}}, solver="exact")


def valid(result):
    rows = result["descriptives"].query("variable == 'X' and status == 'valid'")
    return dict(zip(rows.category, rows.frequency, strict=True))


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"merge": {"M": ["Other", "Neutral"]}}, {"M": 36, "3": 12}),
        ({"merge": {"Neutral": ["18-24"]}}, {"1": 12, "Neutral": 24, "4": 12}),
        ({"merge": {"Neutral": [3], "N": [2]}}, {"1": 12, "N": 12, "Neutral": 12, "4": 12}),
        ({"missing_values": ["Other"]}, {"2": 12, "3": 12}),
        ({"missing_values": ["18-24"]}, {"1": 12, "2": 12, "4": 12}),
    ],
)
def test_a_label_stands_for_all_its_codes(tmp_path, options, expected):
    assert valid(with_options(saved(tmp_path / "x.sav"), **options)) == expected


def test_a_shared_order_may_name_a_labelled_code_that_one_variable_lacks(tmp_path):
    frame = pd.DataFrame({"a": [1, 2, 3, 1, 2, 3], "b": [1, 2, 2, 1, 1, 2]}, dtype=float)
    labels = {name: {1: "Low", 2: "Middle", 3: "High"} for name in frame}
    pyreadstat.write_sav(frame, tmp_path / "d.sav", variable_value_labels=labels)
    assert fitted(tmp_path / "d.sav", defaults={"order": [3, 2, 1]}).warnings == []


def test_a_number_is_never_a_label(tmp_path):
    path = saved(tmp_path / "x.sav", {1: "0", 2: "1", 3: "2", 4: "3+"})
    with pytest.raises(DataError, match='"0" is the label of code 1'):
        with_options(path, merge={"Few": ["0", "1"]})
    assert valid(with_options(path, merge={"Many": [3, "3+"]})) == {"1": 12, "2": 12, "Many": 24}


@pytest.mark.parametrize(
    ("typed", "remedy"),
    [
        ("3-4", "{from"),
        ("3 THRU HI", "{from"),
        ("3 4", "[8, 9]"),
        ("3,4", "[8, 9]"),
        ("Neutrl", '"Neutral" stays'),
        ("99", None),
        ("Refused", None),
        ("Neutral", None),
    ],
)
def test_a_mistyped_missing_value_draws_a_warning(tmp_path, typed, remedy):
    warnings = with_options(saved(tmp_path / "x.sav"), missing_values=[typed]).warnings
    about = [warning for warning in warnings if "missing_values" in warning]
    assert [remedy in warning for warning in about] == [True] * bool(remedy)


def test_a_row_of_a_two_way_table_is_found_by_its_label(tmp_path):
    spec = {"method": "ca", "rows": "X", "columns": "Z", "supplementary": {"rows": ["Neutral"]}}
    points = fitted(saved(tmp_path / "x.sav"), **spec)["row_points"]
    assert list(points.query("role == 'supplementary'").category) == ["2"]


@pytest.mark.parametrize(
    ("second", "words"),
    [
        ({"labels": {2: "Other"}}, 'code 2 is "Other" in 2.sav, but "Neutral" before it'),
        ({"missing_ranges": {"X": [4]}}, "2.sav declares other missing values"),
        ({"labels": {2: "NEUTRAL", 5: "New"}}, None),
    ],
)
def test_waves_that_disagree_draw_a_warning_if_the_column_is_used(tmp_path, second, words):
    saved(tmp_path / "1.sav")
    saved(tmp_path / "2.sav", **second)
    about = [w for w in fitted(tmp_path).warnings if w.startswith('"X":')]
    assert [words in warning for warning in about] == [True] * bool(words)
    assert not any("X" in warning for warning in fitted(tmp_path, variables=["Y", "Z"]).warnings)


@pytest.mark.parametrize(("labels", "warned"), [({2: "Other"}, True), ({2: "Neither"}, False)])
def test_a_model_notices_labels_that_have_moved(mca, tmp_path, labels, warned):
    fitted(saved(tmp_path / "1.sav"), save={"model": tmp_path / "m.json"})
    done = mca("apply", "m.json", saved(tmp_path / "2.sav", labels))
    assert (done.returncode, "recode the file" in done.stderr) == (0, warned)
