"""From a command that calls macros to the commands that it stands for."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import groupby, pairwise

from mca_cli.errors import quoted
from mca_cli.expressions.cursor import Cursor
from mca_cli.expressions.tokens import Command, Token
from mca_cli.limits import MACRO_TOKENS, SCRIPT_DEPTH
from mca_cli.syntax.macros.bodies import Body
from mca_cli.syntax.macros.definition import Macro, Parameter, with_signs, without_signs


class Expander:
    """Holds the macros of a script, and the count of the work that they have caused."""

    def __init__(self) -> None:
        self.macros: dict[str, Macro] = {}
        self.spent = 0
        self._depth = 0
        self._is_on = True  # SET MEXPAND

    def commands(self, command: Command) -> list[Command]:
        self._heed_setting(command)
        has_calls = self._is_on and any(token.key in self.macros for token in command.tokens)
        if command.block is not None or not has_calls:
            return [command]
        expanded: list[Token] = []
        for token in self.expand(with_signs(command.tokens)):
            expanded += without_signs(token)
        runs = groupby(expanded, lambda token: token.kind == "period")
        parts = [list(run) for is_period, run in runs if not is_period]
        return [replace(command, tokens=part) for part in parts if part[0].key != "*"]

    def _heed_setting(self, command: Command) -> None:
        """Macros are expanded as a script is read, before any command runs."""
        tokens = [token for token in command.tokens if token.key != "="]
        if tokens and tokens[0].key == "SET":
            for option, value in pairwise(tokens):
                if option.abbreviates("MEXPAND"):
                    self._is_on = value.key in ("ON", "YES")

    def expand(self, tokens: Sequence[Token]) -> list[Token]:
        """Tokens that stand in no macro's body, with the macros that they call written out."""
        if not tokens:
            return []
        cursor = Cursor(Command(tokens, name="the call"))
        result: list[Token] = []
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
        arguments: dict[str, Sequence[Token]] = {}
        for parameter in macro.parameters:
            if parameter.name not in given:
                arguments[parameter.name] = parameter.default
            elif caller:
                arguments[parameter.name] = caller.substituted(given[parameter.name])
            else:
                arguments[parameter.name] = given[parameter.name]
        with self.deeper(name):
            result = Body(self, macro, arguments).expand(macro.body)
        # A body such as `income.` stands for a name, where the line goes on as no command begins.
        following = cursor.peek()
        goes_on = following.line == name.line and following.kind == "sign"
        if goes_on and result and result[-1].kind == "period":
            return result[:-1]
        return result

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
        cursor.take()  # the name
        cursor.take()  # the equals sign
        given[key] = _value(named[key], cursor)
    return given


def _value(parameter: Parameter, cursor: Cursor) -> list[Token]:
    if parameter.opening is not None:
        if cursor.peek().key != parameter.opening:
            raise cursor.expected(quoted(parameter.opening))
        cursor.take()
    value: list[Token] = []
    while len(value) != parameter.count and not _at_period(cursor):
        token = cursor.take()
        if token.key == parameter.closing:
            return value
        value.append(token)
    if parameter.opening is not None:
        raise cursor.expected(quoted(parameter.closing))
    return value


def _at_period(cursor: Cursor) -> bool:
    return cursor.peek().kind in ("period", "end")
