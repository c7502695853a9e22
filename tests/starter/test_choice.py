"""--variables, --supplementary and --weight."""

import numpy as np
import pytest

from mca_cli.errors import AnalysisError, DataError
from tests.starter.questionnaires import (
    N,
    chance,
    codes,
    dense_inertias,
    inertias,
    run,
    said,
    saved,
)


@pytest.fixture
def raw():
    frame = codes().join(codes(1, 3, "trust_")).assign(q_wt=np.resize([0.5, 1.0, 2.25], N))
    frame = frame.assign(q_note=[f"I would say {n} or so things" for n in range(N)])
    return frame.assign(age=18 + np.arange(N) % 50, sex=np.resize(["f", "m"], N))


def names(analysis):
    return [variable.name for variable in analysis.variables]


def test_a_pattern_takes_the_questions_and_no_weight_or_free_text(raw, tmp_path):
    options = {"variables": ["Q*"], "supplementary": ["age to sex"], "weight": "q_wt"}
    analysis = run(saved(raw, tmp_path), **options)
    expected = dense_inertias(codes(), weights=raw["q_wt"])
    assert inertias(analysis) == pytest.approx(expected, abs=1e-6)
    assert names(analysis) == [*codes(), "age", "sex"]
    assert analysis.warnings == ['Left out "q_note": free text.']


def test_chosen_questions_stay_whoever_was_asked_them(raw, tmp_path):
    asked = chance(0, 0.3)
    raw.loc[~asked, ["trust_1", "trust_2", "trust_3"]] = None
    analysis = run(saved(raw, tmp_path), variables=["trust*"])
    assert inertias(analysis) == pytest.approx(dense_inertias(codes(1, 3)[asked]), abs=1e-6)
    assert "--weight q_wt" in said(analysis)


def test_supplementary_alone_takes_from_the_first_look(raw, tmp_path):
    analysis = run(saved(raw, tmp_path), supplementary=["trust*", "age", "sex"])
    assert inertias(analysis) == pytest.approx(dense_inertias(codes()), abs=1e-6)


def test_over_a_spec_the_chosen_keep_their_options(raw, tmp_path):
    saved(raw.assign(travel=np.resize(["Bus;Car", "Car", "Bus"], N)), tmp_path)
    (spec := tmp_path / "spec.yaml").write_text(
        "data: raw.csv\nheadings: {Views: [q?], Trust: [trust*]}\nvariables:\n"
        "  q?: {exclude: [4]}\n  q2: {label: Second}\n  trust*: {}\n  sex: {label: Sex}\n"
        "  old: {compute: age > 40}\n  travel: {split: ';'}\n  travel[Bus]: {label: By bus}\n"
        "supplementary: {variables: [sex]}\n"
    )
    analysis = run(spec, variables=["q1 to q3"], supplementary=["old"], weight="q_wt")
    expected = dense_inertias(raw[["q1", "q2", "q3"]], excluded=["4"], weights=raw["q_wt"])
    assert inertias(analysis) == pytest.approx(expected, abs=1e-6)
    assert [v.label for v in analysis.variables] == ["q1", "Second", "q3", "Sex", "old"]
    analysis = run(spec, variables=["travel", "sex", "old"])
    assert names(analysis) == ["travel[Bus]", "travel[Car]", "sex", "old"]
    assert (analysis.variables[0].label, analysis.spec.supplementary.variables) == ("By bus", ())


@pytest.mark.parametrize("option", ["variables", "supplementary", "weight"])
@pytest.mark.parametrize("target", ["raw.csv", "spec.yaml"])
def test_a_slip_is_blamed_on_its_option(raw, tmp_path, target, option):
    saved(raw, tmp_path)
    (tmp_path / "spec.yaml").write_text("data: raw.csv\nvariables: [q1, q2]")
    with pytest.raises(DataError, match=f'^--{option}: no column "sexe".*"sex"'):
        run(tmp_path / target, **{option: "sexe" if option == "weight" else ["sexe"]})


def test_one_variable_is_too_few(raw, tmp_path):
    with pytest.raises(AnalysisError, match='--variables gives only "q1"'):
        run(saved(raw, tmp_path), variables=["q1"])


def test_what_a_chosen_variable_is_made_from_keeps_its_options(raw, tmp_path):
    saved(raw.assign(tea=np.resize(["Tea", None, None], N)), tmp_path)
    (spec := tmp_path / "spec.yaml").write_text(
        "data: raw.csv\nvariables:\n  q?: {}\n  tea: {ticks: true}\n  drinks: {compute: tea + 1}\n"
    )
    analysis = run(spec, variables=["q1 to q3"], supplementary=["drinks"])
    assert inertias(analysis) == pytest.approx(dense_inertias(raw[["q1", "q2", "q3"]]), abs=1e-6)
    rows = analysis.table("quantifications").records()
    assert [row["frequency"] for row in rows if row["variable"] == "drinks"] == [2 * N / 3, N / 3]


def test_a_pattern_takes_a_lone_box_and_passes_quietly_over_what_was_not_asked(raw, tmp_path):
    more = {"trust_4": np.resize(["Tea", None], N), "trust_5": "Not asked in this country"}
    analysis = run(saved(raw.assign(**more), tmp_path), variables=["trust*"])
    assert (names(analysis)[-1], analysis.warnings) == ("trust_4", [])
    assert 'Left out "trust_5"' in said(analysis)
