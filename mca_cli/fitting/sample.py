"""The second pass: all the sums over cases that the solver and the category tables need."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import TypeVar

import numpy as np

from mca_cli import limits
from mca_cli.arrays import Mask, Matrix, Vector
from mca_cli.blocks.block import Block
from mca_cli.blocks.selection import CaseCounts, Status
from mca_cli.blocks.store import Store
from mca_cli.coding.coder import Cases, Coder
from mca_cli.coding.survey_design import Sampling
from mca_cli.engine.indicators import Indicators
from mca_cli.engine.problem import LinearMap
from mca_cli.notes import Notes
from mca_cli.sums import Additive

R = TypeVar("R")

SCANT = 0.25


@dataclass(frozen=True)
class Sums(Additive):
    """Vectors have an entry for each slot, and are weighted sums over the active cases."""

    counts: CaseCounts
    frequencies: Vector
    before_deletion: Vector  # with the cases deleted listwise, for the mode
    supplementary: Vector  # how many supplementary cases use the slot
    diagonal: Vector  # of C
    products: Matrix  # the wanted columns of C = G′ W M*⁻¹ G
    squared_weights: float
    invalid_weights: int = 0
    scant_cases: int = 0  # active, though passive gaps leave them under SCANT of the variables

    @staticmethod
    @np.errstate(over="ignore", invalid="ignore")  # absurd weights are refused from the sums
    def of(coder: Coder, wanted: Mask, cases: Cases) -> "Sums":
        indicators = cases.indicators
        weights = cases.weights
        shares = cases.weights / cases.answered
        given = cases.block.numbers.get(coder.selection.weight or "", 1.0)

        def among(status: Status, amounts: Vector | float) -> Vector:
            chosen = cases.statuses == status
            return indicators.sums(np.where(chosen, amounts, 0.0)) if chosen.any() else 0 * counts

        counts = indicators.sums(weights)
        products = indicators.cross(shares, wanted)
        return Sums(
            cases.counts,
            frequencies=counts,
            before_deletion=counts + among(Status.LISTWISE, given),
            supplementary=among(Status.SUPPLEMENTARY, 1.0),
            diagonal=products.diagonal() if wanted.all() else indicators.power(2).sums(shares),
            products=products,
            squared_weights=float(weights @ weights),
            invalid_weights=int(np.sum((cases.statuses == Status.WEIGHTLESS) & (given != 0))),
            scant_cases=int(
                np.sum(cases.active & (cases.answered < SCANT * coder.variable_weight))
            ),
        )


def fits_densely(columns: Mask) -> bool:
    count = int(columns.sum())
    return count <= limits.DENSE_CATEGORIES and count * len(columns) <= limits.DENSE_CELLS


@dataclass(frozen=True)
class Sample:
    coder: Coder
    sums: Sums
    blocks: Store[Block] | None  # None for a Burt table, which has no cases
    notes: Notes
    given_burt: Matrix | None = None
    sampling: Sampling = field(default_factory=Sampling)
    whole: "Sample | None" = None  # of which this one is a class

    @staticmethod
    def of(coder: Coder, blocks: Store[Block], notes: Notes, crossed: bool = True) -> "Sample":
        if any(variable.codebook.deviation for variable in coder.variables):
            from mca_cli.fitting.standardize import standardized

            coder = standardized(coder, blocks)
        wanted = coder.active & (crossed and fits_densely(coder.active))
        summing = partial(_coded, coder, partial(Sums.of, coder, wanted))
        return Sample(coder, blocks.fold(summing, "Crossing the variables"), blocks, notes)

    def recoded(self, coder: Coder) -> "Sample":
        """The same rows, summed anew."""
        summed = Sample.of(coder, self._store, self.notes)
        return replace(self, coder=summed.coder, sums=summed.sums)

    def reweighted(self, coder: Coder) -> "Sample":
        """With other variable weights. Without passive gaps, m* changes alike for every case."""
        if self.with_passive_gaps:
            return self.recoded(coder)
        factor = self.coder.variable_weight / coder.variable_weight
        sums = self.sums
        sums = replace(sums, diagonal=factor * sums.diagonal, products=factor * sums.products)
        return replace(self, coder=coder, sums=sums)

    def without(self, names: Collection[str]) -> "Sample":
        """With these variables supplementary. Without passive gaps the cases are not read again."""
        variables = [
            replace(variable, role="supplementary", weight=1.0)
            if variable.name in names
            else variable
            for variable in self.coder.variables
        ]
        coder = replace(self.coder, variables=variables)
        if self.with_passive_gaps or coder.selection.min_answers or not self.sums.products.size:
            return self.recoded(coder)
        products = self.sums.products[:, coder.active[self.coder.active]]
        return replace(self, sums=replace(self.sums, products=products)).reweighted(coder)

    @property
    def total_weight(self) -> float:
        return self.sums.counts.active.weighted

    @property
    def with_passive_gaps(self) -> list[str]:
        """The active variables that have any."""
        owners = self.coder.slot_variables[self.coder.passive & (self.sums.frequencies > 0)]
        return [self.coder.variables[index].name for index in dict.fromkeys(owners.tolist())]

    @property
    def effective_size(self) -> float:
        """Kish's."""
        return self.total_weight**2 / self.sums.squared_weights

    def fold(self, function: Callable[[Cases], R], description: str | None = None) -> R:
        return self._store.fold(partial(_coded, self.coder, function), description)

    def map(self, function: Callable[[Cases], R], description: str | None = None) -> Iterator[R]:
        return self._store.map(partial(_coded, self.coder, function), description)

    def derive(self, function: Callable[[Cases], R]) -> Store[R]:
        return self._store.derive(partial(_coded, self.coder, function))

    def products(self) -> Matrix | LinearMap:
        """The active columns of C or, if there are too many, the product with the whole of C."""
        return self.sums.products if self.sums.products.size else partial(self._times, 1)

    def burt_times(self, table: Matrix) -> Matrix:
        """G′WG T."""
        return self.burt @ table if fits_densely(self.coder.everything) else self._times(0, table)

    @cached_property
    def burt(self) -> Matrix:
        """G′WG."""
        if self.given_burt is not None:
            return self.given_burt
        if not self.with_passive_gaps and self.sums.products.shape[1] == len(
            self.coder.slot_variables
        ):
            # Rounding restores whole counts, which the division by m* made inexact.
            burt = self.sums.products * self.coder.variable_weight
            return np.where(np.isclose(burt, burt.round(), rtol=1e-12, atol=0), burt.round(), burt)
        return self.fold(partial(_burt, self.coder.everything), "Making the Burt matrix")

    def _times(self, exponent: int, table: Matrix) -> Matrix:
        return self._factors.fold(partial(_gram_times, exponent, table))

    @cached_property
    def _factors(self) -> Store[tuple[Indicators, Matrix]]:
        return self.derive(_factors)

    @property
    def _store(self) -> Store[Block]:
        assert self.blocks is not None
        return self.blocks


def _coded(coder: Coder, function: Callable[[Cases], R], block: Block) -> R:
    return function(coder(block))


def _burt(wanted: Mask, cases: Cases) -> Matrix:
    return cases.indicators.cross(cases.weights, wanted)


def _factors(cases: Cases) -> tuple[Indicators, Matrix]:
    """G, with the diagonals of W and W M*⁻¹."""
    return cases.indicators, np.array([cases.weights, cases.weights / cases.answered])


def _gram_times(exponent: int, table: Matrix, block: tuple[Indicators, Matrix]) -> Matrix:
    indicators, weights = block
    return indicators.cross_times(weights[exponent], table)
