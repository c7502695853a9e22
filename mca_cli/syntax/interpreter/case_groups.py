"""Cases in order and in groups, and the cases that a procedure counts."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mca_cli.arrays import Integers, Mask, Vector
from mca_cli.expressions.cursor import Cursor
from mca_cli.expressions.functions import ranked
from mca_cli.expressions.tokens import Token
from mca_cli.expressions.values import Texts, Values, picked
from mca_cli.syntax.interpreter.session import Session
from mca_cli.syntax.interpreter.varlists import VarList, at_varlist, parse_varlist
from mca_cli.syntax.interpreter.working_data import ScriptData, ScriptVariable

_DIRECTIONS = {"A": 1, "UP": 1, "ASCENDING": 1, "D": -1, "DOWN": -1, "DESCENDING": -1}


class Ordering(NamedTuple):
    lists: Sequence[tuple[VarList, int]] = ()  # each with 1 for ascending, or -1

    def resolve(self, dataset: ScriptData) -> list[tuple[ScriptVariable, int]]:
        keys: list[tuple[ScriptVariable, int]] = []
        for names, sign in self.lists:
            keys += [(variable, sign) for variable in names.resolve(dataset)]
        return keys


def parse_ordering(cursor: Cursor) -> Ordering:
    """`a b (D) c`."""
    lists: list[tuple[VarList, int]] = []
    while not lists or at_varlist(cursor):
        names = parse_varlist(cursor)
        direction = "A"
        if cursor.at("("):
            direction = cursor.parenthesized(lambda inside: inside.keyword(_DIRECTIONS))
        lists.append((names, _DIRECTIONS[direction]))
        cursor.accept(",")
    return Ordering(lists)


def sort_key(values: Values) -> Vector:
    """Numbers in the order of the values. System-missing comes first."""
    (numbers,) = ranked([values])
    return np.where(np.isnan(numbers), -np.inf, numbers)


def run_starts(keys: Sequence[Vector | Integers], count: int) -> Mask:
    """True for each case that differs from the one before it."""
    starts = np.arange(count) == 0
    for key in keys:
        starts[1:] |= key[1:] != key[:-1]
    return starts


def run_numbers(keys: Sequence[Vector], count: int) -> Integers:
    """Each case's group, from 0, where only neighbours can share one.

    >>> run_numbers([np.array([7.0, 7.0, 3.0, 7.0])], 4).tolist()
    [0, 0, 1, 2]
    """
    return np.cumsum(run_starts(keys, count)) - 1


def group_numbers(keys: Sequence[Vector], count: int) -> Integers:
    """Each case's group, from 0 in the order of the keys.

    >>> group_numbers([np.array([7.0, 7.0, 3.0, 7.0])], 4).tolist()
    [1, 1, 0, 1]
    """
    order = np.lexsort(keys[::-1]) if keys else np.arange(count)
    numbers = np.empty(count, np.intp)
    numbers[order] = run_numbers([key[order] for key in keys], count)
    return numbers


def first_rows(groups: Integers, size: int) -> Integers:
    """The first case of each of `size` groups, or -1.

    >>> first_rows(np.array([1, 1, 0, 1]), 3).tolist()
    [2, 0, -1]
    """
    rows = np.full(size, len(groups))
    np.minimum.at(rows, groups, np.arange(len(groups)))
    return np.where(rows < len(groups), rows, -1)


class CountedCases:
    """Those that pass the filter and have a weight above 0. Making one reads the cases."""

    def __init__(self, session: Session) -> None:
        dataset = session.read_cases()
        self.dataset = dataset
        self._session = session
        self.rows = np.flatnonzero(dataset.counted())
        self.weights = np.ones(len(self.rows))
        if dataset.weight:
            self.weights = self.numbers(dataset.weight, session.command.start)
        self.unknown = dataset.first_unknown([dataset.weight, dataset.filter])

    def values(self, variable: ScriptVariable) -> Values:
        return self.dataset.values(variable)[self.rows]

    def numbers(self, variable: ScriptVariable, at: Token) -> Vector:
        return self.dataset.numbers(variable, at)[self.rows]

    def splits(self) -> Integers:
        """Each case's group under SPLIT FILE."""
        spans = self.dataset.split.spans if self.dataset.split else ()
        variables = [variable for span in spans for variable in self.dataset.spanned(span)]
        self.unknown = self.unknown or self.dataset.first_unknown(variables)
        return run_numbers([sort_key(self.values(v)) for v in variables], len(self.rows))

    def indices(self) -> Integers:
        """For each case of the permanent data, its position among those counted, or -1."""
        permanent = self._session.permanent
        indices = np.full(len(permanent.rows), -1)
        indices[permanent.positions(self.dataset)[self.rows]] = np.arange(len(self.rows))
        return indices

    def add(self, name: Token, values: Values, inputs: Sequence[ScriptVariable]) -> ScriptVariable:
        """A new permanent variable, which is missing for the cases that were not counted."""
        variable = self._session.permanent.add(name, self._session.command)
        variable.values = picked(values, self.indices())
        variable.unknown = self.unknown or self.dataset.first_unknown(inputs)
        return variable


def is_valid(variable: ScriptVariable, values: Values, with_user_missing: bool) -> Mask:
    if not with_user_missing:
        return ~variable.is_missing(values)
    if isinstance(values, Texts):
        return np.ones(len(values), bool)
    return ~np.isnan(values)
