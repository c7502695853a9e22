"""From a command that calls macros to the commands that it stands for."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import groupby

from mca_cli.errors import quoted
from mca_cli.expressions.cursor import Cursor
from mca_cli.expressions.tokens import Command, Token
from mca_cli.limits import MACRO_TOKENS, SCRIPT_DEPTH
from mca_cli.syntax.macros.bodies import Body
from mca_cli.syntax.macros.definition import Macro, Parameter, with_signs, without_signs


class Expander:
    def __init__(self) -> None:
        self.macros: dict[str, Macro] = {}
        self.spent = 0
        self._depth = 0

    def commands(self, command: Command) -> list[Command]:
        if command.block is not None or not any(t.key in self.macros for t in command.tokens):
            return [command]
        expanded = (
            t for token in self.expand(with_signs(command.tokens)) for t in without_signs(token)
        )
        parts = [
            [*part] for ends, part in groupby(expanded, lambda t: t.kind == "period") if not ends
        ]
        return [replace(command, tokens=part) for part in parts if part[0].key != "*"]

    def expand(self, tokens: Sequence[Token]) -> list[Token]:
        """Tokens that stand in no macro's body, with the macros that they call written out."""
        if not tokens:
            return []
        cursor, result = Cursor(Command(tokens, name="the call")), list[Token]()
        while not cursor.at_end:
            token = cursor.take()
            self.spend(1, token)
            result += self.call(token, cursor, None) if token.key in self.macros else [token]
        return result

    def call(self, name: Token, cursor: Cursor, caller: Body | None) -> list[Token]:
        """The cursor stands after the macro's name, and is left after its arguments."""
        macro = self.macros[name.key]
        self.spend(len(macro.parameters), name)
        given = _arguments(macro, cursor)
        arguments = {
            parameter.name: (caller.substituted(value) if caller else value)
            if (value := given.get(parameter.name)) is not None
            else parameter.default
            for parameter in macro.parameters
        }
        with self.deeper(name):
            result = Body(self, macro, arguments).expand(macro.body)
        # A body such as `income.` stands for a name, where the line goes on as no command begins.
        following = cursor.peek()
        goes_on = following.line == name.line and following.kind == "sign"
        return result[:-1] if goes_on and result and result[-1].kind == "period" else result

    def spend(self, work: int, at: Token) -> None:
        self.spent += work
        if self.spent > MACRO_TOKENS:
            raise at.error(
                f"the macros go through more than {MACRO_TOKENS:,} words and signs, which is the "
                "limit. Shorten their loops."
            )

    @contextmanager
    def deeper(self, at: Token) -> Iterator[None]:
        if self._depth >= SCRIPT_DEPTH:
            raise at.error(
                f"macros are nested more than {SCRIPT_DEPTH} deep here, which is the limit. "
                "Does one call itself without end?"
            )
        self._depth += 1
        try:
            yield
        finally:
            self._depth -= 1


def _arguments(macro: Macro, cursor: Cursor) -> dict[str, list[Token]]:
    given = {}
    for parameter in macro.parameters:
        if parameter.is_positional and not _at_period(cursor):
            given[parameter.name] = _value(parameter, cursor)
    named = {parameter.name: parameter for parameter in macro.parameters}
    while cursor.peek(1).key == "=" and (key := f"!{cursor.peek().key}") in named:
        cursor.take()
        cursor.take()
        given[key] = _value(named[key], cursor)
    return given


def _value(parameter: Parameter, cursor: Cursor) -> list[Token]:
    if parameter.opening is not None:
        if cursor.peek().key != parameter.opening:
            raise cursor.expected(quoted(parameter.opening))
        cursor.take()
    value: list[Token] = []
    while len(value) != parameter.count and not _at_period(cursor):
        if (token := cursor.take()).key == parameter.closing:
            return value
        value.append(token)
    if parameter.opening is not None:
        raise cursor.expected(quoted(parameter.closing))
    return value


def _at_period(cursor: Cursor) -> bool:
    return cursor.peek().kind in ("period", "end")
