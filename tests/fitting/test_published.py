"""Figures from papers and from other programs."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import mca_cli
from tests.support import SAMPLES, SPECS, assert_same_up_to_sign, dims, fitted, inertias

SCIENCE = {"variables": list("ABCD"), "supplementary": {"variables": ["sex"]}}


def test_wines_of_abdi_and_valentin():
    result = mca_cli.run(SPECS / "wines.yaml")
    rates = result["eigenvalues"]
    assert_allclose(rates["inertia"], [0.8532, 0.2000, 0.1151, 0.0317], atol=6e-5)
    assert_allclose(rates["burt_percent"], [93.06, 5.11, 1.69, 0.13], atol=6e-3)
    assert_allclose(rates["adjusted_inertia"], [0.7004, 0.0123, 0.0003, 0], atol=6e-5)
    assert_allclose(rates["benzecri_percent"], [98.23, 1.73, 0.04, 0], atol=6e-3)
    assert_allclose(rates["greenacre_percent"], [95.19, 1.68, 0.04, 0], atol=6e-3)

    first = [0.86, -0.71, -0.92, -0.86, 0.92, 0.71, 0.03]
    second = [0.08, -0.16, 0.08, 0.08, 0.08, -0.16, -0.16]
    assert_same_up_to_sign(dims(result["object_scores"]), np.c_[first, second], 0.0051)
    wines = result["object_contributions"]
    assert_allclose(wines["cos2_1"][:6], [0.62, 0.42, 0.71, 0.62, 0.71, 0.42], atol=0.0051)
    assert_allclose(wines["ctr_1"] * 1000, [177, 121, 202, 177, 202, 121, np.nan], atol=0.51)
    woody = result["category_contributions"].query("variable == 'Woody 1'")
    assert_allclose(dims(woody, "cos2"), [[0.47, 0.02], [0, 0.06], [0.47, 0.02]], atol=0.0051)
    assert_allclose(
        abs(result["quantifications"].query("variable == 'Oak'").dim_1), 0.90, atol=0.005
    )


def test_farms_as_in_mass_and_factominer():
    result = mca_cli.run(SPECS / "farms.yaml")
    assert_allclose(result["eigenvalues"]["singular_value"][:2], [0.8061746, 0.7451143], atol=1e-7)
    assert_allclose(
        result["discrimination"].dim_1, [0.3758512, 0.8328735, 0.4455294, 0.9454156], atol=1e-5
    )
    expected = [[1.0607305, -0.8154876], [0.7706009, 0.6345582]]
    assert_same_up_to_sign(dims(result["object_scores"])[:2], expected, 1e-5)
    assert_allclose(result["object_contributions"].cos2_1[:2], [0.3962790, 0.1823816], atol=1e-5)
    assert_allclose(
        result["dimension_tests"]["p"][1:4], [1.874859e-06, 6.652232e-03, 2.728932e-09], rtol=1e-4
    )


# R's ca 0.71.1, mjca(): inertias, and the principal coordinates of A1 and A2.
@pytest.mark.parametrize(
    ("method", "values", "points"),
    [
        ("burt", [0.2091957, 0.1857315], [[0.8400347, -0.3135100], [0.2498388, 0.1225850]]),
        ("adjusted", [0.0764553, 0.0582198], [[0.5078374, -0.1755269], [0.1510384, 0.0686325]]),
        ("jca", [0.0990910, 0.0650329], [[-0.4582629, -0.2381116], [-0.1686314, 0.0402090]]),
    ],
)
def test_science_as_in_the_ca_package(method, values, points):
    result = fitted(SAMPLES / "wg93.csv", method=method, **SCIENCE)
    assert_allclose(inertias(result), values, atol=1e-6)
    assert_same_up_to_sign(dims(result["quantifications"])[:2], points, 1e-5)


def test_burt_cosines_and_supplementary_points_as_in_the_ca_package():
    burt, joint = (fitted(SAMPLES / "wg93.csv", method=m, **SCIENCE) for m in ("burt", "jca"))
    assert_allclose(burt["model_summary"]["percent"][:2], [18.55091, 16.47017], atol=1e-4)
    assert_allclose(
        dims(burt["category_contributions"], "cos2")[0], [0.3910100, 0.0544623], atol=1e-5
    )
    assert_allclose(abs(dims(burt["quantifications"])[-2]), [0.0965319, 0.0192331], atol=1e-5)
    assert_allclose(abs(dims(joint["quantifications"])[-2]), [0.0895395, 0.0375923], atol=1e-5)


def test_joint_analysis_explains_greenacres_share():
    summary = mca_cli.run(SPECS / "science.yaml")["model_summary"].set_index("dimension")
    assert summary.loc["total", "percent"] == pytest.approx(85.7, abs=0.05)


def test_supplementary_students_as_in_factominer():
    columns = ["Sex", "Fold", "Clap", "Exer", "Smoke", "Age"]
    data = pd.read_csv(SAMPLES / "students.csv", keep_default_na=False, na_values=[""])[columns]
    result = fitted(data.dropna(), supplementary={"variables": ["Smoke"], "numeric": ["Age"]})
    tests = [[0.5618109, 0.4695605], [-1.9494866, -0.7654112], [2.0566382, -0.3948115]]
    assert_same_up_to_sign(dims(result["quantifications"], "vtest")[-4:-1], tests, 1e-4)
    assert_allclose(abs(dims(result["numeric_correlations"])), [[0.0535160, 0.0451802]], atol=1e-5)

    described = result["dimension_description"].query("dimension == 1")
    # Occas has the test value 2.06, which one of four categories often reaches by chance.
    assert described.query("variable == 'Smoke' and borne_out").empty
    active = result["category_contributions"].query("role == 'active'")
    above = active[active.ctr_1 > 1 / len(active)]
    assert set(described.dropna(subset="ctr")["category"]) == set(above["category"])
    assert ((described.coordinate > 0) == (described.pole == "positive")).all()
