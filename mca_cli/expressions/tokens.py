"""Words, numbers, strings and signs, each knowing where it stands."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from mca_cli.errors import McaError, SpecError

# Beyond ASCII anything but a space may be part of a name, as in SPSS.
_LETTER = r"(?:[A-Za-z@#$]|[^\s\x00-\x9f])"
NAME = re.compile(rf"{_LETTER}(?:{_LETTER}|[0-9._])*")
RESERVED = frozenset(
    ["ALL", "AND", "BY", "EQ", "GE", "GT", "LE", "LT", "NE", "NOT", "OR", "TO", "WITH"]
)

_TOKEN = re.compile(
    rf"""
    (?P<comment>/\*.*?(?:\*/|$))
    | (?P<sign>\*\*|<=|>=|<>|[~¬]=|¬)
    | (?P<word>{NAME.pattern})
    | (?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)
    | (?P<string>'(?:[^']|'')*+'|"(?:[^"]|"")*+")
    | (?P<unclosed>['"].*)
    | (?P<macro>!(?:{NAME.pattern}|[0-9]+|\*))
    | (?P<single>\S)
    """,
    re.VERBOSE,
)
_WITH_COLUMNS = re.compile(rf"(?P<column>`[^`]+`) | {_TOKEN.pattern}", re.VERBOSE)
_EXCERPT_WIDTH = 70


class UnsupportedError(SpecError):
    """Perhaps good SPSS, but not run here. It stops a script only if an analysis follows."""


class Line(NamedTuple):
    file: str
    number: int  # 0: a text by itself, such as a value in a spec
    text: str

    def excerpt(self, column: int) -> str:
        """The line, or the part of a long one around `column`, over a caret."""
        start = max(0, min(column - _EXCERPT_WIDTH // 2, len(self.text) - _EXCERPT_WIDTH))
        end = start + _EXCERPT_WIDTH
        before = self.text[start:column]
        if start > 0:
            before = "..." + before
        shown = before + self.text[column:end]
        if end < len(self.text):
            shown += "..."
        shown = "".join(c if c.isprintable() else " " for c in shown)
        indent = sum(1 + (unicodedata.east_asian_width(c) in "WF") for c in before)
        return f"{self.number or '':>5} | {shown}\n{'':>5} | {' ' * indent}^"


class Token(NamedTuple):
    kind: str  # word, number, string, sign, unclosed, macro, column (`a b`), period, or end
    text: str  # of a string: what is between the quotes
    line: Line
    column: int  # from 0

    @property
    def key(self) -> str:
        """A word or sign as it is compared. No string is a keyword."""
        return self.text.upper() if self.kind in ("word", "sign", "macro") else ""

    @property
    def is_name(self) -> bool:
        return self.kind in ("word", "column") and self.key not in RESERVED

    @property
    def place(self) -> str:
        return f"{self.line.file}:{self.line.number}" if self.line.number else self.line.file

    def error(self, message: str, kind: type[McaError] = SpecError) -> McaError:
        place = f"{self.place}:{self.column + 1}" if self.line.number else self.place
        return kind(f"{place}: {message}\n{self.line.excerpt(self.column)}")

    def unsupported(self, what: str, remedy: str = "Remove it.") -> McaError:
        return self.error(f"{what} is not supported. {remedy}", UnsupportedError)

    def undefined(self) -> McaError:
        message = f"the macro {self.text} is not defined. DEFINE it above, or INSERT its file."
        return self.error(message, UnsupportedError)

    def abbreviates(self, keyword: str) -> bool:
        """Whether this is the keyword, its first three letters or more, or a plural of those."""
        key = self.key
        stem = key.removesuffix("IES").removesuffix("S") if len(key) > 3 else key
        return key == keyword or (len(stem) >= 3 and keyword.startswith(stem))


@dataclass(frozen=True)
class Command:
    tokens: Sequence[Token]
    block: Sequence[Line] | None = None  # such as the data after BEGIN DATA
    name: str = ""  # in full, once it is recognised
    name_length: int = 0  # in tokens
    has_period: bool = True  # or else a blank line ended it

    @property
    def start(self) -> Token:
        return self.tokens[0]


def tokenize(line: Line) -> tuple[list[Token], bool]:
    """The tokens of a line, and whether a period ends the command there."""
    matches = [match for match in _TOKEN.finditer(line.text) if match.lastgroup != "comment"]
    ended = line.text.rstrip().endswith(".")  # also where it ends a comment that is left open
    while matches and matches[-1][0].rstrip().endswith("."):
        ended = True
        last = matches.pop()  # the period is no part of the name or number before it
        matches += _TOKEN.finditer(
            line.text, last.start(), last.start() + len(last[0].rstrip(". \t"))
        )
        if last.lastgroup != "single":
            break
    return [_token(match, line) for match in matches], ended


def tokenize_fragment(line: Line, with_columns: bool = False) -> list[Token]:
    """Of text that no period ends. `with_columns`: backticks make any text a name."""
    matches = (_WITH_COLUMNS if with_columns else _TOKEN).finditer(line.text)
    return [_token(match, line) for match in matches if match.lastgroup != "comment"]


def _token(match: re.Match[str], line: Line) -> Token:
    kind = str(match.lastgroup)
    text = match[0]
    if kind in ("string", "column"):
        text = text[1:-1].replace(text[0] * 2, text[0])
    return Token("sign" if kind == "single" else kind, text, line, match.start())
