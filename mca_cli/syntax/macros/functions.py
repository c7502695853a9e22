"""The string functions of macros. Each takes and gives text as a script would spell it."""

import re
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

from mca_cli.errors import quoted
from mca_cli.expressions.tokens import Line, Token, tokenize_fragment
from mca_cli.limits import STRING_WIDTH
from mca_cli.syntax.macros.definition import with_signs

_STRING = re.compile(r"""'(?:[^']|'')*+'|["](?:[^"]|"")*+["]""")


def spelled(tokens: Sequence[Token]) -> str:
    """As they were typed, with a space between those that had any."""
    parts = [_spelling(token) for token in tokens]
    for index, (token, following) in enumerate(pairwise(tokens)):
        end = token.column + len(parts[index])
        if following.line != token.line or following.column != end:
            parts[index] += " "
    return "".join(parts)


def _spelling(token: Token) -> str:
    if token.kind != "string":
        return token.text
    mark = '"' if token.line.text[token.column : token.column + 1] == '"' else "'"
    return mark + token.text.replace(mark, mark * 2) + mark


def tokens_of(text: str, at: Token) -> list[Token]:
    """Errors in them show this text, under the number of the line that made it."""
    return with_signs(tokenize_fragment(Line(at.line.file, at.line.number, f" {text}")))


def unquoted(text: str) -> str:
    return text[1:-1].replace(text[0] * 2, text[0]) if _STRING.fullmatch(text) else text


def _quoted(text: str) -> str:
    return text if _STRING.fullmatch(text) else "'" + text.replace("'", "''") + "'"


def _whole(text: str, at: Token, least: int) -> int:
    digits = unquoted(text).strip()
    if not re.fullmatch("[0-9]{1,9}", digits) or not least <= int(digits) <= STRING_WIDTH:
        raise at.error(
            f"{at.key} needs a whole number from {least} to {STRING_WIDTH:,}, not {quoted(text)}."
        )
    return int(digits)


def _substring(at: Token, text: str, start: str, length: str | None = None) -> str:
    rest = text[_whole(start, at, least=1) - 1 :]
    if length is None:
        return rest
    return rest[: _whole(length, at, least=0)]


class MacroFunction(NamedTuple):
    fewest: int
    most: int
    apply: Callable[..., str]  # given the function's token first


FUNCTIONS = {
    "!CONCAT": MacroFunction(1, STRING_WIDTH, lambda _, *texts: "".join(map(unquoted, texts))),
    "!QUOTE": MacroFunction(1, 1, lambda _, text: _quoted(text)),
    "!UNQUOTE": MacroFunction(1, 1, lambda _, text: unquoted(text)),
    "!UPCASE": MacroFunction(1, 1, lambda _, text: unquoted(text).upper()),
    "!LENGTH": MacroFunction(1, 1, lambda _, text: str(len(text))),
    "!INDEX": MacroFunction(2, 2, lambda _, text, part: str(text.find(part) + 1)),
    "!SUBSTRING": MacroFunction(2, 3, _substring),
    "!BLANKS": MacroFunction(1, 1, lambda at, count: " " * _whole(count, at, 0)),
    "!HEAD": MacroFunction(1, 1, lambda at, text: spelled(tokens_of(unquoted(text), at)[:1])),
    "!TAIL": MacroFunction(1, 1, lambda at, text: spelled(tokens_of(unquoted(text), at)[1:])),
    "!EVAL": MacroFunction(1, 1, lambda _, text: text),  # the expander does the rest
}
