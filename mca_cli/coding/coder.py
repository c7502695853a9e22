"""Blocks of cases in slots.

A slot is one column of the indicator matrix: a category, or a kind of gap. Each variable has a
slot for each of its categories, then one for each kind of gap that occurs in it.
Sex (f, m, a gap) and Smoke (no, yes) have the slots 0-2 and 3-4:

>>> from mca_cli.blocks.value_sets import GapRules, ValueSet
>>> from mca_cli.coding.categories.codebook import Codebook
>>> rules = GapRules(markers=ValueSet(("",)))
>>> sex = Codebook("Sex", ("f", "m"), ("f", "m"), rules, gaps=("system_missing",))
>>> smoke = Codebook("Smoke", ("no", "yes"), ("no", "yes"), rules)
>>> coder = Coder([Variable(sex, "Sex"), Variable(smoke, "Smoke")], Selection())
>>> coder.slot_variables.tolist()
[0, 0, 0, 1, 1]
>>> coder.gaps.tolist()
[False, False, True, False, False]

The arrays of a `Coder` have the shape (slots,), and those of `Cases` the shape (rows,).
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mca_cli.arrays import Integers, Mask, Vector
from mca_cli.blocks.block import Block
from mca_cli.blocks.selection import CaseCounts, Count, Selection, Status
from mca_cli.coding.categories.variable import Variable
from mca_cli.engine.indicators import Cells, Codes, Indicators, Joined, Pack, packs_for

# More than there can be variables, so that one sum counts both all gaps and the listwise ones.
_LISTWISE_FLAG = 2.0**20


@dataclass(frozen=True)
class Cases:
    """One block, coded."""

    block: Block
    indicators: Indicators
    statuses: Integers
    weights: Vector  # w, which is 0 unless the case is active
    answered: Vector  # m*, the weight of the variables that an active case answers
    counts: CaseCounts

    @property
    def active(self) -> Mask:
        return self.statuses <= Status.WITH_MISSING

    @property
    def supplementary(self) -> Mask:
        return self.statuses == Status.SUPPLEMENTARY

    @property
    def included(self) -> Mask:
        return self.statuses <= Status.UNANSWERED


@dataclass(frozen=True)
class Coder:
    variables: Sequence[Variable]
    selection: Selection
    only_class: bool = False  # leave out the active cases that are not `within` the class
    given_weights: Sequence[float] = ()  # of the variables, if `balance` has changed them

    def __call__(self, block: Block) -> Cases:
        indicators = self.indicators(block)
        statuses, given = self.selection.statuses(block)
        answered = np.full(block.size, self.variable_weight)
        if self._gap_flags.any():
            # One product gives each case's sum of gap flags, and the weight of its passive gaps.
            per_slot = np.column_stack([self._gap_flags, self.passive * self.weights])
            flags, passive_weight = indicators.times(per_slot).T
            active = statuses == Status.COMPLETE
            answered -= passive_weight
            statuses[active & (flags > 0)] = Status.WITH_MISSING
            imputed = indicators.times(self.imputed * self.weights) if self.imputed.any() else 0
            # Less than one variable's weight is left: half of it allows for rounding.
            blank = answered - imputed < self.weights[self.active].min() / 2
            statuses[active & blank] = Status.UNANSWERED
            statuses[active & (flags >= _LISTWISE_FLAG)] = Status.LISTWISE
            answered[blank] = 1.0  # such a case has no weight, but must not divide by zero
        if self.selection.min_answers:
            too_few = self.answered_shares(indicators) < self.selection.min_answers - 1e-9
            statuses[too_few & (statuses <= Status.UNANSWERED)] = Status.FEW_ANSWERS
        if self.only_class:
            outside = (statuses <= Status.WITH_MISSING) & ~self.selection.in_class(block)
            statuses[outside] = Status.OUTSIDE
        weights = given * (statuses <= Status.WITH_MISSING) if statuses.any() else given
        counts = CaseCounts.of(statuses, given) + CaseCounts(filtered=Count(*block.passed_over))
        return Cases(block, indicators, statuses, weights=weights, answered=answered, counts=counts)

    def indicators(self, block: Block) -> Indicators:
        books = [variable.codebook for variable in self.variables]
        answers = (book.slots(block.columns[book.name]) for book in books if not book.fractional)
        codes = Codes.packed(self._packs, answers)
        if not self._fractional.any():
            return codes
        cells = Cells(np.hstack([book.cells(block) for book in books if book.fractional]))
        return cells if self._fractional.all() else Joined(codes, cells, self._fractional)

    def answered_shares(self, indicators: Indicators) -> Vector:
        """For each case: the share of the active variables with neither a gap nor a non-answer."""
        count = sum(variable.role == "active" for variable in self.variables)
        return indicators.times(self._answers.astype(float)) / count

    @cached_property
    def _answers(self) -> Mask:
        answers = self.active & ~self.gaps
        for index, variable in enumerate(self.variables):
            names = variable.codebook.categories
            own = answers[self.slots_of(index)][: len(names)]
            own &= np.array([name not in variable.non_answers for name in names], bool)
        return answers

    def slots_of(self, index: int) -> slice:
        return slice(self._starts[index], self._starts[index + 1])

    @cached_property
    def slot_variables(self) -> Integers:
        """The variable of each slot."""
        return np.repeat(np.arange(len(self.variables)), np.diff(self._starts))

    @property
    def everything(self) -> Mask:
        return np.ones(len(self.slot_variables), bool)

    @cached_property
    def gaps(self) -> Mask:
        counts = np.array([len(variable.codebook.categories) for variable in self.variables])
        first_gaps = self._starts[:-1] + counts
        return np.arange(len(self.slot_variables)) >= first_gaps[self.slot_variables]

    @cached_property
    def active(self) -> Mask:
        return self._per_slot(lambda variable: variable.role == "active")

    @cached_property
    def passive(self) -> Mask:
        """The gaps of active variables that are not filled."""
        unfilled = self._per_slot(lambda variable: variable.missing in ("passive", "listwise"))
        return self.gaps & self.active & unfilled

    @cached_property
    def imputed(self) -> Mask:
        """The gaps that are filled from a case's other answers."""
        return self.gaps & self.active & self._per_slot(lambda v: v.missing == "impute")

    @cached_property
    def weights(self) -> Vector:
        return self._per_slot(lambda variable: variable.weight)

    @cached_property
    def copies(self) -> Vector:
        """The part of a slot's weight that the spec gave. A row of a table describes one copy."""
        return (
            np.take(self.given_weights, self.slot_variables) if self.given_weights else self.weights
        )

    @cached_property
    def variable_weight(self) -> float:
        return float(
            sum(variable.weight for variable in self.variables if variable.role == "active")
        )

    @cached_property
    def _gap_flags(self) -> Vector:
        """1 for a gap of an active variable, and `_LISTWISE_FLAG` more if it removes the case."""
        listwise = self._per_slot(lambda variable: variable.missing == "listwise")
        return self.gaps * (self.active + listwise * _LISTWISE_FLAG)

    @cached_property
    def _starts(self) -> Integers:
        """The first slot of each variable, and then the number of slots."""
        return np.cumsum([0, *(variable.codebook.size for variable in self.variables)])

    @cached_property
    def _packs(self) -> list[Pack]:
        coded = [variable for variable in self.variables if not variable.codebook.fractional]
        return packs_for([v.codebook.size for v in coded], [v.role for v in coded])

    @cached_property
    def _fractional(self) -> Mask:
        return self._per_slot(lambda variable: variable.codebook.fractional)

    def _per_slot(self, of_variable: Callable[[Variable], object]) -> np.ndarray:
        return np.array([of_variable(variable) for variable in self.variables])[self.slot_variables]
