"""Reading and saving data in a script."""

import openpyxl
import pandas as pd
import pyreadstat
import pytest

from mca_cli.data.formats.dataframe import from_frame
from mca_cli.data.open.open_source import open_source
from mca_cli.spec.data import DataSpec
from tests.support import T_CSV, T_INERTIAS, T_ROWS, t_frame
from tests.syntax.scripts import MCA, T, analysis, column, inertias, refusal, run, seen

RIGHT = pytest.approx(T_INERTIAS[:2], abs=1e-6)
TEXT = "GET DATA /TYPE=TXT /FILE='t.csv' /DELCASE=LINE /ARRANGEMENT=DELIMITED /IMPORTCASE=ALL"


@pytest.fixture
def folder(tmp_path):
    frame = pd.DataFrame([[*map(float, row), 7.0] for row in T_ROWS], columns=[*"ABC", "other"])
    labels = {"variable_value_labels": {"A": {1: "One"}}, "column_labels": {"A": "First"}}
    pyreadstat.write_sav(frame, tmp_path / "Survey.sav", **labels)
    (tmp_path / "t.csv").write_text(T_CSV)
    return tmp_path


@pytest.mark.parametrize(
    "opening",
    [
        "GET FILE='Survey.sav'.",
        "GET\n  FILE = 'SUR' +\n 'VEY.SAV' /KEEP=c a b.",
        "GET FILE='{0}/Survey.sav' /RENAME=(a b = b a) /DROP=other.",
        "FILE HANDLE here /NAME='{0}'.\nGET FILE='here\\Survey.sav'.",
        "FILE HANDLE survey /NAME='Survey.sav'.\nGET FILE=survey.",
        "CD '..'.\nGET FILE='{0.name}/Survey.sav'.",
        "GET FILE='t.csv'.",
        f'{TEXT} /DELIMITERS="," /FIRSTCASE=2 /VARIABLES=c F1.0 b AUTO a A1 /MAP.\nCACHE.',
        "DATA LIST FILE='t.csv' LIST SKIP=1 /a b c.",
    ],
)
def test_ways_to_open_data(folder, opening):
    result = run(folder, f"{opening.format(folder)}\n{MCA}.")
    assert inertias(result.analyses[0]) == RIGHT and not result.warnings


@pytest.mark.parametrize(
    "opening",
    [
        r"GET FILE='C:\Users\x\Mis documentos\survey.sav'.",
        r"GET FILE='\\server\share\Survey.sav'.",
        "GET FILE='/Volumes/nowhere/Survey.sav'.",
        "CD 'D:\\Thesis'.\nGET FILE='Survey.sav'.",
    ],
)
def test_a_path_from_another_machine(folder, opening):
    result = run(folder, f"{opening}\n{MCA}.")
    assert inertias(result.analyses[0]) == RIGHT
    assert len(result.warnings) == 1 and "is not on this machine" in result.warnings[0]


@pytest.mark.parametrize(
    "opening",
    [
        "",
        "DATASET ACTIVATE DataSet1.",
        "GET FILE='C:\\gone.sav'.\nSELECT IF a = 1.\nGET FILE='C:\\gone.sav'.",
        f'{TEXT} /DELIMITERS="," /FIRSTCASE=2 /VARIABLES=a F1 b F1 c F1.',
        "DATA LIST FREE /a b c.\nBEGIN DATA\n1 1 1\nEND DATA.",
    ],
)
@pytest.mark.parametrize("name", ["Survey.sav", "t.csv"])
def test_the_data_option_replaces_or_supplies_the_data(folder, opening, name):
    assert inertias(analysis(folder, f"{opening}\n{MCA}.", data=folder / name)) == RIGHT


def test_a_data_frame_or_standard_input_as_the_data(folder, mca):
    script = f'{TEXT} /DELIMITERS="," /FIRSTCASE=2 /VARIABLES=a F1 b F1 c F1.\n{MCA}.'
    frame = from_frame(pd.read_csv(folder / "t.csv").astype({"A": "category", "B": str}))
    assert inertias(analysis(folder, script, data=frame)) == RIGHT
    assert ".725" in mca("run", "study.sps", "--data", "-", input=T_CSV).stdout


def test_data_that_is_not_there(folder):
    assert "--data FILE" in refusal(folder, f"{MCA}.")
    assert 'Put "gone.sav" beside the script' in refusal(
        folder, f"GET FILE='C:\\gone.sav'.\n{MCA}.", 3
    )


def test_only_the_columns_in_use_are_read_and_at_one_go(folder, monkeypatch):
    sav = type(open_source(DataSpec(folder / "Survey.sav"), ""))
    asked, batches = [], sav.batches
    monkeypatch.setattr(sav, "batches", lambda s, c, **o: asked.append(c) or batches(s, c, **o))
    script = "GET FILE='Survey.sav'.\nVARIABLE LABELS other 'Unused'.\nRECODE a (9=1).\n"
    result = analysis(folder, f"{script}HOMALS VARIABLES=a TO c(3).")
    assert asked == [["A", "B", "C"]]
    assert result.variables[0].label == "First"
    assert column(result, "quantifications", "label")[0] == "One"


def test_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    sheet = book.create_sheet("Wave 2")
    sheet.append(["a", "b", "c", "Age (years)", "2nd"])
    for number, row in enumerate(T_ROWS):
        sheet.append([*map(int, row), number or "unknown", "text"])
    book.save(tmp_path / "t.xlsx")
    get = "GET DATA /TYPE=XLSX /FILE='t.xlsx' /CELLRANGE=FULL /READNAMES=ON /HIDDEN IGNORE=YES"
    for sheet in ("name 'Wave 2'", "INDEX 2"):
        result = run(tmp_path, f"{get} /SHEET={sheet} /DATATYPEMIN PERCENTAGE=80.0.\n{MCA}.")
        data = seen(result.analyses[0])
        assert inertias(result.analyses[0]) == RIGHT
        assert (data["Ageyears"][:2], data["@2nd"][0]) == ([None, 1], "text")
    assert "CELLRANGE" in refusal(tmp_path, f"{get} /CELLRANGE=RANGE 'A1:C9'.\n{MCA}.")


@pytest.mark.parametrize("header", ["", "x;x;y;z\n", "one;two;three;four\n"])
def test_text_with_a_decimal_comma(tmp_path, header):
    rows = "".join(f"{';'.join(row)};{n or 'none'},5\n" for n, row in enumerate(T_ROWS))
    (tmp_path / "t.csv").write_text(header + rows)
    get = f'{TEXT} /DELIMITERS=";" /FIRSTCASE={1 + bool(header)} /VARIABLES=a F1 b F1 c F1 x F4.1.'
    result = run(
        tmp_path, f"PRESERVE.\nSET DECIMAL COMMA.\n{get}\nRESTORE.\n{MCA} /PLOT=OBJECT(x)."
    )
    assert seen(result.analyses[0])["x"][:3] == [None, 1.5, 2.5]


def test_inline_data_that_does_not_fit_draws_warnings(tmp_path):
    rows = "\n".join(" ".join(row) for row in T_ROWS)
    script = f"DATA LIST LIST /a b c.\nCOMPUTE d = a.\nBEGIN DATA\n{rows}\n1 x 1\n2 2\nEND DATA.\n"
    result = run(tmp_path, f"{script}{MCA}.")
    short, text = (warning.partition("study.sps:")[2] for warning in result.warnings)
    assert short.startswith("15: 2 values for 3") and text.startswith('14: "x" in "b" is not a')
    assert seen(result.analyses[0])["d"][-1] == 2


def test_a_saved_file_keeps_labels_missing_values_and_the_weight(folder):
    changes = (
        "MISSING VALUES b (3).\nCOMPUTE w = c.\nWEIGHT BY w.\nCOMPUTE f = a < 3.\nFILTER BY f."
    )
    saving = "SAVE OUTFILE='out/new' /UNSELECTED=DELETE /DROP=other f /COMPRESSED."
    run(folder, f"GET FILE='Survey.sav'.\n{changes}\n{saving}")
    frame, meta = pyreadstat.read_sav(folder / "out/new.sav", user_missing=True)
    assert (list(frame), len(frame)) == (["A", "B", "C", "w"], 7)
    assert meta.missing_ranges == {"B": [{"lo": 3, "hi": 3}]}
    assert meta.variable_value_labels == {"A": {1: "One"}}
    assert analysis(folder, f"GET FILE='out/new.sav'.\n{MCA}.").spec.weight.column == "w"


@pytest.mark.parametrize("name", ["Survey.sav", "C:\\Data\\Survey.sav"])
def test_get_sees_what_the_script_has_saved(folder, name):
    save = f"SAVE OUTFILE='{name}'.\n"
    script = f"{T}COMPUTE x = 1.\n{save}COMPUTE x = 2.\n{save}COMPUTE x = 3.\nGET FILE='{name}'.\n"
    assert seen(analysis(folder, f"{script}{MCA}."))["x"][0] == 2
    assert pyreadstat.read_sav(folder / "Survey.sav")[0]["x"][0] == 2


def test_a_saved_file_is_not_taken_for_its_namesake_in_another_folder(folder):
    (folder / "new").mkdir()
    script = f"{T}COMPUTE x = 1.\nCD 'new'.\nSAVE OUTFILE='Survey.sav'.\nCD '..'.\n"
    assert "x" not in seen(analysis(folder, f"{script}GET FILE='Survey.sav'.\n{MCA}."))


def test_nothing_is_written_over_an_input_or_by_a_script_that_fails(folder):
    before = {path: path.read_bytes() for path in folder.iterdir()}
    assert "is an input" in refusal(folder, "GET FILE='Survey.sav'.\nSAVE OUTFILE='Survey.sav'.", 5)
    refusal(folder, f"{T}SAVE OUTFILE='new.sav'.\nWEIGHT BY nothing.\n{MCA}.", 3)
    assert "format" in refusal(folder, f"{T}SAVE OUTFILE='study.sh'.")
    (folder / "study.sps").unlink()
    assert {path: path.read_bytes() for path in folder.iterdir()} == before


def test_datasets(tmp_path):
    script = (
        f"{T}DATASET NAME whole.\nDATASET COPY part.\nDATASET ACTIVATE part.\nSELECT IF a < 3.\n"
    )
    script += f"{MCA}.\nDATASET ACTIVATE whole WINDOW=FRONT.\nDATASET CLOSE part.\n{MCA}.\n"
    assert [len(seen(a)["a"]) for a in run(tmp_path, script).analyses] == [7, 10]
    assert 'no dataset "part"' in refusal(tmp_path, f"{script}DATASET ACTIVATE part.")


@pytest.mark.parametrize(
    ("cells", "read"),
    [
        (["00501", "10001"], None),
        (["123456789012345678", "123456789012345679"], None),
        (["01", "1"], None),
        (["1.1", "1.10"], None),
        (["01", "12"], [1, 12]),
        (["1", "1.0"], [1, 1]),
    ],
)
@pytest.mark.parametrize("get", ["GET DATA /TYPE=XLSX /FILE='z.xlsx'.", "GET FILE='z.csv'."])
def test_codes_that_numbers_would_spoil_are_strings(tmp_path, get, cells, read):
    frame = t_frame().assign(code=cells * 5)
    frame.to_excel(tmp_path / "z.xlsx", index=False)
    frame.to_csv(tmp_path / "z.csv", index=False)
    run(tmp_path, f"{get}\n{MCA}.\nSAVE OUTFILE='z.sav'.")
    assert list(pd.read_spss(tmp_path / "z.sav").code[:2]) == (read or cells)


def test_a_string_of_a_workbook_is_not_blanked_in_silence(tmp_path):
    t_frame().assign(land=["NA", "ZA"] * 5).to_excel(tmp_path / "z.xlsx", index=False)
    script = f"GET DATA /TYPE=XLSX /FILE='z.xlsx'.\n{MCA}.\nSAVE OUTFILE='z.sav'."
    [warning] = run(tmp_path, script).warnings
    assert warning.startswith('"land" has "NA", which is read as a blank')
