"""The iteration history, the model summary and the discrimination measures."""

from collections.abc import Iterator
from itertools import compress

import numpy as np

from mca_cli.arrays import Vector
from mca_cli.engine.statistics import cronbach_alpha
from mca_cli.fitting.fit import PRINTED_PRECISION, Fit
from mca_cli.report.columns import (
    Column,
    Columns,
    Declaration,
    ExtraRow,
    Stub,
    dimension_cells,
    dimension_columns,
)
from mca_cli.report.formatting import percent_text
from mca_cli.report.table import (
    Cell,
    Table,
)
from mca_cli.spec.model import TableSpec
from mca_cli.tables.layout import chosen, role_of, row_headings

_CASES_FOR_A_VALUE = 10  # with fewer, fitted category values follow chance noticeably
_VAF = "Variance Accounted For"


def iteration_history(fit: Fit, choice: TableSpec) -> Table | None:
    if not len(history := fit.solution.history):
        return None
    fits = history[1:]
    last = len(fits) - 1
    # The fit cannot fall, nor pass m: a negative figure would be rounding error.
    columns: Columns = [
        Stub("iteration", np.arange(1, len(history)), "Iteration Number"),
        Column("fit", fits, (_VAF, "Total"), "precise"),
        Column("increase", np.maximum(np.diff(history), 0), (_VAF, "Increase"), "precise"),
        Column("loss", np.maximum(fit.problem.variable_weight - fits, 0), "Loss", "precise"),
    ]
    return Declaration(
        "Iteration History",
        columns,
        row_notes=[*[None] * last, _why_stopped(fit)],
        printed_rows=[last] if choice.brief else None,
    ).table("iteration_history")


def model_summary(fit: Fit, choice: TableSpec) -> Table:
    """A row for each dimension, then one for their total and one for their mean."""

    def totalled(values: Vector) -> Vector:
        return np.r_[values, values.sum(), values.mean()]

    total_row = fit.dimensions
    variables = fit.problem.variable_weight
    eigenvalues = totalled(variables * fit.solution.explained)
    alphas = cronbach_alpha(eigenvalues, variables)
    alphas[total_row if fit.method.alpha else slice(None)] = np.nan
    is_rotated = fit.spec.rotation != "none"
    if is_rotated:  # the formula gives a reliability only for a principal axis
        alphas[:total_row] = np.nan
    names: list[Cell] = [*range(1, fit.dimensions + 1), "total", "mean"]
    has_alpha = fit.method.alpha and not is_rotated
    columns: Columns = [
        Stub("dimension", names, "Dimension", [str(name).capitalize() for name in names]),
        Column("alpha", alphas, "Cronbach's Alpha").printed_if(has_alpha),
        Column("eigenvalue", eigenvalues, (_VAF, "Total (Eigenvalue)")),
        Column("inertia", totalled(fit.solution.inertias), (_VAF, "Inertia")),
        _percent_column(fit, totalled(percentages(fit))),
    ]
    on_mean = "Mean alpha is based on the mean eigenvalue." if has_alpha else None
    return Declaration(
        "Model Summary",
        columns,
        notes=list(_summary_notes(fit)),
        row_notes=[*[None] * (total_row + 1), on_mean],
        total_rows=(total_row, total_row + 1),
    ).table("model_summary")


def _percent_column(fit: Fit, percents: Vector) -> Column:
    total_row = fit.dimensions
    if fit.solution.share is not None:
        percents[total_row] = 100 * fit.solution.share
    printed = percents.copy()
    if note := _on_percent(fit):  # as in SPSS: these are no shares of one whole
        printed[total_row] = np.nan
    of_variance = fit.method.homogeneity or fit.solution.values is not None
    heading = (_VAF, "% of Variance" if of_variance else "% of Inertia")
    column = Column("percent", percents, heading, note=note, printed=printed)
    return column.printed_if(shows_percent(fit))


def discrimination(fit: Fit, choice: TableSpec) -> Table:
    wanted = chosen(fit.variables, choice)
    variables = list(compress(fit.variables, wanted))
    measures = fit.discrimination()[wanted]
    weights = np.array([variable.weight for variable in variables])
    is_weighted = bool((weights != 1).any())
    roles = [role_of(variable, fit) for variable in variables]

    def labels() -> list[str]:
        return list(compress(row_headings(fit.variables), wanted))

    columns: Columns = [
        Stub("variable", [variable.name for variable in variables], "Variable", labels),
        Column("role", roles),
        Column("weight", weights, "Variable Weight", "measure").printed_if(is_weighted),
        *dimension_columns("dim", measures, "Dimension"),
        Column("mean", measures.mean(axis=1), "Mean"),
    ]
    has_excluded = (fit.problem.active != fit.problem.kept).any()
    return Declaration(
        "Discrimination Measures",
        columns,
        notes=["Excluded categories are not counted."] if has_excluded else [],
        row_notes=[None if role == "active" else "Supplementary variable." for role in roles],
        extra_rows=list(_discrimination_totals(fit, is_weighted)),
    ).table("discrimination")


def _discrimination_totals(fit: Fit, is_weighted: bool) -> Iterator[ExtraRow]:
    def cells(values: Vector) -> dict[str, Cell]:
        return dimension_cells("dim", values) | {"mean": float(values.mean())}

    total = fit.problem.variable_weight * fit.solution.variances
    note = "Variable weights are included in the total." if is_weighted else None
    yield ExtraRow(("Total" if fit.fixed else "Active Total",), cells(total), note)
    if _is_mean_measure(fit):
        yield ExtraRow(("% of Variance",), cells(100 * fit.solution.variances))


def percentages(fit: Fit) -> Vector:
    """100 I for the homogeneity analysis, as in SPSS; else a share of the method's own total."""
    total = 1.0 if fit.method.homogeneity else fit.solution.total or np.nan
    return 100 * fit.solution.inertias / total


def shows_percent(fit: Fit) -> bool:
    """SPSS leaves the percentage of variance out when there are passive gaps."""
    return not (fit.method.homogeneity and fit.has_passive_gaps)


def _is_mean_measure(fit: Fit) -> bool:
    """Whether the percentage of variance is the mean of the discrimination measures."""
    nominal = fit.method.homogeneity or fit.solution.values is None
    return nominal and fit.method.alpha and not fit.has_passive_gaps


def _on_percent(fit: Fit) -> str | None:
    """Connect SPSS's percentage with the one on the maps."""
    total = fit.solution.total
    if not (fit.method.homogeneity and total) or abs(total - 1) < 1e-9:
        return None
    shown = [percent_text(100 * inertia / total) for inertia in fit.solution.inertias[:3]]
    return (
        "100 times the inertia, as in SPSS. Each dimension could reach 100, so they have no "
        f"total. Maps give the inertia as a share of that of all dimensions, {total:.4g}: "
        f"{', '.join(shown)}{' and so on' if fit.dimensions > 3 else ''}."
    )


def _why_stopped(fit: Fit) -> str:
    solution = fit.solution
    note = "The iterations stopped because the convergence test value was reached."
    if not solution.converged:
        note = "The iterations stopped because their limit was reached."
    if not fit.spectrum.whole and not fit.spec.configuration.initial:
        note += " With so many categories they start from a Lanczos solution."
    return note


def _on_fitted_values(fit: Fit) -> Iterator[str]:
    """The iterations of a scaling level start from the solution with the codes as they are."""
    values = fit.solution.values
    if values is None or not len(history := fit.solution.history):
        return
    is_fitted = np.array([v.level not in ("nominal", "numeric") for v in fit.variables])
    rows = fit.problem.kept & is_fitted[fit.points.variables]
    free = int(rows.sum()) - 2 * len(set(fit.points.variables[rows].tolist()))
    gain = 100 * fit.dimensions * (history[-1] - history[0]) / fit.problem.variable_weight
    cases = fit.sample.effective_size if fit.sample.sampling.sampled else fit.sample.total_weight
    if cases < _CASES_FOR_A_VALUE * free and gain >= 0.5:
        yield (
            f"Fitting the category values adds {gain:.1f} points to the total percentage. With "
            f"{cases:,.0f} cases for {free:,} such values, it may flatter by as much or more."
        )


def _summary_notes(fit: Fit) -> Iterator[str]:
    if fit.method.note:
        yield fit.method.note
    yield from _on_fitted_values(fit)
    if fit.fixed:
        yield "The object scores were given and held fixed, and the variables fitted to them."
    if fit.solution.error > PRINTED_PRECISION:
        yield (
            "The printed digits are not yet the optimum's: a coordinate may be up to "
            f"{fit.solution.error:.1g} from it. Tighten `solver.convergence` (CRITITER) and raise "
            "`solver.max_iterations` (MAXITER)"
            + (", or set `solver.method: exact`." if fit.solution.values is None else ".")
        )
