"""How much each heading of the questionnaire contributes to each dimension."""

import numpy as np

from mca_cli.errors import SpecError, quoted, suggestion
from mca_cli.fitting.fit import Fit
from mca_cli.followups.findings import Findings
from mca_cli.methods.solver_input import SolverInput
from mca_cli.report.columns import Declaration, ExtraRow, Stub, dimension_cells, dimension_columns
from mca_cli.report.table import (
    Table,
    TableKind,
)
from mca_cli.spec.plots import PlotSpec

_REST = "(no heading)"
_TITLE = "Contributions of the Headings"


def check(solver_input: SolverInput) -> None:
    known = [v.name for v in solver_input.sample.coder.variables if v.role != "described"]
    known += solver_input.spec.supplementary.numeric
    under: dict[str, str] = {}
    for heading, names in solver_input.spec.headings.items():
        place = solver_input.spec.origin.of("headings", heading)
        for name in names:
            if name not in known:
                raise SpecError(
                    f"{place}: the heading {quoted(heading)} names {quoted(name)}, which is not "
                    f"analysed. {suggestion(name, known)}"
                )
            if under.setdefault(name, heading) != heading:
                raise SpecError(
                    f"{place}: {quoted(name)} is under both {quoted(under[name])} and "
                    f"{quoted(heading)}. Keep it under one."
                )


def run(fit: Fit) -> Findings:
    if fit.fixed:
        lacking = TableKind(lacking="nothing contributes to a fixed configuration")
        return Findings({"heading_contributions": lacking})
    tables = {"heading_contributions": TableKind(lambda _: _table(fit), default=True)}
    dimensions = tuple(range(1, min(fit.dimensions, 6) + 1))
    return Findings(tables, plots=(PlotSpec("heading_contributions", dimensions),))


def _table(fit: Fit) -> Table:
    figures = fit.categories
    under = {name: heading for heading, names in fit.spec.headings.items() for name in names}
    owners = np.array([under.get(variable, _REST) for variable, _, _ in figures.names], object)
    members = {h: figures.active & (owners == h) for h in (*fit.spec.headings, _REST)}
    members = {heading: rows for heading, rows in members.items() if rows.any()}
    # A category's contribution is that of one copy of a weighted variable.
    shares = np.array(
        [figures.copies[rows] @ figures.contributions[rows] for rows in members.values()]
    )

    return Declaration(
        _TITLE,
        [
            Stub("heading", list(members), "Heading"),
            *dimension_columns("ctr", shares, "Contribution", "Dimension"),
        ],
        notes=["The sum of the contributions of a heading's active categories."],
        extra_rows=[ExtraRow(("Total",), dimension_cells("ctr", shares.sum(axis=0)))],
    ).table("heading_contributions")
