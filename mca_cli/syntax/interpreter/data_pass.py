"""One attempt at the pending transformations.

SPSS holds them back until a command reads the cases, and then takes one case at a time through
all of them. Here each works on whole columns instead, which is the same unless a case looks back
at those before it. Then it looks at how an earlier attempt ended; see `settling`.
"""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

import numpy as np

from mca_cli.arrays import Mask, Vector
from mca_cli.errors import quoted
from mca_cli.expressions import dates
from mca_cli.expressions.tokens import Token
from mca_cli.expressions.values import Texts, Values, choose, joined, same
from mca_cli.syntax.interpreter.case_ranges import Outcome, Stretch
from mca_cli.syntax.interpreter.skipped_saves import SkippedSave
from mca_cli.syntax.interpreter.working_data import ScriptVariable


class Branch(NamedTuple):
    """An open DO IF."""

    outside: Mask  # the cases that were active before it
    undecided: Mask
    doubt: SkippedSave | None  # the standing one before it


class DataPass:
    def __init__(self, stretch: Stretch, earlier: Outcome) -> None:
        self.count = stretch.count
        self.kept: Mask = np.ones(self.count, bool)  # by SELECT IF
        self.active: Mask = self.kept  # in the current branch of DO IF, and round of LOOP
        self.unbroken: Mask = self.kept  # by BREAK
        self.branches: list[Branch] = []
        self.rounds = 0  # of all loops
        self.recalled: dict[ScriptVariable, None] = {}  # those looked back at, in order
        self.assigned: dict[ScriptVariable, Mask] = {}  # where a carried variable was written
        # Unknown values that were met: by this command, by the conditions around it, and by what
        # ends the loop.
        self.doubt: SkippedSave | None = None
        self.standing_doubt: SkippedSave | None = None
        self.loop_doubt: SkippedSave | None = None
        self._unknown: dict[ScriptVariable | None, SkippedSave | None] = {}
        self._written: dict[ScriptVariable, Values] = {}
        self._counted = False
        self._stretch, self._earlier = stretch, earlier

    def run(self, transformations: Iterable["Transformation"]) -> None:
        for transformation in transformations:
            self.doubt = self.standing_doubt
            transformation(self)

    @property
    def running(self) -> Mask:
        """The cases that the next command acts on."""
        return self.active & self.kept & self.unbroken

    def read(self, variable: ScriptVariable) -> Values:
        """The values at this point of the pass, user-missing ones as they are."""
        self._meet(self._unknown.get(variable, variable.unknown))
        values = self._current(variable)
        if not variable.is_carried:
            return values
        assigned = self.assigned.get(variable, np.zeros(self.count, bool))
        if (self.running & ~assigned).any():
            line = joined([self._stretch.left(variable), self._recall(variable)])
            values = choose(assigned, values, line[np.arange(self.count)])
        return values

    def write(
        self, variable: ScriptVariable, values: Values, at: Token, where: Mask | None = None
    ) -> None:
        current = self._current(variable)
        if variable.is_date and isinstance(current, Texts) and not isinstance(values, Texts):
            values = dates.as_texts(values)
        if isinstance(values, Texts) != isinstance(current, Texts):
            raise at.error(
                f"{quoted(variable.name)} is numeric and cannot take a string. "
                "Declare a new variable with STRING first."
                if isinstance(values, Texts)
                else f"{quoted(variable.name)} is a string variable and cannot take a number."
            )
        if isinstance(values, Texts):
            values = values.map(lambda text: text[: variable.width].rstrip())
        where = self.running if where is None else self.running & where
        if self.doubt or where.all():
            self._unknown[variable] = self.doubt
        self._written[variable] = values if where.all() else choose(where, values, current)
        if variable.is_carried:
            self.assigned[variable] = where | self.assigned.get(variable, False)

    def select(self, passing: Mask) -> None:
        if self.doubt:
            self._unknown[None] = self.doubt
        else:
            self.kept = self.kept & (passing | ~self.running)

    def case_numbers(self, at: Token) -> Vector:
        """$CASENUM, which counts only the cases that were kept."""
        self._counted, kept = True, self._earlier.kept
        return np.asarray(np.cumsum(kept) - kept + self._stretch.kept_before + 1, float)

    def lag(self, variable: ScriptVariable, distance: int, at: Token) -> Values:
        """The final values of the case that was kept `distance` cases earlier."""
        self._counted, kept = True, self._earlier.kept
        line = joined([self._stretch.before(variable, distance), self._recall(variable)[kept]])
        return line[np.cumsum(kept) - kept]

    def _current(self, variable: ScriptVariable) -> Values:
        written = self._written.get(variable)
        return self._stretch.stored(variable) if written is None else written

    def _recall(self, variable: ScriptVariable) -> Values:
        self.recalled[variable] = None
        self._meet(self._earlier.unknown.get(variable, variable.unknown))
        return self._stretch.final(variable, self._earlier)

    def _meet(self, unknown: SkippedSave | None) -> None:
        self.doubt = self.doubt or unknown

    def outcome(self) -> Outcome:
        carried = {
            v: self._stretch.carry(v, self._written[v], at) for v, at in self.assigned.items()
        }
        return Outcome(self.kept, self._written | carried, self._unknown)

    def unsettled(self, outcome: Outcome) -> Iterator[ScriptVariable]:
        """Those looked back at that did not end as this attempt assumed."""
        final, earlier = self._stretch.final, self._earlier
        for v in self.recalled:
            is_lost = outcome.unknown.get(v) and not earlier.unknown.get(v, v.unknown)
            if is_lost or not same(final(v, outcome), final(v, earlier)):
                yield v

    def confirms(self, outcome: Outcome) -> bool:
        is_counted = not self._counted or np.array_equal(outcome.kept, self._earlier.kept)
        return is_counted and not any(self.unsettled(outcome))


Transformation = Callable[[DataPass], None]
