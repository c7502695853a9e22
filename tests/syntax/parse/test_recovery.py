"""A script stops for what can change an analysis, and for nothing else."""

import pytest

from tests.support import T_CSV, T_INERTIAS
from tests.syntax.scripts import MCA, T, inertias, refusal, run, saved

SAVE = "FACTOR /VARIABLES a b /SAVE REG(ALL).\nQUICK CLUSTER a b /SAVE CLUSTER(seg).\n"
WITH_X = "MULTIPLE CORRESPONDENCE VARIABLES=ALL /ANALYSIS=a b x."


@pytest.mark.parametrize(
    "harmless",
    [
        "VARIABLE LABELS a \u2018Curly\u2019.",
        "VALUE LABELS a 1 'open.",
        "VALUE LABELS a TO gone 1 'One'.",
        "VALUE LABLES a 1 'One'.",
        "FREQUENCEIS VARIABLES=a.",
        "Now comes the second part.",
        "Note: 1=yes, 2=no.",
        "If this is blank, the case is left out.",
        "Define the groups.",
        "-------------\n",
        "Recoded so that the code 0 was = never.",
        "post hoc\n",
        "NUMERIC a.",
        "SPSSINC CREATE DUMMIES VARIABLE=a ROOTNAME1=a /OPTIONS ORDER=A.",
        "STATS SUBGROUP PLOTS SUBGROUP=a VARIABLES=b.",
        "ERASE FILE='study.sps'.",
        "ANACOR TABLE=a(1,3) BY b(1,3).",
        "CATPCA VARIABLES=a b c /ANALYSIS=a b c /ROTATION=EQUAMAX.",
    ],
)
def test_what_is_harmless_is_skipped_with_its_line(tmp_path, harmless):
    result = run(tmp_path, f"{T}{harmless}\n{MCA}.")
    assert result.warnings and all("study.sps:14:" in warning for warning in result.warnings)
    assert inertias(result.analyses[0]) == pytest.approx(T_INERTIAS[:2], abs=1e-6)
    assert (tmp_path / "study.sps").exists()


@pytest.mark.parametrize(
    "weighty",
    [
        "x = a + 1.",
        "WIEGHT BY c.",
        "TEMPORERY.",
        "HOTDECK y=a /deck=b.",
        "SPSSINC TRANS RESULT=a /FORMULA 'f(a)'.",
        "STRING a (A2).",
        "SPSSINC CREATE DUMMIES VARIABLE=a ROOTNAME1=d.\nSELECT IF d_1 = 1.",
        "clean_up.",
        "!clean a b.",
        "VALUE LABELS a 1 'One'\nRECODE a (1=2).",
        "Some words\nSELECT IF a = 1.",
        "DELETE VARIABLES c\n\n a b.",
        "RECODE a (1=2).\n (2=3).",
        "TEMPORARY.\nSELECT IF a = 1.\nFREQUENCEIS VARIABLES=a.",
        "INSERT FILE='absent.sps'.",
    ],
)
def test_what_might_change_the_data_stops_the_run(tmp_path, weighty):
    assert refusal(tmp_path, f"{T}{weighty}\n{MCA}.").startswith("study.sps:1")


def test_check_lists_every_place(tmp_path):
    script = f"{T}FLIP.\nDO IF a = .\nCOMPUTE x = UNIFORM(1).\nEND IF.\n!macro.\n{MCA}.\nSAMPLE .5."
    listing = refusal(tmp_path, script, solve=False).splitlines()
    assert [line[10:12] for line in listing if line.startswith("study")] == ["14", "15", "16", "18"]
    assert "first of 4 places" in refusal(tmp_path, script)


@pytest.mark.parametrize("export", ["XSAVE", "SAVE TRANSLATE /TYPE=CSV /REPLACE /"])
def test_reading_back_a_skipped_export_is_doubted(tmp_path, export):
    (tmp_path / "t.csv").write_text(T_CSV)
    warnings = run(tmp_path, f"{T}{export} OUTFILE='t.csv'.\nGET FILE='t.csv'.\n{MCA}.").warnings
    assert 'study.sps:15: "t.csv" is read as it was before' in warnings[0]


def test_anacor_alone_is_named(tmp_path):
    assert "ANACOR is not supported" in refusal(tmp_path, f"{T}ANACOR TABLE=a(1,3) BY b(1,3).")


@pytest.mark.parametrize(
    "use",
    [
        "RENAME VARIABLES seg = x.",
        "COMPUTE y = FAC1_1 > 0.\nEXECUTE.\nCOMPUTE x = y + 1.",
        "COMPUTE x = 1.\nIF seg = 2 x = 2.",
        "COMPUTE x = c.\nDO IF seg = 1.\nELSE.\nRECODE a (1=2).\nEND IF.",
        "IF a = 1 seg = 1.\nCOMPUTE x = seg.",
        "COMPUTE x = c.\nSELECT IF seg = 1.",
        "COMPUTE x = c.\nWEIGHT BY seg.",
        "COMPUTE x = c.\nFILTER BY seg.",
        "COMPUTE x = $CASENUM.\nSORT CASES BY seg.",
        "NUMERIC y.\nCOMPUTE x = LAG(y).\nCOMPUTE y = seg.",
        "COMPUTE z = 1.\nCOUNT x = c TO z (1).",
        "COMPUTE x = c.\nLOOP #i = 1 TO seg.\nCOMPUTE x = 2.\nEND LOOP.",
        "COMPUTE x = 0.\nLOOP.\nCOMPUTE x = x + 1.\nEND LOOP IF seg < x.",
        "COMPUTE x = c.\nVECTOR v = a TO c.\nCOMPUTE v(seg) = 1.",
        "AUTORECODE seg /INTO x.",
        "RANK FAC2_1 /NTILES(2) INTO x.",
        "AGGREGATE /BREAK=seg /x=N.",
        "SAVE OUTFILE='t.sav'.\nADD FILES /FILE='t.sav' /FILE='t.sav'.\nCOMPUTE x = seg.",
        "VARSTOCASES /MAKE x FROM c seg.",
    ],
)
def test_an_analysis_may_not_depend_on_what_is_not_saved(tmp_path, use):
    message = refusal(tmp_path, f"{T}{SAVE}{use}\n{WITH_X}")
    assert message.startswith(("study.sps:14:1: FACTOR is not run", "study.sps:15:1: QUICK"))


@pytest.mark.parametrize(
    "use",
    [
        "COMPUTE y = seg + FAC1_1.\nCOMPUTE x = c.",
        "COMPUTE x = seg.\nCOMPUTE x = c.",
        "DO IF seg = 1.\nCOMPUTE y = 1.\nEND IF.\nCOMPUTE x = c.",
        "TEMPORARY.\nSELECT IF seg = 1.\nFREQUENCIES a.\nRECODE c (ELSE=COPY) INTO x.",
        "WEIGHT BY seg.\nMEANS a.\nWEIGHT OFF.\nCOMPUTE x = c.",
    ],
)
def test_other_uses_do_no_harm(tmp_path, use):
    result = run(tmp_path, f"{T}{SAVE}{use}\n{WITH_X}")
    assert inertias(result.analyses[0]) == pytest.approx(T_INERTIAS[:2], abs=1e-3)


def test_a_saved_file_has_no_unknown_values(tmp_path):
    script = f"{T}{SAVE}COMPUTE x = seg.\nCOMPUTE y = a."
    assert [*saved(tmp_path, script)] == ["a", "b", "c", "y"]
    warnings = run(tmp_path, f"{script}\nSELECT IF x = 1.\nSAVE OUTFILE='t.csv'.").warnings
    assert "t.csv is not written" in warnings[-1] and not (tmp_path / "t.csv").exists()
