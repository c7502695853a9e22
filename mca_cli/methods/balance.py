"""Multiple factor analysis: each heading's variables are weighted by 1 / its first eigenvalue."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from mca_cli.engine.levels import Levels
from mca_cli.engine.spectrum import NEGLIGIBLE
from mca_cli.errors import AnalysisError, quoted
from mca_cli.fitting.fit import Fit
from mca_cli.fitting.sample import Sample
from mca_cli.methods.levels import FULLY, scales
from mca_cli.methods.registry import Method
from mca_cli.methods.solver_input import SolverInput


class Solver:
    def __init__(self, method: Method, solver_input: SolverInput) -> None:
        self._method = method
        self._solver_input = solver_input

    def check(self) -> None:
        self._method(self._solver_input).check()

    def fit(self) -> Fit:
        spec = self._solver_input.spec
        sample = self._solver_input.sample
        variables = list(sample.coder.variables)
        for heading, names in spec.headings.items():
            own = [j for j, v in enumerate(variables) if v.name in names and v.role == "active"]
            eigenvalue = self._first_eigenvalue(own) if own else 1.0
            if eigenvalue < NEGLIGIBLE:
                raise AnalysisError(
                    f"{spec.origin.of('headings', heading)}: nothing varies under "
                    f"{quoted(heading)}, so it cannot be balanced. Exclude fewer of its categories."
                )
            for j in own:
                variables[j] = replace(variables[j], weight=variables[j].weight / eigenvalue)
        given = [variable.weight for variable in sample.coder.variables]
        coder = replace(sample.coder, variables=variables, given_weights=given)
        return self._method(SolverInput(spec, sample.reweighted(coder))).fit()

    def _first_eigenvalue(self, members: Collection[int]) -> float:
        """Without passive gaps, excluding the other headings is the same as leaving them out."""
        solver_input = self._solver_input
        if solver_input.sample.with_passive_gaps:
            solver_input = SolverInput(solver_input.spec, _alone(solver_input.sample, members))
            problem = solver_input.problem
        else:
            kept = solver_input.problem.kept & np.isin(
                solver_input.problem.variables, list(members)
            )
            problem = replace(solver_input.problem, kept=kept)
        if not problem.kept.any():
            return 0.0
        own = [
            scale
            for scale in scales(solver_input.spec, solver_input.points, problem)
            if problem.kept[scale.points[0]]
        ]
        return float(Levels(problem, own).quantify(1, FULLY).history[-1])


def _alone(sample: Sample, members: Collection[int]) -> Sample:
    """Another heading's variable stays only if it deletes cases listwise."""
    variables = [
        variable if j in members else replace(variable, role="described")
        for j, variable in enumerate(sample.coder.variables)
        if j in members or variable.missing == "listwise"
    ]
    return sample.recoded(replace(sample.coder, variables=variables))
