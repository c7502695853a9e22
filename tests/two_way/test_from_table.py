"""Files that hold a table of counts."""

from itertools import product

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from mca_cli import limits
from mca_cli.errors import DataError
from tests.support import fitted
from tests.two_way.support import SMOKE, analyse_counts, analyse_file, column, scores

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


def as_lines(*rows, delimiter=","):
    return "".join(delimiter.join(map(str, row)) + "\n" for row in rows)


def assert_is_smoke(found):
    assert column(found, "eigenvalues", "inertia")[0] == pytest.approx(0.0747591, abs=1e-7)


@pytest.mark.parametrize(
    "name", ["NET", "NET: Staff", "Staff (net)", "Subtotal", "Base (n)", "Unweighted base"]
)
def test_summaries_are_left_out_by_name(name):
    counts = np.vstack([SMOKE, SMOKE[:2].sum(axis=0), SMOKE.sum(axis=0)])
    for found in (
        analyse_counts(counts, [*ROWS, name, "Total"]),
        analyse_counts(counts.T, COLUMNS, [*ROWS, name, "Total"]),
    ):
        assert_is_smoke(found)
        assert f'left out: "{name}"' in found.warnings[0]


@pytest.mark.parametrize("name", ["Netflix", "ASP.NET", "Baseball", "Netherlands", "Base jumping"])
def test_names_that_only_resemble_a_summary(name):
    assert not analyse_counts(SMOKE, [*ROWS[:4], name]).warnings


def test_a_real_row_is_kept_when_the_spec_says_so(tmp_path):
    (tmp_path / "t.csv").write_text("r,a,b\nx,1,5\nNet,4,2\nz,5,7\n")
    data = {"layout": "table", "keep": ["z", "net"]}
    found = fitted(tmp_path / "t.csv", data=data, method="ca", dimensions=1)
    assert (list(found["row_points"]["category"]), found.warnings) == (["x", "Net", "z"], [])
    with pytest.raises(DataError, match='no row or column is named "y"'):
        fitted(tmp_path / "t.csv", data=data | {"keep": ["y"]}, method="ca")


def test_a_table_without_names_loses_no_column(analyse_text):
    text = as_lines(COLUMNS, *SMOKE.astype(int))
    found = analyse_text(text)
    assert_is_smoke(found)
    assert "`rows: c0`" in found.warnings[0]
    with pytest.raises(DataError, match='second row is named "4"'):
        analyse_text(text, rows="c0")


@pytest.mark.parametrize(
    "names",
    ["2024 2015 2018 2019 2021", "5 4 3 2 1", "2 1 3 5 4", "1 2 3 8 9", "8001 3011 1204 4051 6900"],
)
def test_numbers_that_name_the_rows(analyse_text, names):
    rows = ([name, *row] for name, row in zip(names.split(), SMOKE, strict=True))
    found = analyse_text(as_lines(["r", *COLUMNS], *rows))
    assert_is_smoke(found)
    assert not found.warnings


@pytest.mark.parametrize(
    ("kept_as", "index"),
    [
        *product(["frame", "parquet"], ["named", "unnamed", "leftover", "two levels"]),
        *product(["csv"], ["unnamed", "leftover"]),
    ],
)
def test_an_index_of_pandas_is_never_counted(tmp_path, index, kept_as):
    data = pd.DataFrame(SMOKE, [12, 7, 30, 9, 21], COLUMNS)
    names = list(map(str, data.index))
    if index == "named":
        data.index.name = "code"
    elif index == "leftover":
        data.insert(0, "brand", names := ROWS)
    elif index == "two levels":
        data.index = pd.MultiIndex.from_arrays([data.index, [1] * 5], names=["code", "wave"])
        names = [f"{name} 1" for name in names]
    if kept_as != "frame":
        getattr(data, f"to_{kept_as}")(path := tmp_path / f"t.{kept_as}")
        data = path
    found = fitted(data, data={"layout": "table"}, method="ca")
    assert found["eigenvalues"]["inertia"][0] == pytest.approx(0.0747591, abs=1e-7)
    if (kept_as, index) != ("frame", "unnamed"):
        assert (list(found["row_points"]["category"]), found.warnings) == (names, [])


@pytest.mark.parametrize(
    ("cells", "expected", "doubts"),
    [
        ("2.000 950 1.250 30", [2000, 950, 1250, 30], 0),
        ("2.001 950 1.251 30", [2001, 950, 1251, 30], 1),
        ("2.125 950 1.5 30", [2.125, 950, 1.5, 30], 0),
        ("2.125 9.500 1.250 3.000", [2.125, 9.5, 1.25, 3], 0),
        ("42.0% 8% 20.5% 29.5%", [42, 8, 20.5, 29.5], 1),
        ("42,0% 8% 20,5% 29,5%", [42, 8, 20.5, 29.5], 1),
    ],
)
def test_thousands_and_percentages(analyse_text, cells, expected, doubts):
    a, b, c, d = cells.split()
    text = as_lines("rab", ["2019", a, b], ["2020", c, d], delimiter="\t")
    found = analyse_text(text, dimensions=1)
    assert (column(found, "contingency", "value"), len(found.warnings)) == (expected, doubts)


def test_counts_among_percentages_are_refused_unless_they_are_the_base(analyse_text):
    text = "r,a,b\nx,10%,60%\ny,90%,40%\n{},500,400\n"
    assert column(analyse_text(text.format("Base")), "row_points", "category") == ["x", "y"]
    with pytest.raises(DataError, match=r"t\.csv:4: this row has a count"):
        analyse_text(text.format("z"))
