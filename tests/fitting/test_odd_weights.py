"""Case weights on an unusual scale."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from mca_cli import AnalysisError
from tests.support import dims, fitted, survey

SAMPLING = {"column": "w", "kind": "sampling"}


def test_frequencies_that_sum_to_one_give_a_warning_and_no_tests():
    data = survey(0, cases=80).assign(w=1 / 80)
    result = fitted(data, weight={"column": "w", "kind": "frequency"})
    assert any("sum to 1," in warning for warning in result.warnings)
    assert result["quantifications"].vtest_1.isna().all()
    with pytest.raises(AnalysisError, match="kind: sampling"):
        fitted(data, weight={"column": "w", "kind": "frequency"}, bootstrap=20)


def test_contributions_of_sampled_cases_sum_to_one_on_any_scale():
    data = survey(0, cases=80).assign(w=np.random.default_rng(0).uniform(0.001, 0.01, 80))
    table = fitted(data, weight=SAMPLING)["object_contributions"]
    assert_allclose(table[["mass", "ctr_1", "ctr_2"]].sum(), 1)


@pytest.mark.parametrize("scale", [1e4, 1e6, 1e8, 1e9])
def test_a_dimension_that_is_all_but_empty_is_solved(scale):
    data = pd.DataFrame({"a": list("aaab"), "b": list("acbc"), "w": [3, 2, 3 * scale, scale]})
    iterated, exact = (fitted(data, weight="w", dimensions=3, solver=s) for s in ("als", "exact"))
    assert_allclose(dims(iterated["quantifications"]), dims(exact["quantifications"]), 1e-4, 1e-4)


@pytest.mark.parametrize("method", [{}, {"method": "ca", "rows": "a", "columns": "b"}])
@pytest.mark.parametrize("huge", [1e154, 1e160, 1e308])
def test_absurd_weights_are_refused(mca, tmp_path, method, huge):
    (tmp_path / "d.csv").write_text(f"a,b,w\nx,p,1\nx,q,{huge}\ny,q,1\ny,p,{huge}\n")
    (tmp_path / "s.yaml").write_text(str({"data": "d.csv", "weight": SAMPLING, **method}))
    done = mca("run", "s.yaml")
    assert done.returncode == 4
    assert done.stderr.startswith("error:") and "too extreme" in done.stderr
