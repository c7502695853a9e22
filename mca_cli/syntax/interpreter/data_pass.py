"""One attempt at the pending transformations.

SPSS holds them back until a command reads the cases, and then takes one case at a time through
all of them. Here each works on whole columns instead, which is the same unless a case looks back
at those before it. Then it looks at how an earlier attempt ended; see execute.py.

Every mask and column here has one entry for each case of the stretch.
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
    undecided: Mask  # the cases for which every condition so far was false
    unknown_input: SkippedSave | None  # that of the conditions around it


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
        # The skipped procedure, if any, whose unknown values were read:
        self.unknown_input: SkippedSave | None = None  # by this command
        self.unknown_condition: SkippedSave | None = None  # by the conditions around it
        self.unknown_loop_end: SkippedSave | None = None  # by what ends the loop
        self._unknown: dict[ScriptVariable | None, SkippedSave | None] = {}
        self._written: dict[ScriptVariable, Values] = {}
        self._depends_on_kept = False  # through $CASENUM or LAG
        self._stretch = stretch
        self._earlier = earlier

    def run(self, transformations: Iterable["Transformation"]) -> None:
        for transformation in transformations:
            self.unknown_input = self.unknown_condition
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
            # Moved down by one case, so that each sees what the one before it left.
            shifted = joined([self._stretch.left(variable), self._recall(variable)])
            values = choose(assigned, values, shifted[np.arange(self.count)])
        return values

    def write(
        self, variable: ScriptVariable, values: Values, at: Token, where: Mask | None = None
    ) -> None:
        current = self._current(variable)
        if variable.is_date and isinstance(values, Texts):
            seconds = dates.from_texts(values)
            values = values if seconds is None else seconds
        if isinstance(values, Texts) and not isinstance(current, Texts):
            raise at.error(
                f"{quoted(variable.name)} is numeric and cannot take a string. "
                "Declare a new variable with STRING first."
            )
        if isinstance(current, Texts) and not isinstance(values, Texts):
            raise at.error(
                f"{quoted(variable.name)} is a string variable and cannot take a number."
            )
        if isinstance(values, Texts):
            values = values.map(lambda text: text[: variable.width].rstrip())
        where = self.running if where is None else self.running & where
        if self.unknown_input or where.all():
            self._unknown[variable] = self.unknown_input
        self._written[variable] = values if where.all() else choose(where, values, current)
        if variable.is_carried:
            self.assigned[variable] = where | self.assigned.get(variable, False)

    def select(self, passing: Mask) -> None:
        if self.unknown_input:
            self._unknown[None] = self.unknown_input
        else:
            self.kept = self.kept & (passing | ~self.running)

    def case_numbers(self, at: Token) -> Vector:
        """$CASENUM, which counts only the cases that were kept."""
        self._depends_on_kept = True
        kept = self._earlier.kept
        return np.asarray(np.cumsum(kept) - kept + self._stretch.kept_before + 1, float)

    def lag(self, variable: ScriptVariable, distance: int, at: Token) -> Values:
        """The final values of the case that was kept `distance` cases earlier."""
        self._depends_on_kept = True
        kept = self._earlier.kept
        before = self._stretch.before(variable, distance)
        history = joined([before, self._recall(variable)[kept]])
        return history[np.cumsum(kept) - kept]

    def _current(self, variable: ScriptVariable) -> Values:
        written = self._written.get(variable)
        return self._stretch.stored(variable) if written is None else written

    def _recall(self, variable: ScriptVariable) -> Values:
        self.recalled[variable] = None
        self._meet(self._earlier.unknown.get(variable, variable.unknown))
        return self._stretch.final(variable, self._earlier)

    def _meet(self, unknown: SkippedSave | None) -> None:
        self.unknown_input = self.unknown_input or unknown

    def outcome(self) -> Outcome:
        carried = {
            variable: self._stretch.carry(variable, self._written[variable], assigned)
            for variable, assigned in self.assigned.items()
        }
        return Outcome(self.kept, self._written | carried, self._unknown)

    def unsettled(self, outcome: Outcome) -> Iterator[ScriptVariable]:
        """Those looked back at that did not end as this attempt assumed."""
        final = self._stretch.final
        earlier = self._earlier
        for variable in self.recalled:
            was_known = not earlier.unknown.get(variable, variable.unknown)
            became_unknown = was_known and outcome.unknown.get(variable)
            if became_unknown or not same(final(variable, outcome), final(variable, earlier)):
                yield variable

    def confirms(self, outcome: Outcome) -> bool:
        """Whether all that this attempt took from the earlier one came out the same again."""
        if self._depends_on_kept and not np.array_equal(outcome.kept, self._earlier.kept):
            return False
        return not any(self.unsettled(outcome))


Transformation = Callable[[DataPass], None]
