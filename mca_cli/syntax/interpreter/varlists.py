"""Lists of variables, with TO and ALL. They are parsed first and looked up when a command runs."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from mca_cli.errors import quoted, suggestion
from mca_cli.expressions.cursor import Cursor
from mca_cli.expressions.tokens import Token
from mca_cli.expressions.tree import NameSpan, parse_span
from mca_cli.limits import COLUMNS
from mca_cli.syntax.interpreter.working_data import ScriptData, ScriptVariable, between

_NUMBERED = re.compile(r"(.*[^0-9])([0-9]{1,9})")


class Scope(NamedTuple):
    """The variables of an earlier subcommand, to which a list is confined."""

    subcommand: str
    variables: Sequence[ScriptVariable]


@dataclass(frozen=True)
class VarList:
    spans: tuple[NameSpan, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.spans)

    @property
    def start(self) -> Token:
        return self.spans[0].first

    def resolve(self, dataset: ScriptData, scope: Scope | None = None) -> list[ScriptVariable]:
        """The variables named, repeats included. TO and ALL follow the scope or the data set."""
        return [variable for variable, _ in self.located(dataset, scope)]

    def located(
        self, dataset: ScriptData, scope: Scope | None = None
    ) -> Iterator[tuple[ScriptVariable, Token]]:
        """Each variable with the token that names it."""
        for span in self.spans:
            for variable in _resolve(span, dataset, scope):
                yield variable, span.first

    def names(self, dataset: ScriptData | None = None) -> list[Token]:
        """Names that may be new: `q1 TO q3` counts up, unless both are in the data set."""
        names: list[Token] = []
        for span in self.spans:
            first, last = span
            if dataset and _names_existing(span, dataset):
                names += [first._replace(text=v.name) for v in _resolve(span, dataset, None)]
            elif first.key == "ALL":
                raise first.error("ALL cannot name new variables. List them.")
            else:
                names += _count_up(first, last) if last else [first]
            if len(names) > COLUMNS:
                raise first.error(f"this list is longer than the limit of {COLUMNS:,} variables.")
        return names


def at_varlist(cursor: Cursor) -> bool:
    return cursor.peek().is_name or cursor.peek().key == "ALL"


def parse_varlist(cursor: Cursor, stop: str | None = None) -> VarList:
    """One name or more, up to anything that is no name or is the word `stop`."""
    if not at_varlist(cursor):
        raise cursor.expected("the name of a variable")
    spans: list[NameSpan] = []
    while not spans or (at_varlist(cursor) and cursor.peek().key != stop):
        spans.append(parse_span(cursor))
        cursor.accept(",")
    return VarList(tuple(spans))


def skip_variables_keyword(cursor: Cursor) -> None:
    """Pass the optional `/VARIABLES=` before a command's first list."""
    cursor.accept("/")
    if cursor.at("VARIABLES") and (cursor.peek(1).key == "=" or cursor.peek().key == "VARIABLES"):
        cursor.take()
        cursor.accept("=")


def _names_existing(span: NameSpan, dataset: ScriptData) -> bool:
    """Whether it is ALL, or `a TO b` with both ends in the data set."""
    first, last = span
    if first.key == "ALL":
        return True
    return bool(last and dataset.get(first.text) and dataset.get(last.text))


def _resolve(span: NameSpan, dataset: ScriptData, scope: Scope | None) -> Sequence[ScriptVariable]:
    if scope is None:
        return dataset.spanned(span)
    if span.first.key == "ALL":
        return scope.variables
    first = _find(span.first, dataset, scope)
    last = _find(span.last or span.first, dataset, scope)
    return between(scope.variables, first, last, span.first, f"on {scope.subcommand}")


def _find(name: Token, dataset: ScriptData, scope: Scope) -> ScriptVariable:
    variable = dataset.get(name.text)
    if variable is None or variable not in scope.variables:
        names = [variable.name for variable in scope.variables]
        hint = "Add it there." if variable else suggestion(name.text, names)
        raise name.error(f"{quoted(name.text)} is not listed on {scope.subcommand}. {hint}")
    return variable


def _count_up(first: Token, last: Token) -> list[Token]:
    low = _NUMBERED.fullmatch(first.text)
    high = _NUMBERED.fullmatch(last.text)
    if not low or not high or low[1].upper() != high[1].upper() or int(low[2]) > int(high[2]):
        raise first.error(
            f"{quoted(first.text)} TO {quoted(last.text)} names neither existing variables nor "
            "new ones. New ones share a stem and count up, as in q1 TO q9."
        )
    stem, digits = low.groups()
    numbers = range(int(digits), int(high[2]) + 1)[: COLUMNS + 1]  # enough to pass the limit
    return [first._replace(text=f"{stem}{number:0{len(digits)}}") for number in numbers]
