"""Conditional analysis: only the differences within the groups of a variable (Escofier, 1987).

Each case's answers are centred on the shares in its own group. In the cross-products that takes
b b′ / M off for each group, b being its frequencies, of shape (slots,), and M its Σ w m*.
"""

from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from mca_cli import limits
from mca_cli.arrays import Mask, Matrix
from mca_cli.coding.coder import Cases
from mca_cli.engine.statistics import ratio
from mca_cli.errors import DataError, SpecError, quoted
from mca_cli.fitting.fit import Fit
from mca_cli.methods.registry import Method
from mca_cli.methods.solver_input import SolverInput


class Solver:
    def __init__(self, method: Method, solver_input: SolverInput) -> None:
        self._method = method
        self._spec = solver_input.spec
        self._sample = solver_input.sample

    def check(self) -> None:
        place = self._spec.origin.of("control")
        name = quoted(self._spec.control)
        variable = self._sample.coder.variables[self._index]
        if variable.role == "active":
            raise SpecError(f"{place}: {name} is active too. Remove it from `variables`.")
        if variable.codebook.size > limits.GROUPS:
            raise DataError(
                f"{place}: {name} has {variable.codebook.size:,} groups, and `control` takes up to "
                f"{limits.GROUPS:,}. Merge them, or give it a `discretize`."
            )

    def fit(self) -> Fit:
        sample = self._sample
        coder = sample.coder
        groups = coder.slot_variables == self._index  # cases with a gap form a group of their own
        frequencies = sample.fold(partial(_by_group, groups), "Summing within the groups")
        counted = coder.weights * (coder.active & ~coder.passive)
        profiles = np.nan_to_num(ratio(frequencies, counted @ frequencies))
        overall = sample.sums.frequencies
        # The product of the margins goes back in, since every method takes it out.
        change = np.outer(overall, overall) / (counted @ overall) - profiles @ frequencies.T
        sums = replace(
            sample.sums,
            products=sample.sums.products + change[:, coder.active],
            diagonal=sample.sums.diagonal + change.diagonal(),
        )
        fit = self._method(SolverInput(self._spec, replace(sample, sums=sums))).fit()
        projection = fit.scorer.projection
        shifts = np.zeros_like(projection.coefficients)
        shifts[groups] = profiles.T @ projection.coefficients
        # A case's distance would be from its own group's centre, which no look-up gives.
        scorer = replace(fit.scorer, projection=replace(projection, shifts=shifts), distance=None)
        return replace(fit, sample=sample, scorer=scorer)

    @cached_property
    def _index(self) -> int:
        names = [variable.name for variable in self._sample.coder.variables]
        return names.index(self._spec.control or "")


def _by_group(groups: Mask, cases: Cases) -> Matrix:
    """(slots, groups)."""
    return cases.indicators.cross(cases.weights, groups)
