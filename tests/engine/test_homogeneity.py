import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from mca_cli import limits
from mca_cli.engine import spectrum
from tests.chapter import Chapter
from tests.support import assert_same_up_to_sign, dims, fitted, inertias, survey


@pytest.mark.parametrize("dense_limit", [limits.DENSE_CATEGORIES, 0], ids=["dense", "operator"])
@pytest.mark.parametrize("iterations", [1, 2, 7])
@pytest.mark.parametrize("gaps", [0, 0.15])
def test_iterates_are_the_chapters(tmp_path, monkeypatch, dense_limit, iterations, gaps):
    monkeypatch.setattr(limits, "DENSE_CATEGORIES", dense_limit)
    random, data = np.random.default_rng(iterations), survey(1, gaps=gaps)
    case_weights, variable_weights = random.uniform(0.3, 3, len(data)), [1, 2, 1, 3]
    start = random.normal(size=(len(data), 3))
    pd.DataFrame(start, columns=["x", "y", "z"]).to_csv(tmp_path / "start.csv", index=False)

    result = fitted(
        data.assign(w=case_weights),
        variables={name: {"weight": v} for name, v in zip(data, variable_weights, strict=True)},
        weight="w",
        dimensions=3,
        configuration={"initial": tmp_path / "start.csv"},
        solver={"max_iterations": iterations},
    )

    history, scores, points = Chapter(data, case_weights, variable_weights).iterate(
        start, iterations
    )
    assert_allclose(result["iteration_history"][["fit", "loss"]], history, atol=1e-9)
    assert_same_up_to_sign(dims(result["object_scores"]), scores, 1e-9)
    assert_same_up_to_sign(dims(result["quantifications"]), points, 1e-9)
    assert "stopped at their limit" in result.warnings[0]


@pytest.mark.parametrize("seed", range(8))
def test_a_default_run_agrees_with_the_exact_solver(seed):
    data = survey(seed, cases=60, variables=5, gaps=0.1)
    iterated, exact = fitted(data, dimensions=3), fitted(data, dimensions=3, solver="exact")
    assert iterated.warnings == []
    for table in ("quantifications", "object_scores", "discrimination"):
        assert_allclose(dims(iterated[table]), dims(exact[table]), atol=1e-4)
    assert "iteration_history" not in exact


def test_an_early_stop_is_footnoted():
    data = survey(3, cases=200, variables=6)
    assert "not yet the optimum's" in str(fitted(data, solver={"convergence": 1e-4}))
    assert "not yet the optimum's" not in str(fitted(data))


def test_the_fit_rises_and_the_increases_add_up():
    history = fitted(survey(0))["iteration_history"]
    assert history["iteration"].tolist() == list(range(1, len(history) + 1))
    assert_allclose(np.diff(history["fit"]), history["increase"][1:], atol=1e-14)
    assert history["increase"].iloc[-1] <= 1e-13 < history["increase"].iloc[-2]


def test_the_operator_gives_the_dense_solution(monkeypatch):
    data = survey(2, cases=300, variables=6, gaps=0.1)
    spec = {
        "variables": {"v1": {"exclude": [2]}, "v2": {"missing": "mode"}, "v3": {"weight": 2}}
        | {"v4": {"missing": "extra"}, "v5": {"correlation_fill": "extra"}},
        "supplementary": {"variables": ["v6"], "cases": ["1-9"]},
        "solver": "exact",
    }
    dense = fitted(data, **spec)
    whole = ("eigenvalues", "burt", "diagnostics", "dimension_significance")  # need all dimensions
    expected = {name: dense[name] for name in dense if name not in whole}
    monkeypatch.setattr(limits, "DENSE_CATEGORIES", 5)
    implicit = fitted(data, **spec)
    for name, table in expected.items():
        pd.testing.assert_frame_equal(implicit[name], table, atol=1e-7)
    assert_allclose(implicit["eigenvalues"]["percent"], dense["eigenvalues"]["percent"][:2])
    assert_allclose(implicit["eigenvalues"]["inertia"], inertias(dense))
    assert "not the whole spectrum" in " ".join(str(implicit).split())


@pytest.mark.parametrize("solver", ["als", "exact", {"convergence": 1e-2}])
def test_leading_vectors_give_what_a_whole_decomposition_gives(monkeypatch, solver):
    data = survey(5, cases=400, variables=30, gaps=0.05)
    whole = fitted(data, solver=solver)
    monkeypatch.setattr(spectrum, "_SMALL", 0)
    leading = fitted(data, solver=solver)
    for name in ("eigenvalues", "model_summary", "quantifications"):
        pd.testing.assert_frame_equal(leading[name], whole[name], atol=1e-6)
