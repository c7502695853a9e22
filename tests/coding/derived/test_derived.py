"""Variables that a spec makes: `split`, `ticks`, `cross` and `compute`."""

import json
import pickle

import numpy as np
import pandas as pd
import pyreadstat
import pytest

from mca_cli import limits
from mca_cli.coding.dataset import Dataset, load_here
from mca_cli.coding.derived.split import parts_of
from mca_cli.coding.resolve.resolve_spec import resolve
from mca_cli.data.open.open_source import open_source
from mca_cli.errors import DataError, SpecError
from mca_cli.notes import Notes
from mca_cli.spec.reader import read_spec
from tests.support import dims, fitted, inertias, run_cli, survey, use_small_blocks

N = 240
RANDOM = np.random.default_rng(0)
BOXES = pd.DataFrame(RANDOM.random((N, 3)) < [0.6, 0.4, 0.3], columns=["Bus", "Car", "Foot"])
CELLS = [";".join(BOXES.columns[row]) for row in BOXES.to_numpy()]
BASE = survey(9, N, variables=3).astype(int)


def counts(result, name):
    table = result["descriptives"]
    rows = table[table["variable"] == name]
    return dict(zip(rows["category"].fillna("gap"), rows["frequency"], strict=True))


def made(data, others=(), **variables):
    return fitted(BASE.assign(**data), variables={"v?": {}, **variables}, **dict(others))


def cycle(*values):
    return [values[k % len(values)] for k in range(N)]


def test_split_gives_a_variable_for_each_option_and_gaps_for_an_empty_cell(monkeypatch):
    use_small_blocks(monkeypatch)
    result = made({"travel": CELLS}, travel={"split": ";"})
    by_hand = BOXES.astype(float).where(BOXES.any(axis=1), axis=0)
    assert inertias(result) == pytest.approx(inertias(fitted(BASE.join(by_hand))))
    assert result["discrimination"]["variable"].tolist()[3:6] == [f"travel[{o}]" for o in BOXES]
    assert counts(result, "travel[Car]")["yes"] == BOXES["Car"].sum()


@pytest.mark.parametrize(
    ("cell", "parts"),
    [
        ("a, b ,c", ["a", "b", "c"]),
        ("Meat (beef, pork), Fish", ["Meat (beef, pork)", "Fish"]),
        ("Sad :(, Glad", ["Sad :(", "Glad"]),
        ("[old] a, [old] b", ["[old] a", "[old] b"]),
        (json.dumps(["Thé, vert", 'a "b"']), ["Thé, vert", 'a "b"']),
        (str(["Bus", "Don't", "'\""]), ["Bus", "Don't", "'\""]),
        ("[1, 10]", ["1", "10"]),
    ],
)
def test_a_separator_within_brackets_or_a_quoted_item_does_not_split(cell, parts):
    assert parts_of(cell, ",") == parts


def test_listed_options_may_hold_the_separator_and_leave_out_write_ins():
    cells = cycle("Cut, paste, Plot", "Plot, my own thing", "Cut", "Cut, paste")
    result = made({"x": cells}, x={"split": ",", "options": ["Plot", "Cut, paste", "Cut"]})
    yes = [counts(result, f"x[{option}]")["yes"] for option in ("Plot", "Cut, paste", "Cut")]
    assert yes == [N / 2, N / 2, N / 4]
    assert len(set(result["descriptives"]["variable"])) == 6


def test_lists_of_codes_are_no_decimals_and_a_refusal_is_no_option():
    cells = cycle("1,10", "1,2", "2", "99")
    result = made({"x": cells}, {"non_answers": [99]}, x={"split": ","})
    assert list(dict.fromkeys(result["descriptives"]["variable"]))[3:] == ["x[1]", "x[2]", "x[10]"]
    assert counts(result, "x[10]") == {"no": N / 2, "yes": N / 4, "(no answer)": N / 4}


def test_an_option_takes_options_and_roles_of_its_own():
    result = made(
        {"travel": CELLS},
        {"supplementary": {"variables": ["travel[c*"]}, "filter": {"travel[Bus]": ["yes", "no"]}},
        travel={"split": ";"},
        **{"travel[foot]": {"weight": 2}},
    )
    table = result["discrimination"].set_index("variable")
    assert table.loc["travel[Car]", "role"] == "supplementary"
    assert table.loc["travel[Foot]", "weight"] == 2
    assert "gap" not in counts(result, "travel[Bus]")


def test_a_wrong_separator_and_an_option_that_nobody_chose_draw_warnings():
    assert 'set `split: ";"`' in made({"x": CELLS}, x={"split": ","}).warnings[0]
    options = {"split": ";", "options": ["Bus", "Tram"], "missing": "exclude"}
    assert '"x[Tram]" has only one category' in made({"x": CELLS}, x=options).warnings[0]


def test_all_splits_together_have_a_limit(monkeypatch):
    monkeypatch.setattr(limits, "SPLIT_VARIABLES", 5)
    with pytest.raises(DataError, match=r'with "y".* more than 5 variables'):
        made({"x": CELLS, "y": CELLS}, x={"split": ";"}, y={"split": ";"})


def test_many_options_that_nobody_chose_leave_the_others_as_they_are():
    data = {"x": cycle("Bus", "Car", "Bus;Car")}
    unchosen = [f"o{k}" for k in range(70)]
    result = made(data, x={"split": ";", "options": ["Bus", "Car", *unchosen]})
    assert inertias(result) == pytest.approx(inertias(made(data, x={"split": ";"})))


@pytest.mark.parametrize("entry", ["{split: ,}", "{compute: MEAN(a, b)}"])
def test_a_comma_that_yaml_takes_for_its_own_asks_for_quotes(tmp_path, entry):
    (tmp_path / "s.yaml").write_text(f"data: d.csv\nvariables:\n  x: {entry}\n")
    with pytest.raises(SpecError, match=r"s.yaml:3: .*quotes"):
        read_spec(tmp_path / "s.yaml")


def test_free_text_is_not_split(monkeypatch):
    monkeypatch.setattr(limits, "SPLIT_OPTIONS", 50)
    with pytest.raises(DataError, match='"x" has more than 50 options'):
        made({"x": [f"word{k} and" for k in range(N)]}, x={"split": " "})


@pytest.mark.parametrize(
    ("on", "off"),
    [
        (1, 0),
        (True, False),
        (3, None),
        (1, -1),
        ("Checked", "Unchecked"),
        ("Selected", "Not selected"),
        ("By bus", ""),
        ("Don't know", "NA"),
    ],
)
def test_ticks_as_platforms_write_them(on, off):
    box = [on if ticked else off for ticked in BOXES["Bus"]]
    result = made({"x": box}, {"non_answers": "auto"}, x={"ticks": True})
    assert counts(result, "x") == {"no": (~BOXES["Bus"]).sum(), "yes": BOXES["Bus"].sum()}
    assert not result.warnings


@pytest.mark.parametrize("off", ["", "Not selected"])
@pytest.mark.parametrize(
    ("texts", "labels"),
    [
        (["By bus", "By car"], ["By bus", "By car"]),
        (["Ticked it", "Ticked it"], ["q4_1", "q4_2"]),
        (["Yes", "x"], ["q4_1", "q4_2"]),
    ],
)
def test_a_box_that_is_headed_by_a_code_is_labelled_by_its_text(texts, labels, off):
    boxes = {f"q4_{n + 1}": np.where(BOXES.iloc[:, n], text, off) for n, text in enumerate(texts)}
    result = made(boxes, **{"q4_*": {"ticks": True}})
    assert [variable.label for variable in result._last.variables[3:]] == labels


def test_a_refusal_is_never_a_tick(tmp_path):
    frame = BASE.assign(x=cycle(1, 2, 2, 9, -1, np.nan)).astype(float)
    labels = {"x": {1: "Bus", 2: "Not selected", 9: "Refused"}}
    pyreadstat.write_sav(frame, tmp_path / "d.sav", variable_value_labels=labels)
    result = fitted(tmp_path / "d.sav", variables={"v?": {}, "x": {"ticks": True}})
    assert counts(result, "x") == {"no": 120, "yes": 40, "gap": 80}
    assert "were not asked" in " ".join(result["diagnostics"]["message"])
    options = {"ticks": True, "missing_values": [""], "non_answers": "auto"}
    result = fitted(tmp_path / "d.sav", variables={"v?": {}, "x": options})
    assert counts(result, "x") == {"no": 80, "yes": 40, "(no answer)": 40, "gap": 80}


def test_not_applicable_beside_yes_and_no_is_a_gap():
    result = made({"x": cycle("Yes", "No", "N/A")}, x={"ticks": True})
    assert counts(result, "x") == {"no": 80, "yes": 80, "gap": 80}


def test_a_scale_taken_for_ticks_draws_a_warning():
    assert 'the codes "1", "2"' in made({"x": cycle(0, 1, 2)}, x={"ticks": True}).warnings[0]


def test_a_third_answer_beside_yes_and_no_draws_a_warning():
    result = made({"x": cycle("Yes", "No", "Maybe")}, x={"ticks": True})
    assert '"Maybe" beside yes and no' in result.warnings[0]


def test_a_column_of_lists_is_split_and_an_empty_list_is_a_gap():
    result = made({"x": cycle(["Bus", "Car"], ["Car"], [])}, x={"split": ","})
    assert counts(result, "x[Bus]") == {"no": 80, "yes": 80, "gap": 80}


def test_a_listed_option_may_be_called_na():
    result = made({"x": cycle("Bus", "N/A")}, x={"split": ";", "options": ["Bus", "N/A"]})
    assert counts(result, "x[N/A]") == {"no": 120, "yes": 120}


def test_cross_combines_the_categories_as_they_are_analysed(monkeypatch):
    use_small_blocks(monkeypatch)
    data = {"sex": cycle("m", "f", "f", "m", ""), "age": cycle(20, 70, 45)}
    age = {"discretize": {"breaks": [50]}}
    roles = {"supplementary": {"variables": ["age"]}}
    result = made(data, roles, who={"cross": ["sex", "age"]}, age=age)
    assert counts(result, "who") == {"f x 1": 64, "f x 2": 32, "m x 1": 64, "m x 2": 32, "gap": 48}
    assert "f × <50" in result["quantifications"]["label"].tolist()
    by_hand = [sex and f"{sex}{age < 50}" for sex, age in zip(*data.values(), strict=True)]
    assert inertias(result) == pytest.approx(inertias(fitted(BASE.assign(who=by_hand))))


def test_a_crossed_variable_may_be_a_side_of_a_table_or_a_filter():
    who = {"who": {"cross": ["v1", "v2"]}}
    result = fitted(BASE, method="ca", rows="who", columns="v3", variables=who)
    table = pd.crosstab([BASE["v1"], BASE["v2"]], BASE["v3"])
    assert result["chi_square"]["df"].item() == (len(table) - 1) * 3
    result = made(
        {"a": cycle(1, 2), "b": cycle(1, 2, 3)},
        {"filter": {"ab": ["1 x 3"]}},
        ab={"cross": ["a", "b"]},
    )
    assert sum(counts(result, "v1").values()) == N / 6


def test_compute_sees_gaps_ticks_text_and_earlier_results(monkeypatch):
    use_small_blocks(monkeypatch)
    data = {"kg": cycle("60", "90", "Refused", "999"), "town": cycle("Ayr", "Perth", "Oban")}
    result = made(
        data | {name: BOXES[name].map({True: name, False: ""}) for name in BOXES},
        {"non_answers": ["auto", 999, 3], "describe": ["half"]},
        **{"Bus to Foot": {"ticks": True}},
        half={"compute": "kg / 2"},
        heavy={"compute": "half > 40"},
        ways={"compute": "SUM(Bus TO Foot)"},
        coast={"compute": "ANY(town, 'Ayr', 'Oban')"},
    )
    assert counts(result, "heavy") == {"0": 60, "1": 60, "gap": 120}
    assert counts(result, "ways") == {
        str(k): n for k, n in BOXES.sum(axis=1).value_counts().items()
    }
    assert counts(result, "coast") == {"0": 80, "1": 160}
    assert "half" not in result["discrimination"]["variable"].tolist()


def test_a_computed_weight_filter_and_number():
    data = {"w": cycle(1, 2, 3), "age": cycle(10, 30, 50, 70)}
    roles = {"weight": "w2", "filter": {"adult": [1]}, "supplementary": {"numeric": ["log"]}}
    formulas = {"w2": "w * 2", "adult": "age >= 18", "log": "LN(age)"}
    result = made(data, roles, **{name: {"compute": text} for name, text in formulas.items()})
    frame = BASE.assign(**data).eval("w2 = w * 2\nadult = 1 * (age >= 18)\nlog = log(age)")
    expected = fitted(frame, variables=["v?"], **roles)
    for table in ("discrimination", "numeric_correlations"):
        assert dims(result[table]) == pytest.approx(dims(expected[table]))


@pytest.mark.parametrize(
    ("variable", "error", "message"),
    [
        ({"compute": "kg * 2"}, DataError, 'row 201: `compute` needs numbers in "kg".*"lots"'),
        ({"compute": "kilos * 2"}, DataError, 'no column "kilos"'),
        ({"compute": "1 + 2"}, SpecError, "uses no column"),
        ({"compute": "v1", "ticks": True}, SpecError, "both `ticks` and `compute`"),
        ({"cross": ["v1"]}, SpecError, "two variables or more"),
        ({"options": ["a"]}, SpecError, "needs `split`"),
    ],
)
def test_what_cannot_be_made_is_refused(monkeypatch, variable, error, message):
    use_small_blocks(monkeypatch)
    with pytest.raises(error, match=message):
        made({"kg": ["lots" if k == 200 else "70" for k in range(N)]}, x=variable)


def test_a_new_variable_cannot_take_a_column_s_name():
    with pytest.raises(DataError, match="already"):
        made({}, V1={"compute": "v2 + 1"})


EVERYTHING = """
data: old.csv
non_answers: auto
missing: exclude
rare: {below: 0.08, as: merge}
variables:
  v?: {ordinal: true}
  travel: {split: ";"}
  box: {ticks: true}
  bmi: {compute: "kg / (cm / 100) ** 2", discretize: {quantiles: 3}}
  who: {cross: [box, bmi]}
  job: {}
  owner: {}
save: {model: model.json, object_scores: fit.csv}
"""


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder = tmp_path_factory.mktemp("study")
    frame = BASE.assign(
        travel=CELLS,
        box=cycle("Tea", "", ""),
        kg=cycle(55, 70, 88, 102, "Refused"),
        cm=cycle(160, 172, 185, 168, 177, 190, 181),
        job=cycle(*"ab" * 8, "c", "d", "Don't know"),
        owner=cycle("True", "False", "False", "False", "True"),
    )
    frame.to_csv(folder / "old.csv", index=False)
    (folder / "s.yaml").write_text(EVERYTHING)
    done = run_cli("run", folder / "s.yaml")
    assert (done.returncode, done.stderr) == (0, "")
    return folder, frame


def applied(folder, frame):
    frame.to_csv(folder / "new.csv", index=False)
    return run_cli("apply", folder / "model.json", folder / "new.csv", "-o", folder / "out.csv")


def test_a_model_replays_all_of_it_on_data_that_is_spelled_otherwise(study):
    folder, frame = study
    new = frame.assign(box=(frame["box"] != "").astype(int), owner=frame["owner"].str.upper())
    done = applied(folder, new.rename(columns=str.upper).iloc[:30, ::-1])
    assert (done.returncode, done.stderr) == (0, "")
    scores = dims(pd.read_csv(folder / "out.csv"))
    assert scores == pytest.approx(dims(pd.read_csv(folder / "fit.csv"))[:30], abs=1e-6)
    assert json.loads((folder / "model.json").read_text())["version"] == 2


def test_an_option_that_the_model_lacks_is_named(study):
    folder, frame = study
    assert '"Tram"' in applied(folder, frame.assign(travel="Bus;Tram")).stderr


def test_a_saved_split_keeps_an_option_that_has_the_separator_in_it(tmp_path):
    options = ["Bus, tram or metro", "Car", "Foot"]
    cells = [", ".join(np.compress(row, options)) for row in BOXES.to_numpy()]
    frame = BASE.assign(travel=cells)
    variables = {"v?": {}, "travel": {"split": ",", "options": options}}
    save = {"model": str(tmp_path / "model.json"), "object_scores": str(tmp_path / "fit.csv")}
    result = fitted(frame, variables=variables, save=save)
    assert counts(result, "travel[Bus, tram or metro]")["yes"] == BOXES["Bus"].sum()

    done = applied(tmp_path, frame)
    assert done.returncode == 0
    scores = dims(pd.read_csv(tmp_path / "out.csv"))
    assert scores == pytest.approx(dims(pd.read_csv(tmp_path / "fit.csv")), abs=1e-6)


def test_the_steps_can_be_sent_to_another_machine(study):
    spec = read_spec(study[0] / "s.yaml")
    notes = Notes()
    source = open_source(spec.data, "data")

    def load_a_copy(source, reading):
        return load_here(source, pickle.loads(pickle.dumps(reading)))

    dataset = Dataset.read(resolve(spec, source, notes), source, notes, load_a_copy)
    coder = pickle.loads(pickle.dumps(dataset.coder()))
    assert [step.name for step in coder.variables[-3].codebook.steps] == ["box", "bmi", "who"]


def test_a_group_of_by_has_the_made_variables_of_its_own_cases():
    data = {"travel": CELLS, "box": cycle("Tea", ""), "w": cycle(0.5, 1, 1.5, 2, 3)}
    data |= {"wave": cycle(1, 2, 3), "age": cycle(*range(20, 27))}
    frame = BASE.assign(**data)
    roles = {"weight": "w", "rare": 0.1, "missing": "exclude"}
    variables = {"v?": {}, "travel": {"split": ";"}, "box": {"ticks": True}}
    variables |= {"old": {"compute": "age > 23"}, "who": {"cross": ["box", "old"]}}
    groups = fitted(frame, by="wave", variables=variables, **roles).analyses
    for group, (_, own) in zip(groups, frame.groupby("wave"), strict=True):
        assert inertias(group) == pytest.approx(inertias(fitted(own, variables=variables, **roles)))


def test_a_model_stays_version_1_while_that_can_hold_it(tmp_path):
    frame = BASE.replace({4: "Refused"})
    fitted(frame, non_answers="auto", rare=0.05, save={"model": str(tmp_path / "m.json")})
    assert json.loads((tmp_path / "m.json").read_text())["version"] == 1


def advice(result):
    return dict(zip(result["diagnostics"]["kind"], result["diagnostics"]["remedy"], strict=True))


def test_ticks_that_the_first_wave_was_not_asked(monkeypatch):
    use_small_blocks(monkeypatch)
    box = [""] * 150 + ["Yes", "No", "Don't know"] * 30
    result = made({"x": box}, x={"ticks": True, "missing_values": [""]})
    assert counts(result, "x") == {"no": 30, "yes": 30, "gap": 180}


@pytest.mark.parametrize("option", ["No", "N/A"])
def test_an_option_may_be_called_no(option):
    name = f"Have you voted? - {option}"
    result = made({name: cycle(option, "", "")}, **{name: {"ticks": True}})
    assert counts(result, name) == {"no": 160, "yes": 80}


def test_options_that_differ_only_in_case_draw_a_warning():
    data = {"x": cycle("Bus", "bus;Car", "Car")}
    split = {"split": ";"}
    assert 'letter case: "Bus", "bus"' in made(data, x=split).warnings[0]
    folded = made(data, {"data": {"fold_case": True}}, x=split)
    assert counts(folded, "x[Bus]") == {"no": 80, "yes": 160}


def test_a_filter_on_whole_cells_draws_advice():
    cells = cycle("Bus", "Car", "Bus;Car")
    assert "whole_cells" in advice(
        made({"x": cells}, {"filter": {"x": ["Bus", "Car"]}}, x={"split": ";"})
    )


def test_an_empty_text_is_missing_to_an_expression():
    result = made(
        {"town": cycle("Ayr", "", "Refused")},
        {"non_answers": "auto"},
        x={"compute": "MISSING(town)"},
    )
    assert counts(result, "x") == {"0": 80, "1": 160}


def test_an_expression_names_what_it_cannot_see():
    with pytest.raises(SpecError, match='"y" is not computed yet'):
        made({}, x={"compute": "y + 1"}, y={"compute": "v1"})
    with pytest.raises(SpecError, match='"y" is crossed'):
        made({}, y={"cross": ["v1", "v2"]}, x={"compute": "y + 1"})


def test_a_code_that_counts_as_a_number_draws_advice(tmp_path):
    frame = BASE.assign(a=cycle(1, 2, 3, 99), b=cycle(1, 2, 8)).astype(float)
    pyreadstat.write_sav(frame, tmp_path / "d.sav", variable_value_labels={"a": {99: "Refused"}})

    def of(formula, **spec):
        variables = {"v?": {}, "x": {"compute": formula}}
        return advice(fitted(tmp_path / "d.sav", variables=variables, **spec))

    assert of("a + 1")["counted_codes"] == "non_answers: [auto, 99]"
    assert "counted_codes" not in of("a + 1", non_answers="auto")
    assert (
        of("b + 1", defaults={"missing_values": [8]})["counted_codes"] == "non_answers: [auto, 8]"
    )


def test_a_real_age_that_is_listed_as_a_non_answer_draws_advice():
    data = {"age": cycle(*range(60, 90))}
    spec = {"non_answers": [77, 99]}
    remedy = advice(made(data, spec, old={"compute": "age > 70"}))["lost_numbers"]
    assert remedy == "variables:\n  age: {non_answers: []}\nsupplementary:\n  numeric: [age]"
    spec |= {"supplementary": {"numeric": ["age"]}}
    assert "lost_numbers" in advice(made(data, spec))
    mended = made(data, spec, old={"compute": "age > 70"}, age={"non_answers": []})
    assert "lost_numbers" not in advice(mended)
    assert counts(mended, "old") == {"0": 88, "1": 152}
