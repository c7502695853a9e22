"""The tree of an expression, and its parser."""

import math
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from mca_cli.expressions import dates
from mca_cli.expressions.cursor import Cursor
from mca_cli.expressions.functions import check_call
from mca_cli.expressions.tokens import Token
from mca_cli.limits import SCRIPT_DEPTH


class Constant(NamedTuple):
    token: Token
    value: float | str


class Name(NamedTuple):
    token: Token


class NameSpan(NamedTuple):
    first: Token
    last: Token | None = None  # after TO


class Call(NamedTuple):
    token: Token
    arguments: "tuple[Node | NameSpan, ...]"


class Element(NamedTuple):
    """Of a vector."""

    token: Token
    position: "Node"


class Prefixed(NamedTuple):
    token: Token
    operator: str
    operand: "Node"


class Link(NamedTuple):
    token: Token
    operator: str
    operand: "Node"


class Chain(NamedTuple):
    """Operators applied from left to right. Being flat, a long sum needs no deep recursion."""

    first: "Node"
    links: tuple[Link, ...]


Node = Constant | Name | Call | Element | Prefixed | Chain

_SPELLINGS = {
    "|": "OR",
    "&": "AND",
    "~": "NOT",
    "¬": "NOT",
    "EQ": "=",
    "NE": "<>",
    "~=": "<>",
    "¬=": "<>",
    "LT": "<",
    "LE": "<=",
    "GT": ">",
    "GE": ">=",
}
COMPARISONS = ("=", "<>", "<", "<=", ">", ">=")
_BINARY = {"OR": 1, "AND": 2, "+": 5, "-": 5, "*": 6, "/": 6, "**": 8}
_BINARY |= dict.fromkeys(COMPARISONS, 4)
_PREFIX = {"NOT": 3, "-": 7, "+": 7}
_BARE_NUMBER = (
    "a bare number after AND or OR is compared with nothing: 1 is true, and any other is false. "
    "Write x = 1 OR x = 2, or ANY(x, 1, 2)."
)


def parse_expression(cursor: Cursor, weakest: int = 1, depth: int = 0) -> Node:
    """Read on for as long as the operators bind at least as tightly as `weakest`."""
    if depth > SCRIPT_DEPTH:
        raise cursor.peek().error(
            f"this expression is nested more than {SCRIPT_DEPTH} deep, which is the limit. "
            "Compute it in steps."
        )
    first = _operand(cursor, weakest, depth + 1)
    links = []
    while (strength := _BINARY.get(operator := _operator(cursor), 0)) >= weakest:
        token = cursor.take()
        links.append(Link(token, operator, parse_expression(cursor, strength + 1, depth + 1)))
    for token, operator, operand in links:
        is_number = isinstance(operand, Constant) and operand.token.kind == "number"
        if is_number and operator in ("AND", "OR"):
            cursor.doubts.append((token, _BARE_NUMBER))
    return Chain(first, tuple(links)) if links else first


def walk(node: Node | NameSpan) -> Iterator[Node | NameSpan]:
    """A node and all that it holds."""
    yield node
    match node:
        case Call(_, arguments):
            for argument in arguments:
                yield from walk(argument)
        case Prefixed(_, _, operand) | Element(_, operand):
            yield from walk(operand)
        case Chain(first, links):
            for operand in (first, *(link.operand for link in links)):
                yield from walk(operand)


def parse_span(cursor: Cursor) -> NameSpan:
    if cursor.peek().key == "ALL":
        return NameSpan(cursor.take())
    return NameSpan(cursor.name(), cursor.name() if cursor.accept("TO") else None)


def _operator(cursor: Cursor) -> str:
    key = cursor.peek().key
    return _SPELLINGS.get(key, key)


def _operand(cursor: Cursor, weakest: int, depth: int) -> Node:
    token = cursor.peek()
    operator = _operator(cursor)
    if operator in _PREFIX:
        cursor.take()
        operand = parse_expression(cursor, max(weakest, _PREFIX[operator]), depth)
        return Prefixed(token, operator, operand)
    if cursor.accept("("):
        inner = parse_expression(cursor, depth=depth)
        cursor.expect(")")
        return inner
    if token.kind in ("number", "string"):
        return Constant(token, cursor.number() if token.kind == "number" else cursor.string())
    if not token.is_name:
        raise cursor.expected("a number, a string, a variable or a function")
    cursor.take()
    if token.key in cursor.vectors and cursor.at("("):
        return Element(token, cursor.parenthesized(partial(parse_expression, depth=depth)))
    if cursor.accept("("):
        return _call(token, cursor, depth)
    if token.key == "$TIME":
        return Constant(token, dates.now())
    if token.key.startswith("$") and token.key not in ("$SYSMIS", "$CASENUM"):
        raise token.unsupported(token.key, "The system variables are $SYSMIS, $CASENUM and $TIME.")
    return Constant(token, math.nan) if token.key == "$SYSMIS" else Name(token)


def _call(name: Token, cursor: Cursor, depth: int) -> Call:
    arguments: list[Node | NameSpan] = []
    while not arguments or cursor.accept(","):
        is_span = cursor.peek().is_name and cursor.peek(1).key == "TO"
        arguments.append(parse_span(cursor) if is_span else parse_expression(cursor, depth=depth))
    cursor.expect(")")
    check_call(name, None if any(isinstance(a, NameSpan) for a in arguments) else len(arguments))
    return Call(name, tuple(arguments))
