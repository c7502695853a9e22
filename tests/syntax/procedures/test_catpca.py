"""CATPCA in scripts. Numeric levels give principal components, which NumPy can check."""

import numpy as np
import pandas as pd
import pytest

from tests.support import SAMPLES
from tests.syntax.scripts import analysis, column, refusal, run, saved

GET = f"GET FILE='{SAMPLES / 'wg93.csv'}'.\n"
CATPCA = "CATPCA VARIABLES=A TO D /MAXITER=5000 /CRITITER=1e-13 /ANALYSIS="
ITEMS = pd.read_csv(SAMPLES / "wg93.csv")[[*"ABCD"]]


def eigenvalues(result):
    return column(result, "model_summary", "eigenvalue")[:2]


def components(frame):
    return pytest.approx(np.linalg.eigvalsh(frame.corr())[::-1][:2], abs=1e-6)


def test_numeric_is_principal_components(tmp_path):
    result = analysis(tmp_path, f"{GET}{CATPCA}A TO D (LEVEL=NUME).")
    assert eigenvalues(result) == components(ITEMS)
    assert {"loadings", "descriptives", "correlations_transformed"} < {
        t.name for t in result.tables()
    }


def test_a_straight_spline_is_numeric(tmp_path):
    script = f"{GET}{CATPCA}A B (LEVEL=SPNOM,DEGREE=1,INKNOT=0) C D (DEGREE=1 INKNOT=0)."
    assert eigenvalues(analysis(tmp_path, script)) == components(ITEMS)


def test_numbers_below_one_are_missing_and_fractions_are_ranked(tmp_path):
    script = f"{GET}COMPUTE A = (A - 1) * MOD($CASENUM, 20).\nCOMPUTE B = B ** 3 / 7.\n"
    result = analysis(tmp_path, f"{script}{CATPCA}A TO D (LEVEL=NUME) /MISSING=LISTWISE.")
    frame = ITEMS.assign(A=(ITEMS.A - 1) * ((ITEMS.index + 1) % 20))
    assert eigenvalues(result) == components(frame[frame.A >= 1])


def test_multiple_nominal_is_multiple_correspondence(tmp_path):
    script = f"{GET}{CATPCA}A TO D (LEVEL=MNOM) /PRINT=VAF LOADING QUANT.\n"
    ours, theirs = run(tmp_path, script + CATPCA.replace("CATPCA", "MULT CORR") + "ALL.").analyses
    assert eigenvalues(ours) == pytest.approx(eigenvalues(theirs))
    assert "Variance Accounted For" in [grid.title for t in ours.tables() for grid in t.grids()]


def test_variance_accounted_for_by_centroids_and_by_vectors(tmp_path):
    script = f"{GET}{CATPCA}A B C (LEVEL=ORDI) D (LEVEL=MNOM) /PRINT=VAF /SAVE=TRDATA OBJECT."
    data = pd.DataFrame(saved(tmp_path, script))
    made = ["TRA1_1", "TRA2_1", "TRA3_1", "TRA4_1_1", "TRA4_2_1", "OBSCO1_1", "OBSCO2_1"]
    assert [*data.columns[-7:]] == made
    [grid] = analysis(tmp_path, script).table("discrimination").grids()
    centroids = data.groupby("A").OBSCO2_1.transform("mean")
    assert grid.rows[0].cells[1] == pytest.approx((centroids**2).mean())
    assert grid.rows[0].cells[4] == pytest.approx(data.TRA1_1.corr(data.OBSCO2_1) ** 2)
    assert np.isnan(grid.rows[3].cells[3])


def test_the_summary_says_what_is_ours(tmp_path):
    script = (
        f"{GET}{CATPCA}A TO D /PLOT=TRIPLOT((A)(B))(20) BIPLOT(LOADING A)(20) TRANS /RESAMPLE=NONE."
    )
    result = run(tmp_path, script)
    [grid] = result.analyses[0].table("model_summary").grids()
    assert "knots of splines" in grid.notes[-1] and "BIPLOT, is not drawn" in result.warnings[0]


@pytest.mark.parametrize(
    ("option", "name"),
    [
        ("ROTATION=OBLIMIN(0.5)", "OBLIMIN"),
        ("ROTATION=VARIMAX NOKAISER", "NOKAISER"),
        ("SAVE=APPROX", "APPROX"),
        ("MISSING=A(ACTIVE,RANDIMPU)", "RANDIMPU"),
        ("CONFIGURATION=INITIAL('start.sav')", "CONFIGURATION"),
    ],
)
def test_what_could_not_be_established_is_refused_by_name(tmp_path, option, name):
    message = refusal(tmp_path, f"{GET}{CATPCA}A TO D /{option}.").splitlines()[0]
    assert name in message and "is not supported" in message
