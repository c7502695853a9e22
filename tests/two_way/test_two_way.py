"""Properties and options of simple correspondence analysis."""

import numpy as np
import pyarrow as pa
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.distance import pdist
from scipy.stats import chi2_contingency

from mca_cli import limits, pipeline, two_way
from mca_cli.data.source import MemorySource
from mca_cli.errors import AnalysisError, DataError, SpecError
from mca_cli.notes import Notes
from mca_cli.spec.reader import spec_from
from mca_cli.two_way.crosstab import Crosstab, Side
from tests.two_way.support import (
    SMOKE,
    analyse_counts,
    column,
    matrix,
    mirrored_like,
    scores,
    table_spec,
)

STANDARDIZATIONS = ["rcmean", "rmean", "cmean", "rsum", "csum"]
DISTANCES = [
    {},
    {"distance": "hellinger"},
    *({"distance": "euclidean", "standardize": name} for name in STANDARDIZATIONS),
]


@pytest.fixture(params=[(9, 4), (3, 7), (5, 5)], ids=str)
def counts(request):
    rng = np.random.default_rng(request.param)
    return rng.poisson(rng.uniform(1, 25, request.param)).astype(float)


def whole(counts, **options):
    return analyse_counts(counts, dimensions=20, **options)


def test_principal_rows_are_at_chi_square_distances(counts):
    profiles = counts / counts.sum(axis=1, keepdims=True)
    expected = pdist(profiles / np.sqrt(counts.sum(axis=0) / counts.sum()))
    assert_allclose(pdist(matrix(whole(counts), "row_points", "dim")), expected)


def test_hellinger_rows_are_at_distances_between_root_profiles(counts):
    found = matrix(whole(counts, distance="hellinger"), "row_points", "dim")
    assert_allclose(pdist(found), pdist(np.sqrt(counts / counts.sum(axis=1, keepdims=True))))
    assert_allclose(counts.sum(axis=1) @ found, 0, atol=1e-10)


@pytest.mark.parametrize("standardize", STANDARDIZATIONS)
def test_euclidean_scores_give_back_the_standardized_table(counts, standardize):
    table = counts / counts.mean()
    if standardize.endswith("sum"):
        table = table / table.mean(axis=int(standardize == "rsum"), keepdims=True)
    if standardize.startswith("r"):
        table = table - table.mean(axis=1, keepdims=True)
    if "c" in standardize:
        table = table - table.mean(axis=0)
    options = {"distance": "euclidean", "standardize": standardize}
    found = whole(counts, normalization="row_principal", **options)
    rows, columns = np.split(scores(found), [len(counts)])
    assert_allclose(rows @ columns.T, table, atol=1e-10)
    assert_allclose(pdist(rows), pdist(table) / np.sqrt(table.shape[1]))


@pytest.mark.parametrize(
    ("normalization", "powers"),
    [
        ("principal", (1, 1)),
        ("row_principal", (1, 0)),
        ("column_principal", (0, 1)),
        ("symmetrical", (0.5, 0.5)),
        (0.5, (0.75, 0.25)),
        (-1, (0, 1)),
    ],
)
def test_normalization_sets_the_variance_of_the_scores(normalization, powers):
    found = analyse_counts(SMOKE, normalization=normalization)
    inertias = np.array([0.0747591, 0.0100172])
    for table, power in zip(("row_points", "column_points"), powers, strict=True):
        variances = column(found, table, "mass") @ matrix(found, table, "dim") ** 2
        assert_allclose(variances, inertias**power, rtol=1e-5)
        assert_allclose(matrix(found, table, "ctr"), matrix(analyse_counts(SMOKE), table, "ctr"))


@pytest.mark.parametrize("options", DISTANCES, ids=str)
def test_contributions_and_inertias_add_up(counts, options):
    found = whole(counts, **options)
    for table in ("row_points", "column_points"):
        assert_allclose(matrix(found, table, "ctr").sum(axis=0), 1)
        assert_allclose(matrix(found, table, "cos2").sum(axis=1), 1)
        total = sum(column(found, "eigenvalues", "inertia"))
        assert sum(column(found, table, "inertia")) == pytest.approx(total)


@pytest.mark.parametrize("options", DISTANCES, ids=str)
def test_supplementary_copies_lie_on_their_originals_and_move_nothing(options):
    doubled = SMOKE[[0, 1, 2, 3, 4, 2]][:, [0, 1, 2, 3, 1]]
    doubled[-1, -1] = np.nan
    found = analyse_counts(doubled, supplementary={"rows": ["r5"], "columns": ["c4"]}, **options)
    expected = scores(analyse_counts(SMOKE, **options))[[0, 1, 2, 3, 4, 2, 5, 6, 7, 8, 6]]
    assert_allclose(scores(found), expected, atol=1e-12)
    assert found.table("row_points").records()[-1]["role"] == "supplementary"
    assert column(found, "column_points", "ctr_1")[-1] is None


def test_the_largest_contribution_is_positive_in_any_order_and_transposed(counts):
    rows, columns = (
        [f"{side}{k}" for k in range(n)] for side, n in zip("rc", counts.shape, strict=True)
    )
    found = analyse_counts(counts)
    shares = np.vstack([matrix(found, table, "ctr") for table in ("row_points", "column_points")])
    assert (scores(found)[shares.argmax(axis=0), [0, 1]] > 0).all()
    turned = analyse_counts(counts[::-1, ::-1].T, columns[::-1], rows[::-1])
    assert_allclose(scores(turned)[::-1], scores(found), atol=1e-12)


def test_flip_mirrors_scores_and_their_correlations():
    plain, flipped = analyse_counts(SMOKE), analyse_counts(SMOKE, flip=[2])
    assert_allclose(scores(flipped), scores(plain) * [1, -1])
    assert_allclose(*(matrix(found, "row_confidence", "sd") for found in (plain, flipped)))
    correlations = [matrix(found, "row_confidence", "corr") for found in (plain, flipped)]
    assert_allclose(correlations[0], -correlations[1])


def test_equal_categories_share_the_point_of_their_sum():
    found = analyse_counts(SMOKE, equal={"rows": [["r0", "r3"]], "columns": [["c2", "c3"]]})
    merged = np.vstack([SMOKE[0] + SMOKE[3], SMOKE[[1, 2, 4]]])
    merged = np.column_stack([merged[:, :2], merged[:, 2:].sum(axis=1)])
    reference = analyse_counts(merged)
    expected = scores(reference)[[0, 1, 2, 0, 3, 4, 5, 6, 6]]
    assert_allclose(mirrored_like(scores(found), expected), expected)
    assert_allclose(column(found, "row_points", "mass"), SMOKE.sum(axis=1) / SMOKE.sum())
    assert_allclose(matrix(found, "row_points", "ctr").sum(axis=0), 1)
    deviations = matrix(reference, "row_confidence", "sd")[[0, 1, 2, 0, 3]]
    assert_allclose(matrix(found, "row_confidence", "sd"), deviations)
    (test,) = found.table("chi_square").records()
    assert list(test.values())[:3] == pytest.approx(
        [chi2_contingency(merged)[k] for k in (0, 2, 1)]
    )


def test_an_empty_category_is_named_and_changes_nothing():
    found = analyse_counts(np.insert(SMOKE, 1, 0, axis=0))
    assert found.warnings == ['empty categories of "row" have no scores: "r1".']
    assert_allclose(scores(found), np.insert(scores(analyse_counts(SMOKE)), 1, np.nan, axis=0))
    assert column(found, "chi_square", "df") == [12]
    assert "r1" not in column(found, "row_confidence", "category")


def test_counts_in_an_empty_column_do_not_move_a_supplementary_row():
    counts = np.vstack([np.insert(SMOKE, 4, 0, axis=1), [*SMOKE[0], 50]])
    found = matrix(analyse_counts(counts, supplementary={"rows": ["r5"]}), "row_points", "dim")
    assert_allclose(found[-1], found[0])


def test_a_row_at_the_origin_has_no_cosines():
    found = analyse_counts([[1, 5, 3], [5, 1, 2], [3, 3, 2.5]], dimensions=1)
    assert column(found, "row_points", "cos2_1") == [pytest.approx(1), pytest.approx(1), None]


def test_two_rows_have_one_dimension():
    found = analyse_counts([[2, 0], [0, 2]])
    assert column(found, "eigenvalues", "inertia") == pytest.approx([1])
    assert len(found.warnings) == 1
    assert "lowered to 1" in found.warnings[0]


def test_tied_singular_values_draw_a_warning_and_have_no_deviations():
    found = analyse_counts(np.eye(3) * 5 + 1, dimensions=1)
    assert "dimensions 1, 2 are tied" in found.warnings[0]
    assert column(found, "confidence", "sd") == [None]
    assert column(found, "row_confidence", "sd_1") == [None] * 3


def test_a_table_in_blocks_draws_a_warning():
    found = analyse_counts([[5, 1, 0], [2, 4, 0], [0, 0, 7]])
    assert "falls into blocks" in found.warnings[0]


@pytest.mark.parametrize(
    ("counts", "options", "error", "words"),
    [
        ([[1, 2], [2, 4]], {}, AnalysisError, "exactly independent"),
        ([[1, 2], [0, 0]], {}, AnalysisError, "two active rows"),
        ([[0, 0], [0, 0]], {}, AnalysisError, "two active rows"),
        (SMOKE, {"supplementary": {"columns": ["c0", "c1", "c2"]}}, AnalysisError, "columns"),
        (SMOKE, {"supplementary": {"rows": ["r11"]}}, DataError, 'Did you mean "r1"'),
        (SMOKE, {"equal": {"rows": [["r0"]]}}, SpecError, "two"),
        (SMOKE, {"equal": {"rows": [["r0", "r1"], ["r1", "r2"]]}}, SpecError, '"r1"'),
        (
            SMOKE,
            {"equal": {"rows": [["r0", "r1"]]}, "supplementary": {"rows": ["r1"]}},
            SpecError,
            "supplementary",
        ),
        (SMOKE, {"equal": {"rows": [["r0", "r1"]]}, "distance": "hellinger"}, SpecError, "equal"),
        (SMOKE, {"tables": ["confidence"], "distance": "hellinger"}, SpecError, "confidence"),
        (SMOKE, {"tables": ["chi_square"], "distance": "euclidean"}, SpecError, "chi_square"),
    ],
)
def test_refusals(counts, options, error, words):
    with pytest.raises(error, match=words):
        analyse_counts(counts, **options)


def test_a_check_finds_empty_and_unknown_categories():
    side = Side("v", "v", ["a", "b", "c"], ["a", "b", "c"])
    crosstab = Crosstab(side, side, np.array([[1.0, 2, 3], [0, 0, 0], [3, 2, 1]]))
    two_way.TwoWaySolver(table_spec("t.csv"), crosstab, notes := Notes())
    (warning,) = notes.warnings
    assert warning.endswith('no scores: "b".')
    with pytest.raises(DataError, match='no category "d"'):
        two_way.TwoWaySolver(
            table_spec("t.csv", equal={"columns": [["a", "d"]]}), crosstab, Notes()
        )


def test_confidence_of_too_many_points_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "TWO_WAY_CONFIDENCE", 399)
    with pytest.raises(AnalysisError, match="row_confidence"):
        analyse_counts(SMOKE).table("row_confidence")


def analyse_cases(counts, weight, **options):
    rows, columns = np.indices(counts.shape).reshape(2, -1)
    cells = {"a": [f"r{i}" for i in rows], "b": [f"c{j}" for j in columns], "w": counts.ravel()}
    spec = {"data": "cases.csv", "method": "ca", "rows": "a", "columns": "b", "weight": weight}
    return pipeline.analyse(spec_from(spec | options), MemorySource("cases.csv", pa.table(cells)))


def test_weighted_cases_give_the_analysis_of_their_table():
    found, expected = analyse_cases(SMOKE, "w"), analyse_counts(SMOKE)
    assert_allclose(scores(found), scores(expected))
    assert found.table("chi_square").records() == expected.table("chi_square").records()


def test_cases_of_supplementary_categories_are_counted_as_supplementary():
    found = analyse_cases(SMOKE, "w", supplementary={"rows": ["r4"], "columns": ["c0"]})
    active = SMOKE[:4, 1:].sum()
    assert column(found, "case_processing", "cases") == [12, 0, 8, 0]
    assert column(found, "case_processing", "weighted") == [active, 0, SMOKE.sum() - active, 0]
