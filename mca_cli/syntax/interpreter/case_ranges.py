"""Neighbouring cases that go through the transformations together, and those before them."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from mca_cli.arrays import Mask
from mca_cli.expressions.values import Texts, Values, blank, constant, joined
from mca_cli.syntax.interpreter.skipped_saves import SkippedSave
from mca_cli.syntax.interpreter.working_data import ScriptData, ScriptVariable


class Outcome(NamedTuple):
    """How the cases end up."""

    kept: Mask
    values: Mapping[ScriptVariable, Values]  # of the variables that were written
    unknown: Mapping[ScriptVariable | None, SkippedSave | None]  # None: which cases are kept


class Stretch:
    """All the cases of a data set, with none before them."""

    kept_before = 0

    def __init__(self, dataset: ScriptData) -> None:
        self.count = len(dataset.rows)
        self._dataset = dataset

    def stored(self, variable: ScriptVariable) -> Values:
        """The values before any transformation."""
        if variable.is_carried:
            return constant("" if variable.width else 0, self.count)
        return self._dataset.values(variable)

    def final(self, variable: ScriptVariable, outcome: Outcome) -> Values:
        values = outcome.values.get(variable)
        """The values after all transformations."""
        values = outcome.values.get(variable)
        if values is not None:
            return values
        if variable.is_carried:
            return self.left(variable)[np.zeros(self.count, np.intp)]
        return self.stored(variable)

    def before(self, variable: ScriptVariable, distance: int) -> Values:
        """The final values of the last `distance` cases that were kept before these."""
        return constant(blank(self.stored(variable)), min(distance, self.count + 1))

    def left(self, variable: ScriptVariable) -> Values:
        """The one value that a carried variable has when these cases begin."""
        return constant("" if variable.width else 0, 1)

    def carry(self, variable: ScriptVariable, values: Values, assigned: Mask) -> Values:
        """A case that assigned nothing keeps what the one before it had."""
        if assigned.all():
            return values
        return joined([self.left(variable), values[assigned]])[np.cumsum(assigned)]


class Piece(Stretch):
    """Some of the cases, after the pieces that are `done`."""

    def __init__(
        self,
        whole: Stretch,
        columns: dict[ScriptVariable, Values],
        rows: range,
        done: "Sequence[tuple[Piece, Outcome]]",
    ) -> None:
        self.count = len(rows)
        self.kept_before = 0
        if done:
            previous, outcome = done[-1]
            self.kept_before = previous.kept_before + int(outcome.kept.sum())
        self._whole = whole
        self._columns = columns
        self._rows = rows
        self._done = done
        self._position = len(done)  # the list grows
        self._stored: dict[ScriptVariable, Values] = {}
        self._before: dict[tuple[ScriptVariable, int], Values] = {}

    def stored(self, variable: ScriptVariable) -> Values:
        if variable not in self._columns:
            self._columns[variable] = self._whole.stored(variable)
        if variable not in self._stored:
            self._stored[variable] = _compact(self._columns[variable][np.array(self._rows)])
        return self._stored[variable]

    def before(self, variable: ScriptVariable, distance: int) -> Values:
        if (variable, distance) not in self._before:
            parts: list[Values] = []
            for piece, outcome in reversed(self._done):
                parts.insert(0, piece.final(variable, outcome)[outcome.kept])
                if self.kept_before - piece.kept_before >= distance:
                    break
            reach = min(distance, self.kept_before + self.count + 1)
            history = joined([constant(blank(self.stored(variable)), reach), *parts])
            self._before[variable, distance] = _compact(history[np.arange(-reach, 0)])
        return self._before[variable, distance]

    def left(self, variable: ScriptVariable) -> Values:
        for index in reversed(range(self._position)):
            _, outcome = self._done[index]
            values = outcome.values.get(variable)
            if values is not None:
                return _compact(values[np.array([-1])])
        return super().left(variable)


def _compact(values: Values) -> Values:
    """Without the strings that these few cases do not have."""
    if not isinstance(values, Texts):
        return values
    used, codes = np.unique(values.codes, return_inverse=True)
    return Texts(codes, [values.levels[code] for code in used.tolist()] or [""])
