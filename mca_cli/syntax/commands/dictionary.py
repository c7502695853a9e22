"""Labels, missing values and names. These take effect at once, before pending transformations."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from mca_cli.data.source import ColumnInfo, name_key
from mca_cli.errors import quoted
from mca_cli.expressions.cursor import Cursor
from mca_cli.expressions.tokens import Token
from mca_cli.expressions.tree import NameSpan
from mca_cli.expressions.values import as_text
from mca_cli.syntax.commands.value_sets import parse_value_set
from mca_cli.syntax.interpreter.session import Session, Step
from mca_cli.syntax.interpreter.varlists import VarList, parse_varlist
from mca_cli.syntax.interpreter.working_data import ScriptData, ScriptVariable

Change = Callable[[ColumnInfo], ColumnInfo]


def _for_each_list(cursor: Cursor, parse: Callable[[], Change]) -> Step:
    """Lists of variables, each followed by what to say of them."""
    changes: list[tuple[VarList, Change]] = []
    cursor.accept("/")
    while not changes or not cursor.at_end:
        changes.append((parse_varlist(cursor), parse()))
        cursor.accept(",")
        cursor.accept("/")

    def run(session: Session) -> None:
        for names, change in changes:
            for variable in _find(names, session):
                variable.info = change(variable.info)

    return run


def _find(names: VarList, session: Session) -> Iterator[ScriptVariable]:
    """Old scripts label variables that are long gone. That changes no figure, so it only warns."""
    for span in names.spans:
        name = span.first
        gone = name.is_name and span.last is None and not session.dataset.get(name.text)
        if gone and session.command.name.endswith("LABELS"):
            session.warn(name, f"there is no variable {quoted(name.text)} to label.")
        else:
            yield from VarList((span,)).resolve(session.dataset)


def variable_labels(cursor: Cursor) -> Step:
    def parse() -> Change:
        label = cursor.string().strip() or None
        return lambda info: replace(info, label=label)

    return _for_each_list(cursor, parse)


def value_labels(cursor: Cursor) -> Step:
    """VALUE LABELS replaces a variable's labels, and ADD VALUE LABELS keeps the others."""
    adding = cursor.command.name.startswith("ADD")

    def parse() -> Change:
        labels = {}
        while cursor.in_subcommand and not cursor.peek().is_name:
            value = as_text(cursor.value())
            cursor.accept(",")
            labels[value] = cursor.string().strip()
            cursor.accept(",")
        return lambda info: replace(
            info, value_labels={**info.value_labels, **labels} if adding else labels
        )

    return _for_each_list(cursor, parse)


def missing_values(cursor: Cursor) -> Step:
    def parse() -> Change:
        cursor.expect("(")
        values = parse_value_set(cursor, ")").listed
        return lambda info: replace(info, missing_values=values)

    return _for_each_list(cursor, parse)


class Renaming(NamedTuple):
    old: VarList
    new: VarList


def parse_renamings(cursor: Cursor) -> list[Renaming]:
    """`(a b = x y) (c = z)`, or `a = x c = z` without parentheses."""
    renamings: list[Renaming] = []
    while not renamings or cursor.in_subcommand:
        enclosed = cursor.accept("(")
        old = parse_varlist(cursor)
        cursor.expect("=")
        more_follow = not enclosed and cursor.peek(2).key == "="
        new = VarList((NameSpan(cursor.name()),)) if more_follow else parse_varlist(cursor)
        if enclosed:
            cursor.expect(")")
        renamings.append(Renaming(old, new))
    return renamings


def rename(dataset: ScriptData, renamings: Sequence[Renaming]) -> None:
    """All at once, so that two variables can swap names."""
    names: dict[ScriptVariable, Token] = {}
    for old, new in renamings:
        variables = old.resolve(dataset)
        tokens = new.names()
        if len(variables) != len(tokens):
            raise new.start.error(
                f"{len(variables)} variables get {len(tokens)} new names. Give one for each."
            )
        names.update(zip(variables, tokens, strict=True))
    taken = {name_key(variable.name) for variable in dataset.variables if variable not in names}
    for variable, token in names.items():
        if name_key(token.text) in taken or token.text[0] in "#$":
            raise token.error(f"the name {quoted(token.text)} is not free. Use another.")
        taken.add(name_key(token.text))
        variable.name = token.text
    dataset.arrange(dataset.variables)


def rename_variables(cursor: Cursor) -> Step:
    renamings = parse_renamings(cursor)

    def run(session: Session) -> None:
        session.require_permanent()
        rename(session.dataset, renamings)

    return run


def drop(dataset: ScriptData, names: VarList) -> None:
    dropped = set(names.resolve(dataset))
    if dropped.issuperset(dataset.variables):
        raise names.start.error("this leaves no variable. Keep at least one.")
    dataset.arrange([variable for variable in dataset.variables if variable not in dropped])


def delete_variables(cursor: Cursor) -> Step:
    cursor.accept("=")
    names = parse_varlist(cursor)

    def run(session: Session) -> None:
        session.require_permanent()
        drop(session.read_cases(), names)

    return run
