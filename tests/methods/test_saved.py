"""Each method gives new cases the scores of the fit, and runs through every table and format."""

import json

import numpy as np
import pandas as pd
import pytest
import yaml
from numpy.testing import assert_allclose

from tests.support import dims, fitted, run_cli, survey

NAMES = [f"v{j}" for j in range(1, 6)]
MIXED = {"v1": {"level": "ordinal"}, "v2": {"level": "spline"}, "v3": {"level": "single"}}
MIXED |= {"v4": {"level": "numeric"}, "x": {"level": "numeric"}}
HEADINGS = {"First": ["v1", "v2"], "Second": ["v3", "v4", "x"]}
SPECS = {
    "levels": {"variables": MIXED, "rotation": "varimax"},
    "within": {"variables": NAMES, "within": {"g": [1]}},
    "balanced_imputation": {
        "variables": MIXED | {"v2": {"missing": "mode"}, "v3": {"missing": "extra"}},
        "missing": "impute",
        "headings": HEADINGS,
        "balance": True,
        "plots": ["partial_points", "loadings"],
    },
}


def answers():
    frame = survey(8, 120, 5, gaps=0.08)
    noise = np.random.default_rng(0).normal(size=120)
    return frame.assign(x=frame["v5"] + noise, g=np.arange(120) % 2)


@pytest.mark.parametrize("name", SPECS)
def test_a_model_gives_back_the_fit(name, tmp_path):
    answers().to_csv(tmp_path / "data.csv", index=False)
    spec = SPECS[name] | {"data": "data.csv", "save": {"model": "model.json"}}
    (tmp_path / "spec.yaml").write_text(yaml.safe_dump(spec))
    outputs = ["-o", "out.json", "-o", "out.txt"] + ["-o", "out.html"] * ("plots" in spec)
    done = run_cli("run", "spec.yaml", "-t", "all", *outputs, cwd=tmp_path)
    assert (done.returncode, done.stderr) == (0, "")
    tables = json.loads((tmp_path / "out.json").read_text())["analyses"][0]["tables"]
    own = pd.DataFrame(tables["object_scores"])
    done = run_cli(
        "apply", "model.json", "data.csv", "--gaps", "fill", "-o", "new.csv", cwd=tmp_path
    )
    assert (done.returncode, done.stderr) == (0, "")
    assert_allclose(dims(pd.read_csv(tmp_path / "new.csv"))[own["case"] - 1], dims(own), atol=1e-9)
    if "plots" in spec:
        page = (tmp_path / "out.html").read_text(encoding="utf-8")
        assert "each ray ends" in page
        assert "Arrows that point the same way" in page


def test_the_transformed_variables_have_the_loadings_as_correlations(tmp_path):
    frame = answers().dropna()
    save = {"transformed": str(tmp_path / "t.csv"), "discretized": str(tmp_path / "d.parquet")}
    result = fitted(frame, variables=MIXED, save=save)
    transformed = pd.read_csv(tmp_path / "t.csv")[[f"{name}_1" for name in MIXED]].to_numpy()
    correlations = transformed.T @ dims(result["object_scores"]) / len(frame)
    assert_allclose(correlations, dims(result["loadings"]), atol=1e-9)
    assert_allclose(pd.read_parquet(tmp_path / "d.parquet")["x"], frame["x"])
