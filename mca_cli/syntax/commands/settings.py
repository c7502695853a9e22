"""TITLE, CD, FILE HANDLE, and the little of SET that bears on the data."""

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
    decimal = loops = None
    while not cursor.at_end:
        option = cursor.take()
        cursor.accept("=")
        if option.abbreviates("DECIMAL"):
            decimal = "," if cursor.keyword(("DOT", "COMMA")) == "COMMA" else "."
        elif option.abbreviates("MXLOOPS"):
            loops = cursor.integer()
        elif option.abbreviates("BLANKS") and not cursor.at("SYSMIS"):
            raise option.unsupported("SET BLANKS", "RECODE the system-missing values instead.")

    def run(session: Session) -> None:
        session.settings.decimal = decimal or session.settings.decimal
        session.settings.most_loops = loops or session.settings.most_loops

    return run


def preserve(cursor: Cursor) -> Step:
    cursor.skip_rest()  # LimeSurvey writes PRESERVE LOCALE

    def run(session: Session) -> None:
        session.settings.preserved.append((session.settings.decimal, session.settings.most_loops))

    return run


def restore(cursor: Cursor) -> Step:
    cursor.skip_rest()

    def run(session: Session) -> None:
        if (settings := session.settings).preserved:
            settings.decimal, settings.most_loops = settings.preserved.pop()

    return run
