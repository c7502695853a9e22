"""The working data set: variables in order, their values, and the weight and filter in force."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from mca_cli.arrays import Integers, Mask, Vector
from mca_cli.data.source import name_key
from mca_cli.errors import DataError, quoted, suggestion
from mca_cli.expressions.formats import FORMAT
from mca_cli.expressions.scope import Declared
from mca_cli.expressions.tokens import Command, Token
from mca_cli.expressions.tree import NameSpan
from mca_cli.expressions.values import Texts, Values, among, constant
from mca_cli.limits import COLUMNS
from mca_cli.syntax.interpreter.dated_columns import in_seconds
from mca_cli.syntax.interpreter.deferred import Column, Deferred, derived, values_of
from mca_cli.syntax.interpreter.file_columns import FileColumns
from mca_cli.syntax.interpreter.skipped_saves import SkippedSave

if TYPE_CHECKING:
    from mca_cli.syntax.interpreter.data_pass import Transformation


def is_system_missing(value: float | str) -> bool:
    """System-missing is NaN, the one value that differs from itself. A string never is."""
    return value != value


@dataclass(eq=False)
class ScriptVariable(Declared):
    column: str | None = None  # in the data file
    values: Values | None = None  # never changed in place; None while unread or unassigned
    changed_by: Command | None = None  # what first made it differ from the file's column
    formula: str | None = None  # that gives its values from the file's columns, if one does
    deferred: Deferred | None = None  # in place of `column`, in a data set made from others
    decimals: int | None = None  # of its print format, where the script has set one
    is_left: bool = False  # by LEAVE, until the cases are read
    unknown: SkippedSave | None = None  # why its values cannot be known

    @property
    def is_scratch(self) -> bool:
        return self.name.startswith("#")

    @property
    def is_carried(self) -> bool:
        """Whether each case starts with the value that the one before it left."""
        return self.is_scratch or self.is_left

    @property
    def is_placeholder(self) -> bool:
        """It stands for all that a skipped procedure saves, so that TO and ALL take those in."""
        return self.name.startswith("(")

    @property
    def print_decimals(self) -> int | None:
        """None where neither the script nor the file gives a print format."""
        if self.decimals is not None:
            return self.decimals
        declared = FORMAT.fullmatch(self.info.format or "")
        return int(declared[3] or 0) if declared else None

    def padded(self, texts: Texts) -> Texts:
        width = self.width or max(map(len, texts.levels), default=0)
        return texts.map(lambda text: text.ljust(width))

    def hold(self, column: Column) -> None:
        if isinstance(column, Deferred):
            self.values = None
            self.deferred = column
        else:
            self.values = column
            self.deferred = None


class Split(NamedTuple):
    command: Command
    spans: Sequence[NameSpan]


class ScriptData:
    epoch: int | None = None  # of SET EPOCH

    def __init__(
        self,
        variables: Sequence[ScriptVariable],
        made_by: Command,
        file: FileColumns | None,
        rows: Integers | None = None,
    ) -> None:
        self.made_by = made_by
        self.file = file
        self.weight: ScriptVariable | None = None
        self.filter: ScriptVariable | None = None
        self.used: range | None = None  # by USE: the positions that pass, in place of a filter
        self.limit: int | None = None  # by N OF CASES, until the cases are read
        self.split: Split | None = None
        self.vectors: dict[str, Sequence[str]] = {}
        self.unknown: SkippedSave | None = None  # why the cases or their order cannot be known
        self.pending: list[Transformation] = []
        self.reshaped_by: list[Command] = []  # those that dropped or reordered cases
        self.conditions: list[str | None] = []  # those of SELECT IF, as formulas
        self.saves: Counter[str] = Counter()  # how often each procedure has added variables
        self._rows = rows  # None: all those of the file
        self.arrange(variables)

    def arrange(self, variables: Sequence[ScriptVariable]) -> None:
        """Keep just these variables, in this order, under the names they now have."""
        self.variables = list(variables)
        self._by_key = {name_key(variable.name): variable for variable in variables}
        self._placeholders = [variable for variable in variables if variable.is_placeholder]
        if self.weight not in variables:
            self.weight = None
        if self.filter not in variables:
            self.filter = None

    def get(self, name: str) -> ScriptVariable | None:
        return self._by_key.get(name_key(name))

    def find(self, name: Token) -> ScriptVariable:
        if variable := self.get(name.text) or self.add_if_saved(name, SkippedSave.perhaps_makes):
            return variable
        hint = suggestion(name.text, (v.name for v in self.variables if not v.is_placeholder))
        if self._placeholders and (save := self._placeholders[-1].unknown):
            hint += f" Or it is one that {save.command.name} saves, which is not run here."
        raise name.error(f"there is no variable {quoted(name.text)}. {hint}", DataError)

    def add_unknown(self, save: SkippedSave) -> None:
        for variable in filter(None, map(self.get, save.names)):
            variable.unknown = save  # the procedure might replace it
        name = f"({save.command.name} {len(self._placeholders) + 1})"
        placeholder = ScriptVariable(name, changed_by=save.command, unknown=save)
        self.arrange([*self.variables, placeholder])

    def add_if_saved(
        self, name: Token, makes: Callable[[SkippedSave, str], bool]
    ) -> ScriptVariable | None:
        """A new variable of this name with unknown values, if a skipped procedure `makes` it."""
        for variable in reversed(self._placeholders):
            if (save := variable.unknown) and makes(save, name.text.upper()):
                new = self.add(name, save.command)
                new.unknown = save
                self.variables.pop()  # it belongs before the placeholder, not at the end
                self.variables.insert(self.variables.index(variable), new)
                return new
        return None

    def elements(self, vector: Token) -> list[ScriptVariable]:
        if vector.key not in self.vectors:
            raise vector.error(f"this data has no vector {quoted(vector.text)}. Repeat VECTOR.")
        variables = [self.find(vector._replace(text=name)) for name in self.vectors[vector.key]]
        if len({isinstance(self.values(variable), Texts) for variable in variables}) > 1:
            raise vector.error("this vector mixes strings and numbers. Give it one type.")
        return variables

    def spanned(self, span: NameSpan) -> list[ScriptVariable]:
        """The variables of one name, of `a TO b` or of ALL."""
        if span.first.key == "ALL":
            return [variable for variable in self.variables if not variable.is_scratch]
        first = self.find(span.first)
        if span.last is None:
            return [first]
        last = self.find(span.last)
        found = between(self.variables, first, last, span.first, "in the data")
        if first.is_scratch or last.is_scratch:
            return found
        return [variable for variable in found if not variable.is_scratch]

    def add(self, name: Token, made_by: Command) -> ScriptVariable:
        if self.get(name.text):
            raise name.error(f"there is a variable {quoted(name.text)} already. Use a new name.")
        if name.text.startswith("$"):
            raise name.error("only system variables begin with $. Use another name.")
        if len(self.variables) >= COLUMNS:
            raise name.error(f"this makes more than {COLUMNS:,} variables, which is the limit.")
        variable = ScriptVariable(name.text, changed_by=made_by)
        self._by_key[name_key(name.text)] = variable
        self.variables.append(variable)
        return variable

    @property
    def rows(self) -> Integers:
        """Where each case stood, from 0, when the data set was made."""
        if self._rows is not None:
            return self._rows
        return np.arange(self.file.count() if self.file else 0)

    def values(self, variable: ScriptVariable) -> Values:
        return values_of(self.column(variable))

    def column(self, variable: ScriptVariable) -> Column:
        """The values as they are now, without reading a file yet."""
        if variable.values is not None:
            return variable.values
        whole = variable.deferred
        rows = self._rows
        if self.file and variable.column is not None:
            whole = Deferred(partial(in_seconds, self.file, variable.column))
        if whole is None:
            return constant("" if variable.width else np.nan, len(self.rows))
        return whole if rows is None else derived(lambda values: values[rows], [whole])

    def numbers(self, variable: ScriptVariable, at: Token) -> Vector:
        """The values of a variable that has to be numeric."""
        values = self.values(variable)
        if isinstance(values, Texts):
            raise at.error(
                f"{quoted(variable.name)} is a string variable, and a numeric one is needed here. "
                "AUTORECODE makes one."
            )
        return values

    def selected(self) -> Mask:
        """True for the cases that the filter lets through."""
        if self.used is not None:
            positions = np.arange(len(self.rows))
            return (positions >= self.used.start) & (positions < self.used.stop)
        if self.filter is None:
            return np.ones(len(self.rows), bool)
        values = self.values(self.filter)
        return ~self.filter.is_missing(values) & ~among(values, ["0"])

    def counted(self) -> Mask:
        """True for the cases that a procedure sees: selected, and with a weight above 0."""
        if self.weight is None:
            return self.selected()
        weights = self.values(self.weight)
        if isinstance(weights, Texts):
            return self.selected()
        return self.selected() & ~self.weight.is_missing(weights) & (weights > 0)

    def first_unknown(self, variables: Iterable[ScriptVariable | None]) -> SkippedSave | None:
        """What keeps these variables, or the cases themselves, from being known."""
        return next((v.unknown for v in variables if v and v.unknown), self.unknown)

    def positions(self, seen: "ScriptData") -> Integers:
        """Where the cases of a copy stand here. After TEMPORARY it may have only some."""
        order = np.argsort(self.rows, kind="stable")
        return order[np.searchsorted(self.rows, seen.rows, sorter=order)]

    def take(self, cases: Integers) -> None:
        """Keep these cases, in this order."""
        self._rows = self.rows[cases]
        for variable in self.variables:
            if variable.values is not None:
                variable.values = variable.values[cases]

    def inherit(self, other: "ScriptData") -> None:
        """Take over the weight, filter and split of the data that this was made from."""
        self.weight = self.get(other.weight.name) if other.weight else None
        self.filter = self.get(other.filter.name) if other.filter else None
        self.used = other.used
        self.split = other.split

    def copy(self) -> "ScriptData":
        """A copy that shares the values. No transformation may be pending."""
        copy = ScriptData([replace(v) for v in self.variables], self.made_by, self.file, self._rows)
        copy.inherit(self)
        copy.unknown = self.unknown
        copy.conditions = [*self.conditions]
        copy.vectors = {**self.vectors}
        copy.reshaped_by = [*self.reshaped_by]
        return copy


def between(
    order: Sequence[ScriptVariable],
    first: ScriptVariable,
    last: ScriptVariable,
    at: Token,
    where: str,
) -> list[ScriptVariable]:
    if order.index(first) > order.index(last):
        raise at.error(
            f"{quoted(first.name)} comes after {quoted(last.name)} {where}. Swap them around TO."
        )
    return list(order[order.index(first) : order.index(last) + 1])
