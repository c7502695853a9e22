"""CORRESPONDENCE, against SPSS's printed output for the voting table of Bartholomew et al."""

import numpy as np
import pyreadstat
import pytest

from mca_cli.spec.plots import PlotSpec
from tests.syntax.scripts import analysis, column, refusal

COUNTS = [[244, 405, 48, 39, 18], [933, 542, 305, 127, 46], [59, 74, 87, 31, 5]]
SINGULAR_VALUES = pytest.approx([0.253, 0.172], abs=6e-4)
ROW_SCORES = pytest.approx([0.829, 0.226, 0.720], abs=6e-4)


def weighted(extra=""):
    cells = (f"{i} {j} {n}" for i, row in enumerate(COUNTS, 1) for j, n in enumerate(row, 1))
    data = "\n".join([*cells, extra])
    return f"DATA LIST FREE /why party n.\nBEGIN DATA\n{data}\nEND DATA.\nWEIGHT BY n.\n"


def table(names="p1 TO p5", rows=COUNTS):
    data = "\n".join(" ".join(map(str, row)) for row in rows)
    return f"DATA LIST LIST /{names}.\nBEGIN DATA\n{data}\nEND DATA.\n"


CROSSED = "CORRESPONDENCE TABLE=why(1 3) BY party(1,5)"


@pytest.mark.parametrize(
    "script",
    [
        f"{weighted()}{CROSSED}.",
        f"{weighted('4 1 50  1 0 50')}COMPUTE why = why + .9.\n{CROSSED} /DIMENSIONS=2.",
        f"{weighted()}COMPUTE why = why - 1.\nCORRES TAB=why(0,2) BY party(1,5) /MEASURE=CHISQ.",
        f"{weighted('4 1 50')}MISSING VALUES why (4).\nCORRES TABLE=why(1,4) BY party(1,5).",
        f"{table()}CORRESPONDENCE TABLE=ALL(3,5) /STANDARDIZE=RCMEAN.",
        f"{table('p1 TO p6', [[*row, 9] for row in COUNTS * 2])}CORRESPONDENCE TABLE=ALL(3,5).",
    ],
)
def test_ways_to_give_the_table(tmp_path, script):
    result = analysis(tmp_path, script)
    assert column(result, "eigenvalues", "singular_value")[:2] == SINGULAR_VALUES
    assert np.abs(column(result, "row_points", "dim_1")).tolist() == ROW_SCORES
    assert column(result, "chi_square", "chi_square") == pytest.approx([277.916], abs=6e-4)


def test_a_code_that_no_case_has_keeps_its_place(tmp_path):
    result = analysis(tmp_path, f"{weighted()}CORRESPONDENCE TABLE=why(1,4) BY party(1,5).")
    assert column(result, "row_points", "category") == ["1", "2", "3", "4"]
    assert column(result, "row_points", "mass")[3] == 0
    assert column(result, "eigenvalues", "singular_value")[:2] == SINGULAR_VALUES


def test_supplementary_categories(tmp_path):
    rows = [[10 * code, *row, 7] for code, row in enumerate([*COUNTS, COUNTS[0]], 1)]
    script = f"{table('ROWCAT_ p1 TO p6', rows)}VALUE LABELS rowcat_ 40 'Copy'.\n"
    result = analysis(tmp_path, f"{script}CORRESPONDENCE TABLE=ALL(4,6) /SUPP=ROW(4) COL(6).")
    first, *_, copy = result.table("row_points").records()
    assert (copy["category"], copy["label"], copy["role"]) == ("40", "Copy", "supplementary")
    assert [abs(first["dim_1"]), abs(copy["dim_1"])] == pytest.approx([0.829] * 2, abs=6e-4)


def test_equal_categories_act_as_one(tmp_path):
    equal = analysis(tmp_path, f"{weighted()}{CROSSED} /EQUAL=party(1,2) (4 TO 5).")
    merged = analysis(tmp_path, f"{weighted()}RECODE party (2=1) (5=4).\n{CROSSED}.")
    scores = column(equal, "column_points", "dim_1")
    assert scores[0] == scores[1] and scores[3] == scores[4]
    assert any('"2", "5"' in warning for warning in merged.warnings)  # the codes that nobody has
    assert equal.axes[0].inertia == pytest.approx(merged.axes[0].inertia)


def test_print_plot_and_normalization(tmp_path):
    options = (
        "/NORM=RPRINCIPAL /PRINT=RPROF CCONF PERMUTATION(2) /PLOT=NDIM(1,MAX) TRROWS(8) BIPLOT"
    )
    result = analysis(tmp_path, f"{weighted()}{CROSSED} {options}.")
    assert [table.name for table in result.tables()] == [
        *(
            "row_profiles",
            "chi_square",
            "eigenvalues",
            "confidence",
            "column_confidence",
            "permuted",
        )
    ]
    assert result.spec.plots == (
        PlotSpec("transformation", variables=("rows",), label_length=8),
        PlotSpec("biplot"),
    )
    first = column(result, "row_points", "dim_1")[0]
    assert abs(first) == pytest.approx(0.829 * 0.253**0.5, abs=1e-3)


def test_euclidean_distances(tmp_path):
    result = analysis(tmp_path, f"{weighted()}{CROSSED} /MEASURE=EUCLID /STANDARDIZE=RSUM.")
    assert (result.spec.distance, result.spec.standardize) == ("euclidean", "rsum")
    assert "chi_square" not in [table.name for table in result.tables()]


def test_outfiles(tmp_path):
    files = "/OUTFILE=SCORE('s.sav') VARIANCE('v.sav')"
    analysis(tmp_path, f"{weighted()}VALUE LABELS why 1 'Best'.\n{CROSSED} {files}.")
    scores, variances = (pyreadstat.read_sav(tmp_path / name)[0] for name in ("s.sav", "v.sav"))
    assert list(scores.iloc[0, :3]) == ["ROW", "Best", "why"] and len(scores) == 8
    assert scores["DIM1"][:3].abs().tolist() == ROW_SCORES
    assert list(variances.iloc[1, :4]) == ["COV", "SINGULAR", "", "2"] and len(variances) == 18
    singular = variances[["DIM1", "DIM2"]][:2].to_numpy()
    assert np.sqrt(np.diag(singular)) == pytest.approx([0.018, 0.018], abs=6e-4)
    assert singular[0, 1] == pytest.approx(singular[1, 0])


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("/STANDARDIZE=RSUM", "needs /MEASURE=EUCLID"),
        ("/MEASURE=EUCLID", "STANDARDIZE=RCMEAN is not supported"),
        ("/MEASURE=EUCLID /STANDARDIZE=CSUM /PRINT=RCONF", "only with MEASURE=CHISQ"),
        ("/SUPPLEMENTARY=party(6)", "6 is not among"),
        ("/SUPPLEMENTARY=n(1)", "expected why or party"),
        ("/EQUAL=party(1)", "at least two"),
        ("/EQUAL=party(1 2) /SUPPLEMENTARY=party(2)", "supplementary"),
        ("/TABLE=why(3,1) BY party(1,5)", "from 2 to"),
        ("/TABLE=ALL(3,2)", "WEIGHT OFF"),
    ],
)
def test_refusals(tmp_path, options, words):
    message = refusal(tmp_path, f"{weighted()}{CROSSED}\n{options}.")
    assert message.startswith("study.sps:22") and words in message
