"""The layouts of the two-way tables."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from mca_cli.spec.tables import SIMPLE
from tests.two_way.support import SMOKE, analyse_counts, column

# Region by political outlook in the 1993 General Social Survey, as SPSS 10 prints it.
OUTLOOK = [[19, 23, 58, 16, 15], [26, 31, 71, 47, 35], [18, 27, 75, 46, 70], [30, 19, 40, 26, 33]]


def figures(table):
    (grid,) = table.grids()
    return np.array([row.cells for row in grid.rows], float)


def test_counts_and_profiles_have_the_margins_that_spss_prints():
    found = analyse_counts(OUTLOOK)
    assert figures(found.table("contingency"))[-1].tolist() == [93, 100, 244, 135, 153, 725]
    rows, columns = figures(found.table("row_profiles")), figures(found.table("column_profiles"))
    assert_allclose(rows[0], [0.145, 0.176, 0.443, 0.122, 0.115, 1], atol=5e-4)
    assert_allclose(rows[-1], [0.128, 0.138, 0.337, 0.186, 0.211, np.nan], atol=5e-4)
    assert_allclose(columns[0], [0.204, 0.230, 0.238, 0.119, 0.098, 0.181], atol=5e-4)
    assert_allclose(columns[-1], [1, 1, 1, 1, 1, np.nan])


def test_active_margins_leave_out_supplementary_categories():
    found = analyse_counts(SMOKE, supplementary={"rows": ["r4"], "columns": ["c0"]})
    cells = figures(found.table("contingency"))
    assert cells[:, -1].tolist() == [7, 14, 26, 70, 15, 117]
    assert cells[-1].tolist() == [51, 39, 55, 23, 117]
    (grid,) = found.table("contingency").grids()
    assert (grid.rows[4].note, grid.headings[0].note) == (
        "Supplementary row.",
        "Supplementary column.",
    )


def test_the_summary_holds_the_test_and_the_deviations_once():
    found = analyse_counts(SMOKE)
    grids = {grid.title: grid for table in found.tables() for grid in table.grids()}
    assert list(grids) == [
        "Correspondence Table",
        "Summary",
        "Overview Row Points",
        "Overview Column Points",
    ]
    summary = grids["Summary"]
    assert summary.headings[3].note == "12 degrees of freedom; n = 193."
    filled = ["".join("-" if cell is None else "x" for cell in row.cells) for row in summary.rows]
    assert filled == ["xx--xxxx", "xx--xxx-", "xx--xx--", "-xxxxx--"]
    assert summary.rows[-1].cells[2:4] == pytest.approx([16.4416, 0.1718], abs=5e-5)


def test_the_test_and_the_deviations_print_alone_when_asked_for_alone():
    tables = analyse_counts(SMOKE, tables=["chi_square", "confidence"]).tables()
    assert [figures(table).shape for table in tables] == [(1, 2), (2, 2)]


def test_permuted_tables_rise_with_the_scores():
    found = analyse_counts(SMOKE, tables=[{"name": "permuted", "dimensions": 5}])
    (table,) = found.tables()
    grids = list(table.grids())
    assert len(grids) == 2
    for s, grid in enumerate(grids, 1):
        rows, columns = (
            np.argsort(column(found, name, f"dim_{s}")) for name in ("row_points", "column_points")
        )
        assert [row.stub for row in grid.rows[:-1]] == [(f"r{i}",) for i in rows]
        values = [record["value"] for record in table.records() if record["dimension"] == s]
        assert values == SMOKE[rows][:, columns].ravel().tolist()
        assert grid.rows[0].cells[:-1] == values[:4]


@pytest.mark.parametrize(
    ("options", "count"),
    [({}, 11), ({"distance": "hellinger"}, 8), ({"distance": "euclidean"}, 7)],
)
@pytest.mark.parametrize("dimensions", [1, 3])
def test_every_table_is_a_rectangle_in_both_forms(options, count, dimensions):
    counts = np.insert(SMOKE, 1, 0, axis=1)
    options = options | {"supplementary": {"rows": ["r0"]}, "dimensions": dimensions}
    every = analyse_counts(counts, tables=["all"], **options).tables()
    tables = [table for table in every if table.name != "diagnostics"]  # which has no grid
    names = [table.name for table in tables]
    assert (len(names), names) == (count, sorted(names, key=SIMPLE.index))
    for table in tables:
        assert table.records()
        for grid in table.grids():
            assert {len(row.cells) for row in grid.rows} == {len(grid.headings)}
