"""What every solver starts from."""

from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

from mca_cli.engine.problem import Problem, Solution
from mca_cli.engine.spectrum import Spectrum, adjusted
from mca_cli.errors import AnalysisError
from mca_cli.fitting.fit import Fit
from mca_cli.fitting.points import Points
from mca_cli.fitting.sample import Sample
from mca_cli.fitting.scorer import Scorer
from mca_cli.spec.methods import facts_of
from mca_cli.spec.model import Spec


class Solver(Protocol):
    """Each module of a method has a class `Solver`, made from a SolverInput."""

    def check(self) -> None:
        """Refuse all that can be refused without a solution."""

    def fit(self) -> Fit: ...


@dataclass(frozen=True)
class SolverInput:
    spec: Spec
    sample: Sample

    @cached_property
    def points(self) -> Points:
        return Points.of(self.sample.coder, self.sample.sums)

    @cached_property
    def problem(self) -> Problem:
        sample = self.sample
        sums = self.sample.sums
        return self.points.problem(
            sums.frequencies, sums.diagonal, sample.products(), sample.total_weight
        )

    def fit(self, spectrum: Spectrum, solution: Solution, scorer: Scorer) -> Fit:
        return Fit(
            spec=self.spec,
            sample=self.sample,
            points=self.points,
            problem=self.problem,
            spectrum=spectrum,
            solution=solution,
            scorer=scorer,
        )

    def dimensions(self, spectrum: Spectrum) -> int:
        """Those asked for or, with a warning, as many as there are."""
        wanted = self.spec.dimensions
        rank = len(spectrum.values)
        reason = f"the maximum rank is {self._maximum_rank()}"
        if rank < self._maximum_rank():
            reason += f", and the rank of these data is {rank}"
        if facts_of(self.spec).adjusted:
            count = self.problem.variable_count
            if (above := np.count_nonzero(adjusted(spectrum.values, count))) < rank:
                rank = int(above)
                reason = f"{above} of the inertias exceed 1/{count}"
        if not rank:
            raise AnalysisError(
                f"{self.spec.origin.of('method')}: there is no dimension to show: {reason}. "
                "Use `method: mca`, or variables that are related."
            )
        if rank < wanted:
            self.sample.notes.warn(f"{wanted} dimensions are lowered to {rank}: {reason}.")
        return min(wanted, rank)

    def _maximum_rank(self) -> int:
        complete = max(self.problem.variable_count - len(self.sample.with_passive_gaps), 1)
        cases = self.sample.sums.counts.active.cases
        rank = int(self.problem.active.sum()) - complete
        active = [v for v in self.sample.coder.variables if v.role == "active"]
        if all(variable.level != "nominal" for variable in active):
            rank = len(active)
        return min(cases - 1, rank)
