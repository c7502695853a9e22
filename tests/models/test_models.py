"""Saved models: `mca apply`, `transform` and `align_to`."""

import io
import json

import numpy as np
import pandas as pd
import pyreadstat
import pytest
from numpy.testing import assert_allclose

from mca_cli import DataError, McaWarning, OutputError
from mca_cli.followups.catalogue import read_model
from tests.support import ROOT, SAMPLES, T_CSV, dims, fitted, survey, t_frame

VERSION_1 = ROOT / "tests" / "fixtures" / "model-v1.json"
STUDENTS = {
    "Sex": {"weight": 2, "missing": "listwise"},
    "Clap": {"missing": "mode"},
    "M.I": {"missing": "extra"},
    "Exer": {"missing_values": ["None"]},
    "Smoke": {"merge": {"Smoker": ["Regul", "Heavy"]}},
    "Height": {"discretize": {"interval": 10}},
    "Wr.Hnd": {},
    "Pulse": {"discretize": "ranking", "missing_values": [{"from": 100}]},
}


def scores_of(done):
    assert done.returncode == 0, done.stderr
    return dims(pd.read_csv(io.StringIO(done.stdout)))


@pytest.mark.parametrize(
    "spec",
    [
        {
            "variables": STUDENTS | {"Fold": {"exclude": ["Neither"]}},
            "normalization": 0.4,
            "flip": [1],
        },
        {"variables": STUDENTS, "distance": "hellinger"},
        {"variables": ["Sex", "Exer", "Smoke", "Height"], "missing": "extra", "method": "jca"},
    ],
    ids=["specific", "hellinger", "jca"],
)
def test_new_cases_are_scored_as_supplementary_ones(mca, tmp_path, spec):
    data, saving = SAMPLES / "students.csv", {"model": tmp_path / "m.json"}
    result = fitted(data, supplementary={"cases": ["1-120"]}, save=saving, **spec)
    expected = dims(result["object_scores"])[:120]
    assert_allclose(
        scores_of(mca("apply", "m.json", data, "-f", "csv"))[:120], expected, atol=1e-12
    )
    with pytest.warns(McaWarning):
        assert_allclose(dims(result.transform(data))[:120], expected, atol=1e-12)


@pytest.mark.parametrize(
    ("missing", "warns"), [("extra", True), ("mode", True), ("passive", False)]
)
def test_gaps_that_the_model_imputed_are_counted_in_new_cases(mca, tmp_path, missing, warns):
    (tmp_path / "t.csv").write_text(T_CSV + "1,,2\n2,NA,\n")
    fitted(tmp_path / "t.csv", missing=missing, save={"model": tmp_path / "m.json"})
    done = mca("apply", "m.json", "t.csv")
    assert (done.returncode, 'are passive: "B" (2), "C" (1).' in done.stderr) == (0, warns)


@pytest.mark.parametrize("missing", ["extra", "mode"])
def test_gaps_can_be_filled_as_the_fit_did_by_a_version_1_model(mca, tmp_path, missing):
    survey(0, cases=80, gaps=0.2).to_csv(data := tmp_path / "d.csv", index=False)
    result = fitted(data, missing=missing, save={"model": tmp_path / "m.json"})
    assert json.loads((tmp_path / "m.json").read_text())["version"] == 1
    done = mca("apply", "m.json", data, "--gaps", "fill", "-f", "csv", "--strict")
    assert_allclose(scores_of(done), dims(result["object_scores"]), atol=1e-12)


@pytest.mark.filterwarnings("ignore::mca_cli.McaWarning")
def test_a_mode_that_listwise_deletion_hides_is_still_what_fills_a_gap():
    data = survey(0, cases=60, variables=3)
    data.loc[data.v1 == data.v1.mode()[0], "v2"] = [np.nan] * 10 + [1] * (
        data.v1.value_counts().max() - 10
    )
    data.loc[data.dropna().index[:2], "v1"] = np.nan
    result = fitted(
        data, variables={"v1": {"missing": "mode"}, "v2": {"missing": "listwise"}, "v3": {}}
    )
    again = result.transform(data, gaps="fill")
    assert (again.role == "excluded").tolist() == data.v2.isna().tolist()
    assert_allclose(dims(again.dropna(subset="dim_1")), dims(result["object_scores"]), atol=1e-12)


def test_a_model_of_an_indicator_table_scores_fuzzy_rows(mca, tmp_path):
    wines = ROOT / "specs" / "wines.yaml"
    mca("run", wines, "--set", "save.model=m.json", "-o", "report.txt")
    mystery = scores_of(mca("apply", "m.json", SAMPLES / "wine_indicator.csv", "-f", "csv"))[-1]
    assert_allclose(abs(mystery), [0.03, 0.16], atol=0.0051)  # Abdi and Valentin, Table 3


def test_a_version_1_model_opens_and_scores_rows_on_their_own(mca):
    done = mca("apply", VERSION_1, "-", "-f", "csv", input="c,b,a\n1,1,1\n1,1,9\n1,1,1.0\n1,1,9\n")
    assert_allclose(abs(scores_of(done)[[0, 2], 0]), 1.132891, atol=1e-6)  # FactoMineR
    assert '"a" has values that the model has not seen' in done.stderr
    assert '"9" (2)' in done.stderr


def test_the_fixture_has_every_key_that_is_written_today(tmp_path):
    def keys(path):
        model = json.loads(path.read_text())
        return [set(model), set(model["variables"][0]), set(model["variables"][0]["categories"][0])]

    fitted(t_frame(), save={"model": tmp_path / "m.json"})
    assert keys(tmp_path / "m.json") == keys(VERSION_1)


def test_a_model_holds_no_respondent(tmp_path):
    data = survey(0, cases=500).assign(name=[f"person{n}" for n in range(500)])
    fitted(data, id="name", save={"model": tmp_path / "m.json"})
    fitted(data[:100], id="name", save={"model": tmp_path / "small.json"})
    assert "person" not in (text := (tmp_path / "m.json").read_text())
    assert text.count("\n") == (tmp_path / "small.json").read_text().count("\n")


def test_a_missing_column_is_exit_3(mca):
    done = mca("apply", VERSION_1, "-", input="A,B\n1,1\n")
    assert (done.returncode, done.stdout) == (3, "")
    assert 'no column "C"' in done.stderr


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda text: text[:200], "damaged"),
        (lambda text: text.replace('"version": 1', '"version": 4'), "newer"),
        (lambda text: "[]", "not a model"),
        (lambda text: "[" * 100_000, "damaged"),
    ],
)
def test_a_damaged_or_newer_model_is_exit_3(mca, tmp_path, spoil, message):
    (tmp_path / "m.json").write_text(spoil(VERSION_1.read_text()))
    done = mca("apply", "m.json", "-", input=T_CSV)
    assert done.returncode == 3
    assert message in done.stderr


def test_a_wrong_type_anywhere_in_a_model_is_found(tmp_path):
    model, path = json.loads(VERSION_1.read_text()), tmp_path / "m.json"
    for entry in (model, model["variables"][1], model["variables"][1]["categories"][1]):
        for key in set(entry) - {"program"}:
            for wrong in ({"a": 1}, [[None]], [None, {}], float("nan")):
                right, entry[key] = entry[key], wrong
                path.write_text(json.dumps(model))
                entry[key] = right
                with pytest.raises(DataError, match="damaged"):
                    read_model(path)


def test_align_to_follows_the_models_directions(tmp_path):
    model = tmp_path / "m.json"
    first = fitted(survey(0, cases=2000), flip=[1, 2], save={"model": model})
    for seed in range(1, 5):
        later = fitted(survey(seed, cases=2000), align_to=model)
        assert_allclose(dims(later["quantifications"]), dims(first["quantifications"]), atol=0.4)
        assert (later["congruence"]["congruence"] > 0.95).all()


def test_congruence_is_tuckers_and_an_unlike_dimension_is_named(tmp_path):
    model, data = tmp_path / "m.json", survey(0, cases=500)
    before = dims(fitted(data, save={"model": model})["quantifications"])
    later = fitted(data.replace({1: 2, 2: 1}), align_to=model)
    after, masses = dims(later["quantifications"]), later["quantifications"]["frequency"].to_numpy()
    cosines = masses @ (before * after) / np.sqrt((masses @ before**2) * (masses @ after**2))
    assert_allclose(later["congruence"]["congruence"], cosines)
    assert "unlike the saved model's" in later.warnings[0]


def test_a_category_that_the_new_file_declares_missing_draws_a_warning(mca, tmp_path):
    fitted(t_frame(), save={"model": tmp_path / "m.json"})
    pyreadstat.write_sav(
        t_frame().astype(int), tmp_path / "new.sav", missing_ranges={"A": [3], "B": [99]}
    )
    [warning] = mca("apply", "m.json", "new.sav").stderr.splitlines()
    assert 'declares "3" missing in "A"' in warning


def test_new_scores_can_be_written_as_typed_data(mca, tmp_path):
    expected = dims(fitted(t_frame(), save={"model": tmp_path / "m.json"})["object_scores"])
    (tmp_path / "t.csv").write_text(T_CSV)
    done = mca("apply", "m.json", "t.csv", "-o", "s.sav", "-o", "s.parquet")
    assert (done.stdout, done.stderr) == ("", "")
    assert_allclose(dims(pyreadstat.read_sav(tmp_path / "s.sav")[0]), expected, atol=1e-6)
    assert_allclose(dims(pd.read_parquet(tmp_path / "s.parquet")), expected, atol=1e-6)


def test_each_group_keeps_its_file_name_and_follows_its_own_model(tmp_path):
    data = survey(0, cases=200).assign(age=["<25", ">25"] * 100)
    fitted(data, by="age", save={"model": tmp_path / "m.json"}, flip=[1])
    fitted(data[1::2], by="age", save={"model": tmp_path / "next" / "m.json"}, flip=[1])
    [alone] = (tmp_path / "next").iterdir()
    assert json.loads(alone.read_text())["inertias"] == pytest.approx(
        json.loads((tmp_path / alone.name).read_text())["inertias"]
    )
    for group in fitted(data, by="age", align_to=tmp_path / "m.json").analyses:
        assert_allclose(group["congruence"].congruence, 1)
    with pytest.raises(OutputError, match="is an input"):
        fitted(data, by="age", align_to=tmp_path / "m.json", save={"model": tmp_path / "m.json"})
