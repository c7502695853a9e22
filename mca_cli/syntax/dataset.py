"""The working data set: variables in order, their values, and the weight and filter in force."""

from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pyarrow as pa

from mca_cli.arrays import Integers, Mask, Vector
from mca_cli.data.source import BLOCK_ROWS, Source, name_key
from mca_cli.errors import DataError, quoted, suggestion
from mca_cli.expressions.scope import Declared
from mca_cli.expressions.tokens import Command, Token
from mca_cli.expressions.tree import NameSpan
from mca_cli.expressions.values import Texts, Values, among, constant, to_arrow
from mca_cli.limits import COLUMNS
from mca_cli.syntax.loading import FileColumns


@dataclass(eq=False)
class ScriptVariable(Declared):
    column: str | None = None  # in the data file
    values: Values | None = None  # never changed in place; None while unread or unassigned
    changed_by: Command | None = None  # what first made it differ from the file's column

    @property
    def is_scratch(self) -> bool:
        return self.name.startswith("#")


class ScriptData:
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
        self.split_by: Command | None = None
        self.pending: list[Callable[[Any], None]] = []  # transformations, each given a DataPass
        self.reshaped_by: list[Command] = []  # those that dropped or reordered cases
        self.saves: Counter[str] = Counter()  # how often each procedure has added variables
        self._rows = rows  # None: all those of the file
        self.arrange(variables)

    def arrange(self, variables: Sequence[ScriptVariable]) -> None:
        """Keep just these variables, in this order, under the names they now have."""
        self.variables = list(variables)
        self._by_key = {name_key(variable.name): variable for variable in variables}
        self.weight = self.weight if self.weight in variables else None
        self.filter = self.filter if self.filter in variables else None

    def get(self, name: str) -> ScriptVariable | None:
        return self._by_key.get(name_key(name))

    def find(self, name: Token) -> ScriptVariable:
        if variable := self.get(name.text):
            return variable
        hint = suggestion(name.text, (variable.name for variable in self.variables))
        raise name.error(f"there is no variable {quoted(name.text)}. {hint}", DataError)

    def spanned(self, span: NameSpan) -> list[ScriptVariable]:
        """The variables of one name, of `a TO b` or of ALL."""
        if span.first.key == "ALL":
            return [variable for variable in self.variables if not variable.is_scratch]
        first = self.find(span.first)
        if span.last is None:
            return [first]
        last = self.find(span.last)
        found = between(self.variables, first, last, span.first, "in the data")
        return (
            found if first.is_scratch or last.is_scratch else [v for v in found if not v.is_scratch]
        )

    def add(self, name: Token, made_by: Command) -> ScriptVariable:
        if self.get(name.text):
            raise name.error(f"there is a variable {quoted(name.text)} already. Use a new name.")
        if name.text.startswith("$"):
            raise name.error("only system variables begin with $. Use another name.")
        if len(self.variables) >= COLUMNS:
            raise name.error(f"this makes more than {COLUMNS:,} variables, which is the limit.")
        variable = self._by_key[name_key(name.text)] = ScriptVariable(name.text, changed_by=made_by)
        self.variables.append(variable)
        return variable

    @property
    def rows(self) -> Integers:
        """Where each case stood, from 0, when the data set was made."""
        return (
            np.arange(self.file.count() if self.file else 0) if self._rows is None else self._rows
        )

    def values(self, variable: ScriptVariable) -> Values:
        if variable.values is not None:
            return variable.values
        if self.file is None or variable.column is None:
            return constant("" if variable.width else np.nan, len(self.rows))
        column = self.file.column(variable.column)
        return column if self._rows is None else column[self._rows]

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
        if self.filter is None:
            return np.ones(len(self.rows), bool)
        values = self.values(self.filter)
        return ~self.filter.is_missing(values) & ~among(values, ["0"])

    def take(self, cases: Integers) -> None:
        """Keep these cases, in this order."""
        self._rows = self.rows[cases]
        for variable in self.variables:
            if variable.values is not None:
                variable.values = variable.values[cases]

    def copy(self) -> "ScriptData":
        """A copy that shares the values. No transformation may be pending."""
        copies = {variable: replace(variable) for variable in self.variables}
        copy = ScriptData(list(copies.values()), self.made_by, self.file, self._rows)
        copy.weight = copies[self.weight] if self.weight else None
        copy.filter = copies[self.filter] if self.filter else None
        copy.split_by, copy.reshaped_by = self.split_by, [*self.reshaped_by]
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


class DatasetSource(Source):
    """A data set as the analysis and the writers read it. It must not change any more."""

    def __init__(self, dataset: ScriptData) -> None:
        file = dataset.file.source if dataset.file else None
        names = [variable.name for variable in dataset.variables]
        name = file.name if file else dataset.made_by.start.place
        super().__init__(name, names, file.paths if file else ())
        self.info = {
            v.name: replace(v.info, format=f"A{v.width}") if v.width else v.info
            for v in dataset.variables
        }
        self._dataset = dataset
        self._variables = dict(zip(self.columns, dataset.variables, strict=True))

    def batches(
        self, columns: Sequence[str], categorical: Collection[str] = ()
    ) -> Iterator[pa.RecordBatch]:
        arrays = [to_arrow(self._dataset.values(self._variables[name])) for name in columns]
        whole = pa.RecordBatch.from_arrays(arrays, list(columns))
        for start in range(0, max(whole.num_rows, 1), BLOCK_ROWS):
            yield whole.slice(start, BLOCK_ROWS)

    def locate(self, row: int) -> str:
        file = self._dataset.file
        return file.source.locate(int(self._dataset.rows[row - 1]) + 1) if file else self.name
