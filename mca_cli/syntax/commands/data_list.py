"""DATA LIST, with its data between BEGIN DATA and END DATA or in a text file."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from mca_cli.data.files import DataFile
from mca_cli.data.numbers import NumberStyle
from mca_cli.data.source import name_key
from mca_cli.errors import DataError, quoted
from mca_cli.expressions.cursor import Cursor
from mca_cli.expressions.formats import InputFormat, parse_format
from mca_cli.expressions.tokens import Line, Token
from mca_cli.limits import COLUMNS, STRING_WIDTH
from mca_cli.syntax.commands.files import parse_encoding
from mca_cli.syntax.interpreter.file_columns import FileColumns
from mca_cli.syntax.interpreter.session import Session, Step
from mca_cli.syntax.interpreter.text_fields import Field, FieldLayout, FieldSource
from mca_cli.syntax.interpreter.varlists import parse_varlist
from mca_cli.syntax.lex.lines import decode_lines

_OPTIONS = ("FIXED", "FREE", "LIST", "FILE", "ENCODING", "RECORDS", "SKIP", "TABLE", "NOTABLE")
TEXT_SUFFIXES = ("", ".csv", ".dat", ".tab", ".tsv", ".txt")


def data_list(cursor: Cursor) -> Step:
    layout, file, encoding = _parse_options(cursor)
    fields = list(_fixed_fields(cursor) if layout.kind == "FIXED" else _free_fields(cursor))
    layout = with_fields(layout, fields, cursor)
    inline = cursor.command.block
    if file is None and inline is None:
        raise cursor.command.start.error("DATA LIST has no data. Add BEGIN DATA, or FILE='name'.")

    def run(session: Session) -> None:
        if file is not None:
            reader = partial(read_text_file, session, file, layout, encoding)
            session.open(session.storage.read(file, reader, TEXT_SUFFIXES))
        elif not session.open_supplied():
            session.open(_read(session, "the inline data", inline or (), layout))

    return run


def _parse_options(cursor: Cursor) -> tuple[FieldLayout, Token | None, str | None]:
    """What stands before the first slash: the layout, the file and its encoding."""
    layout = FieldLayout("FIXED", ())
    file = None
    encoding = None
    for option, _ in cursor.keywords(_OPTIONS):
        cursor.accept("=")
        if option == "FILE":
            file = cursor.file()
        elif option == "ENCODING":
            encoding = parse_encoding(cursor)
        elif option == "RECORDS":
            layout = replace(layout, records=cursor.integer())
        elif option == "SKIP":
            layout = replace(layout, skip=cursor.integer(0))
        elif option in ("FIXED", "FREE", "LIST"):
            layout = replace(layout, kind=option)
            if cursor.accept("("):  # with delimiters of its own, quotes are data
                signs = [
                    "\t" if cursor.accept("TAB") else cursor.string() for _ in cursor.until(")")
                ]
                layout = replace(layout, delimiters="".join(signs), quotes="")
    return layout, file, encoding


def with_fields(layout: FieldLayout, fields: Sequence[Field], cursor: Cursor) -> FieldLayout:
    if not fields:
        raise cursor.expected("the names of the variables")
    seen = set()
    for name, *_ in fields:
        if name_key(name.text) in seen:
            raise name.error(f"{quoted(name.text)} is listed twice. Rename one.")
        seen.add(name_key(name.text))
    records = max(layout.records, *(field.record + 1 for field in fields))
    return replace(layout, fields=fields, records=records)


def read_text_file(
    session: Session, named: Token, layout: FieldLayout, encoding: str | None, path: Path
) -> FileColumns:
    try:
        file = DataFile(path)
        with file.open() as stream:
            lines = decode_lines(file.name, stream.read(), encoding)
    except OSError as error:
        message = f"cannot read {path}: {error.strerror}. Check the name."
        raise named.error(message, DataError) from error
    return _read(session, file.name, lines, layout, file.paths)


def _read(
    session: Session,
    name: str,
    lines: Sequence[Line],
    layout: FieldLayout,
    paths: tuple[Path, ...] = (),
) -> FileColumns:
    decimal = session.settings.decimal or "."
    source = FieldSource(name, lines, layout, decimal)
    source.numbers = NumberStyle(decimal)
    source.paths = paths
    file = FileColumns(source, None, session.command.start.place)
    file.formats = {field.name.text: field.format for field in layout.fields}
    file.names = source.columns
    return file


def _free_fields(cursor: Cursor) -> Iterator[Field]:
    cursor.expect("/")
    count = 0
    while not cursor.at_end:
        names = parse_varlist(cursor).names()
        form = cursor.parenthesized(parse_format) if cursor.at("(") else InputFormat("F")
        if form.kind == "A" and form.width is None:
            form = replace(form, width=1)
        cursor.accept("*")
        count = _count(count, names)
        yield from (Field(name, form) for name in names)


def _count(count: int, names: Sequence[Token]) -> int:
    if count + len(names) > COLUMNS:
        raise names[0].error(f"this makes more than {COLUMNS:,} variables, which is the limit.")
    return count + len(names)


def _fixed_fields(cursor: Cursor) -> Iterator[Field]:
    record = count = 0
    while cursor.accept("/"):
        record = cursor.integer(record + 1) if cursor.at_number else record + 1
        column = 0
        while cursor.in_subcommand:
            names = parse_varlist(cursor).names()
            count = _count(count, names)
            if cursor.accept("("):
                places, column = _by_formats(cursor, column, names)
            else:
                places, column = _by_columns(cursor, names)
            for name, (start, form) in zip(names, places, strict=True):
                yield Field(name, replace(form, implied=True), record - 1, start)


Places = tuple[
    list[tuple[int, InputFormat]], int
]  # each start and format, and the next free column


def _by_columns(cursor: Cursor, names: Sequence[Token]) -> Places:
    """`4-9 (A)`: the variables share these columns equally."""
    token = cursor.peek()
    first = last = cursor.integer()
    if cursor.accept("-"):
        last = cursor.integer(first)
    width, rest = divmod(last - first + 1, len(names))
    if rest or width > STRING_WIDTH:
        raise token.error(f"columns {first}-{last} do not divide among {len(names)} variables.")
    form = InputFormat("F")
    if cursor.accept("("):
        form = form if cursor.at_number else parse_format(cursor)
        cursor.accept(",")
        form = replace(form, decimals=cursor.integer(0, 16) if cursor.at_number else 0)
        cursor.expect(")")
    return [(start, replace(form, width=width)) for start in range(first - 1, last, width)], last


def _by_formats(cursor: Cursor, column: int, names: Sequence[Token]) -> Places:
    """`(3F1.0, 2X, T10, A5)`: a format for each variable, with skips and jumps."""
    places: list[tuple[int, InputFormat]] = []
    for _ in cursor.until(")"):
        times = cursor.integer(1, COLUMNS) if cursor.at_number else 1
        key = cursor.peek().key
        if cursor.accept("X"):
            column += times
        elif key[:1] == "T" and key[1:].isascii() and key[1:].isdigit() and len(key) < 9:
            column = max(int(cursor.take().key[1:]) - 1, 0)
        else:
            form = parse_format(cursor)
            for _ in range(min(times, len(names) + 1 - len(places))):
                places.append((column, form))
                column += form.width or 1
    if len(places) != len(names):
        raise names[0].error(f"these {len(names)} variables need as many formats.")
    return places, column
