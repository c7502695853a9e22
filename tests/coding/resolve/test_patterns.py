"""Patterns, ranges and `defaults`."""

import pandas as pd
import pytest

from mca_cli import limits
from mca_cli.coding.resolve.resolve_spec import resolve
from mca_cli.data.formats.dataframe import from_frame
from mca_cli.errors import DataError, SpecError
from mca_cli.notes import Notes
from mca_cli.spec.reader import read_spec, spec_from
from mca_cli.spec.writer import to_yaml
from tests.support import fitted, inertias, run_cli, survey

COLUMNS = ["id", "Q1", "Q2", "Q_wt", "Q10", "up to now", "Well?", "Wells", "dem_sex", "dem_age"]


def resolved(columns=COLUMNS, notes=None, **spec):
    source = from_frame(pd.DataFrame([[1] * len(columns)], columns=columns))
    return resolve(spec_from(spec), source, notes or Notes())


def names(spec):
    return [variable.name for variable in spec.variables]


@pytest.mark.parametrize(
    ("listed", "expected"),
    [
        (["q?"], ["Q1", "Q2"]),
        (["Q*"], ["Q1", "Q2", "Q10"]),
        (["q2 TO q10"], ["Q2", "Q10"]),
        (["Q10 to up to now"], ["Q10", "up to now"]),
        (["up to now", "Well?"], ["up to now", "Well?"]),
        (["Wel??"], ["Well?", "Wells"]),
        (["Q10", "Q*"], ["Q10", "Q1", "Q2"]),
    ],
)
def test_patterns_and_ranges_pass_over_the_weight(listed, expected):
    assert names(resolved(variables=listed, weight="q_wt")) == expected


def test_brackets_are_plain_signs():
    assert names(resolved(["a[1]", "a[2]", "a1"], variables=["a[*]"])) == ["a[1]", "a[2]"]


@pytest.mark.parametrize(
    ("listed", "message"),
    [
        ("z*", r'"z\*" matches no column'),
        ("*wt", 'only columns that have another role, such as "Q_wt"'),
        ("Q2 to Q1", "Swap the ends"),
        ("Q1 to Q22", 'no column "Q22"'),
    ],
)
def test_what_matches_nothing_is_refused(listed, message):
    with pytest.raises(DataError, match=message):
        resolved(variables=["Q1", listed], weight="Q_wt")


def test_a_range_with_a_hyphen_is_told_its_spelling():
    with pytest.raises(DataError, match='as "Q1 to Q10"'):
        resolved(variables=["Q1-Q10"])


def test_a_name_that_two_columns_have_is_passed_over_with_a_warning():
    notes = Notes()
    assert names(resolved(["a1", "a2", "a3", "a3"], notes, variables=["a*"])) == ["a1", "a2"]
    assert '"a3"' in notes.warnings[0]


def test_patterns_stand_wherever_variables_are_listed():
    spec = resolved(
        variables=["Q?", "Well*"],
        supplementary={"variables": ["dem_s*"], "numeric": ["*age"]},
        describe=["Q*"],
        headings={"Q": ["Q*"], "Rest": ["Q10 to Wells"]},
        tables=[{"name": "descriptives", "variables": ["Q1*"]}],
        plots=[{"kind": "categories", "variables": ["W*"]}],
    )
    assert (spec.supplementary.variables, spec.supplementary.numeric) == (
        ("dem_sex",),
        ("dem_age",),
    )
    assert spec.describe == ("Q_wt", "Q10")
    assert spec.headings == {"Q": ("Q1", "Q2"), "Rest": ("Well?", "Wells")}
    assert spec.tables[0].variables == ("Q1", "Q10")
    assert spec.plots[0].variables == ("Well?", "Wells")


def test_a_supplementary_pattern_leaves_some_variables_active():
    some = resolved(variables=["Q*"], supplementary={"variables": ["Q1*"]})
    rest = resolved(variables=["Q?"], supplementary={"variables": ["Q*"]})
    assert some.supplementary.variables == ("Q1", "Q10")
    assert rest.supplementary.variables == ("Q_wt", "Q10")


def test_a_later_entry_adds_to_an_earlier_one_and_both_to_the_defaults():
    spec = resolved(
        defaults={"ordinal": True, "missing_values": [9], "merge": {"low": [1, 2]}},
        variables={
            "Q?": {"missing": "extra", "labels": {1: "a"}},
            "Q2": {"ordinal": False, "missing_values": [8], "merge": {"mid": [2, 3]}},
        },
        supplementary={"variables": ["dem_sex"]},
    )
    first, second, sex = spec.variables
    assert (first.ordinal, first.missing, first.missing_values) == (True, "extra", ("9",))
    assert (second.ordinal, second.missing, second.missing_values) == (False, "extra", ("9", "8"))
    assert (second.labels, second.merge) == ({"1": "a"}, {"low": ("1",), "mid": ("2", "3")})
    assert not sex.ordinal


def test_a_resolved_spec_is_written_as_short_as_it_was_and_reads_back(tmp_path):
    spec = resolved(
        defaults={"ordinal": True},
        variables={"Q?": {}, "Q2": {"ordinal": False}},
        non_answers={"values": ["auto", -1], "as": "missing"},
        rare=0.02,
    )
    (tmp_path / "s.yaml").write_text(to_yaml(spec))
    again = read_spec(tmp_path / "s.yaml")
    assert names(again) == ["Q?", "Q2"]
    assert "ordinal" in again.variables[1].given
    assert (again.non_answers, again.rare, again.defaults) == (
        spec.non_answers,
        spec.rare,
        spec.defaults,
    )


def test_a_shared_category_need_be_in_only_one_variable():
    frame = survey(1, 200)
    frame.loc[:19, "v2"] = 9
    options = {"exclude": [9], "labels": {9: "Other"}, "order": [9]}
    shared = fitted(frame, variables={"v*": options})
    own = fitted(frame, variables={"v1": {}, "v2": options, "v3": {}, "v4": {}})
    assert shared["quantifications"].equals(own["quantifications"])
    assert not shared.warnings
    with pytest.raises(DataError, match='`exclude` names "7", which is a category of none'):
        fitted(frame, defaults={"exclude": [7]})
    (warning,) = fitted(frame, defaults={"labels": {7: "Seven"}}).warnings
    assert '"7"' in warning


def test_defaults_are_held_to_the_rules_at_their_own_line(tmp_path):
    survey(1).to_csv(tmp_path / "d.csv", index=False)
    (tmp_path / "s.yaml").write_text("data: d.csv\nmethod: jca\ndefaults:\n  exclude: [1]\n")
    done = run_cli("run", tmp_path / "s.yaml")
    assert done.returncode == 2
    assert "s.yaml:4: `exclude`" in done.stderr


def test_expansion_has_a_limit(monkeypatch):
    monkeypatch.setattr(limits, "PATTERN_MATCHES", 5)
    with pytest.raises(SpecError, match="Use fewer"):
        resolved(variables=["Q*", "*"])


def test_warnings_of_one_kind_are_one_warning():
    frame = survey(2, 100, variables=12).replace(1, -1)
    (warning,) = fitted(frame).warnings
    assert warning.startswith('"v1" has negative codes')
    assert warning.endswith('"v6" and 6 more.')


def test_an_indicator_table_takes_patterns_truths_and_ordinary_supplementary_variables():
    frame = survey(3, 100)
    dummies = pd.get_dummies(frame[["v1", "v2", "v3"]].astype(str)).astype(str)
    result = fitted(
        dummies.assign(v4=frame["v4"], v1=frame["v1"]),
        data={"layout": "indicator"},
        variables={name: {"columns": [f"{name}_*"]} for name in ("V1", "v2", "v3")},
        supplementary={"variables": ["v4"]},
        filter={"v1": [1, 2, 3, 4]},
    )
    plain = fitted(frame, supplementary={"variables": ["v4"]})
    assert inertias(result) == pytest.approx(inertias(plain))
    assert result["discrimination"]["dim_1"].tolist() == pytest.approx(
        plain["discrimination"]["dim_1"].tolist()
    )
