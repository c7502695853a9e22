"""The typing tool: its rule, its hit rate, its workbook and its model."""

import json
import shutil
import subprocess

import numpy as np
import openpyxl
import pandas as pd
import pytest

from mca_cli.errors import AnalysisError, SpecError
from mca_cli.saving.typing_tool import FIRST_ROW
from tests.followups.clusters.support import types
from tests.support import fitted, run_cli, use_small_blocks


def typed(data, typing=3, count=3, **spec):
    return fitted(data, clusters={"count": count, "typing": typing}, **spec)


def run(folder, data, **spec):
    data.to_csv(folder / "d.csv", index=False)
    (folder / "s.yaml").write_text(json.dumps({"data": "d.csv", **spec}))
    done = run_cli("run", "s.yaml", "-f", "json", cwd=folder)
    assert done.returncode == 0, done.stderr
    tables = json.loads(done.stdout)["analyses"][0]["tables"]
    return [row["variable"] for row in tables["typing_questions"]]


def test_the_rule_is_linear_discriminant_analysis_of_useful_questions():
    data = types(2_000)
    result = typed(data)
    asked = result["typing_questions"]["variable"].tolist()
    assert not {"q7", "q8"} & set(asked)
    cases = result["object_scores"]
    dummies = pd.get_dummies(data[asked].astype(str), drop_first=True, dtype=float)
    groups = dummies.groupby(cases["cluster"].to_numpy())
    within = (dummies - groups.transform("mean")).cov().to_numpy()
    means = groups.mean().to_numpy().T
    slopes = np.linalg.solve(within, means)
    scores = dummies.to_numpy() @ slopes - (slopes * means).sum(axis=0) / 2
    best = (scores + np.log(groups.size().to_numpy())).argmax(axis=1) + 1
    assert (best == cases["typed_cluster"]).mean() > 0.995


def test_the_hit_rate_is_not_flattered_by_the_choice_of_questions():
    """Among many questions of noise, some seem to tell the clusters of a small sample apart."""
    stated, own, fresh = [], [], []
    for seed in range(4):
        data = pd.DataFrame(np.random.default_rng(seed).integers(1, 5, (1_100, 60)))
        result = typed(data.add_prefix("q"), 6, supplementary={"cases": ["101-1100"]})
        cases = result["object_scores"]
        right = cases["cluster"] == cases["typed_cluster"]
        stated.append(result["typing_questions"]["hit_rate"].iloc[-1])
        own.append(right[:100].mean())
        fresh.append(right[100:].mean())
    assert np.mean(stated) < np.mean(own) - 0.15
    assert np.mean(stated) == pytest.approx(np.mean(fresh), abs=0.1)


def test_auto_stops_at_80_percent_and_the_confusions_add_up():
    result = typed(types(noise=0.5), "auto")
    *earlier, last = result["typing_questions"]["hit_rate"]
    assert max(earlier) < 0.8 <= last
    percents = result["typing_confusion"]["percent"].to_numpy(float).reshape(3, 3)
    assert percents.sum(axis=1) == pytest.approx(100)
    sizes = result["cluster_summary"]["percent"].to_numpy(float)[:3]
    assert sizes @ np.diag(percents) / 1e4 == pytest.approx(last)
    assert "typing" in set(typed(types(noise=0.5), 1)["diagnostics"]["kind"])


def test_blocks_and_the_scale_of_weights_change_nothing(monkeypatch):
    data = types().assign(w=np.linspace(0.5, 2, 400))
    whole = typed(data, weight="w")["typing_questions"]
    use_small_blocks(monkeypatch)
    parts = typed(data.assign(w=data["w"] * 1e3 / 7), weight="w")["typing_questions"]
    pd.testing.assert_frame_equal(whole, parts)


def test_what_cannot_be_typed_is_refused(tmp_path):
    with pytest.raises(AnalysisError, match="there are 8"):
        typed(types(), 9)
    with pytest.raises(SpecError, match="method: ca"):
        typed(types(), method="ca", rows="q1", columns="q2")
    with pytest.raises(SpecError, match="needs its questions"):
        fitted(types(), clusters=3, save={"typing_tool": str(tmp_path / "t.xlsx")})
    with pytest.raises(SpecError, match="xlsx"):
        typed(types(), save={"typing_tool": str(tmp_path / "t.csv")})


def test_a_model_scores_a_file_that_has_only_the_questions(tmp_path):
    data = types().mask(np.random.default_rng(1).random((400, 8)) < 0.1)
    save = {"model": "m.json", "object_scores": "own.csv"}
    names = {"clusters": ["Big", "Middle", "Small"]}
    asked = run(tmp_path, data, clusters={"count": 3, "typing": 3}, save=save, names=names)
    own = pd.read_csv(tmp_path / "own.csv")
    data[asked].rename(columns=str.upper).to_csv(tmp_path / "short.csv", index=False)
    data.drop(columns="q8").to_csv(tmp_path / "damaged.csv", index=False)
    for name in ("d", "short"):
        run_cli("apply", "m.json", f"{name}.csv", "-o", f"{name}-out.csv", cwd=tmp_path)
    whole, short = (pd.read_csv(tmp_path / f"{name}-out.csv") for name in ("d", "short"))
    np.testing.assert_array_equal(whole["typed_cluster"], own["typed_cluster"])
    np.testing.assert_array_equal(short["cluster"], own["typed_cluster"])
    assert set(short["cluster_name"].dropna()) == set(names["clusters"])
    assert "dim_1" not in short
    assert "typing tool" in run_cli("apply", "m.json", "short.csv", cwd=tmp_path).stdout
    assert run_cli("apply", "m.json", "damaged.csv", cwd=tmp_path).returncode == 3


def awkward_survey():
    """With labels that a spreadsheet would take for formulas, wildcards or each other."""
    data = types(300, noise=0.5)[["q1", "q2", "q3", "q4", "q5"]]
    data["q1"] = data["q1"].map({1: "=1+1", 2: "a*", 3: "A*"})
    data["q2"] = data["q2"].map({1: "<r>x</r>", 2: "1-2", 3: '"?"'})
    data["q4"] += np.random.default_rng(2).uniform(-0.6, 0.6, 300).round(2)
    data = data.mask(np.random.default_rng(3).random(data.shape) < 0.1)
    data.loc[::17, "q5"] = 9
    variables = {
        "q1": {"label": "=SUM(A1)"},
        "q2": {},
        "q3": {"labels": {"1": "2", "2": "3", "3": "4"}},
        "q4": {"discretize": {"breaks": [1.5, 2.5]}},
        "q5": {"missing_values": [9], "merge": {"high": [2, 3]}},
    }
    return data, variables


@pytest.mark.skipif(not shutil.which("soffice"), reason="it needs LibreOffice")
def test_libreoffice_assigns_every_case_as_the_program_does(tmp_path):
    data, variables = awkward_survey()
    names = ["=A1", "Two", "Three"]
    asked = run(
        tmp_path,
        data,
        variables=variables,
        clusters={"count": 3, "typing": 5},
        names={"clusters": names},
        save={"typing_tool": "tool.xlsx", "object_scores": "own.csv"},
    )
    book = openpyxl.load_workbook(tmp_path / "tool.xlsx")
    assert {cell.data_type for row in book["Points"] for cell in row} == {"s", "n"}
    assert len(book["One person"].data_validations.dataValidation) == 5

    def enter(cell, value):
        cell.value = None if pd.isna(value) else value
        cell.data_type = "s" if isinstance(value, str) else "n"

    rows = [*data[asked].to_numpy().tolist(), ["nonsense"] * 5]
    for row, answers in enumerate(rows, FIRST_ROW + 1):
        for column, answer in enumerate(answers, 2):
            enter(book["List"].cell(row, column), answer)
    for row, answer in enumerate(rows[1], FIRST_ROW + 1):
        enter(book["One person"].cell(row, 2), answer)
    book.save(tmp_path / "filled.xlsx")
    profile = f"-env:UserInstallation={(tmp_path / 'office').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", "out"]
    subprocess.run([*command, "filled.xlsx"], cwd=tmp_path, check=True, timeout=120)
    book = openpyxl.load_workbook(tmp_path / "out/filled.xlsx", data_only=True)
    found = [book["List"].cell(FIRST_ROW + 1 + row, 7).value or None for row in range(302)]
    own = pd.read_csv(tmp_path / "own.csv")["typed_cluster"]
    wanted = [None if np.isnan(number) else names[int(number) - 1] for number in own]
    assert found == [*wanted, "Check the answers", None]
    assert book["One person"].cell(FIRST_ROW + 7, 2).value == wanted[1]
