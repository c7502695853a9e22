"""TITLE, CD, FILE HANDLE, and the little of SET that bears on the data."""

from mca_cli.expressions.cursor import Cursor
from mca_cli.syntax.session import Session, Step


def title(cursor: Cursor) -> Step:
    first, last = cursor.peek(), cursor.command.tokens[-1]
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
    handle, file = cursor.name(), None
    for name, token in cursor.subcommands(("NAME", "MODE", "LRECL", "ENCODING", "RECFORM")):
        if name == "NAME":
            file = cursor.file()
        elif name == "MODE" and not cursor.at("CHARACTER"):
            raise token.unsupported("a FILE HANDLE for binary data")
        else:
            cursor.skip_subcommand()
    if file is None:
        raise cursor.expected("/NAME")
    return lambda session: session.storage.locations.define(handle, file)


def set_options(cursor: Cursor) -> Step:
    decimal = None
    while not cursor.at_end:
        option = cursor.take()
        cursor.accept("=")
        if option.abbreviates("DECIMAL"):
            decimal = "," if cursor.keyword(("DOT", "COMMA")) == "COMMA" else "."
        elif option.abbreviates("BLANKS") and not cursor.at("SYSMIS"):
            raise option.unsupported("SET BLANKS", "RECODE the system-missing values instead.")

    def run(session: Session) -> None:
        session.settings.decimal = decimal or session.settings.decimal

    return run


def preserve(cursor: Cursor) -> Step:
    return lambda session: session.settings.preserved.append(session.settings.decimal)


def restore(cursor: Cursor) -> Step:
    def run(session: Session) -> None:
        if session.settings.preserved:
            session.settings.decimal = session.settings.preserved.pop()

    return run
