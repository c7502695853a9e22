"""The DATASET commands, which keep several data sets open under names."""

from mca_cli.errors import quoted, suggestion
from mca_cli.expressions.cursor import Cursor
from mca_cli.expressions.tokens import Token
from mca_cli.syntax.interpreter.session import Session, Step


def _parse_name(cursor: Cursor) -> Token:
    token = cursor.name()
    if cursor.accept("WINDOW"):
        cursor.skip_rest()
    return token


def _forget_active(session: Session) -> None:
    active = session.active
    session.named = {key: d for key, d in session.named.items() if d is None or d is not active}


def name(cursor: Cursor) -> Step:
    token = _parse_name(cursor)

    def run(session: Session) -> None:
        dataset = session.permanent
        _forget_active(session)
        session.named[token.key] = dataset

    return run


def activate(cursor: Cursor) -> Step:
    token = _parse_name(cursor)

    def run(session: Session) -> None:
        if dataset := session.named.get(token.key):
            session.activate(dataset)
        elif token.key in session.named:
            raise token.error(f"{quoted(token.text)} is declared but empty. Fill it first.")
        elif any(session.named.values()):
            hint = suggestion(token.text, session.named)
            raise token.error(f"there is no dataset {quoted(token.text)}. {hint}")
        elif session.active or session.open_supplied():
            # A script pasted from the menus begins by naming the data that was open then.
            session.named[token.key] = session.active

    return run


def copy(cursor: Cursor) -> Step:
    token = _parse_name(cursor)

    def run(session: Session) -> None:
        session.named[token.key] = session.read_cases().copy()

    return run


def declare(cursor: Cursor) -> Step:
    token = _parse_name(cursor)

    def run(session: Session) -> None:
        session.named.setdefault(token.key, None)

    return run


def close(cursor: Cursor) -> Step:
    """The active data set only loses its name."""
    key = cursor.take().key if cursor.at("*", "ALL") else cursor.name().key

    def run(session: Session) -> None:
        if key == "*":
            _forget_active(session)
        session.named = {k: d for k, d in session.named.items() if key not in (k, "ALL")}

    return run


def new_file(cursor: Cursor) -> Step:
    return lambda session: session.activate(None)
