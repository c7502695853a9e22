"""The `compute` of YAML for what a script computes, checked against the script's own values."""

from dataclasses import replace
from itertools import chain, count

import numpy as np

from mca_cli.data.source import ColumnInfo, name_key
from mca_cli.errors import McaError
from mca_cli.expressions.expression import Expression
from mca_cli.expressions.values import Values, among
from mca_cli.spec.model import VariableSpec
from mca_cli.syntax.convert.to_filter import kept_in_file
from mca_cli.syntax.interpreter.file_columns import FileColumns
from mca_cli.syntax.interpreter.formulas import formula_of
from mca_cli.syntax.interpreter.session import AnalysisJob


class Computer:
    """Evaluates formulas on the file, as YAML will."""

    def __init__(self, job: AnalysisJob, file: FileColumns) -> None:
        self._job = job
        self._file = file
        self._taken = {name_key(column) for column in file.source.columns}
        self._info = dict(file.source.info)
        for options in job.spec.variables:  # only these carry the script's missing values over
            variable = job.dataset.get(options.name)
            if variable and variable.column and not variable.changed_by:
                own = self._info.get(variable.column, ColumnInfo())
                gaps = own.missing_values + variable.info.missing_values + options.missing_values
                self._info[variable.column] = replace(own, missing_values=gaps)

    def values(self, formula: str | None) -> Values | None:
        """For each row of the file. None if YAML cannot evaluate it."""
        try:
            expression = Expression.parse(formula or "", "")
            used = expression.uses(self._file.source.columns)
            columns = {name: self._file.column(name) for name in used}
            if not columns:
                return None
            return expression.evaluate(columns, self._file.count(), self._info)
        except McaError:
            return None

    def free_name(self, wish: str) -> str:
        """A computed variable cannot have the name of a column."""
        names = chain([wish, f"{wish}_new"], (f"{wish}_new{number}" for number in count(2)))
        name = next(name for name in names if name_key(name) not in self._taken)
        self._taken.add(name_key(name))
        return name

    def selection(self) -> VariableSpec | None:
        """A variable that is 1 for just the cases that SELECT IF and FILTER keep."""
        dataset = self._job.dataset
        if not all(dataset.conditions):
            return None
        parts = [f"({condition})" for condition in dataset.conditions]
        if dataset.filter:
            formula = formula_of(dataset.filter)
            if not formula:
                return None
            parts.append(f"{formula} <> 0")
        text = " AND ".join(parts)
        values = self.values(text)
        if values is None:
            return None
        if not np.array_equal(among(values, ["1"]), kept_in_file(dataset, self._file)):
            return None
        return VariableSpec(self.free_name("selected"), compute=text)
