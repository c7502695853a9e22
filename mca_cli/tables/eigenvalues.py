"""The whole spectrum of the indicator analysis, with its corrected rates side by side."""

from collections.abc import Iterator

import numpy as np

from mca_cli.arrays import Vector
from mca_cli.engine import spectrum
from mca_cli.engine.statistics import ratio
from mca_cli.fitting.fit import Fit
from mca_cli.report.table import Grid, Heading, Row, Table, table_of
from mca_cli.spec.model import TableSpec

_BRIEF_ROWS = 5
_MOST_IMPUTED = 0.03  # of the answers: each percent takes about one point off Greenacre's rate
_HEADINGS = {
    "singular_value": Heading(("Singular Value",)),
    "inertia": Heading(("Raw", "Inertia")),
    "percent": Heading(("Raw", "%"), "percent"),
    "cumulative": Heading(("Raw", "Cum. %"), "percent"),
    "burt_inertia": Heading(("Burt", "Inertia")),
    "burt_percent": Heading(("Burt", "%"), "percent"),
    "adjusted_inertia": Heading(("Adjusted", "Inertia")),
    "benzecri_percent": Heading(("Adjusted", "Benzécri %"), "percent"),
    "greenacre_percent": Heading(("Adjusted", "Greenacre %"), "percent"),
}


def eigenvalues(fit: Fit, choice: TableSpec) -> Table:
    columns = spectrum_columns(fit)
    count = len(fit.spectrum.values)

    def grids() -> list[Grid]:
        shown = min(count, max(_BRIEF_ROWS, fit.dimensions + 1)) if choice.brief else count
        # For the eye, an undefined column is left out, and the singular value when room is short.
        names = [name for name, values in columns.items() if not np.isnan(values).all()]
        if choice.brief or len(names) == len(columns):
            names.remove("singular_value")
        cells = np.column_stack([columns[name] for name in names])
        rows = [Row((str(s + 1),), cells[s].tolist()) for s in range(shown)]
        if fit.spectrum.whole:
            unsummed = ("singular_value", "cumulative")
            totals = [None if name in unsummed else float(columns[name].sum()) for name in names]
            note = f"Over all {count:,} dimensions." if shown < count else None
            rows.append(Row(("Total",), totals, True, note))
        headings = [_HEADINGS[name] for name in names]
        return [Grid("Eigenvalues", ("Dimension",), headings, rows, list(_notes(fit)))]

    block = {"dimension": np.arange(1, count + 1)} | columns
    return table_of("eigenvalues", "Eigenvalues", block, grids)


def spectrum_columns(fit: Fit) -> dict[str, Vector]:
    inertias = fit.spectrum.values
    problem = fit.problem
    undefined = np.full(len(inertias), np.nan)
    squares = inertias**2 if fit.method.chi_square else undefined
    adjusted = undefined
    greenacre_total = 0.0
    if why_uncorrected(fit) is None:
        adjusted = spectrum.adjusted(inertias, problem.variable_count)
        greenacre_total = spectrum.greenacre_total(problem)
    percent = 100 * inertias / fit.spectrum.total
    return {
        "singular_value": np.sqrt(inertias),
        "inertia": inertias,
        "percent": percent,
        "cumulative": np.cumsum(percent),
        "burt_inertia": squares,
        "burt_percent": 100 * squares / squares.sum() if fit.spectrum.whole else undefined,
        "adjusted_inertia": adjusted,
        "benzecri_percent": ratio(100 * adjusted, adjusted.sum()),
        "greenacre_percent": ratio(100 * adjusted, greenacre_total),
    }


def why_uncorrected(fit: Fit) -> str | None:
    problem = fit.problem
    if not fit.spectrum.whole:
        return "they need the whole spectrum"
    if not fit.method.chi_square:
        return fit.method.uncorrected
    if fit.has_passive_gaps:
        return (
            "they have no accepted meaning with passive missing values. `missing: exclude` keeps "
            "the gaps out of the map and gives them"
        )
    coder = fit.sample.coder
    imputed = fit.sample.sums.frequencies[coder.imputed].sum() / fit.sample.total_weight
    if imputed > _MOST_IMPUTED * problem.variable_count:
        return (
            f"{imputed / problem.variable_count:.0%} of the answers are imputed, which makes them "
            "far too low"
        )
    if np.ptp(problem.weights[problem.active]):
        return "they have no accepted meaning with unequal variable weights"
    variables = problem.variable_count
    if variables < 2 or not spectrum.adjusted(fit.spectrum.values, variables).any():
        return f"no inertia exceeds 1/{variables}, so they would be 0/0"
    return None


def _notes(fit: Fit) -> Iterator[str]:
    total = f"Raw rates are shares of the total inertia, {fit.spectrum.total:.4g}"
    if not fit.spectrum.whole:
        yield (
            f"With {int(fit.problem.kept.sum()):,} active categories only the leading dimensions "
            "are computed, not the whole spectrum."
        )
    if not fit.method.chi_square:
        yield f"{total}, of {fit.method.spectrum_of}."
    else:
        yield (
            f"{total}. They look low because most of that total only crosses each variable with "
            "itself. Burt rates are shares of the squared inertias."
        )
    if reason := why_uncorrected(fit):
        yield f"There are no adjusted rates: {reason}."
    elif not (fit.spec.report.rate or fit.spec.report.style == "paper"):  # else it is chosen
        yield (
            "Quote Greenacre's rate: the share of the association between different variables. "
            f"Benzécri's is a share of the adjusted inertias alone (those above "
            f"1/{fit.problem.variable_count}), and flatters."
        )
