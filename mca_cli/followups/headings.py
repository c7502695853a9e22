"""How much each heading of the questionnaire contributes to each dimension."""

import numpy as np

from mca_cli.errors import SpecError, quoted, suggestion
from mca_cli.fitting.fit import Fit
from mca_cli.followups.findings import Findings
from mca_cli.methods.solver_input import SolverInput
from mca_cli.report.table import (
    Grid,
    Row,
    Table,
    TableKind,
    dimension_headings,
    per_dimension,
    table_of,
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

    def grids() -> list[Grid]:
        rows = [Row((h,), own) for h, own in zip(members, shares.tolist(), strict=True)]
        rows.append(Row(("Total",), shares.sum(axis=0).tolist(), total=True))
        headings = dimension_headings("Contribution", "Dimension", count=fit.dimensions)
        note = "The sum of the contributions of a heading's active categories."
        return [Grid(_TITLE, ("Heading",), headings, rows, [note])]

    block = {"heading": list(members)} | per_dimension("ctr", shares)
    return table_of("heading_contributions", _TITLE, block, grids)
