"""Fit the variables into object scores that are given."""

from dataclasses import replace

from mca_cli.engine.homogeneity import from_centroids
from mca_cli.engine.spectrum import spectrum_of
from mca_cli.fitting.fit import Fit
from mca_cli.methods.configuration import read_configuration
from mca_cli.methods.solver_input import SolverInput


class Solver:
    def __init__(self, solver_input: SolverInput) -> None:
        self._solver_input = solver_input

    def check(self) -> None:
        self._given = read_configuration(
            self._solver_input, "fixed", self._solver_input.spec.dimensions
        )

    def fit(self) -> Fit:
        spec = self._solver_input.spec
        problem = self._solver_input.problem
        scorer, centroids, deviations = self._given
        spectrum = spectrum_of(problem, spec.dimensions, spec.solver.seed)
        solution = from_centroids(problem, 0 * centroids, centroids, spectrum.total)
        return replace(
            self._solver_input.fit(spectrum, solution, scorer), held_deviations=deviations
        )
