"""Indicator and Burt tables as input."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from mca_cli import DataError
from tests.support import (
    T_INERTIAS,
    assert_same_up_to_sign,
    dims,
    fitted,
    inertias,
    survey,
    t_frame,
)


def indicators(frame):
    return pd.get_dummies(frame.astype("category"), prefix_sep="").astype(float)


def of_layout(table, layout, names="ABC", **spec):
    variables = {v: {"columns": [c for c in table if c.startswith(v)]} for v in names}
    return fitted(table, data={"layout": layout}, variables=variables, **spec)


def burt_of(cells):
    return (cells.T @ cells).rename_axis("label").reset_index()


@pytest.mark.parametrize("missing", ["passive", "mode", "extra", "listwise"])
def test_an_indicator_table_gives_the_result_of_its_cases(missing):
    data = survey(0, cases=60, gaps=0.1)
    spec = {"missing": missing, "supplementary": {"variables": ["v4"], "cases": ["1-8"]}}
    plain, coded = fitted(data, **spec), of_layout(indicators(data), "indicator", data, **spec)
    for table in ("object_scores", "quantifications", "discrimination"):
        assert_allclose(dims(coded[table]), dims(plain[table]), atol=1e-9)


def test_fuzzy_cells_give_the_correspondence_analysis_of_the_table():
    cells = indicators(t_frame())
    cells.loc[0, ["A1", "A2"]] = 0.25, 0.75
    cells.loc[4, ["B1", "B2", "B3"]] = 0.5, 0.3, 0.2
    shares = cells.to_numpy() / 30
    expected = np.outer(shares.sum(axis=1), shares.sum(axis=0))
    rows, values, _ = np.linalg.svd((shares - expected) / np.sqrt(expected))
    result = of_layout(cells, "indicator", dimensions=5, solver="exact")
    assert_allclose(inertias(result), values[:5] ** 2)
    assert_same_up_to_sign(dims(result["object_scores"]), rows[:, :5] * np.sqrt(10))
    for table in ("object_contributions", "category_contributions"):
        assert_allclose(dims(result[table], "cos2").sum(axis=1), 1)


@pytest.mark.parametrize("cells", [(1, 1, 0), (0.5, 0.3, 0), (1.6, -0.6, 0)])
def test_a_block_that_does_not_sum_to_one_is_named(cells):
    table = indicators(t_frame())
    table.loc[6, ["B1", "B2", "B3"]] = cells
    with pytest.raises(DataError, match=r'row 7: the columns of "B" hold'):
        of_layout(table, "indicator")


@pytest.mark.parametrize("method", ["mca", "burt", "adjusted", "jca"])
def test_a_burt_table_gives_the_result_of_its_cases(method):
    data = survey(1, cases=200, variables=5)
    spec = {"method": method, "supplementary": {"variables": ["v5"]}}
    shuffled = burt_of(indicators(data)).sample(frac=1, random_state=0)
    plain, ready = fitted(data, **spec), of_layout(shuffled, "burt", data, **spec)
    for table, prefix in (
        ("quantifications", "dim"),
        ("quantifications", "vtest"),
        ("category_contributions", "cos2"),
    ):
        assert_allclose(dims(ready[table], prefix), dims(plain[table], prefix), atol=1e-9)
    assert_allclose(ready["correlations_transformed"]["r"], plain["correlations_transformed"]["r"])
    assert "object_scores" not in ready


def test_a_burt_table_needs_no_row_labels():
    table = burt_of(indicators(t_frame())).drop(columns="label")
    assert_allclose(inertias(of_layout(table, "burt")), T_INERTIAS[:2], atol=1e-6)


def test_the_burt_table_holds_the_crossings():
    cells = indicators(t_frame())
    assert (
        fitted(t_frame())["burt"]["frequency"].tolist()
        == (cells.T @ cells).to_numpy().ravel().tolist()
    )


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ([(0, "B1")], "mirror image differs"),
        ([(0, "A2"), (1, "A1")], "no case has two categories of one variable"),
        (
            [(3, "C1"), (6, "B1")],
            'block of "C" with "B", row "C1" sums to 6, not to its frequency 5',
        ),
    ],
)
def test_a_wrong_burt_table_is_refused(cells, message):
    table = burt_of(indicators(t_frame()))
    for cell in cells:
        table.loc[cell] += 1
    with pytest.raises(DataError, match=message):
        of_layout(table, "burt")
