"""DEFINE: a macro's name, its parameters and its body."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import chain
from typing import NamedTuple

from mca_cli.expressions.cursor import Cursor
from mca_cli.expressions.tokens import Command, Line, Token, tokenize
from mca_cli.syntax.lex.split_commands import (
    COMMENT,
    LineQueue,
    depth_change,
    skip_comment,
    unindented,
)

_EXTENTS = ("!TOKENS", "!CHAREND", "!ENCLOSE", "!CMDEND")  # these say where an argument ends
_QUALIFIERS = (*_EXTENTS, "!DEFAULT", "!NOEXPAND")
_DIRECTIVES = ("!DO", "!DOEND", "!IF", "!THEN", "!ELSE", "!IFEND", "!LET")


@dataclass(frozen=True)
class Parameter:
    name: str  # as the body has it: !1, or !VARS
    count: int | None = None  # of its tokens; or else it goes up to `closing`
    opening: str | None = None
    closing: str | None = None  # None: the end of the command
    default: Sequence[Token] = ()
    expands: bool = True

    @property
    def is_positional(self) -> bool:
        return self.name[1].isdigit()


class Macro(NamedTuple):
    name: Token
    parameters: Sequence[Parameter]
    body: Sequence[Token]  # with a token of the kind "period" where a command ends


def parse_definition(command: Command, warnings: list[str]) -> Macro:
    cursor = Cursor(Command(_tokens(command.block or (), warnings), name="DEFINE", name_length=1))
    if cursor.peek().kind not in ("word", "macro"):
        raise cursor.expected("the name of the macro")
    name = cursor.take()
    cursor.expect("(")
    parameters: list[Parameter] = []
    while not cursor.accept(")"):
        if cursor.peek().kind == "period" or cursor.at("/"):
            cursor.take()
        else:
            parameters.append(_parameter(cursor, len(parameters) + 1))
    body = []
    while not cursor.peek().key.startswith("!ENDDEF"):
        if cursor.at_end:
            raise command.start.error("this block is never closed. End it with !ENDDEFINE.")
        body.append(cursor.take())
    while body and body[0].kind == "period":
        del body[0]
    while body and body[-1].kind == "period" and not body[-1].text:  # a blank line
        del body[-1]
    return Macro(name, parameters, with_signs(body))


def _tokens(lines: Sequence[Line], warnings: list[str]) -> list[Token]:
    """Without comments, which begin where a command may: also after a line such as !DO."""
    tokens: list[Token] = []
    rest = LineQueue(lines[:-1])  # no comment swallows the last line
    is_between = False  # whether a command may begin here
    for line in chain(iter(rest.next, None), lines[-1:]):
        if is_between and COMMENT.match(line.text) and line is not lines[-1]:
            skip_comment(line, rest, warnings)
            continue
        more, ended = tokenize(line)
        if is_between:
            more = unindented(more)
        tokens += more
        if ended or not line.text.strip():
            period = "." if ended else ""
            tokens.append(Token("period", period, line, len(line.text.rstrip()) - len(period)))
            is_between = True
        elif more:
            ends_heading = more[-1].key == ")" and _is_heading(tokens)
            is_between = ends_heading or (more[0].key in _DIRECTIVES and _is_bare(more))
    return tokens


def _is_heading(tokens: Sequence[Token]) -> bool:
    """Whether the last token closes the list of parameters."""
    depth = 0
    for index, token in enumerate(tokens):
        depth += depth_change(token)
        if token.key == ")" and depth == 0:
            return index == len(tokens) - 1
    return False


def _is_bare(line: Sequence[Token]) -> bool:
    """Whether a line that begins with a directive holds no part of a command."""
    return line[0].key in ("!DO", "!LET") or line[-1].key in _DIRECTIVES


def _parameter(cursor: Cursor, position: int) -> Parameter:
    start = cursor.peek()
    if cursor.accept("!POSITIONAL"):
        parameter = Parameter(f"!{position}")
    elif start.kind in ("word", "macro"):
        parameter = Parameter("!" + cursor.take().key.removeprefix("!"))
    else:
        raise cursor.expected("!POSITIONAL or the name of an argument")
    cursor.accept("=")
    has_extent = False
    while kind := next(filter(cursor.peek().abbreviates, _QUALIFIERS), None):
        cursor.take()
        parameter = _parse_qualifier(parameter, kind, cursor)
        has_extent |= kind in _EXTENTS
    if not has_extent:
        raise start.error("this argument needs !TOKENS(n), !CHAREND, !ENCLOSE or !CMDEND. Add one.")
    return parameter


def _parse_qualifier(parameter: Parameter, kind: str, cursor: Cursor) -> Parameter:
    if kind == "!CMDEND":
        return parameter  # which is where an argument ends unless told otherwise
    if kind == "!NOEXPAND":
        return replace(parameter, expands=False)
    cursor.expect("(")
    if kind == "!DEFAULT":
        default = []
        depth = 0
        while not cursor.at_end and (depth or not cursor.at(")")):
            token = cursor.take()
            default.append(token)
            depth += depth_change(token)
        parameter = replace(parameter, default=with_signs(default))
    elif kind == "!TOKENS":
        parameter = replace(parameter, count=cursor.integer())
    elif kind == "!CHAREND":
        parameter = replace(parameter, closing=cursor.string().strip().upper())
    else:
        opening = cursor.string().strip().upper()
        cursor.accept(",")
        parameter = replace(parameter, opening=opening, closing=cursor.string().strip().upper())
    cursor.expect(")")
    return parameter


def with_signs(tokens: Sequence[Token]) -> list[Token]:
    """To a macro, -1 is one token."""
    result: list[Token] = []
    for token in tokens:
        before = result[-1] if result else token
        is_adjacent = token.line == before.line and token.column == before.column + 1
        if before.key == "-" and is_adjacent and token.kind == "number":
            result[-1] = before._replace(kind="number", text=f"-{token.text}")
        else:
            result.append(token)
    return result


def without_signs(token: Token) -> list[Token]:
    if token.kind != "number" or not token.text.startswith("-"):
        return [token]
    digits = token._replace(text=token.text[1:], column=token.column + 1)
    return [token._replace(kind="sign", text="-"), digits]
