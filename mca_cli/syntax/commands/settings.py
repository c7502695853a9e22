"""TITLE, CD, FILE HANDLE, and the little of SET that bears on the data."""

from typing import Any

from mca_cli.expressions.cursor import Cursor
from mca_cli.expressions.tokens import Token
from mca_cli.syntax.interpreter.session import Session, Step


def title(cursor: Cursor) -> Step:
    first = cursor.peek()
    last = cursor.command.tokens[-1]
    if first.kind == "string":
        text = cursor.string()
    else:
        end = last.column + len(last.text) + 2 * (last.kind == "string")
        text = first.line.text[first.column : end if last.line is first.line else None]
    cursor.skip_rest()

    def run(session: Session) -> None:
        session.settings.title = text.strip() or None

    return run


def change_folder(cursor: Cursor) -> Step:
    folder = cursor.file()
    return lambda session: session.storage.locations.change_folder(folder)


def file_handle(cursor: Cursor) -> Step:
    handle, file = parse_handle(cursor)
    return lambda session: session.storage.locations.define(handle, file)


def parse_handle(cursor: Cursor) -> tuple[Token, Token]:
    handle = cursor.name()
    file = None
    for name, token in cursor.subcommands(("NAME", "MODE", "LRECL", "ENCODING", "RECFORM")):
        if name == "NAME":
            file = cursor.file()
        elif name == "MODE" and not cursor.at("CHARACTER"):
            raise token.unsupported("a FILE HANDLE for binary data")
        else:
            cursor.skip_subcommand()
    if file is None:
        raise cursor.expected("/NAME")
    return handle, file


def set_options(cursor: Cursor) -> Step:
    changes: dict[str, Any] = {}
    while not cursor.at_end:
        option = cursor.take()
        cursor.accept("=")
        if option.abbreviates("DECIMAL"):
            changes["decimal"] = "," if cursor.keyword(("DOT", "COMMA")) == "COMMA" else "."
        elif option.abbreviates("MXLOOPS"):
            changes["most_loops"] = cursor.integer()
        elif option.abbreviates("EPOCH"):
            changes["epoch"] = None if cursor.accept("AUTOMATIC") else cursor.integer()
        elif option.abbreviates("BLANKS") and not cursor.at("SYSMIS"):
            raise option.unsupported("SET BLANKS", "RECODE the system-missing values instead.")

    def run(session: Session) -> None:
        settings = session.settings
        settings.decimal = changes.get("decimal", settings.decimal)
        settings.most_loops = changes.get("most_loops") or settings.most_loops
        settings.epoch = changes.get("epoch", settings.epoch)

    return run


def preserve(cursor: Cursor) -> Step:
    cursor.skip_rest()  # LimeSurvey writes PRESERVE LOCALE

    def run(session: Session) -> None:
        settings = session.settings
        settings.preserved.append((settings.decimal, settings.most_loops, settings.epoch))

    return run


def restore(cursor: Cursor) -> Step:
    cursor.skip_rest()

    def run(session: Session) -> None:
        if (settings := session.settings).preserved:
            settings.decimal, settings.most_loops, settings.epoch = settings.preserved.pop()

    return run
