"""The body of a macro in one call: its arguments, !LET, !IF, !DO and functions."""

import math
import operator
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager
from typing import Protocol

from mca_cli.data.numbers import NumberStyle, format_number
from mca_cli.errors import quoted
from mca_cli.expressions.cursor import Cursor
from mca_cli.expressions.tokens import Command, Token
from mca_cli.phrases import plural
from mca_cli.syntax.macros.definition import Macro
from mca_cli.syntax.macros.functions import FUNCTIONS, spelled, tokens_of, unquoted

# Macros compare text, even that of numbers.
_COMPARISONS: dict[str, Callable[[str, str], bool]] = {
    **dict.fromkeys(("!EQ", "="), operator.eq),
    **dict.fromkeys(("!NE", "<>", "~=", "¬="), operator.ne),
    **dict.fromkeys(("!LT", "<"), operator.lt),
    **dict.fromkeys(("!LE", "<="), operator.le),
    **dict.fromkeys(("!GT", ">"), operator.gt),
    **dict.fromkeys(("!GE", ">="), operator.ge),
}
_CLOSINGS = {"!DO": "!DOEND", "!IF": "!IFEND"}
_SHORTEST_FUNCTION = 4  # characters to which its name may be shortened, as in !CON
_COUNTER_DECIMALS = 12  # so that three steps of 0.1 are written 0.3


class Calls(Protocol):
    """What expands the calls of macros, and keeps their limits."""

    macros: dict[str, Macro]

    def expand(self, tokens: Sequence[Token]) -> list[Token]: ...

    def call(self, name: Token, cursor: Cursor, caller: "Body | None") -> list[Token]: ...

    def spend(self, work: int, at: Token) -> None: ...

    def deeper(self, at: Token) -> AbstractContextManager[None]: ...


class Body:
    def __init__(
        self, calls: Calls, macro: Macro, arguments: Mapping[str, Sequence[Token]]
    ) -> None:
        positional: list[Token] = []
        for parameter in macro.parameters:
            if parameter.is_positional:
                positional += arguments[parameter.name]
        calls.spend(len(positional), macro.name)
        self._calls = calls
        self._arguments = {**arguments, "!*": positional}
        self._variables: dict[str, str] = {}  # of !LET and !DO
        self._verbatim = {p.name for p in macro.parameters if not p.expands}
        self._expands = True  # until !OFFEXPAND
        self._is_broken = False  # by !BREAK

    def expand(self, tokens: Sequence[Token]) -> list[Token]:
        result: list[Token] = []
        cursor = Cursor(Command(tokens, name="the macro")) if tokens else None
        while cursor and not cursor.at_end and not self._is_broken:
            token = cursor.peek()
            if (value := self._value(cursor)) is not None:
                is_verbatim = token.key in self._verbatim or not self._expands
                result += value if is_verbatim else self._calls.expand(value)
            else:
                result += self._directive(cursor.take(), cursor)
        return result

    def substituted(self, tokens: Sequence[Token]) -> list[Token]:
        """An argument for another macro, with this one's arguments and functions filled in."""
        result: list[Token] = []
        cursor = Cursor(Command(tokens, name="the call")) if tokens else None
        while cursor and not cursor.at_end:
            value = self._value(cursor)
            result += [cursor.take()] if value is None else value
        return result

    def _value(self, cursor: Cursor) -> Sequence[Token] | None:
        """What an argument, a variable or a function stands for, if one comes next."""
        token = cursor.peek()
        self._calls.spend(1, token)
        if token.key in self._arguments and token.key not in self._variables:
            self._calls.spend(len(self._arguments[token.key]), token)
            return self._arguments[cursor.take().key]
        text = self._text(cursor) if token.kind == "macro" else None
        return None if text is None else tokens_of(text, token)

    def _text(self, cursor: Cursor) -> str | None:
        token = cursor.peek()
        key = cursor.peek().key
        if key in self._variables:
            text = self._variables[cursor.take().key]
        elif key in self._arguments:
            text = spelled(self._arguments[cursor.take().key])
        elif key == "!NULL":
            cursor.take()
            text = ""
        elif name := self._function_at(cursor):
            with self._calls.deeper(token):
                text = self._apply(name, cursor)
        else:
            return None
        self._calls.spend(_cost_of(text), token)
        return text

    def _function_at(self, cursor: Cursor) -> str | None:
        key = cursor.peek().key
        if len(key) < _SHORTEST_FUNCTION or cursor.peek(1).key != "(" or key in self._calls.macros:
            return None
        return next((name for name in FUNCTIONS if name.startswith(key)), None)

    def _apply(self, name: str, cursor: Cursor) -> str:
        at = cursor.take()
        fewest, most, apply = FUNCTIONS[name]
        cursor.take()  # the parenthesis
        texts = [self._operand(cursor) for _ in cursor.until(")")]
        if not fewest <= len(texts) <= most:
            raise at.error(f"{name} cannot take {len(texts)} {plural('argument', len(texts))}.")
        if name == "!EVAL":
            return spelled(self._calls.expand(tokens_of(texts[0], at)))
        return apply(at, *texts)

    def _operand(self, cursor: Cursor) -> str:
        if cursor.peek().kind in ("end", "period"):
            raise cursor.expected("a value")
        self._calls.spend(_cost_of(cursor.peek().text), cursor.peek())
        text = self._text(cursor)
        return spelled([cursor.take()]) if text is None else text

    def _directive(self, token: Token, cursor: Cursor) -> list[Token]:
        if token.key in _CLOSINGS:
            with self._calls.deeper(token):
                if token.key == "!DO":
                    return self._loop(token, cursor)
                return self._choice(token, cursor)
        if token.key == "!LET":
            name = self._variable(cursor)
            cursor.expect("=")
            self._variables[name] = self._primary(cursor)
        elif token.key == "!BREAK":
            self._is_broken = True
        elif token.key in ("!OFFEXPAND", "!ONEXPAND"):
            self._expands = token.key == "!ONEXPAND"
        elif token.key in self._calls.macros and self._expands:
            return self._calls.call(token, cursor, self)
        else:
            return [token]
        return []

    def _variable(self, cursor: Cursor) -> str:
        if cursor.peek().kind != "macro":
            raise cursor.expected("a name that begins with !")
        return cursor.take().key

    def _choice(self, start: Token, cursor: Cursor) -> list[Token]:
        is_true = _is_true(self._condition(cursor))
        if cursor.peek().key == "!THEN":
            cursor.take()
        then_part, *else_parts = self._enclosed_parts(start, cursor)
        if is_true:
            return self.expand(then_part)
        return self.expand(else_parts[0]) if else_parts else []

    def _loop(self, start: Token, cursor: Cursor) -> list[Token]:
        name = self._variable(cursor)
        if cursor.accept("!IN"):
            items = tokens_of(self._primary(cursor), start)
            values: Iterator[str] = (spelled([item]) for item in items)
        else:
            cursor.expect("=")
            first = self._number(cursor)
            cursor.expect("!TO")
            last = self._number(cursor)
            step = self._number(cursor) if cursor.accept("!BY") else 1
            values = _count_by(first, last, step, start)
        body = self._enclosed_parts(start, cursor)[0]
        result: list[Token] = []
        for value in values:
            self._variables[name] = value
            self._calls.spend(1, start)
            result += self.expand(body)
            if self._is_broken:
                break
        self._is_broken = False
        return result

    def _enclosed_parts(self, start: Token, cursor: Cursor) -> list[list[Token]]:
        """The tokens up to the matching end, cut at an !ELSE of this level."""
        parts: list[list[Token]] = [[]]
        closing = _CLOSINGS[start.key]
        depth = 0
        while (token := cursor.take()).key != closing or depth:
            if token.kind == "end":
                raise start.error(f"{start.key} is never closed. End it with {closing}.")
            self._calls.spend(1, token)
            if token.key == start.key:
                depth += 1
            elif token.key == closing:
                depth -= 1
            if token.key == "!ELSE" and start.key == "!IF" and not depth:
                parts.append([])
            else:
                parts[-1].append(token)
        return parts

    def _number(self, cursor: Cursor) -> float:
        token = cursor.peek()
        text = unquoted(self._primary(cursor))
        written = spelled(self._calls.expand(tokens_of(text, token)))
        number = NumberStyle().parse(written)
        if math.isnan(number):
            raise token.error(f"!DO needs a number here, not {quoted(text)}.")
        return number

    def _condition(self, cursor: Cursor) -> str:
        """!OR binds least, then !AND, then !NOT. A lone operand keeps its text."""
        parts = [self._conjunction(cursor)]
        while cursor.accept("!OR", "|"):
            parts.append(self._conjunction(cursor))
        if len(parts) == 1:
            return parts[0]
        return _truth_text(any(map(_is_true, parts)))

    def _conjunction(self, cursor: Cursor) -> str:
        parts = [self._comparison(cursor)]
        while cursor.accept("!AND", "&"):
            parts.append(self._comparison(cursor))
        if len(parts) == 1:
            return parts[0]
        return _truth_text(all(map(_is_true, parts)))

    def _comparison(self, cursor: Cursor) -> str:
        negations = 0
        while cursor.accept("!NOT", "~", "¬"):
            negations += 1
        text = self._primary(cursor)
        if compare := _COMPARISONS.get(cursor.peek().key):
            cursor.take()
            other = self._primary(cursor)
            text = _truth_text(compare(unquoted(text), unquoted(other)))
        for _ in range(negations):
            text = _truth_text(not _is_true(text))
        return text

    def _primary(self, cursor: Cursor) -> str:
        token = cursor.peek()
        if not cursor.accept("("):
            text = self._operand(cursor)
            return unquoted(text) if token.kind == "string" else text
        with self._calls.deeper(token):
            text = self._condition(cursor)
        cursor.expect(")")
        return text


def _is_true(text: str) -> bool:
    return unquoted(text) != "0"


def _truth_text(is_true: bool) -> str:
    return "1" if is_true else "0"


def _cost_of(text: str) -> int:
    """What a text counts towards the limit on macros, as if each two characters were a token."""
    return 1 + len(text) // 2


def _count_by(first: float, last: float, step: float, at: Token) -> Iterator[str]:
    if step == 0:
        raise at.error("a step of 0 never reaches the end. Give !BY another number.")
    while (last - first) * math.copysign(1, step) >= 0:
        yield format_number(round(first, _COUNTER_DECIMALS))
        first += step
