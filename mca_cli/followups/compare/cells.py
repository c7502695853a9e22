"""The cases of each group, with their weights and what is averaged over them.

A cell is a group of `by` or, with `across`, one pair of groups. Those that are scored count,
whether they made the map or were placed on it.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from mca_cli.arrays import Integers, Matrix, Vector
from mca_cli.blocks.selection import Selection
from mca_cli.coding.baseline import WithBaseline
from mca_cli.coding.categories.codebook import Codebook
from mca_cli.coding.categories.variable import Variable
from mca_cli.coding.coder import Cases
from mca_cli.fitting.fit import CaseColumn, Fit
from mca_cli.fitting.scorer import Scorer


@dataclass(frozen=True)
class Grouping:
    """By a column of the data, or by what the analysis gave the cases, such as their clusters."""

    name: str
    title: str
    groups: Sequence[str]
    labels: Sequence[str]
    book: Codebook | None = None
    slots: Sequence[int] = ()  # of the groups; a non-answer is no group
    added: CaseColumn | None = None

    @staticmethod
    def of_variable(variable: Variable) -> "Grouping":
        book = variable.codebook
        slots = [k for k, name in enumerate(book.categories) if name not in variable.non_answers]
        groups = [book.categories[slot] for slot in slots]
        labels = [book.labels[slot] for slot in slots]
        return Grouping(variable.name, variable.label, groups, labels, book=book, slots=slots)

    @staticmethod
    def of_added(column: CaseColumn) -> "Grouping":
        numbers = [str(number + 1) for number in range(len(column.categories))]
        return Grouping(column.name, column.label, numbers, column.categories, added=column)

    def __len__(self) -> int:
        return len(self.groups)

    def called(self, group: int) -> str:
        """For a sentence. A bare "2" needs its column's name, where "Norway" or "2019" does not."""
        label = self.labels[group]
        return f"{self.name} {label}" if len(label) < 4 else f"“{label}”"

    def of_cases(self, cases: Cases, standard: Matrix | None = None) -> Integers:
        """From 0, and −1 for a case in no group."""
        if self.book is None:
            assert self.added and standard is not None
            return np.nan_to_num(self.added.values(cases, standard)).astype(int) - 1
        numbers = np.full(self.book.size, -1)
        numbers[list(self.slots)] = np.arange(len(self.slots))
        return numbers[self.book.slots(cases.block.columns[self.name])]


class Rows(NamedTuple):
    """Of the cases of a block that count."""

    positions: Integers  # in the block
    cells: Integers
    weights: Vector
    values: Matrix  # the scores, then 0 or 1 for each cluster and each index group


@dataclass(frozen=True)
class Cells:
    """It may be sent to another machine."""

    by: Grouping
    across: Grouping | None
    selection: Selection
    scorer: Scorer
    scale: Vector
    segments: Sequence[CaseColumn] = ()

    @property
    def count(self) -> int:
        """The cells of one group stand together."""
        return len(self.by) * (len(self.across) if self.across else 1)

    def rows(self, cases: Cases) -> Rows:
        standard = self.scorer.standard(cases)
        cells = self.by.of_cases(cases)
        if self.across:
            second = self.across.of_cases(cases, standard)
            cells = np.where((cells < 0) | (second < 0), -1, cells * len(self.across) + second)
        weights = self.weights(cases)
        kept = np.flatnonzero((cells >= 0) & (weights > 0) & ~np.isnan(standard[:, 0]))
        values = [standard[kept] * self.scale]
        for column in self.segments:
            numbers = column.values(cases, standard)[kept]
            values.append(numbers[:, None] == np.arange(1, len(column.categories) + 1))
        return Rows(kept, cells[kept], weights[kept], np.hstack(values))

    def weights(self, cases: Cases) -> Vector:
        """A case of a later wave is supplementary, but keeps its weight here."""
        if not isinstance(self.selection, WithBaseline):
            return cases.weights
        _, given = self.selection.statuses(cases.block)
        is_placed = cases.supplementary & ~self.selection.set_aside(cases.block)
        return np.where(is_placed, given, cases.weights)


def scoring_as_a_model(fit: Fit) -> Fit:
    """Where `mca apply` fills the gaps of new cases as the fit did, so do later waves."""
    assert fit.spec.compare
    coder = fit.sample.coder
    excludes_gaps = any(variable.excludes_gaps for variable in fit.variables)
    if not (fit.spec.compare.baseline and (fit.spec.clusters or fit.spec.index or excludes_gaps)):
        return fit
    filled = coder.gaps & ((fit.points.slot_points >= 0) | coder.imputed)
    # An imputed gap has no point of its own, but counts among the answers.
    weights = np.where(coder.imputed, coder.weights, fit.scorer.projection.weights)
    projection = replace(fit.scorer.projection, weights=weights)
    scorer = replace(fit.scorer, projection=projection, answers=fit.scorer.answers | filled)
    return replace(fit, scorer=scorer)
