"""The percentages of a grid, and the cells that stand out."""

from collections.abc import Iterator, Sequence

import numpy as np

from mca_cli.arrays import Integers
from mca_cli.engine.many_tests import holm, two_sided_p
from mca_cli.phrases import enumerated
from mca_cli.report.analysis import Statement
from mca_cli.report.safe_text import harmless
from mca_cli.report.table import Cell, Grid, Heading, Row, Table, table_of
from mca_cli.tables.two_way.notes import category_notes, sample_notes
from mca_cli.two_way.two_way_fit import TwoWayFit

_TITLE = "Percent of Respondents"
_MARKS = {1: "▲", 0: "", -1: "▼"}
_READING = (
    "▲ is above and ▼ below what the totals of the row and the column lead one to expect, at 5% "
    "with Holm's correction for all the cells."
)
_MOST_SENTENCES = 12
_MOST_NAMED = 3


def grid_percent(fit: TwoWayFit) -> Table:
    table = fit.crosstab
    found = table.percentages
    assert found
    block = {
        "category": [name for name in table.rows.categories for _ in table.columns.categories],
        "with_category": list(table.columns.categories) * len(table.rows.categories),
        "percent": found.observed.ravel(),
        "expected": found.expected.ravel(),
        "vtest": found.test_values.ravel(),
        "base": found.bases.ravel(),
        "stands_out": _standing_out(fit).ravel(),
    }
    return table_of("grid_percent", _TITLE, block, lambda: [_grid(fit)])


def images(fit: TwoWayFit) -> Iterator[Statement]:
    """For each row, such as a brand, the columns for which it stands out most."""
    table = fit.crosstab
    found = table.percentages
    if not found or len(table.rows.labels) > _MOST_SENTENCES:
        return
    for row, (label, signs) in enumerate(zip(table.rows.labels, _standing_out(fit), strict=True)):
        order = np.argsort(-np.nan_to_num(found.test_values[row]).round(9), kind="stable")
        traits = [
            f"“{harmless(table.columns.labels[column])}” ({found.observed[row, column]:.0f}%, "
            f"{found.expected[row, column]:.0f}% expected)"
            for column in order[signs[order] > 0][:_MOST_NAMED]
        ]
        if traits:
            yield Statement(harmless(label), f"It stands out for {enumerated(traits)}.")


def grid_methods(fit: TwoWayFit) -> Iterator[str]:
    if not (grid := fit.spec.grid):
        return
    ratings = " or ".join(f"“{value}”" for value in grid.counts)
    said = f"gave the rating {ratings}" if ratings else "ticked it"
    yield (
        f"Each cell of the table counts the respondents who {said}. Tests and ellipses take the "
        "respondent as the sampling unit, and the cells that stand out are corrected for their "
        "number (Holm, 1979)."
    )
    if fit.metric == "chi_square" and not np.isnan((test := fit.chi_square()).statistic):
        p = "p < .001" if test.p < 0.001 else f"p = {test.p:.3f}".replace("0.", ".")
        yield f"The corrected test of independence (Rao & Scott, 1984) gives {p}."


def _standing_out(fit: TwoWayFit) -> Integers:
    """1 above expectation, −1 below, and else 0."""
    table = fit.crosstab
    assert table.percentages and table.survey and table.survey.spread
    values = table.percentages.test_values
    passed = holm(two_sided_p(values, np.full(len(values), float(table.survey.spread.freedom))))
    return np.where(passed, np.sign(np.nan_to_num(values)), 0).astype(int)


def _grid(fit: TwoWayFit) -> Grid:
    """The longer side runs down the page."""
    table = fit.crosstab
    assert table.percentages
    sides = [
        (table.rows, category_notes(fit.rows, "row")),
        (table.columns, category_notes(fit.columns, "column")),
    ]
    figures = [table.percentages.observed, _standing_out(fit), table.percentages.bases]
    if len(table.columns.labels) > len(table.rows.labels):
        sides.reverse()
        figures = [matrix.T for matrix in figures]
    (down, row_notes), (across, column_notes) = sides
    percents, signs, bases = figures
    headings = []
    for label, note in zip(across.labels, column_notes, strict=True):
        headings += [Heading((label, "%"), "tenths", note), Heading((label, ""), "text")]
    rows = []
    for at, label in enumerate(down.labels):
        cells = _in_pairs(percents[at].tolist(), [_MARKS[sign] for sign in signs[at]])
        above = (2 * np.flatnonzero(signs[at] > 0)).tolist()
        rows.append(Row((label,), cells, note=row_notes[at], strong=above))
    smallest = [f"n={base:,}" for base in bases.min(axis=0)]
    name = "Base" if (bases == bases[0]).all() else "Smallest base"
    rows.append(Row((name,), _in_pairs(smallest, [""] * len(smallest)), total=True))
    notes = [" ".join([f"Of those who were asked. {_READING}", *sample_notes(fit)])]
    return Grid(_TITLE, (down.label,), headings, rows, notes)


def _in_pairs(figures: Sequence[Cell], marks: Sequence[str]) -> list[Cell]:
    return [cell for pair in zip(figures, marks, strict=True) for cell in pair]
