"""How like a saved model's the dimensions are."""

from mca_cli.fitting.fit import Fit
from mca_cli.followups.alignment import Alignment, align, shared_points
from mca_cli.followups.findings import Findings
from mca_cli.methods.solver_input import SolverInput
from mca_cli.report.columns import Column, Columns, Declaration, dimension_stub
from mca_cli.report.table import Table, TableKind


def check(solver_input: SolverInput) -> None:
    shared_points(solver_input.spec, solver_input.points)


def run(fit: Fit) -> Findings:
    alignment = align(fit)
    fit.notes.warn(*alignment.warnings())
    return Findings({"congruence": TableKind(lambda _: congruence(alignment), default=True)})


def congruence(alignment: Alignment) -> Table:
    closest = alignment.closest + 1
    above = "Closest in the Model"
    columns: Columns = [
        dimension_stub(len(closest)),
        Column("congruence", alignment.own, "Congruence"),
        Column("closest", closest, (above, "Dimension"), printed=list(map(str, closest))),
        Column("closest_congruence", alignment.best, (above, "Congruence")),
    ]
    note = (
        f"Tucker's coefficient, over the {alignment.shared:,} active categories that both have. "
        "Above .95 two dimensions can be taken as the same, and below .85 as different."
    )
    return Declaration("Congruence with the Saved Model", columns, [note]).table("congruence")
