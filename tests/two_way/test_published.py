"""Simple correspondence analysis against printed figures, and against R's package ca."""

import json
import os
import shutil
import subprocess

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.support import SAMPLES, SPECS
from tests.two_way.support import (
    analyse_counts,
    analyse_file,
    column,
    matrix,
    mirrored_like,
    scores,
)


def test_caithness_has_the_scores_in_ripleys_notes():
    eyes = analyse_file(SAMPLES / "caith.csv", normalization="column_principal")
    hair = analyse_file(SAMPLES / "caith.csv", normalization="row_principal")
    assert column(eyes, "eigenvalues", "singular_value")[0] == pytest.approx(0.44637, abs=5e-6)
    expected = [-0.89679, -0.98732, 0.075306, 1.5743]
    assert column(eyes, "row_points", "dim_1") == pytest.approx(expected, rel=5e-5)
    expected = [-1.2187, -0.52258, -0.094147, 1.3189, 2.4518]
    assert column(hair, "column_points", "dim_1") == pytest.approx(expected, rel=5e-5)


def test_drinks_has_the_coordinates_of_the_worked_example():
    expected = [
        *([-0.549, -0.2271], [-0.3331, 0.07768], [0.0805, -0.1446], [0.173, 0.09748]),
        *([0.4305, -0.02352], [-0.2543, -0.214], [-0.2016, 0.1041], [0.3215, -0.009751]),
    ]
    found = scores(analyse_file(SAMPLES / "drinks.csv"))
    assert_allclose(mirrored_like(found, expected), expected, rtol=1e-3)


def test_smoke_agrees_with_factominer():
    smoke = analyse_file(SAMPLES / "smoke.csv")
    inertias, percents = [0.0747591, 0.0100172, 0.0004136], [87.75587, 11.75865, 0.48547]
    assert column(smoke, "eigenvalues", "inertia") == pytest.approx(inertias, abs=1e-7)
    assert column(smoke, "eigenvalues", "percent") == pytest.approx(percents, abs=1e-5)
    assert_allclose(matrix(smoke, "row_points", "ctr")[1], [0.0836587, 0.5511506], atol=1e-7)
    assert_allclose(matrix(smoke, "column_points", "cos2")[3], [0.6843977, 0.3101542], atol=1e-7)


def test_voting_agrees_with_printed_spss_output():
    """Bartholomew et al., Analysis of Multivariate Social Science Data."""
    counts = [[244, 405, 48, 39, 18], [933, 542, 305, 127, 46], [59, 74, 87, 31, 5]]
    voting = analyse_counts(counts, normalization="symmetrical")
    (test,) = voting.table("chi_square").records()
    assert (round(test["chi_square"], 3), test["df"]) == (277.916, 8)
    assert column(voting, "confidence", "sd") == pytest.approx([0.018, 0.018], abs=5e-4)
    expected = [[0.829, -0.193], [-0.226, 0.233], [-0.720, -1.212]]
    found = matrix(voting, "row_points", "dim")
    assert_allclose(mirrored_like(found, expected), expected, atol=5e-4)


@pytest.mark.parametrize(
    ("name", "first"), [("caithness", 0.44637), ("drinks", 0.265), ("smoke", 0.27342)]
)
def test_shipped_specs_run_cleanly(mca, name, first):
    done = mca("run", SPECS / f"{name}.yaml", "--format", "json")
    assert (done.returncode, done.stderr) == (0, "")
    eigenvalues = json.loads(done.stdout)["analyses"][0]["tables"]["eigenvalues"]
    assert eigenvalues[0]["singular_value"] == pytest.approx(first, rel=2e-3)


R_SCRIPT = """
counts <- as.matrix(read.table(file("stdin")))
fit <- ca::ca(counts, suprow = 2, supcol = 5)
points <- rbind(fit$rowcoord, fit$colcoord)[, 1:3] %*% diag(fit$sv[1:3])
test <- chisq.test(counts[-2, -5])
cat(sprintf("%.17g", c(test$statistic, test$p.value, points, fit$rowdist, fit$coldist)))
"""


def run_r(script, text):
    if shutil.which("Rscript"):
        done = subprocess.run(["Rscript", "-e", script], input=text, capture_output=True, text=True)
        if "no package called" not in done.stderr:
            assert done.returncode == 0, done.stderr
            return np.array(done.stdout.split(), float)
    assert not os.environ.get("CI"), "R with the package ca must be installed in CI"
    return pytest.skip("needs R with the package ca")


def test_supplementary_points_and_the_test_agree_with_r():
    counts = np.random.default_rng(1).poisson(12, (8, 6))
    printed = run_r(R_SCRIPT, "\n".join(" ".join(map(str, row)) for row in counts) + "\n")
    statistic, p = printed[:2]
    points, distances = printed[2:44].reshape(3, 14).T, printed[44:]

    found = analyse_counts(counts, dimensions=3, supplementary={"rows": ["r1"], "columns": ["c4"]})
    (test,) = found.table("chi_square").records()
    assert (test["chi_square"], test["p"]) == pytest.approx((statistic, p))
    assert_allclose(mirrored_like(scores(found), points), points, atol=1e-10)
    cosines = np.vstack([matrix(found, name, "cos2") for name in ("row_points", "column_points")])
    active = np.delete(np.arange(14), [1, 12])
    assert_allclose(cosines[active], (points / distances[:, None])[active] ** 2, atol=1e-10)
