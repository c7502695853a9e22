"""MULTIPLE CORRESPONDENCE and HOMALS."""

import numpy as np
import pyreadstat
import pytest

from mca_cli.spec.model import Discretize, Range, Solver, TableSpec
from mca_cli.spec.plots import PlotSpec
from tests.support import T_INERTIAS
from tests.syntax.scripts import MCA, T, analysis, column, inertias, refusal, run, seen

RIGHT = pytest.approx(T_INERTIAS[:2], abs=1e-6)
HOMALS = "HOMALS /VARIABLES=a b(3) c(2) /MAXITER=5000 /CONVERGENCE=1e-14"
ALWAYS = ["case_processing", "iteration_history", "model_summary"]
FIRST_SCORE = 1.330504  # in standard coordinates, from prince and FactoMineR


def names(result):
    return [table.name for table in result.tables()]


def test_defaults(tmp_path):
    result = analysis(tmp_path, f"{T}MULTIPLE CORRESPONDENCE VARIABLES=a b c /ANALYSIS=a b c.")
    assert result.spec.solver == Solver(max_iterations=100, convergence=1e-5)
    assert result.spec.plots == (PlotSpec("objects"), PlotSpec("discrimination"))
    assert set(names(result)) - set(ALWAYS) == {
        *("descriptives", "discrimination", "correlations_transformed", "correlation_eigenvalues")
    }
    assert inertias(result) == pytest.approx(T_INERTIAS[:2], abs=1e-4)


@pytest.mark.parametrize(
    ("gap", "missing", "inertia"),
    [
        ("COMPUTE a = $SYSMIS", "", 0.711132),  # prince
        ("COMPUTE a = 0", "/MISSING=a(PASSIVE,EXTRACAT)", 0.711132),
        ("COMPUTE a = 9", "/MISSING=ALL(ACTIVE EXTRACAT)", 0.731646),  # FactoMineR
        ("COMPUTE a = -1", "/MISSING=b a(LISTWISE) c", 0.683681),  # a dense SVD
        ("COMPUTE a = 9", "/MISSING=a(ACTIVE)", T_INERTIAS[0]),  # the mode restores the value
    ],
)
def test_missing(tmp_path, gap, missing, inertia):
    script = f"{T}MISSING VALUES a (9).\nDO IF $CASENUM = 1.\n{gap}.\nEND IF.\n{MCA} {missing}."
    assert inertias(analysis(tmp_path, script))[0] == pytest.approx(inertia, abs=1e-6)


def test_codes_below_one_are_counted_in_a_warning(tmp_path):
    (warning,) = analysis(tmp_path, f"{T}COMPUTE b = b - 1.\n{MCA}.").warnings
    assert "missing" in warning and "3" in warning


@pytest.mark.parametrize(
    "texts", ["'0' '1' '2'", "'1.5' '1.50' '-3'", "'1' '1.0' '2'", "'NA' 'None' '.'"]
)
@pytest.mark.parametrize("option", ["", "/DISCRETIZATION=b(RANKING)", "/DISCR=b(MULTIPLYING)"])
def test_every_string_is_a_category(tmp_path, texts, option):
    rules = "".join(f"({code}={text})" for code, text in enumerate(texts.split(), 1))
    script = f"{T}RENAME VARIABLES b=old.\nSTRING b (A4).\nRECODE old {rules} INTO b.\n"
    assert inertias(analysis(tmp_path, f"{script}{MCA} {option}.")) == RIGHT


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("", Discretize("normal", 7)),
        ("(GROUPING)", Discretize("normal", 7)),
        ("(GROUPING,NCAT=3,DISTR=UNIFORM)", Discretize("uniform", 3)),
        ("(GROU DISTRIBUTION=NORM NCAT=2)", Discretize("normal", 2)),
        ("(GROUPING EQINTV=1.5)", Discretize("interval", size=1.5)),
        ("(RANK)", Discretize("ranking")),
    ],
)
def test_discretization(tmp_path, text, expected):
    result = analysis(tmp_path, f"{T}{MCA} /DISCRETIZATION=a b{text}.")
    assert [v.discretize for v in result.spec.variables[:2]] == [expected, expected]


def test_filtered_cases_take_no_part_in_discretization(tmp_path):
    script = f"{T}COMPUTE a = $CASENUM ** 2.\nCOMPUTE keep = a < 70.\nEXECUTE.\n{{}}\n{MCA}"
    filtered, selected = (
        analysis(tmp_path, script.format(choice) + " /DISCRETIZATION=a(GROUPING NCAT=3).")
        for choice in ("FILTER BY keep.", "SELECT IF keep.")
    )
    assert inertias(filtered) == pytest.approx(inertias(selected))


def test_a_variable_weight_is_a_number_of_copies(tmp_path):
    command = MCA.replace("ANALYSIS=a b c", "ANALYSIS={}")
    weighted = analysis(tmp_path, T + command.format("a b(WEIGHT=2) c"))
    copied = analysis(tmp_path, f"{T}COMPUTE d=a.\nCOMPUTE e=b.\n" + command.format("ALL"))
    assert inertias(weighted) == pytest.approx(inertias(copied))


def test_weight_filter_and_supplementary_parts(tmp_path):
    rows = "1 1 1 2 1  1 2 1 1 1  1 1 2 1 1  3 1 1 5 0  2 2 1 1 1  2 2 2 1 1  2 3 2 1 1  3 3 2 2 1"
    rows += "\n3 2 1 1 1  1 3 2 9 1  1 3 2 1 8  1 1 1 4 1"
    script = f"DATA LIST FREE /a b c n f.\nBEGIN DATA\n{rows}\nEND DATA.\nCOMPUTE s = c.\n"
    script += "MISSING VALUES n (9) f (8).\nWEIGHT BY n.\nFILTER BY f.\n"
    command = MCA.replace("=a b c", "=a b c s(WEIGHT=3)")
    result = run(tmp_path, f"{script}{command} /SUPPLEMENTARY=OBJECT(12 TO 12) VARIABLE(s).")
    assert inertias(result.analyses[0]) == RIGHT
    assert "WEIGHT is ignored" in result.warnings[0]
    copy = result.analyses[0].table("object_scores").records()[-1]
    assert (copy["case"], copy["role"]) == (12, "supplementary")
    assert abs(copy["dim_1"]) == pytest.approx(FIRST_SCORE, abs=1e-5)


@pytest.mark.parametrize(("word", "power"), [("OPRIN", 1), ("SYM", 0.5), ("-1", 0), (".5", 0.75)])
def test_normalization(tmp_path, word, power):
    first = column(
        analysis(tmp_path, f"{T}{MCA} /NORMALIZATION={word}."), "object_scores", "dim_1"
    )[0]
    assert abs(first) == pytest.approx(FIRST_SCORE * T_INERTIAS[0] ** (power / 2), abs=1e-5)


def test_print(tmp_path):
    assert names(analysis(tmp_path, f"{T}{MCA} /PRINT=QUANT NONE.")) == ALWAYS
    keywords = "DISCRIM NONE HISTORY QUANT(b TO c) DESCRIP(x) OBJECT((name) a x)"
    result = analysis(tmp_path, f"{T}COMPUTE x=c.\nCOMPUTE name=10*a.\n{MCA} /PRINT={keywords}.")
    tables = {table.name: table.records() for table in result.tables()}
    assert "discrimination" not in tables and TableSpec("iteration_history") in result.spec.tables
    assert {row["variable"] for row in tables["quantifications"]} == {"b", "c"}
    assert {row["variable"] for row in tables["descriptives"]} == {"x"}
    assert [str(tables["object_scores"][-1][key]) for key in ("id", "a", "x")] == ["30", "3", "1"]


def test_plot(tmp_path):
    plots = (
        "RESID(a) NONE OBJECT(a x) (8) CATEGORIES(a b) TRANS(a(2) b) BIPLOT((a b))(x)(0) NDIM(2,3)"
    )
    result = analysis(tmp_path, f"{T}COMPUTE x = c.\n{MCA} /DIMENSION=3 /PLOT={plots}.")
    assert result.spec.plots == (
        PlotSpec("objects", (2, 3), by="a", label_length=8),
        PlotSpec("objects", (2, 3), by="x", label_length=8),
        PlotSpec("categories", (2, 3), ("a", "b")),
        PlotSpec("transformation", (1, 2), ("a",)),
        PlotSpec("transformation", (1,), ("b",)),
        PlotSpec("biplot", (2, 3), ("a", "b"), "x", 0),
    )


def test_saved_variables(tmp_path):
    script = f"{T}COMPUTE OBSCO2_2 = 0.\n{MCA} /SAVE=TRDATA OBJECT.\n{MCA} /SAVE=OBJECT.\n"
    script += f"{MCA} /SAVE=TRDATA(quant(1)) OBJECT(dimension (1)).\n"
    script += f"{HOMALS} /SAVE.\n{HOMALS} /SAVE=h(1).\n"
    data = seen(analysis(tmp_path, f"{script}{MCA}."))
    assert " ".join(list(data)[4:]) == (
        "TRA1_1_1 TRA1_2_1 TRA2_1_1 TRA2_2_1 TRA3_1_1 TRA3_2_1 OBSCO1_1 OBSCO2_1 OBSCO1_3 OBSCO2_3 "
        "qua1_1_4 qua2_1_4 qua3_1_4 dimen1_4 HOM1_1 HOM2_1 h1_2"
    )
    firsts = [abs(data[name][0]) for name in ("OBSCO1_1", "HOM1_1", "TRA1_1_1")]
    assert firsts == pytest.approx([FIRST_SCORE, FIRST_SCORE, 1.048685], abs=1e-5)


def test_scores_saved_after_temporary_go_to_the_right_cases(tmp_path):
    script = f"{T}SORT CASES BY c (D).\nTEMPORARY.\nSELECT IF b < 3.\n{MCA} /SAVE=OBJECT.\n{MCA}."
    first, second = run(tmp_path, script).analyses
    data = seen(second)
    assert [score is None for score in data["OBSCO1_1"]] == [b == 3 for b in data["b"]]
    saved = [score for score in data["OBSCO1_1"] if score is not None]
    assert saved == column(first, "object_scores", "dim_1")


def test_outfiles_and_configurations(tmp_path):
    files = "OBJECT('scores.sav') TRDATA('quantified.sav') DISCRDATA(codes)"
    script = f"{T}DATASET DECLARE codes.\n{MCA} /OUTFILE={files}.\n"
    script += f"{MCA} /CONFIGURATION=FIXED('scores.sav').\nDATASET ACTIVATE codes.\n{MCA}."
    free, fixed, from_codes = run(tmp_path, script).analyses
    assert inertias(from_codes) == RIGHT
    assert column(fixed, "discrimination", "dim_1")[:3] == pytest.approx(
        [0.757475, 0.866722, 0.550832],
        abs=1e-5,  # FactoMineR
    )
    assert pyreadstat.read_sav(tmp_path / "quantified.sav")[0].shape == (10, 6)
    restarted = analysis(tmp_path, f"{T}{MCA} /CONFIGURATION=INITIAL('scores.sav').")
    steps = [len(a.table("iteration_history").records()) for a in (restarted, free)]
    assert inertias(restarted) == RIGHT and steps[0] < steps[1] / 2


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("/MAXITER=3", "MAXITER is given twice"),
        ("/NORMALIZATION=1.5", "from -1 to 1"),
        ("/DIMENSION=1.5", "whole number"),
        ("/PRINT=QUANT QUANT", "on PRINT twice"),
        ("/PRINT=QUANT(x)", "not listed on ANALYSIS"),
        ("/PLOT=CATEGORY", "needs variables"),
        ("/PLOT=NDIM(1,3)", "up to 2"),
        ("/SUPPLEMENTARY=VARIABLE(x)", "not listed on ANALYSIS"),
        ("/SUPPLEMENTARY=VARIABLE(a b)", "two variables"),
        ("/SUPPLEMENTARY=VARIABLE(a) /MISSING=a(LISTWISE)", "cannot be LISTWISE"),
        ("/SUPPLEMENTARY=OBJECT(1) /CONFIGURATION=FIXED('x.sav')", "FIXED"),
        ("/MISSING=ALL a(ACTIVE)", "ALL must stand alone"),
        ("/MISSING=a(ACTIVE RANDIMPU)", "RANDIMPU is not supported"),
        ("/MISSING=a(ACTIVE) a(PASSIVE)", "listed twice"),
        ("/MISSING=a(LISTWISE MODEIMPU)", "does not go with"),
        ("/DISCRETIZATION=a(GROUPING NCAT=3 EQINTV=1)", "does not go with"),
        ("/DISCRETIZATION=a(GROUPING NCAT=37)", "from 2 to 36"),
        ("/OUTFILE=OBJECT('x.sav') TRDATA('x.sav')", "named twice"),
        ("/OUTFILE=OBJECT(*)", "expected a string"),
    ],
)
def test_refusals(tmp_path, options, words):
    message = refusal(tmp_path, f"{T}COMPUTE x = a.\n{MCA}\n{options}.")
    assert message.startswith(("study.sps:15:", "study.sps:16:")) and words in message


def test_required_subcommands(tmp_path):
    assert "needs /ANALYSIS" in refusal(tmp_path, f"{T}MULT CORR VARIABLES=a b.")
    assert "not listed on VARIABLES" in refusal(tmp_path, f"{T}MULT CORR VAR=a b /ANA=a c.")


def test_overrides_apply_to_each_analysis_and_may_name_any_variable(tmp_path):
    script = f"{T}COMPUTE x = a.\n{HOMALS}.\n{HOMALS}."
    for result in run(tmp_path, script, overrides=["dimensions=3", "id=x"]).analyses:
        assert inertias(result) == pytest.approx(T_INERTIAS[:3], abs=1e-6)


def test_checking_solves_nothing_that_is_not_needed_and_writes_nothing(tmp_path):
    script = (
        f"{T}{MCA} /SAVE=OBJECT.\nSAVE OUTFILE='new.sav'.\nCOMPUTE a = 1 + (OBSCO1_1 > 0).\n{MCA}."
    )
    result = run(tmp_path, script, solve=False)
    assert not result.analyses and not (tmp_path / "new.sav").exists()
    assert sum(line.endswith("MULTIPLE CORRESPONDENCE") for line in result.checks) == 2


def test_homals_goes_by_its_ranges(tmp_path):
    changes = "MISSING VALUES b (2).\nCOMPUTE c = c + .7.\nIF $CASENUM = 1 a = 4.\n"
    result = analysis(tmp_path, f"{T}{changes}{HOMALS}.")
    assert inertias(result)[0] == pytest.approx(0.711132, abs=1e-6)  # prince, with the gap passive
    assert result.spec.variables[2].missing_values == (Range(3, np.inf),)
    assert set(names(result)) == {*ALWAYS, "descriptives", "discrimination", "quantifications"}


def test_homals_on_the_first_cases_with_a_matrix_file(tmp_path):
    longer = T.replace("END DATA", "131\n131\nEND DATA")
    result = analysis(tmp_path, f"{longer}{HOMALS} /NOBS=10 /PRINT=NONE /MATRIX=OUT('m.sav').")
    assert inertias(result) == RIGHT and names(result) == ALWAYS
    frame, _ = pyreadstat.read_sav(tmp_path / "m.sav")
    assert list(frame) == ["ROWTYPE_", "LEVEL", "VARNAME_", "DIM1", "DIM2"]
    assert list(frame.iloc[0, :3]) == ["QUANT", "1", "a"] and len(frame) == 8
    assert abs(frame["DIM1"][0]) == pytest.approx(1.048685, abs=1e-5)


def test_homals_refusals(tmp_path):
    assert "given twice" in refusal(tmp_path, f"{T}{HOMALS} /ANALYSIS=a b /ANALYSIS=b c.")
    assert "AUTORECODE" in refusal(tmp_path, f"{T}STRING s (A1).\nHOMALS VARIABLES=a s(3).")
    assert "SPLIT FILE" in refusal(tmp_path, f"{T}SPLIT FILE BY c.\n{HOMALS}.")


def test_fractions_are_grouped_even_where_each_has_a_label(tmp_path):
    labels = " ".join(f"{n / 10} 'Code {n}'" for n in range(11, 21))
    script = f"{T}COMPUTE a = 1 + $CASENUM / 10.\nCOMPUTE a = RND(a * 10) / 10.\n"
    result = analysis(tmp_path, f"{script}VALUE LABELS a {labels}.\n{MCA}.")
    assert column(result, "descriptives", "variable").count("a") <= 7
