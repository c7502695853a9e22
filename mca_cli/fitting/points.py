"""From slots to points: gaps are filled or left out, and empty categories dropped.

A point is a slot that the map shows. Sex (f, m, a gap) and Smoke (no, yes) have the slots 0-2 and
3-4. With passive gaps the third has no point:

>>> from mca_cli.blocks.selection import Selection
>>> points = Points(
...     Coder([], Selection()),
...     point_slots=np.array([0, 1, 3, 4]),
...     slot_points=np.array([0, 1, -1, 2, 3]),
... )
>>> points.gathered(np.array([10, 12, 3, 20, 5])).tolist()  # a figure for each slot
[10, 12, 20, 5]
>>> points.spread(np.array([-1.0, 1.0, -0.5, 2.0])).tolist()  # one for each point
[-1.0, 1.0, 0.0, -0.5, 2.0]
"""

from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from mca_cli.arrays import Integers, Mask, Matrix, Vector
from mca_cli.coding.categories.category import EXTRA
from mca_cli.coding.coder import Coder
from mca_cli.engine.problem import LinearMap, Problem, scattered
from mca_cli.engine.statistics import group_sums
from mca_cli.fitting.sample import Sums


def mode_of(frequencies: Vector) -> int:
    """The first of the most frequent; sums of fractional weights tie only nearly."""
    return int(np.argmax(frequencies >= frequencies.max() * (1 - 1e-12)))


class Bridge(NamedTuple):
    """Steps of a scale that have no point, as mixtures of the steps that have one."""

    slots: Integers
    neighbours: Integers  # slots too
    shares: Matrix  # (slots, neighbours)


@dataclass(frozen=True)
class Points:
    """The categories that active cases have, of every analysed variable, in the order of slots."""

    coder: Coder
    point_slots: Integers  # each point's own slot; the extra category's is its variable's first gap
    slot_points: Integers  # each slot's point, or −1
    bridges: tuple[Bridge, ...] = ()

    @staticmethod
    def of(coder: Coder, sums: Sums) -> "Points":
        destinations = np.full(len(coder.slot_variables), -1)
        for index, variable in enumerate(coder.variables):
            if variable.role == "described":
                continue
            slots = coder.slots_of(index)
            count = len(variable.codebook.categories)
            own = destinations[slots]
            own[:count] = slots.start + np.arange(count)
            if variable.missing == "mode" and count:
                own[count:] = slots.start + mode_of(sums.before_deletion[slots][:count])
            elif variable.missing == "extra":
                own[count:] = slots.start + count
        used = group_sums(sums.frequencies, destinations, len(destinations)) > 0
        slot_points = np.where(
            used[destinations] & (destinations >= 0), np.cumsum(used)[destinations] - 1, -1
        )
        return Points(coder, np.flatnonzero(used), slot_points)

    def __len__(self) -> int:
        return len(self.point_slots)

    @cached_property
    def variables(self) -> Integers:
        return self.coder.slot_variables[self.point_slots]

    @cached_property
    def active(self) -> Mask:
        return self.coder.active[self.point_slots]

    @cached_property
    def kept(self) -> Mask:
        excluded = {(v.name, name) for v in self.coder.variables for name in v.excluded}
        return self.active & np.array([key not in excluded for key in self.keys], bool)

    @cached_property
    def keys(self) -> list[tuple[str, str]]:
        """(variable, category)."""
        return [(variable, category) for variable, category, _ in self.names(self.point_slots)]

    def names(self, slots: Integers) -> list[tuple[str, str, str]]:
        """(variable, category, label) of points at home in these slots."""
        return [self._slot_names[slot] for slot in slots.tolist()]

    def gathered(self, per_slot: Matrix) -> Matrix:
        """Sum the rows of slots into the rows of their points."""
        if np.count_nonzero(self.slot_points >= 0) == len(self):
            return per_slot.take(self.point_slots, axis=0)
        return group_sums(per_slot, self.slot_points, len(self))

    def spread(self, per_point: Matrix, blank: float = 0.0) -> Matrix:
        """Give each slot the row of its point."""
        padded = np.concatenate([per_point, np.full((1, *per_point.shape[1:]), blank)])
        return padded.take(self.slot_points, axis=0)

    def bridged(self, per_point: Matrix, blank: float = 0.0) -> Matrix:
        """As `spread`, but an amount that only supplementary cases have lies on its scale."""
        per_slot = self.spread(per_point, blank)
        for slots, neighbours, shares in self.bridges:
            per_slot[slots] = shares @ per_slot[neighbours]
        return per_slot

    def problem(
        self, frequencies: Vector, diagonal: Vector, products: Matrix | LinearMap, total: float
    ) -> Problem:
        return Problem(
            frequencies=self.gathered(frequencies),
            weights=self.coder.weights[self.point_slots],
            variables=self.variables,
            active=self.active,
            kept=self.kept,
            products=partial(self._times, products) if callable(products) else self.both(products),
            diagonal=self.gathered(diagonal),
            total_weight=total,
            variable_weight=self.coder.variable_weight,
        )

    def both(self, products: Matrix) -> Matrix:
        """Gather the rows, and the active columns, of a matrix of cross-products."""
        rows = self.gathered(products)
        return group_sums(rows.T, self.slot_points[self.coder.active], len(self))[self.active].T

    def _times(self, times: LinearMap, per_active_point: Matrix) -> Matrix:
        return self.gathered(times(self.spread(scattered(per_active_point, self.active))))

    @cached_property
    def _slot_names(self) -> list[tuple[str, str, str]]:
        names = []
        for variable in self.coder.variables:
            book = variable.codebook
            names += [(book.name, *pair) for pair in zip(book.categories, book.labels, strict=True)]
            extra = EXTRA if EXTRA not in book.categories else f"({EXTRA})"
            names += [(book.name, extra, variable.missing_label)] * (
                book.size - len(book.categories)
            )
        return names
