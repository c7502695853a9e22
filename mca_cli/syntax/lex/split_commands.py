"""Lines to commands. A command ends at a period that ends a line, or at a blank line."""

import re
from collections import deque
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from mca_cli.expressions.tokens import Command, Line, Token, tokenize

COMMENT = re.compile(r"\s*(?:/\*.*?\*/\s*)?(?:\*|COMM(?:E|EN|ENT)?(?![\w.]*\w))", re.IGNORECASE)
# How the commands begin whose loss would change the results. Comments hold prose, so there only
# capitals count.
_VITAL = (
    r"(COMPUTE|RECODE|HOMALS|CORRESPONDENCE)\s+[^\s(/]|(SELECT|DO) IF\b|IF *\(|TEMPORARY\."
    r"|(WEIGHT|FILTER) +(BY|OFF)\b|USE ALL|MISSING VAL|MULTIPLE CORR|GET +(FILE|DATA)"
)
_VITAL_IN_COMMENT = re.compile(_VITAL)
_VITAL_IN_COMMAND = re.compile(_VITAL, re.IGNORECASE)


class _Enclosure(NamedTuple):
    """Two lines, and what stands between them is not SPSS syntax."""

    opening: re.Pattern[str]
    closing: re.Pattern[str]
    closing_name: str


_ENCLOSURES = [
    _Enclosure(
        re.compile(rf"\s*{opening}", re.IGNORECASE), re.compile(closing, re.IGNORECASE), name
    )
    for opening, closing, name in [
        (r"BEG\w*\s+DATA?[\s.]*+(/\*.*)?$", r"^\s*END\s+DATA?[\s.]*+(/\*.*)?$", "END DATA"),
        (r"BEG\w*\s+PRO", r"^\s*END\s+PRO", "END PROGRAM"),
        (r"BEG\w*\s+GPL", r"^\s*END\s+GPL", "END GPL"),
        (r"MATRIX\s*\.\s*$", r"^\s*END\s+MAT", "END MATRIX"),
        (r"DEFINE(\s+[^\s(]+\s*(\(|$)|\s*$)", r"!ENDDEF", "!ENDDEFINE"),
    ]
]


def split_commands(
    lines: Sequence[Line], warnings: list[str], is_batch: bool = False
) -> Iterator[Command]:
    """By the batch rules of INCLUDE, a line that is not indented begins a command too.

    >>> texts = ["* A comment.", "COMPUTE x =", "  1.", "EXECUTE"]
    >>> lines = [Line("study.sps", number, text) for number, text in enumerate(texts, 1)]
    >>> [[token.text for token in command.tokens] for command in split_commands(lines, [])]
    [['COMPUTE', 'x', '=', '1'], ['EXECUTE']]
    """
    rest = LineQueue(lines, is_batch)
    while line := rest.next():
        if COMMENT.match(line.text):
            skip_comment(line, rest, warnings)
        elif command := _read_enclosure(line, rest) or _read_command(line, rest):
            yield command


class LineQueue:
    def __init__(self, lines: Sequence[Line], is_batch: bool = False) -> None:
        self._lines = deque(lines)
        self._is_batch = is_batch

    def next(self) -> Line | None:
        return self._lines.popleft() if self._lines else None

    def continuation(self) -> Line | None:
        """The next line, if a command without its period goes on there."""
        text = self._lines[0].text if self._lines else ""
        if not text.strip():
            return None
        if self._is_batch and not text[0].isspace():
            return None
        return self.next()


def skip_comment(line: Line, rest: LineQueue, warnings: list[str]) -> None:
    while not line.text.rstrip().endswith(".") and (following := rest.continuation()):
        line = following
        if _VITAL_IN_COMMENT.match(line.text):
            warnings.append(swallowed_warning(line, "comment"))


def swallowed_lines(command: Command) -> list[Line]:
    """The lines of a command that look like commands of their own, and would change results."""
    unindented_lines = (token.line for token in command.tokens[1:] if token.column == 0)
    return [line for line in unindented_lines if _VITAL_IN_COMMAND.match(line.text)]


def swallowed_warning(line: Line, by: str) -> str:
    return (
        f"{line.file}:{line.number}: this line is not run as a command, here or in SPSS: it "
        f"continues the {by} above, which has no final period."
    )


def _read_enclosure(first: Line, rest: LineQueue) -> Command | None:
    for opening, closing, name in _ENCLOSURES:
        if opening.match(first.text):
            tokens, _ = tokenize(first)
            lines = [first]
            while not closing.search(lines[-1].text):
                if (following := rest.next()) is None:
                    raise tokens[0].error(f"this block is never closed. End it with {name}.")
                lines.append(following)
            if name == "!ENDDEFINE":  # a macro may begin and end in the middle of a line
                return Command(tokens, lines, "DEFINE")
            return Command(tokens, lines[1:-1])
    return None


def unindented(tokens: list[Token]) -> list[Token]:
    """Without a sign in the first column, which is the old way to indent a command."""
    if tokens and tokens[0].column == 0 and tokens[0].key in ("+", "-", "."):
        return tokens[1:]
    return tokens[:]


def _read_command(first: Line, rest: LineQueue) -> Command | None:
    tokens, ended = tokenize(first)
    tokens = unindented(tokens)
    while tokens and not ended and (line := rest.continuation()):
        more, ended = tokenize(line)
        tokens += more
    return Command(tokens, has_period=ended) if tokens else None


def depth_change(token: Token) -> int:
    """How a token changes the number of open parentheses."""
    return {"(": 1, ")": -1}.get(token.key, 0)
