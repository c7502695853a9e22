"""A heading as a scale: the codes of its items, to be added up."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mca_cli.arrays import Mask, Matrix, Vector
from mca_cli.coding.categories.amounts import amounts_of
from mca_cli.coding.categories.variable import Variable
from mca_cli.coding.coder import Cases
from mca_cli.engine.statistics import ratio
from mca_cli.fitting.fit import Fit
from mca_cli.spec.model import Spec


@dataclass(frozen=True)
class Item:
    variable: Variable
    codes: Vector  # for each of its slots, after `reverse`; NaN for a gap or a non-answer

    def answers(self, cases: Cases) -> Vector:
        book = self.variable.codebook
        if not book.fractional:
            return self.codes[book.slots(cases.block.columns[book.name])]
        cells = book.cells(cases.block)
        is_gap = cells @ np.isnan(self.codes) > 0
        return np.where(is_gap, np.nan, cells @ np.nan_to_num(self.codes))


@dataclass(frozen=True)
class SummedScale:
    heading: str
    items: Sequence[Item]

    def answers(self, cases: Cases) -> Matrix:
        """(rows, items)."""
        return np.column_stack([item.answers(cases) for item in self.items])

    def means(self, cases: Cases) -> Vector:
        """Of the items that a case answers, if those are at least half."""
        answers = self.answers(cases)
        counts = (~np.isnan(answers)).sum(axis=1)
        is_scored = cases.included & (2 * counts >= len(self.items))
        return ratio(np.nansum(answers, axis=1), counts * is_scored)


def summed_scales(fit: Fit) -> list[SummedScale]:
    """The headings of two or more ordered items. To ask for their reliability vouches for codes."""
    is_asked = asks_for_reliability(fit.spec)

    def is_ordered(variable: Variable) -> bool:
        if variable.ordinal or variable.reverse:
            return True
        return is_asked and not np.isnan(amounts_of(variable)[_on_scale(variable)]).any()

    scales = []
    for heading, names in fit.spec.headings.items():
        variables = [variable for variable in fit.variables if variable.name in names]
        variables = [variable for variable in variables if _on_scale(variable).any()]
        if len(variables) > 1 and all(map(is_ordered, variables)):
            scales.append(SummedScale(heading, _items(variables)))
    return scales


def asks_for_reliability(spec: Spec) -> bool:
    return any(table.name.startswith("reliability") for table in spec.tables or ())


def codes_of(variable: Variable) -> Vector:
    """For each slot: its number or, if the numbers do not rise, its place. NaN off the scale."""
    book = variable.codebook
    codes = np.full(book.size, np.nan)
    if book.deviation:
        codes[:2] = book.cuts[0] + book.deviation * np.array([-1, 1])
        return codes
    steps = np.flatnonzero(_on_scale(variable))
    amounts = amounts_of(variable)[steps]
    rise = not np.isnan(amounts).any() and (np.diff(amounts) > 0).all()
    codes[steps] = amounts if rise else np.arange(1, len(steps) + 1)
    return codes


def _on_scale(variable: Variable) -> Mask:
    """An answer that is only kept out of the axes for being rare still counts in a sum."""
    aside = variable.off_scale - variable.rare
    return np.array([name not in aside for name in variable.codebook.categories], bool)


def _items(variables: Sequence[Variable]) -> list[Item]:
    """The ends are those of all the items together, as nobody may have chosen an end of one."""
    codes = [codes_of(variable) for variable in variables]
    ends = np.concatenate(
        [
            variable.extent if variable.codebook.deviation and variable.extent else own
            for variable, own in zip(variables, codes, strict=True)
        ]
    )
    mirror = np.nanmin(ends) + np.nanmax(ends)
    return [
        Item(variable, mirror - own if variable.reverse else own)
        for variable, own in zip(variables, codes, strict=True)
    ]
