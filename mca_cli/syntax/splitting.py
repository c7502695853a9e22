"""Lines to commands. A command ends at a period that ends a line, or at a blank line."""

import re
from collections.abc import Iterator, Sequence

from mca_cli.expressions.tokens import Command, Line, tokenize

_COMMENT = re.compile(r"\s*(?:/\*.*?\*/\s*)?(?:\*|COMM(?:E|EN|ENT)?(?![\w.]*\w))", re.IGNORECASE)
# How the commands begin whose loss would change the figures. Comments hold prose, so there only
# capitals count.
_VITAL = (
    r"(COMPUTE|RECODE|HOMALS|CORRESPONDENCE)\s+[^\s(/]|(SELECT|DO) IF\b|IF *\(|TEMPORARY\."
    r"|(WEIGHT|FILTER) +(BY|OFF)\b|USE ALL|MISSING VAL|MULTIPLE CORR|GET +(FILE|DATA)"
)
_IN_COMMENT, _IN_COMMAND = re.compile(_VITAL), re.compile(_VITAL, re.IGNORECASE)

# What stands between such lines is not SPSS syntax: the opening, the closing, and its name.
_BLOCKS = [
    (re.compile(rf"\s*{opening}", re.IGNORECASE), re.compile(closing, re.IGNORECASE), name)
    for opening, closing, name in [
        (r"BEG\w*\s+DATA?[\s.]*+(/\*.*)?$", r"^\s*END\s+DATA?[\s.]*+(/\*.*)?$", "END DATA"),
        (r"BEG\w*\s+PRO", r"^\s*END\s+PRO", "END PROGRAM"),
        (r"BEG\w*\s+GPL", r"^\s*END\s+GPL", "END GPL"),
        (r"MATRIX\s*\.\s*$", r"^\s*END\s+MAT", "END MATRIX"),
        (r"DEFINE\s", r"!ENDDEF", "!ENDDEFINE"),
    ]
]


def split_commands(lines: Sequence[Line], warnings: list[str]) -> Iterator[Command]:
    rest = iter(lines)
    for line in rest:
        if _COMMENT.match(line.text):
            _skip_comment(line, rest, warnings)
        elif command := _block(line, rest) or _command(line, rest, warnings):
            yield command


def _skip_comment(line: Line, rest: Iterator[Line], warnings: list[str]) -> None:
    while (text := line.text.rstrip()) and not text.endswith("."):
        line = next(rest, line._replace(text=""))
        if _IN_COMMENT.match(line.text):
            warnings.append(_swallowed(line, "comment"))


def _swallowed(line: Line, by: str) -> str:
    return (
        f"{line.file}:{line.number}: this line is not run as a command, here or in SPSS: it "
        f"continues the {by} above, which has no final period."
    )


def _block(first: Line, rest: Iterator[Line]) -> Command | None:
    for opening, closing, name in _BLOCKS:
        if opening.match(first.text):
            tokens, line, inside = tokenize(first)[0], first, []
            while not closing.search(line.text):
                if (following := next(rest, None)) is None:
                    raise tokens[0].error(f"this block is never closed. End it with {name}.")
                inside.append(line := following)
            return Command(tokens, inside[:-1])
    return None


def _command(first: Line, rest: Iterator[Line], warnings: list[str]) -> Command | None:
    tokens, ended = tokenize(first)
    if tokens and tokens[0].column == 0 and tokens[0].key in ("+", "-", "."):
        del tokens[0]  # the old way to indent a command
    while tokens and not ended and (line := next(rest, None)) and line.text.strip():
        if _IN_COMMAND.match(line.text):
            warnings.append(_swallowed(line, "command"))
        more, ended = tokenize(line)
        tokens += more
    return Command(tokens) if tokens else None
