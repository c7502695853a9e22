"""The iteration history, the model summary and the discrimination measures."""

from collections.abc import Iterator
from itertools import compress

import numpy as np

from mca_cli.arrays import Vector
from mca_cli.engine.statistics import cronbach_alpha
from mca_cli.fitting.fit import PRINTED_PRECISION, Fit
from mca_cli.report.formatting import percent_text
from mca_cli.report.table import (
    Grid,
    Heading,
    Row,
    Table,
    dimension_headings,
    per_dimension,
    table_of,
)
from mca_cli.spec.model import TableSpec
from mca_cli.tables.layout import chosen, role_of, row_headings

_VAF = "Variance Accounted For"


def iteration_history(fit: Fit, choice: TableSpec) -> Table | None:
    if not len(history := fit.solution.history):
        return None
    numbers = np.arange(1, len(history))
    fits = history[1:]
    # The fit cannot fall, nor pass m: a negative figure would be rounding error.
    increases = np.maximum(np.diff(history), 0)
    losses = np.maximum(fit.problem.variable_weight - fits, 0)

    def grids() -> list[Grid]:
        cells = np.column_stack([fits, increases, losses]).tolist()
        shown = numbers[-1:] if choice.brief else numbers
        rows = [Row((str(number),), cells[number - 1]) for number in shown]
        rows[-1] = rows[-1]._replace(note=_why_stopped(fit))
        paths = (_VAF, "Total"), (_VAF, "Increase"), ("Loss",)
        headings = [Heading(path, "precise") for path in paths]
        return [Grid("Iteration History", ("Iteration Number",), headings, rows)]

    block = {"iteration": numbers, "fit": fits, "increase": increases, "loss": losses}
    return table_of("iteration_history", "Iteration History", block, grids)


def model_summary(fit: Fit, choice: TableSpec) -> Table:
    def totalled(values: Vector) -> Vector:
        return np.r_[values, values.sum(), values.mean()]

    variables = fit.problem.variable_weight
    eigenvalues = totalled(variables * fit.solution.variances)
    alphas = cronbach_alpha(eigenvalues, variables)
    alphas[-2 if fit.method.alpha else slice(None)] = np.nan
    inertias = totalled(fit.solution.inertias)
    percents = totalled(percentages(fit))
    if fit.solution.share is not None:
        percents[-2] = 100 * fit.solution.share
    numbers = range(1, fit.dimensions + 1)

    def grids() -> list[Grid]:
        cells = np.column_stack([alphas, eigenvalues, inertias, percents])
        if _on_percent(fit):  # as in SPSS: these are no shares of one whole
            cells[-2, 3] = np.nan
        shown = slice(0 if fit.method.alpha else 1, 4 if shows_percent(fit) else 3)
        cells = cells[:, shown].tolist()
        rows = [Row((str(s),), cells[s - 1]) for s in numbers]
        rows.append(Row(("Total",), cells[-2], True))
        note = "Mean alpha is based on the mean eigenvalue." if fit.method.alpha else None
        rows.append(Row(("Mean",), cells[-1], True, note))
        headings = [
            Heading(("Cronbach's Alpha",)),
            Heading((_VAF, "Total (Eigenvalue)")),
            Heading((_VAF, "Inertia")),
            Heading((_VAF, "% of Variance"), note=_on_percent(fit))
            if fit.method.homogeneity
            else Heading(
                (_VAF, "% of Inertia" if fit.solution.values is None else "% of Variance")
            ),
        ]
        notes = list(_summary_notes(fit))
        return [Grid("Model Summary", ("Dimension",), headings[shown], rows, notes)]

    block = {"dimension": [*numbers, "total", "mean"], "alpha": alphas, "eigenvalue": eigenvalues}
    block |= {"inertia": inertias, "percent": percents}
    return table_of("model_summary", "Model Summary", block, grids)


def discrimination(fit: Fit, choice: TableSpec) -> Table:
    wanted = chosen(fit.variables, choice)
    everyone = fit.discrimination()
    variables = [variable for variable, keep in zip(fit.variables, wanted, strict=True) if keep]
    measures = everyone[wanted]
    weights = np.array([variable.weight for variable in variables])
    roles = [role_of(variable, fit) for variable in variables]

    def grids() -> list[Grid]:
        weighted = bool((weights != 1).any())

        def row(label: str, weight: float | None, values: Vector, note: str | None = None) -> Row:
            cells = [weight, *values.tolist(), float(values.mean())]
            return Row((label,), cells[not weighted :], weight is None, note)

        labels = compress(row_headings(fit.variables), wanted)
        rows = [
            row(label, v.weight, values, None if role == "active" else "Supplementary variable.")
            for v, label, values, role in zip(variables, labels, measures, roles, strict=True)
        ]
        total = fit.problem.variable_weight * fit.solution.variances
        note = "Variable weights are included in the total." if weighted else None
        rows.append(row("Total" if fit.fixed else "Active Total", None, total, note))
        if _is_mean_measure(fit):
            rows.append(row("% of Variance", None, 100 * fit.solution.variances))
        headings = [Heading(("Variable Weight",), "measure")][:weighted]
        headings += [*dimension_headings("Dimension", count=fit.dimensions), Heading(("Mean",))]
        excluded = (fit.problem.active != fit.problem.kept).any()
        notes = ["Excluded categories are not counted."] if excluded else []
        return [Grid("Discrimination Measures", ("Variable",), headings, rows, notes)]

    block = {"variable": [v.name for v in variables], "role": roles, "weight": weights}
    block |= per_dimension("dim", measures) | {"mean": measures.mean(axis=1)}
    return table_of("discrimination", "Discrimination Measures", block, grids)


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


def _summary_notes(fit: Fit) -> Iterator[str]:
    if fit.method.note:
        yield fit.method.note
    if fit.fixed:
        yield "The object scores were given and held fixed, and the variables fitted to them."
    if fit.solution.error > PRINTED_PRECISION:
        yield (
            "The printed digits are not yet the optimum's: a coordinate may be up to "
            f"{fit.solution.error:.1g} from it. Tighten `solver.convergence` (CRITITER) and raise "
            "`solver.max_iterations` (MAXITER)"
            + (", or set `solver.method: exact`." if fit.solution.values is None else ".")
        )
