"""What the procedures share: the cases they see, and a few subcommands."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np

from mca_cli.errors import AnalysisError, quoted
from mca_cli.expressions.cursor import Cursor
from mca_cli.expressions.tokens import Command, Token
from mca_cli.expressions.values import among, as_text, distinct
from mca_cli.limits import DIMENSIONS, ITERATIONS
from mca_cli.report.analysis import Analysis
from mca_cli.spec.data import DataSpec
from mca_cli.spec.model import Origin, Range, Solver, Spec, TableSpec
from mca_cli.spec.nodes import KeyPath
from mca_cli.spec.weight import WeightSpec
from mca_cli.syntax.interpreter.session import AnalysisJob, Session
from mca_cli.syntax.interpreter.varlists import Scope, VarList
from mca_cli.syntax.interpreter.working_data import ScriptData, ScriptVariable

T = TypeVar("T")

SPSS_SOLVER = Solver(max_iterations=100, convergence=1e-5)

# The keys of the Spec that each subcommand sets, so that later errors point at its line.
_KEYS = {
    "ANALYSIS": ["variables"],
    "TABLE": ["rows", "columns", "variables"],
    "SUPPLEMENTARY": ["supplementary"],
    "CONFIGURATION": ["configuration"],
    "DIMENSION": ["dimensions"],
    "NORMALIZATION": ["normalization"],
    "ROTATION": ["rotation"],
    "RESAMPLE": ["bootstrap"],
    "MAXITER": ["solver"],
    "PRINT": ["tables", "describe", "id"],
    "PLOT": ["plots"],
    "EQUAL": ["equal"],
    "MEASURE": ["distance"],
    "STANDARDIZE": ["standardize"],
}


def parse_tuning(name: str, cursor: Cursor, spec: Spec) -> Spec:
    """DIMENSION, MAXITER, or the convergence criterion."""
    if name == "DIMENSION":  # more than there can be are lowered, with a warning
        return replace(spec, dimensions=min(cursor.integer(), DIMENSIONS))
    if name == "MAXITER":
        solver = replace(spec.solver, max_iterations=min(cursor.integer(), ITERATIONS))
    else:
        solver = replace(spec.solver, convergence=cursor.positive())
    return replace(spec, solver=solver)


def parse_normalization(cursor: Cursor, names: Mapping[str, str]) -> str | float:
    token = cursor.peek()
    if not cursor.at_number and not cursor.at("("):
        return names[cursor.keyword(names)]
    power = cursor.parenthesized(Cursor.number) if cursor.at("(") else cursor.number()
    if not -1 <= power <= 1:
        raise token.error(f"NORMALIZATION takes a number from -1 to 1, not {power:g}.")
    return power


def parse_ranges(cursor: Cursor, least: int) -> list[Range]:
    """Whole numbers in parentheses: `(1 3, 5 TO 9)`."""
    cursor.expect("(")
    ranges = []
    for _ in cursor.until(")"):
        low = cursor.integer(least)
        ranges.append(Range(low, cursor.integer(low) if cursor.accept("TO", "THRU") else low))
    return ranges


def by_variable(
    lists: Sequence[tuple[VarList, T]], dataset: ScriptData, scope: Scope | None = None
) -> dict[ScriptVariable, T]:
    """What goes with each variable's list. A variable may be named only once."""
    found: dict[ScriptVariable, T] = {}
    for names, option in lists:
        for variable, token in names.located(dataset, scope):
            if variable in found:
                raise token.error(f"{quoted(variable.name)} is listed twice. Remove one.")
            found[variable] = option
    return found


def names_of(variables: Collection[ScriptVariable]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(variable.name for variable in variables))


def in_order(tables: Sequence[TableSpec], order: Sequence[str]) -> tuple[TableSpec, ...]:
    """As a report has them. Of two with one name, the later counts."""
    by_name = {table.name: table for table in tables}
    return tuple(by_name[name] for name in order if name in by_name)


def truncate(dataset: ScriptData, variable: ScriptVariable, at: Token) -> None:
    """Drop the fractions, as the procedures with a range of codes do."""
    variable.values = np.trunc(dataset.numbers(variable, at)) + 0.0


def refuse_split(dataset: ScriptData, procedure: str) -> None:
    if dataset.split:
        remedy = "Run each group after TEMPORARY and SELECT IF."
        raise dataset.split.command.start.unsupported(f"SPLIT FILE with {procedure}", remedy)


def submit(
    session: Session,
    spec: Spec,
    dataset: ScriptData,
    given: Mapping[str, Token],
    saving: Collection[str],
    presented: Callable[[Analysis], Analysis] | None = None,
) -> Analysis | None:
    """Complete the Spec from the script's state, and hand it over with its data.

    `given` has the first token of each subcommand, and `saving` names those that need results.
    """
    start = session.command.start
    _require_known(dataset, spec, session.command)
    if dataset.used is not None and spec.data.layout != "table":
        passing = dataset.selected().astype(float)
        dataset.filter = ScriptVariable("$USE", values=passing, changed_by=session.command)
        dataset.arrange([*dataset.variables, dataset.filter])
    if not len(dataset.rows):
        selections = [command for command in dataset.reshaped_by if command.name == "SELECT IF"]
        if selections:
            problem = "no case is left after SELECT IF. Widen it."
            raise selections[-1].start.error(problem, AnalysisError)
    places: dict[KeyPath, str] = {
        (key,): token.place for name, token in given.items() for key in _KEYS.get(name, ())
    }
    file = dataset.file.spec if dataset.file else None
    spec = replace(
        spec,
        # A string such as "NA" is an answer in SPSS.
        data=DataSpec(file.path if file else None, spec.data.layout, na_values=("",)),
        title=session.settings.title,
        weight=WeightSpec(dataset.weight.name, "frequency") if dataset.weight else None,
        filter={**spec.filter, **_filter(dataset, spec, start)},
        origin=Origin(start.place, places, session.script),
    )
    saves = tuple(token for name, token in given.items() if name in saving)
    return session.perform(AnalysisJob(session.command, spec, dataset, saves, presented))


def _require_known(dataset: ScriptData, spec: Spec, command: Command) -> None:
    analysed = [dataset.get(variable.name) for variable in spec.variables]
    for variable in filter(None, [*analysed, dataset.weight, dataset.filter]):
        if variable.unknown:
            through = "ALL or TO" if variable.is_placeholder else quoted(variable.name)
            raise variable.unknown.refusal(command, through)
    if dataset.unknown:
        raise dataset.unknown.refusal(command, "the choice or the order of its cases")


def _filter(dataset: ScriptData, spec: Spec, at: Token) -> dict[str, tuple[str, ...]]:
    variable = dataset.filter
    if variable is None:
        return {}
    values = dataset.values(variable)
    passing = dataset.selected()
    if variable.name in spec.filter:
        passing &= among(values, spec.filter[variable.name])
    if not passing.any():
        message = f"FILTER BY {variable.name} leaves no cases: it is 0 or missing for all of them."
        message = message if dataset.used is None else "USE leaves no cases. Widen its range."
        raise at.error(message, AnalysisError)
    return {variable.name: tuple(map(as_text, distinct(values[passing])[0]))}
