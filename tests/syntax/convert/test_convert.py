"""`mca convert` prints YAML that gives the figures of the script."""

import json
import shutil

import pandas as pd
import pyreadstat
import pytest
from click.testing import CliRunner

from mca_cli import pipeline
from mca_cli.cli.convert import command
from mca_cli.data.open.open_source import open_source
from mca_cli.errors import OutputError, SpecError
from mca_cli.spec.reader import read_spec
from tests.support import SAMPLES, SPECS
from tests.syntax.scripts import MCA, T, analysis, write

GET = "GET FILE='science.sav'.\n"
ITEMS = "MULT CORR VARIABLES=ALL /ANALYSIS=a TO d"


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    frame = pd.read_csv(SAMPLES / "wg93.csv").assign(size=lambda f: f.index / 7)
    frame["town"] = frame.index % 20
    labels = {"A": {1: "Agree"}}
    gaps = {"D": [5], "town": [9]}
    pyreadstat.write_sav(frame, "science.sav", variable_value_labels=labels, missing_ranges=gaps)
    regions = frame.assign(region=frame.B.map(dict(enumerate(["AS", "EU", "NA"] * 2))))
    pyreadstat.write_sav(regions, "regions.sav")
    (tmp_path / "table.csv").write_text("ROWCAT_,x,y,z,w\n5,9,2,1,4\n6,3,8,2,1\n7,1,3,9,2\n")
    shutil.copy(SAMPLES / "smoke.csv", tmp_path)
    return tmp_path


def convert(folder, script, *options):
    arguments = [write(folder, script).name, *options]
    return CliRunner().invoke(command, arguments, catch_exceptions=False)


def figures(result):
    return [
        (table.name, cell)
        for table in result.tables()
        if table.name != "case_processing"  # SELECT IF removes cases, and `filter` excludes them
        for row in table.records()
        for key, cell in row.items()
        if isinstance(cell, float) or key in ("category", "label")
    ]


@pytest.mark.parametrize(
    "script",
    [
        f"{GET}{ITEMS}.",
        f"{GET}VALUE LABELS b 1 'no' 2 'a: b' 7 'Unused'.\nMISSING VALUES b (4 THRU HI).\n{ITEMS}.",
        f"{GET}WEIGHT BY age.\nCOMPUTE unused = 1.\nFREQUENCIES a.\n{ITEMS} /MISSING=d(ACTIVE).",
        f"{GET}{ITEMS} sex(WEIGHT=2) size /DISCRETIZATION=size(GROUPING NCAT=3) /NORMALIZATION=.5"
        " /SUPPLEMENTARY=OBJECT(1 5 TO 9) VARIABLE(size) /PRINT=DESCRIP(edu) QUANT(a) OBJECT.",
        f"{GET}RENAME VARIABLES (a sex = first gender).\nHOMALS VAR=first b c(4) gender(2).",
        f"{GET}HOMALS VAR=a b d(4).",
        "GET FILE='regions.sav'.\nMULT CORR VARIABLES=a region /ANALYSIS=a region.",
        f"{GET}SELECT IF sex = 2 AND size > 20.\nSORT CASES BY edu.\n{ITEMS}.",
        f"{GET}SELECT IF town > 1.\n{ITEMS}.",
        f"{GET}SELECT IF VALUE(town) > 1.\n{ITEMS}.",
        f"{GET}MISSING VALUES town ().\nSELECT IF town > 1.\n{ITEMS}.",
        f"{GET}USE ALL.\nCOMPUTE filter_$=(ANY(age, 1, 3)).\nFILTER BY filter_$.\n{ITEMS}.",
        f"{GET}SELECT IF sex = 1.\nCORRESPONDENCE TABLE=edu(2,7) BY d(1,5) /EQUAL=edu(5,6).",
        f"{GET}COMPUTE w = age / 2.\nWEIGHT BY w.\nSELECT IF sex = 1 OR age = 1.\n{ITEMS}.",
        f"{GET}COMPUTE d = 5 - d.\nVALUE LABELS d 1 'x'.\nCOMPUTE n = MAX(a TO d).\n{ITEMS} n.",
        f"{GET}COMPUTE f = sex = 1 OR edu > 3.\nFILTER BY f.\nSELECT IF a < 5.\n{ITEMS}.",
        f"{GET}MISSING VALUES b (5).\nCOMPUTE x = 1 + (b > 2).\n{ITEMS} x /SUPP=VARIABLE(x).",
        f"{GET}COMPUTE x = 6 - a.\nCORRESPONDENCE TABLE=x(1,5) BY b(1,5).",
        f"{GET}CATPCA VAR=ALL /ANALYSIS=a TO d(LEVEL=ORDI) age(LEVEL=NUME) edu /ROTATION=VARIMAX.",
        "GET FILE='table.csv'.\nCORRESPONDENCE TABLE=ALL(3,4) /SUPP=COLUMN(3).",
        "GET FILE='smoke.csv'.\nRENAME VARS none=no.\nCORRES TABLE=no(1,25) BY heavy(1,9).",
    ],
)
def test_the_yaml_gives_the_same_figures(folder, script):
    (folder / "study.yaml").write_text(convert(folder, script).stdout)
    spec = read_spec(folder / "study.yaml")
    theirs = figures(pipeline.analyse(spec, open_source(spec.data, "study.yaml")))
    ours = figures(analysis(folder, script))
    assert [table for table, _ in theirs] == [table for table, _ in ours]
    assert [cell for _, cell in theirs] == pytest.approx([cell for _, cell in ours], abs=1e-9)


def test_the_defaults_of_spss_are_written_out(folder):
    text = convert(folder, f"{GET}{ITEMS}.").stdout
    for part in (
        "data: science.sav",
        "nonpositive: missing",
        "max_iterations: 100",
        "dimensions: 2",
    ):
        assert part in text


@pytest.mark.parametrize(
    ("script", "words"),
    [
        (f"{T}{MCA}.", ":1:1: YAML cannot say DATA LIST"),
        (f"{GET}RECODE b (1=2).\n{ITEMS}.", ':2:1: YAML cannot say RECODE, which gives "B"'),
        (f"{GET}COMPUTE w = 2.\nWEIGHT BY w.\n{ITEMS}.", ":2:1: YAML cannot say COMPUTE"),
        (f"{GET}COMPUTE a = LAG(b).\n{ITEMS}.", ":2:1: YAML cannot say COMPUTE"),
        (f"{GET}DO IF sex = 1.\nCOMPUTE a = b.\nEND IF.\n{ITEMS}.", ":3:1: YAML cannot say COMP"),
        (f"{GET}MISSING VALUES edu (1).\nCOMPUTE a = edu.\n{ITEMS}.", ":3:1: YAML cannot say COMP"),
        (f"{GET}SELECT IF $CASENUM < 50.\n{ITEMS}.", ":2:1: YAML cannot say SELECT IF"),
        (f"{GET}N OF CASES 50.\n{ITEMS}.", ":2:1: YAML cannot say N OF CASES"),
        (f"{GET}ADD FILES /FILE=* /FILE=*.\n{ITEMS}.", ":2:1: YAML cannot say ADD FILES"),
        (f"{GET}ANACOR TABLE=a(1,5) BY b(1,5).", "ANACOR is not supported"),
        (f"{GET}SORT CASES BY b.\n{ITEMS} /SUPPLEMENTARY=OBJECT(1).", ":2:1: YAML cannot say SORT"),
        (f"{GET}MISSING VALUES d ().\n{ITEMS}.", "that the file declares missing"),
        (f"{GET}HOMALS VARIABLES=a size(5).", 'YAML cannot say HOMALS, which reads "size"'),
        (f"{GET}{ITEMS}.\n{ITEMS}.", "--analysis N, from 1 to 2"),
    ],
)
def test_what_yaml_cannot_say_is_refused_by_name(folder, script, words):
    with pytest.raises(SpecError) as caught:
        convert(folder, script)
    assert words in str(caught.value)


def test_one_of_several_analyses(folder):
    script = f"{GET}{ITEMS} /SAVE=OBJECT.\n{ITEMS} /DIMENSION=3."
    assert "dimensions: 3" in convert(folder, script, "--analysis", "2").stdout
    assert "/SAVE is left out" in convert(folder, script, "--analysis", "1").stderr


def test_a_new_file_has_paths_from_its_own_folder(folder):
    convert(folder, f"{GET}{ITEMS}.", "-o", "specs/study.yaml")
    assert "data: ../science.sav" in (folder / "specs/study.yaml").read_text()
    with pytest.raises(OutputError, match="exists already"):
        convert(folder, f"{GET}{ITEMS}.", "-o", "specs/study.yaml")


def test_from_the_command_line(mca, tmp_path):
    script = SPECS / "students.sps"
    (tmp_path / "students.yaml").write_text(mca("convert", script).stdout)
    ours, theirs = (
        json.loads(mca("run", spec, "-f", "json").stdout)["analyses"][0]["tables"]["discrimination"]
        for spec in (script, "students.yaml")
    )
    assert [row["dim_2"] for row in theirs] == pytest.approx([row["dim_2"] for row in ours])


def test_a_filter_is_said_to_fit_only_this_data(folder):
    assert not convert(folder, f"{GET}{ITEMS}.").stderr
    assert "pass in this data" in convert(folder, f"{GET}SELECT IF age >= 3.\n{ITEMS}.").stderr


def test_formulas_and_ranges_read_as_a_person_would_write_them(folder):
    text = convert(folder, f"{GET}COMPUTE x = sum(a TO c).\nCOMPUTE x=RND(x/3).\n{ITEMS} x.").stdout
    assert "A to D" in text and "RND((sum(A, B, C)) / 3)" in text
