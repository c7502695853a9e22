"""Commands that are not run: passed silently, skipped with a warning, or refused."""

from contextlib import suppress
from itertools import groupby, pairwise

from mca_cli.errors import McaError
from mca_cli.expressions.cursor import Cursor
from mca_cli.expressions.tokens import Command, UnsupportedError
from mca_cli.syntax.command_names import EXPORTS
from mca_cli.syntax.commands.cases import execute
from mca_cli.syntax.interpreter.session import Session, Step
from mca_cli.syntax.interpreter.skipped_saves import SkippedSave

IN_SPSS = "Run it in SPSS or PSPP, SAVE the result, and GET that file here."


def silent(cursor: Cursor) -> Step:
    cursor.skip_rest()
    return lambda session: None


def listing(cursor: Cursor) -> Step:
    command = cursor.command
    file = None
    while command.name in EXPORTS and not cursor.at_end:
        if cursor.take().abbreviates("OUTFILE"):
            cursor.accept("=")
            with suppress(McaError):
                file = cursor.file()
    cursor.skip_rest()

    def run(session: Session) -> None:
        session.skipped.setdefault(command.name, []).append(command.start)
        if file:
            session.storage.skip_export(file, command)

    return run


def procedure(cursor: Cursor) -> Step:
    """It still counts as a reading of the cases, which ends TEMPORARY."""
    command = cursor.command
    for before, token in pairwise(command.tokens):
        if before.key == "(" and token.key == "*" and _has_matrix(cursor):
            raise command.start.unsupported(f"{command.name} that changes the data", IN_SPSS)
    names = _saved_names(command)
    note = listing(cursor)
    read_cases = execute(cursor)

    def run(session: Session) -> None:
        if names is None:
            note(session)
            read_cases(session)
            return
        session.warn(
            command.start,
            f"{command.name} is skipped, so the variables that it saves have no values here. "
            "No analysis depends on them.",
        )
        session.read_cases()
        session.permanent.add_unknown(SkippedSave(command, names))

    return run


def _saved_names(command: Command) -> frozenset[str] | None:
    """The words on /SAVE that may be names, as in PRED(p) and VARIABLE=v. None without /SAVE."""
    if command.name == "SPSSINC CREATE DUMMIES":  # which adds root_1, root_2 and so on
        return frozenset(f"{token.text.upper()}_" for token in command.tokens[3:])
    subcommands = [
        [*part]
        for is_slash, part in groupby(command.tokens, lambda t: t.key == "/")
        if not is_slash
    ]
    saves = [tokens for tokens in subcommands[1:] if tokens[0].abbreviates("SAVE")]
    names = set()
    for tokens in saves:
        depth = 0
        for position, (before, token) in enumerate(pairwise(tokens)):
            depth += (token.key == "(") - (token.key == ")")
            if token.is_name and (depth > 0 or (before.key == "=" and position > 1)):
                names.add(token.key)
    return frozenset(names) if saves else None


def _has_matrix(cursor: Cursor) -> bool:
    return any(token.abbreviates("MATRIX") for token in cursor.command.tokens)


def unsupported(cursor: Cursor) -> Step:
    raise cursor.command.start.unsupported(cursor.command.name, IN_SPSS)


def never_run(cursor: Cursor) -> Step:
    message = f"{cursor.command.name} is never run, for safety. Remove it."
    raise cursor.command.start.error(message, UnsupportedError)
