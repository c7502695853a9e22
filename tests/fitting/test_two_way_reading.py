"""Files that hold a table of counts."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from mca_cli import limits
from mca_cli.errors import DataError
from tests.two_way_support import SMOKE, analyse_counts, analyse_file, column, scores

COLUMNS = ["c0", "c1", "c2", "c3"]
ROWS = ["r0", "r1", "r2", "r3", "r4"]


@pytest.fixture
def analyse_text(tmp_path):
    def analyse(text, **options):
        (tmp_path / "t.csv").write_text(text, encoding="utf-8")
        return analyse_file(tmp_path / "t.csv", **options)

    return analyse


def with_margins(counts):
    counts = np.column_stack([counts, counts.sum(axis=1)])
    return np.vstack([counts, counts.sum(axis=0)])


@pytest.mark.parametrize("name", ["Total", "合計"])
@pytest.mark.parametrize("shift", [0, 1, 3])
def test_margins_are_found_by_their_sums_wherever_they_stand(name, shift):
    counts = np.roll(with_margins(SMOKE), shift, axis=(0, 1))
    rows, columns = (np.roll([*names, name], shift).tolist() for names in (ROWS, COLUMNS))
    found = analyse_counts(counts, rows, columns)
    assert column(found, "eigenvalues", "inertia")[0] == pytest.approx(0.0747591, abs=1e-7)
    assert [warning.split(" is the sum")[0] for warning in found.warnings] == [
        f'the row "{name}"',
        f'the column "{name}"',
    ]


def test_named_margins_may_be_rounded_or_lack_their_corner():
    counts = with_margins(SMOKE + 0.3).round()
    counts[-1, -1] = np.nan
    found = analyse_counts(counts, [*ROWS, "Total"], [*COLUMNS, "TOTAL"])
    assert_allclose(scores(found), scores(analyse_counts(SMOKE)))


@pytest.mark.parametrize("summed", [SMOKE, SMOKE[:4]], ids=["all", "active"])
def test_a_margin_may_include_the_supplementary_rows_or_not(summed):
    counts = np.vstack([SMOKE, summed.sum(axis=0)])
    found = analyse_counts(counts, supplementary={"rows": ["r4"]})
    assert column(found, "row_points", "category") == ROWS


def test_a_supplementary_total_stays_at_the_origin():
    found = analyse_counts(np.vstack([SMOKE, SMOKE.sum(axis=0)]), supplementary={"rows": ["r5"]})
    assert not found.warnings
    assert_allclose(scores(found)[5], 0, atol=1e-12)


def test_a_total_in_name_only_is_analysed_with_a_warning():
    found = analyse_counts(SMOKE, [*ROWS[:4], "Total"])
    assert column(found, "row_points", "category")[-1] == "Total"
    assert "is not the sum" in found.warnings[0]


def test_a_row_that_is_nearly_the_sum_is_kept():
    found = analyse_counts(np.vstack([SMOKE, SMOKE.sum(axis=0) + [1, 0, 0, 0]]))  # noqa: RUF005
    assert (len(column(found, "row_points", "category")), found.warnings) == (6, [])


def test_a_margin_needs_no_name_and_neither_does_the_first_column(analyse_text):
    found = analyse_text(",a,b\nx,1,5\ny,4,2\n,5,7\n", dimensions=1)
    assert column(found, "row_points", "category") == ["x", "y"]


def test_blank_cells_are_zeros_with_a_warning(analyse_text):
    found = analyse_text("r,a,b\nx,1,5\ny,4,\nz,,2\n", dimensions=1)
    assert column(found, "contingency", "value") == [1, 5, 4, 0, 0, 2]
    (warning,) = found.warnings
    assert "read as 0: 2" in warning
    assert 'column "b"' in warning


def test_the_supplementary_corner_may_be_missing(analyse_text):
    supplementary = {"rows": ["3.0"], "columns": ["C"]}
    found = analyse_text("r,a,b,c\n1,1,5,2\n2,4,1,2\n3,1,1,NA\n", supplementary=supplementary)
    assert column(found, "contingency", "value")[-1] is None
    assert column(found, "row_points", "role") == ["active", "active", "supplementary"]


def test_variables_choose_and_label_the_columns(analyse_text):
    variables = {"r": {"labels": {"x": "Ex"}}, "b": {"label": "Bee"}, "a": {}}
    found = analyse_text("r,note,a,b\nx,new,1,5\ny,old,4,1\n", variables=variables)
    assert column(found, "column_points", "label") == ["Bee", "a"]
    assert column(found, "row_points", "label") == ["Ex", "y"]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("r,a,b\nx,1,2\ny,3,many\n", 'column "b": "many" is not a count'),
        ("r,a,b\nx,1,2\ny,3,inf\n", '"inf" is not a count'),
        ("r,a,b\nx,1,2\ny,3,1e300\n", "Rescale"),
        ("r,a,b\nx,1,2\ny,NA,1\n", 'column "a": the count is missing'),
        ("r,a,b\nx,1,2\nx,3,1\n", 'a second row is named "x"'),
        ("r,a,b\nx,1,2\n,3,1\n", "has no name"),
        ("r,a,a\nx,1,2\ny,3,1\n", "columns 2 and 3"),
        ("r,a\nx,1\ny,3\n", "too few columns"),
        ("r,a,b\n", "no data rows"),
    ],
)
def test_bad_tables_are_refused(analyse_text, text, words):
    with pytest.raises(DataError, match=words):
        analyse_text(text)


def test_a_table_past_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "TWO_WAY_CELLS", 19)
    with pytest.raises(DataError, match="too large"):
        analyse_counts(SMOKE)


def test_a_negative_count_is_exit_3_with_file_line_and_column(mca, tmp_path):
    (tmp_path / "t.csv").write_text("r,a,b\nx,1,2\n\ny,3,-1\n")
    (tmp_path / "t.yaml").write_text("data: {path: t.csv, layout: table}\nmethod: ca\n")
    done = mca("run", "t.yaml")
    assert (done.returncode, done.stdout) == (3, "")
    assert 't.csv:4, column "b": "-1" is negative' in done.stderr
