"""Commands that are not run: passed silently, skipped with a warning, or refused."""

from itertools import pairwise

from mca_cli.expressions.cursor import Cursor
from mca_cli.expressions.tokens import UnsupportedError
from mca_cli.syntax.commands.cases import execute
from mca_cli.syntax.session import Session, Step

_IN_SPSS = "Run it in SPSS or PSPP, SAVE the result, and GET that file here."


def silent(cursor: Cursor) -> Step:
    cursor.skip_rest()
    return lambda session: None


def listing(cursor: Cursor) -> Step:
    cursor.skip_rest()
    return lambda session: session.skipped.setdefault(cursor.command.name, []).append(
        cursor.command.start
    )


def procedure(cursor: Cursor) -> Step:
    """It still counts as a reading of the cases, which ends TEMPORARY."""
    command = cursor.command
    for before, token in pairwise(command.tokens):
        saves = before.key == "/" and token.abbreviates("SAVE")
        if saves or (before.key == "(" and token.key == "*" and _has_matrix(cursor)):
            raise command.start.unsupported(f"{command.name} that changes the data", _IN_SPSS)
    note, read_cases = listing(cursor), execute(cursor)

    def run(session: Session) -> None:
        note(session)
        read_cases(session)

    return run


def _has_matrix(cursor: Cursor) -> bool:
    return any(token.abbreviates("MATRIX") for token in cursor.command.tokens)


def unsupported(cursor: Cursor) -> Step:
    raise cursor.command.start.unsupported(cursor.command.name, _IN_SPSS)


def never_run(cursor: Cursor) -> Step:
    message = f"{cursor.command.name} is never run, for safety. Remove it."
    raise cursor.command.start.error(message, UnsupportedError)
