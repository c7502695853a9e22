"""Fit the variables into object scores that are given."""

from dataclasses import replace

from mca_cli.engine.homogeneity import from_centroids
from mca_cli.engine.spectrum import spectrum_of
from mca_cli.fitting.fit import Fit
from mca_cli.methods.configuration import read_configuration
from mca_cli.methods.solver_input import Setting


class Solver:
    def __init__(self, setting: Setting) -> None:
        self._setting = setting

    def check(self) -> None:
        self._given = read_configuration(self._setting, "fixed", self._setting.spec.dimensions)

    def fit(self) -> Fit:
        spec, problem = self._setting.spec, self._setting.problem
        scorer, centroids, deviations = self._given
        spectrum = spectrum_of(problem, spec.dimensions, spec.solver.seed)
        solution = from_centroids(problem, 0 * centroids, centroids, spectrum.total)
        return replace(self._setting.fit(spectrum, solution, scorer), held_deviations=deviations)
