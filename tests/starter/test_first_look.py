"""A first look at a raw file must give the analysis of its clean part."""

import numpy as np
import pandas as pd
import pyreadstat
import pytest

from mca_cli.starter import cached_source
from tests.data.reading import opened
from tests.starter.questionnaires import (
    SCALE,
    N,
    assert_looks_like,
    chance,
    codes,
    dense_inertias,
    inertias,
    run,
    said,
    saved,
    worded,
)
from tests.support import SAMPLES


@pytest.mark.parametrize("silence", ["Don't know", "NS/NC", "-1", "99", "9", "?", "0"])
def test_non_answers_are_set_aside(tmp_path, silence):
    frame = codes().astype(str)
    frame.loc[chance(1, 0.1), ["q1", "q2", "q4"]] = silence
    analysis = assert_looks_like(saved(frame, tmp_path), frame, excluded=[silence])
    assert analysis.warnings == []
    assert f'"{silence}"' in said(analysis)
    undone = run(tmp_path / "raw.csv", "non_answers.as=category")
    assert said(undone) == ""
    assert inertias(undone) == pytest.approx(dense_inertias(frame), abs=1e-6)


def test_a_refusal_in_unknown_words_is_left_to_the_user_with_the_remedy(tmp_path):
    frame = worded(codes())
    frame = frame.mask(np.random.default_rng(1).random(frame.shape) < 0.1, "Mind your own business")
    setting = "non_answers=[auto, Mind your own business]"
    assert f'--set "{setting}"' in said(assert_looks_like(saved(frame, tmp_path), frame))
    expected = dense_inertias(frame, excluded=["Mind your own business"])
    assert inertias(run(tmp_path / "raw.csv", setting)) == pytest.approx(expected, abs=1e-6)


def test_a_misspelt_step_is_not_offered_as_a_refusal(tmp_path):
    steps = ["Not at all important", "Not very important", "Somewhat importnat"]
    answers = np.array([*steps, "Very important", "Extremely important"])
    frame = pd.DataFrame(answers[np.random.default_rng(0).integers(5, size=(N, 4))])
    assert "no step" not in said(run(saved(frame.add_prefix("q"), tmp_path)))


def test_a_code_in_one_column_is_left_to_the_user(tmp_path):
    frame = codes()
    frame.loc[chance(1, 0.1), "q1"] = 9
    assert said(assert_looks_like(saved(frame, tmp_path), frame)) == ""


def test_a_method_that_excludes_nothing_takes_non_answers_for_gaps(tmp_path):
    frame = worded(codes())
    frame.loc[chance(1, 0.1), "q1"] = "Refused"
    spec = run(saved(frame, tmp_path), "distance=hellinger", "missing=listwise").spec
    assert spec.non_answers.as_ == "missing"


def test_labelled_file(tmp_path):
    frame = codes().assign(age=18 + np.arange(N) % 60, region=1 + np.arange(N) % 24)
    frame.loc[:9, "age"] = 999
    regions = {n: f"Shire {chr(64 + n)}" for n in range(1, 14)}
    labels = {"age": {999: "Refused"}, "region": regions, "q1": dict(enumerate(SCALE, 1))}
    pyreadstat.write_sav(frame, tmp_path / "raw.sav", variable_value_labels=labels)
    analysis = run(tmp_path / "raw.sav")
    bands = analysis.table("discretization").records()
    assert {band["variable"] for band in bands} == {"age"}
    assert sum(band["frequency"] for band in bands) == N - 10
    assert all(band["lower"] % 1 == 0 for band in bands[1:])
    assert [v.name for v in analysis.variables if v.ordinal] == ["q1", "age"]


def test_scales_stand_in_order(tmp_path):
    rows = run(saved(worded(codes()), tmp_path)).table("quantifications").records()
    assert [row["category"] for row in rows[:4]] == SCALE


@pytest.mark.parametrize("off", [None, "Not selected"])
def test_tick_boxes(tmp_path, off):
    ticks = {f"Travel by what? - {m}": chance(n, 0.4) for n, m in enumerate(["Bus", "Car", "Tram"])}
    raw = {name: np.where(on, name.rpartition(" ")[2], off) for name, on in ticks.items()}
    assert_looks_like(saved(codes().assign(**raw), tmp_path), codes().assign(**ticks))


def test_a_box_that_was_not_shown_is_no_no(tmp_path):
    unseen = chance(9, 0.1)
    boxes = {
        f"Q[{n}]": np.where(unseen, "N/A", np.where(chance(n, 0.4), "Y", "")) for n in range(3)
    }
    rows = run(saved(codes().assign(**boxes), tmp_path)).table("quantifications").records()
    assert sum(row["frequency"] for row in rows if row["variable"] == "Q[0]") == N - unseen.sum()


def test_codes_that_go_together_are_two_options(tmp_path):
    cells = np.resize(["1", "2", "1,2", "3,4", "1,3,4", "2,3,4"], N)
    analysis = run(saved(codes().assign(why=cells), tmp_path))
    assert [v.name for v in analysis.variables[5:]] == ["why[1]", "why[2]", "why[3]", "why[4]"]


@pytest.mark.parametrize("separator", [";", ", "])
def test_lists_of_options_are_split_without_the_write_ins(tmp_path, separator):
    options = ["Bus", "Car, own or shared", "Tram (any, even light rail)", "Walk"]
    ticks = pd.DataFrame({option: chance(n, 0.5) for n, option in enumerate(options)})
    ticks.loc[~ticks.any(axis=1), "Bus"] = True
    cells = [separator.join(np.array(options)[row]) for row in ticks.to_numpy()]
    cells[:3] = [f"{cell}{separator}my {n} horses" for n, cell in enumerate(cells[:3])]
    assert_looks_like(saved(codes().assign(travel=cells), tmp_path), codes().join(ticks))


@pytest.mark.parametrize(
    "answers",
    [
        ["Yes", "Yes, often", "No", "No, never"],
        ["$0 to $9,999", "$10,000 to $19,999", "$20,000 or more"],
        ["Paris, France", "Lyon, France", "Paris, Texas", "Austin, Texas"],
    ],
)
def test_phrases_with_commas_are_not_split(tmp_path, answers):
    frame = codes().assign(phrase=np.resize(answers, N))
    assert_looks_like(saved(frame, tmp_path), frame)


def test_the_columns_of_the_survey_itself_are_left_out(tmp_path):
    random = np.random.default_rng(0)
    first = {"Status": "IP", "Progress": 100, "Duration (in seconds)": random.integers(9, 999, N)}
    first |= {"Finished": chance(2, 0.9), "Last page": random.integers(1, 4, N)}
    last = {"stratum": np.arange(N) % 4, "psu": np.arange(N) % 9, "form": np.arange(N) % 2}
    last |= {"wtssall": np.resize([0.5, 1, 1.5], N), "poids": random.lognormal(8, 0.6, N)}
    last |= {"interview date": np.resize(["2024-05-01", "2024-05-02"], N)}
    halves = codes(1, 4, "x").astype("Int64")
    halves.loc[last["form"] == 0, ["x1", "x2"]] = None
    halves.loc[last["form"] == 1, ["x3", "x4"]] = None
    raw = pd.DataFrame(first).join([codes(), halves]).assign(**last)
    analysis = assert_looks_like(saved(raw, tmp_path), codes())
    assert all(f'"{name}"' in said(analysis) for name in [*first, *last, *halves])
    assert "--weight wtssall" in said(analysis)


def test_questions_with_the_names_of_fieldwork_stay(tmp_path):
    frame = codes().set_axis(["status", "language", "form", "weight", "frequency"], axis=1)
    assert said(assert_looks_like(saved(frame, tmp_path), frame)) == ""


@pytest.mark.parametrize("others", [{}, {"height": np.linspace(150, 200, N)}])
def test_the_weight_of_a_body_is_a_measurement(tmp_path, others):
    kilos = np.random.default_rng(0).normal(75, 14, N).round(1)
    analysis = run(saved(codes().assign(weight=kilos, **others), tmp_path))
    assert "weight" in [variable.name for variable in analysis.variables]


def test_a_cross_table_in_long_form_is_weighted_by_its_counts(tmp_path):
    cases = codes(variables=3)
    assert_looks_like(saved(cases.value_counts().reset_index(name="Freq"), tmp_path), cases)


def test_cases_that_never_saw_the_boxes_are_no_noes(tmp_path):
    ticks = pd.DataFrame({f"Dishes served - D{n}": chance(n, 0.6) for n in range(5)})
    clean = codes(variables=2).join(ticks)
    raw = clean.replace({True: "x", False: None}).astype(object)
    raw[["q1", "q2"]] = clean[["q1", "q2"]]
    raw.iloc[:40] = None
    raw.insert(0, "celebrates", ["No"] * 40 + ["Yes"] * (N - 40))
    analysis = assert_looks_like(saved(raw, tmp_path), clean[40:])
    assert "40 cases never came to" in said(analysis)
    undone = run(tmp_path / "raw.csv", "filter={}")
    assert "never came to" not in said(undone)
    cases = undone.table("case_processing").records()
    assert sum(row["cases"] for row in cases if row["status"] != "excluded") == N


def test_an_answer_that_ends_the_interview_makes_no_axis(tmp_path):
    clean = codes().assign(flies=np.resize(["Rarely", "Often"], N))
    raw = clean.astype(object)
    raw.iloc[:40] = None
    raw.loc[:39, "flies"] = "Never"
    assert_looks_like(saved(raw, tmp_path), clean[40:])


def test_boxes_on_a_branch_are_left_out_although_their_cells_are_zeros(tmp_path):
    clean = codes()
    shown = clean["q5"] > 2
    boxes = {f"why___{n}": (shown & chance(n, 0.7)).astype(int) for n in range(4)}
    assert_looks_like(saved(clean.assign(**boxes), tmp_path), clean)


def test_a_handful_of_cases_makes_no_axis(tmp_path):
    frame = codes().astype(str)
    frame.loc[:2, ["q1", "q2", "q3"]] = "odd"
    assert_looks_like(saved(frame, tmp_path), frame, excluded=["odd"])
    undone = run(tmp_path / "raw.csv", "rare=0")
    assert "rare" not in said(undone)
    assert inertias(undone) == pytest.approx(dense_inertias(frame), abs=1e-6)


def test_a_harmless_rare_category_stays(tmp_path):
    frame = codes(variables=9).astype(str)
    frame.loc[:3, "q1"] = "odd"
    assert said(assert_looks_like(saved(frame, tmp_path), frame)) == ""


@pytest.mark.parametrize("name", ["wg93", "farms"])
def test_a_sound_first_result_is_left_alone(name):
    frame = pd.read_csv(SAMPLES / f"{name}.csv")
    analysis = run(SAMPLES / f"{name}.csv")
    assert inertias(analysis) == pytest.approx(dense_inertias(frame), abs=1e-6)
    assert said(analysis) == ""


@pytest.mark.parametrize(("budget", "passes"), [(2**20, 1), (0, 2)])
def test_the_file_is_read_once_if_its_codes_fit_in_memory(tmp_path, monkeypatch, budget, passes):
    monkeypatch.setattr(cached_source, "MEMORY_BUDGET", budget)
    monkeypatch.setattr(cached_source, "_LONG", 10)
    frame = worded(codes())
    path = saved(frame, tmp_path)
    reader, calls = type(opened(path)), []
    read = reader.batches
    monkeypatch.setattr(reader, "batches", lambda *args: calls.append(1) or read(*args))
    assert inertias(run(path)) == pytest.approx(dense_inertias(frame), abs=1e-6)
    assert len(calls) == passes


def test_dummies_with_ordinary_variables_beside_them(tmp_path):
    cases = codes(variables=3).astype(float)
    cases["q3"] = cases["q3"].map({1: "very_low", 2: "low", 3: "high", 4: "very_high"})
    raw = pd.get_dummies(cases, columns=list(cases)).assign(sex=np.resize(["f", "m"], N))
    analysis = run(saved(raw, tmp_path), "data.layout=indicator")
    assert inertias(analysis) == pytest.approx(dense_inertias(cases), abs=1e-6)
    assert [variable.name for variable in analysis.variables] == ["q1", "q2", "q3", "sex"]
    assert analysis.spec.supplementary.variables == ("sex",)
