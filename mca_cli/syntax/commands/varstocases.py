"""VARSTOCASES: each case becomes several, one for each variable of a list."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from mca_cli.arrays import Integers, Mask
from mca_cli.data.source import ColumnInfo
from mca_cli.errors import quoted
from mca_cli.expressions.cursor import Cursor
from mca_cli.expressions.tokens import Token
from mca_cli.expressions.values import Texts, Values, among, texts_of
from mca_cli.syntax.interpreter import stack_columns
from mca_cli.syntax.interpreter.session import Session, Step
from mca_cli.syntax.interpreter.varlists import VarList, parse_varlist
from mca_cli.syntax.interpreter.working_data import ScriptData, ScriptVariable

_SUBCOMMANDS = ("MAKE", "INDEX", "ID", "NULL", "COUNT", "KEEP", "DROP")


class NewName(NamedTuple):
    name: Token
    label: str | None


@dataclass
class Restructuring:
    made: list[tuple[NewName, VarList]] = field(default_factory=list)
    # With its number of levels, or the made variable whose old names it holds.
    indices: list[tuple[NewName, int | Token | None]] = field(default_factory=list)
    extras: dict[str, NewName] = field(default_factory=dict)  # ID and COUNT
    lists: dict[str, VarList] = field(default_factory=dict)  # KEEP and DROP
    drops_null: bool = True


def varstocases(cursor: Cursor) -> Step:
    request = Restructuring()
    for name, _ in cursor.subcommands(_SUBCOMMANDS):
        if name == "MAKE":
            new = _parse_name(cursor)
            cursor.accept("FROM")
            request.made.append((new, parse_varlist(cursor)))
        elif name == "INDEX":
            while cursor.in_subcommand:
                new = _parse_name(cursor)
                request.indices.append(
                    (new, cursor.parenthesized(_levels) if cursor.at("(") else None)
                )
        elif name == "NULL":
            request.drops_null = cursor.keyword(("DROP", "KEEP")) == "DROP"
        elif name in ("ID", "COUNT"):
            request.extras[name] = _parse_name(cursor)
        elif cursor.in_subcommand:
            request.lists[name] = parse_varlist(cursor)
        elif name == "KEEP":  # the dialog writes an empty list when nothing is to be kept
            request.lists[name] = VarList()
    if not request.made:
        raise cursor.expected("/MAKE")
    return partial(_run, request)


def _parse_name(cursor: Cursor) -> NewName:
    return NewName(cursor.name(), cursor.string() if cursor.peek().kind == "string" else None)


def _levels(cursor: Cursor) -> int | Token:
    return cursor.integer() if cursor.at_number else cursor.name()


def _run(request: Restructuring, session: Session) -> None:
    old = session.read_cases()
    command = session.command
    lists = [names.resolve(old) for _, names in request.made]
    count = len(old.rows)
    turns = len(lists[0])
    for (new, _), variables in zip(request.made, lists, strict=True):
        if len(variables) != turns:
            raise new.name.error(
                f"this is made from {len(variables)} variables, and the first from {turns}. "
                "Give each as many."
            )
    stack_columns.check_size(count * turns, command.start)
    cases, turn = np.nonzero(
        _present(old, lists) if request.drops_null else np.ones((count, turns))
    )

    fixed = [stack_columns.merged([(old, v)], cases, command) for v in _fixed(request, old, lists)]
    result = ScriptData(fixed, command, None, np.arange(len(cases)))
    result.inherit(old)
    result.unknown = old.first_unknown(v for vs in lists for v in vs if request.drops_null)
    if "ID" in request.extras:
        result.arrange([_add(result, request.extras["ID"], (cases + 1).astype(float)), *fixed])
    if "COUNT" in request.extras:
        _add(result, request.extras["COUNT"], np.bincount(cases)[cases].astype(float))
    for new, values in _indices(request, lists, turn):
        _add(result, new, values)
    for (new, _), variables in zip(request.made, lists, strict=True):
        result.add(new.name, command)
        made = stack_columns.merged([(old, v) for v in variables], turn * count + cases, command)
        made.name = new.name.text
        made.info = replace(variables[0].info, label=new.label or variables[0].info.label)
        result.arrange([*result.variables[:-1], made])
    session.supersede(result)


def _present(dataset: ScriptData, lists: Sequence[Sequence[ScriptVariable]]) -> Mask:
    """For each case and turn, whether any of the new values is neither system-missing nor blank."""
    present = np.zeros((len(dataset.rows), len(lists[0])), bool)
    for variables in lists:
        for turn, values in enumerate(map(dataset.values, variables)):
            present[:, turn] |= ~(
                among(values, [""]) if isinstance(values, Texts) else np.isnan(values)
            )
    return present


def _fixed(
    request: Restructuring, old: ScriptData, lists: Sequence[Sequence[ScriptVariable]]
) -> list[ScriptVariable]:
    """The variables that each new case copies from its old one."""
    used = {variable for variables in lists for variable in variables}
    kept = [variable for variable in old.variables if variable not in used]
    if "KEEP" in request.lists:
        kept = [*dict.fromkeys(request.lists["KEEP"].resolve(old))]
    dropped = set(request.lists.get("DROP", VarList()).resolve(old))
    return [variable for variable in kept if variable not in dropped]


def _indices(
    request: Restructuring, lists: Sequence[Sequence[ScriptVariable]], turn: Integers
) -> Iterator[tuple[NewName, Values]]:
    """Of several, the last counts fastest."""
    turns = len(lists[0])
    sizes = [levels if isinstance(levels, int) else turns for _, levels in request.indices]
    if sizes and math.prod(sizes) != turns:
        raise request.indices[0][0].name.error(
            f"INDEX has {math.prod(sizes):,} levels for {turns} variables. Make them as many."
        )
    made = {
        new.name.key: variables for (new, _), variables in zip(request.made, lists, strict=True)
    }
    for position, (new, levels) in enumerate(request.indices):
        if not isinstance(levels, Token):
            yield (
                new,
                (turn // math.prod(sizes[position + 1 :]) % sizes[position] + 1).astype(float),
            )
        elif levels.key in made:
            yield new, texts_of(turn, (variable.name for variable in made[levels.key]))
        else:
            raise levels.error(f"{quoted(levels.text)} is not on MAKE. Name one that is.")


def _add(dataset: ScriptData, new: NewName, values: Values) -> ScriptVariable:
    variable = dataset.add(new.name, dataset.made_by)
    variable.info = ColumnInfo(new.label)
    variable.values = values
    variable.decimals = 0
    return variable
