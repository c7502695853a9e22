"""CATPCA's bootstrap, oblique rotations, and figures with loadings."""

import json

import numpy as np
import pytest

from benchmarks.scales import items
from tests.support import fitted

START = "CATPCA VARIABLES=v0 TO v11 /ANALYSIS=v0 TO v9 (LEVEL=NUME)"


@pytest.fixture
def script(mca, tmp_path):
    items(1, 200, 2, cut=True, gaps=0).astype(int).to_csv(tmp_path / "d.csv", index=False)

    def run(rest, *options):
        (tmp_path / "s.sps").write_text(f"{START} {rest}.\n")
        return mca("run", "s.sps", "--data", "d.csv", *options)

    return run


@pytest.mark.parametrize("rotation", ["PROMAX(4)", "OBLIMIN(0)"])
def test_a_script_gives_what_its_spec_does(script, tmp_path, rotation):
    rest = f"/ROTATION={rotation} KAISER /RESAMPLE=BOOTSTRAP(20 90 BALANCED PROCRU)"
    tables = json.loads(script(rest, "-f", "json").stdout)["analyses"][0]["tables"]
    expected = fitted(
        tmp_path / "d.csv",
        variables={"v0 to v9": {"level": "numeric"}},
        rotation=rotation[:-3].lower(),
        bootstrap={"samples": 20, "level": 0.9},
    )
    assert tables["dimension_correlations"][0]["r"] == pytest.approx(
        expected["dimension_correlations"].r[0]
    )
    lower = np.array([row["lower"] for row in tables["stability"]], float)
    np.testing.assert_allclose(lower, expected["stability"].lower, atol=1e-6)


def test_another_power_is_refused(script):
    assert "Use PROMAX(4)" in script("/ROTATION=PROMAX(3)").stderr


def test_sorted_loadings_keep_each_scale_together(script):
    text = script("/ROTATION=VARIMAX /PRINT=LOADING(SORT)").stdout
    rows = [line.split()[0] for line in text.split("Component Loadings")[1].splitlines() if line]
    assert [int(name[1:]) % 2 for name in rows if name[0] == "v"] in (
        [0] * 5 + [1] * 5,
        [1] * 5 + [0] * 5,
    )


def test_the_total_counts_a_multiple_variable_by_its_mean(script):
    rest = "v10 (LEVEL=MNOM) /PRINT=VAF"
    rows = json.loads(script(rest, "-f", "json").stdout)["analyses"][0]["tables"]["discrimination"]
    total = sum(2 * row["mean"] for row in rows[:-1]) + rows[-1]["mean"]
    line = next(line for line in script(rest).stdout.splitlines() if line.startswith("Total("))
    printed = [float(cell) for cell in line.split()[1:3]]
    assert printed == pytest.approx([11 / 10 * (1 - 1 / total), total], abs=6e-4)


def test_the_figures_with_loadings_are_drawn(script, tmp_path):
    plots = "LOADING(v0 v1 (CENTR(v10)))(20) BIPLOT(LOADING CENTR)(v11)(20) TRIPLOT(20)"
    done = script(f"v10 (LEVEL=MNOM) /PLOT={plots} PROJCENTR(v10, v0 v1)", "--plots", "f")
    assert (done.returncode, done.stderr) == (0, "")
    names = sorted(path.stem.split("-")[0] for path in (tmp_path / "f").iterdir())
    assert names == ["loadings_centroids", "projected_centroids", "triplot", "triplot"]
