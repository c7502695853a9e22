"""How like a saved model's the dimensions are."""

import numpy as np

from mca_cli.fitting.fit import Fit
from mca_cli.followups.alignment import Alignment, align, shared_points
from mca_cli.followups.findings import Findings
from mca_cli.methods.solver_input import SolverInput
from mca_cli.report.table import Grid, Heading, Row, Table, TableKind, table_of


def check(solver_input: SolverInput) -> None:
    shared_points(solver_input.spec, solver_input.points)


def run(fit: Fit) -> Findings:
    alignment = align(fit)
    fit.notes.warn(*alignment.warnings())
    return Findings({"congruence": TableKind(lambda _: congruence(alignment), default=True)})


def congruence(alignment: Alignment) -> Table:
    title = "Congruence with the Saved Model"
    count = len(alignment.own)
    closest = [int(s) + 1 for s in alignment.closest]
    rows = [
        Row((str(s + 1),), [float(alignment.own[s]), str(closest[s]), float(alignment.best[s])])
        for s in range(count)
    ]
    headings = [Heading(("Congruence",))]
    headings += [Heading(("Closest in the Model", name)) for name in ("Dimension", "Congruence")]
    note = (
        f"Tucker's coefficient, over the {alignment.shared:,} active categories that both have. "
        "Above .95 two dimensions can be taken as the same, and below .85 as different."
    )
    block = {"dimension": np.arange(1, count + 1), "congruence": alignment.own}
    block |= {"closest": np.array(closest), "closest_congruence": alignment.best}
    grid = Grid(title, ("Dimension",), headings, rows, [note])
    return table_of("congruence", title, block, lambda: [grid])
