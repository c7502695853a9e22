"""`dimensions: auto` where the number changes the fit, as category values or imputed gaps do.

The analysis is solved with one dimension, then two, and so on. Each solution's last dimension is
set against noise, so it is judged with all that the fit can do for it.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from mca_cli import limits
from mca_cli.errors import AnalysisError
from mca_cli.followups.diagnostics import noise
from mca_cli.followups.diagnostics.evidence import Evidence
from mca_cli.methods.registry import checked_solver
from mca_cli.methods.solver_input import SolverInput
from mca_cli.notes import Notes
from mca_cli.phrases import counted
from mca_cli.report.columns import Column, Columns, Declaration, dimension_stub
from mca_cli.report.table import Table
from mca_cli.spec.methods import has_levels
from mca_cli.spec.model import Solver


class Step(NamedTuple):
    inertia: float
    threshold: float


@dataclass(frozen=True)
class Steps:
    steps: Sequence[Step]
    real: int

    def table(self) -> Table:
        inertias, thresholds = np.array(self.steps).T
        columns: Columns = [
            dimension_stub(len(self.steps)),
            Column("inertia", inertias, "Raw Inertia"),
            Column("threshold", thresholds, "Threshold"),
            Column("p", np.full(len(inertias), np.nan)),
        ]
        note = (
            "Each row is the last dimension of a solution with so many, before any rotation. The "
            "threshold is about the 95th percentile for unrelated variables. "
            f"{counted(self.real, 'dimension')} can be told from noise."
        )
        declared = Declaration("Significance of the Dimensions", columns, [note])
        return declared.table("dimension_significance")


def stepwise(solver_input: SolverInput) -> Steps:
    sample = solver_input.sample
    spec = replace(solver_input.spec, rotation="none", balance=False, solver=_solver(solver_input))
    # Whether variables are related does not depend on how much each counts.
    variables = [replace(variable, weight=1.0) for variable in sample.coder.variables]
    if any(variable.weight != 1 for variable in sample.coder.variables):
        sample = sample.reweighted(replace(sample.coder, variables=variables))
    steps: list[Step] = []
    real = 0
    for count in range(1, limits.DIMENSIONS + 1):
        trial = SolverInput(replace(spec, dimensions=count), replace(sample, notes=Notes()))
        try:
            evidence = Evidence(checked_solver(trial).fit())
        except AnalysisError:
            if not steps:
                raise
            break  # there cannot be so many
        thresholds = noise.thresholds(evidence)
        if thresholds is None or min(evidence.fit.dimensions, len(thresholds)) < count:
            break
        steps.append(Step(evidence.fit.spectrum.values[count - 1], thresholds[count - 1]))
        if noise.real_dimensions(evidence, thresholds) < count:
            break
        real = count
    return Steps(steps, real)


def _solver(solver_input: SolverInput) -> Solver:
    """Three digits decide."""
    return Solver("als", convergence=1e-7) if has_levels(solver_input.spec) else Solver("exact")
