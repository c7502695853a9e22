from functools import partial

import numpy as np
import pandas as pd
import pyreadstat
import pytest
from numpy.testing import assert_allclose

from mca_cli import OutputError, SpecError
from mca_cli.blocks import store
from tests.data.reading import opened
from tests.support import SAMPLES, T_CSV, dims, fitted, survey, t_frame, use_small_blocks

READERS = {
    "csv": pd.read_csv,
    "parquet": pd.read_parquet,
    "xlsx": partial(pd.read_excel, engine="openpyxl"),
    "sav": pd.read_spss,
}
DATA = "id,A,B,H,w\nr1,x,1,1.5,1\nr2,x,1,2.5,1\nr3,y,,3.5,1\nr4,y,2,,1\nr5,x,2,4.5,0\nr6,z,,9.5,1\n"
SPEC = {
    "id": "id",
    "weight": "w",
    "variables": {"A": {}, "B": {"missing": "mode"}, "H": {"discretize": {"breaks": [3]}}},
    "supplementary": {"ids": ["r6"]},
}


@pytest.fixture
def data(tmp_path):
    (tmp_path / "data.csv").write_text(DATA)
    return tmp_path / "data.csv"


@pytest.mark.parametrize("suffix", READERS)
def test_scores_are_row_for_row_with_the_input(data, suffix):
    result = fitted(data, save={"object_scores": (target := data.with_name(f"s.{suffix}"))}, **SPEC)
    saved = READERS[suffix](target)
    assert saved["case"].tolist() == [1, 2, 3, 4, 5, 6]
    assert saved["role"].tolist() == [*["active"] * 4, "excluded", "supplementary"]
    scores = saved.iloc[:, 3:].to_numpy()
    assert np.isnan(scores[4]).all()
    assert_allclose(np.delete(scores, 4, axis=0), dims(result["object_scores"]), rtol=1e-14)


def test_discretized_data_has_the_categories_that_were_analysed(data):
    fitted(data, save={"discretized": data.with_name("h.csv")}, **SPEC)
    expected = "case,id,A,B,H\n1,r1,x,1,1\n2,r2,x,1,1\n3,r3,y,1,2\n4,r4,y,2,\n5,r5,,,\n6,r6,z,,2\n"
    assert data.with_name("h.csv").read_text() == expected


def test_transformed_data_has_each_answers_quantification(data):
    result = fitted(data, save={"transformed": data.with_name("q.csv")}, **SPEC)
    saved = pd.read_csv(data.with_name("q.csv"))
    points = result["quantifications"].set_index(["variable", "category"])
    one, two = points.loc["B", "dim_2"]
    assert_allclose(saved["B_2"], [one, one, one, two, np.nan, np.nan])
    low, high = points.loc["H", "dim_1"]
    assert_allclose(saved["H_1"], [low, low, high, np.nan, np.nan, high])


def test_a_sav_file_has_spss_names_and_a_second_run_adds_the_next(data):
    first, second, quantified = (data.with_name(name) for name in ("1.sav", "2.sav", "q.sav"))
    fitted(data, save={"data": first, "transformed": quantified}, **SPEC)
    fitted(first, save={"data": second}, **SPEC)
    saved, meta = pyreadstat.read_sav(second)
    assert list(saved)[5:] == ["OBSCO1_1", "OBSCO2_1", "OBSCO1_2", "OBSCO2_2"]
    assert meta.column_names_to_labels["OBSCO2_1"] == "Object scores dimension 2"
    assert_allclose(saved.OBSCO1_1, saved.OBSCO1_2)
    assert list(pyreadstat.read_sav(quantified)[0])[2:5] == ["TRA1_1_1", "TRA1_2_1", "TRA2_1_1"]


def test_cases_are_shown_by_their_labels_and_saved_by_their_codes(tmp_path):
    frame, labels = survey(0).assign(n=range(1, 41)), {"n": {1: "Tack", 2: "Nail"}}
    pyreadstat.write_sav(frame, tmp_path / "d.sav", variable_value_labels=labels)
    result = fitted(tmp_path / "d.sav", id="n", tables=["object_scores"])
    assert result["object_scores"]["id"][:3].tolist() == ["1", "2", "3"]
    assert "Tack" in str(result)


def test_the_input_is_kept_as_written_beside_its_scores(data):
    fitted(data, save={"data": data.with_name("out.csv")}, **SPEC)
    lines = data.with_name("out.csv").read_text().splitlines()
    assert [line.rsplit(",", 2)[0] for line in lines] == DATA.splitlines()
    assert lines[0].endswith(",dim_1,dim_2")


def test_small_spilled_blocks_give_the_same_files(tmp_path, monkeypatch):
    frame = survey(0, cases=500, gaps=0.1).assign(x=np.sin(np.arange(500)), name=range(500))
    spec = {
        "id": "name",
        "missing": "mode",
        "supplementary": {"cases": ["60-70"]},
        "solver": "exact",
    }
    kinds = ("object_scores", "transformed", "discretized", "data")
    fitted(frame, save={kind: tmp_path / f"{kind}1.csv" for kind in kinds}, **spec)
    use_small_blocks(monkeypatch)
    monkeypatch.setattr(store, "MEMORY_BUDGET", 4000)
    fitted(frame, save={kind: tmp_path / f"{kind}2.csv" for kind in kinds}, **spec)
    for kind in kinds:
        pd.testing.assert_frame_equal(*(pd.read_csv(tmp_path / f"{kind}{n}.csv") for n in (1, 2)))


def test_nothing_is_saved_over_an_input_or_in_an_unknown_format(tmp_path):
    (data := tmp_path / "t.csv").write_text(T_CSV)
    with pytest.raises(OutputError, match="is an input"):
        fitted(data, save={"object_scores": tmp_path / "s.csv", "data": data})
    with pytest.raises(SpecError, match="which format"):
        fitted(data, save={"object_scores": tmp_path / "s.foo"})
    assert list(tmp_path.iterdir()) == [data]
    assert data.read_text() == T_CSV


def test_each_group_is_its_filtered_run_with_its_own_files(tmp_path):
    spec = {"variables": ["Exer", "Fold", "Height"]}
    result = fitted(SAMPLES / "students.csv", by="sex", save={"model": tmp_path / "m.json"}, **spec)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["m-Female.json", "m-Male.json"]
    assert '"Sex" is missing in 1 of the cases' in result.warnings[0]
    for group, sex in zip(result.analyses, ["Female", "Male"], strict=True):
        alone = fitted(SAMPLES / "students.csv", filter={"Sex": sex}, **spec)
        assert group.title.endswith(f"Sex = {sex}")
        pd.testing.assert_frame_equal(group["object_scores"], alone["object_scores"])


def test_a_saved_sav_keeps_types_widths_levels_and_labelled_codes(tmp_path):
    frame = t_frame().assign(code=["1     ", "2"] * 5, region=["NA", "EU"] * 5)
    about = {
        "variable_value_labels": {"region": {"NA": "North America"}},
        "variable_measure": {"A": "nominal", "B": "ordinal", "C": "scale"},
    }
    pyreadstat.write_sav(frame, tmp_path / "in.sav", **about)
    result = fitted(tmp_path / "in.sav", save={"data": tmp_path / "out.sav"})
    assert "North America" in set(result["quantifications"].label)
    saved, meta = pyreadstat.read_sav(tmp_path / "out.sav")
    assert list(saved.code) == ["1", "2"] * 5
    assert meta.original_variable_types["code"] == "A6"
    assert meta.variable_measure.items() >= about["variable_measure"].items()


@pytest.mark.parametrize("name", ["s.yaml", "s.sps"])
def test_a_label_cut_in_saving_is_a_warning_that_strict_refuses(mca, tmp_path, name):
    label = "é" * 128
    files = {
        "t.csv": T_CSV,
        "s.yaml": f"data: t.csv\nvariables: {{A: {{label: {label}}}, B: {{}}, C: {{}}}}\n"
        "save: {discretized: out.sav}\n",
        "s.sps": f"DATA LIST FREE /A.\nBEGIN DATA\n1 2\nEND DATA.\nVARIABLE LABELS A '{label}'.\n"
        "SAVE OUTFILE='out.sav'.\n",
    }
    for file, text in files.items():
        (tmp_path / file).write_text(text, encoding="utf-8")
    warning = 'out.sav: SPSS holds 255 bytes of a label, so it is cut for "A".'
    refused = mca("run", name, "--strict")
    assert (refused.returncode, warning in refused.stderr) == (4, True)
    assert not (tmp_path / "out.sav").exists()
    assert warning in mca("run", name).stderr
    assert opened(tmp_path / "out.sav").info["A"].label == label[:127]


@pytest.mark.parametrize("key", [[*range(1, 10), 10**12], [f"{n}" for n in range(10)]])
def test_the_key_of_an_spss_file_keeps_its_type(tmp_path, key):
    pyreadstat.write_sav(t_frame().assign(key=key), tmp_path / "in.sav")
    fitted(tmp_path / "in.sav", id="key", save={"object_scores": tmp_path / "out.sav"})
    assert list(pd.read_spss(tmp_path / "out.sav").id) == key
