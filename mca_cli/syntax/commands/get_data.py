"""GET DATA, for text files and workbooks."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

from mca_cli.data.files import STANDARD_INPUT
from mca_cli.data.source import name_key
from mca_cli.errors import DataError
from mca_cli.expressions.cursor import Cursor
from mca_cli.expressions.formats import InputFormat, parse_format
from mca_cli.expressions.tokens import Token
from mca_cli.spec.data import DataSpec
from mca_cli.syntax.commands.data_list import TEXT_SUFFIXES, read_text_file, with_fields
from mca_cli.syntax.commands.files import parse_encoding
from mca_cli.syntax.interpreter.file_columns import FileColumns, open_columns
from mca_cli.syntax.interpreter.session import Session, Step
from mca_cli.syntax.interpreter.text_fields import Field, FieldLayout

_WORKBOOKS = ("XLS", "XLSX", "XLSM", "ODS")
_IGNORED = ("MAP", "ASSUMEDSTRWIDTH", "HIDDEN", "LEADINGSPACES", "TRAILINGSPACES")
# Only these settings of these subcommands are supported.
_REQUIRED = {"CELLRANGE": "FULL", "READNAMES": "ON", "IMPORTCASES": "ALL"}
_OF_LAYOUT = ("ARRANGEMENT", "DELCASE", "FIRSTCASE", "FIXCASE", "DELIMITERS", "QUALIFIER")
_SUBCOMMANDS = (
    *("TYPE", "FILE", "ENCODING", "SHEET", "DATATYPEMIN", "MULTIPLESPACES", "VARIABLES"),
    *_IGNORED,
    *_REQUIRED,
    *_OF_LAYOUT,
)


@dataclass
class GetDataRequest:
    is_workbook: bool = False
    file: Token | None = None
    data: DataSpec = field(default_factory=DataSpec)
    layout: FieldLayout = field(default_factory=lambda: FieldLayout("LIST", (), quotes=""))
    numeric_share: float = 1.0


def get_data(cursor: Cursor) -> Step:
    request = GetDataRequest()
    for name, token in cursor.subcommands(_SUBCOMMANDS):
        if name in _REQUIRED and not cursor.accept(_REQUIRED[name]):
            raise token.unsupported(f"GET DATA /{name} other than {_REQUIRED[name]}")
        if name in _OF_LAYOUT:
            request.layout = _parse_layout(name, cursor, request.layout)
        elif name not in _REQUIRED:
            _parse_option(name, cursor, request)
    file = request.file
    if file is None or not (request.is_workbook or request.layout.fields):
        raise cursor.expected("/VARIABLES" if file else "/FILE")

    def run(session: Session) -> None:
        if request.is_workbook:
            reader = partial(_read_workbook, file, request)
            suffixes: Collection[str] = [f".{kind.lower()}" for kind in _WORKBOOKS]
        else:
            reader = partial(_read_text, session, file, request)
            suffixes = TEXT_SUFFIXES
        session.open(session.storage.read(file, reader, suffixes))

    return run


def _parse_option(name: str, cursor: Cursor, request: GetDataRequest) -> None:
    if name == "TYPE":
        if not cursor.at("TXT", *_WORKBOOKS):
            raise cursor.peek().unsupported("this TYPE of GET DATA", "Use TXT or XLSX.")
        request.is_workbook = cursor.take().key != "TXT"
    elif name == "FILE":
        request.file = cursor.file()
    elif name == "ENCODING":
        request.data = replace(request.data, encoding=parse_encoding(cursor))
    elif name == "SHEET":
        by_name = cursor.keyword(("NAME", "INDEX")) == "NAME"
        sheet = cursor.string() if by_name else str(cursor.integer())
        request.data = replace(request.data, sheet=sheet)
    elif name == "DATATYPEMIN":
        cursor.expect("PERCENTAGE")
        cursor.accept("=")
        request.numeric_share = min(cursor.positive() / 100, 1.0)
    elif name == "VARIABLES":
        request.layout = with_fields(request.layout, _parse_fields(cursor, request), cursor)
    else:
        ignoring = name == "MULTIPLESPACES" and cursor.peek(2).key == "YES"
        if ignoring and request.layout.delimiters == " ":
            request.layout = replace(request.layout, delimiters="")
        cursor.skip_subcommand()


def _parse_layout(name: str, cursor: Cursor, layout: FieldLayout) -> FieldLayout:
    if name == "ARRANGEMENT":
        fixed = cursor.keyword(("DELIMITED", "FIXED")) == "FIXED"
        return replace(layout, kind="FIXED") if fixed else layout
    if name == "DELCASE":
        if cursor.keyword(("LINE", "VARIABLES")) == "LINE":
            return layout
        cursor.integer()
        return replace(layout, kind="FREE")
    if name == "FIRSTCASE":
        return replace(layout, skip=cursor.integer() - 1)
    if name == "FIXCASE":
        return replace(layout, records=cursor.integer())
    text = cursor.string().replace("\\t", "\t").replace("\\\\", "\\")
    return (
        replace(layout, delimiters=text) if name == "DELIMITERS" else replace(layout, quotes=text)
    )


def _parse_fields(cursor: Cursor, request: GetDataRequest) -> list[Field]:
    """`name F8.2` or, in fixed columns, `/1 name 0-7 F8.2`."""
    fields: list[Field] = []
    record = 1
    while True:
        if cursor.at("/") and cursor.peek(1).kind == "number":
            cursor.take()
            record = cursor.integer()
        if not cursor.in_subcommand:
            return fields
        name = cursor.name()
        start = 0
        width = None
        if request.layout.kind == "FIXED":
            start = cursor.integer(0)
            cursor.expect("-")
            width = cursor.integer(start) - start + 1
        form = replace(parse_format(cursor), numeric_share=request.numeric_share)
        fields.append(Field(name, replace(form, width=width or form.width), record - 1, start))


def _read_workbook(named: Token, request: GetDataRequest, path: Path) -> FileColumns:
    file = open_columns(replace(request.data, path=path), named.place)
    file.formats = dict.fromkeys(
        file.source.columns, InputFormat(numeric_share=request.numeric_share)
    )
    return file


def _read_text(session: Session, named: Token, request: GetDataRequest, path: Path) -> FileColumns:
    layout = request.layout
    spec = replace(request.data, path=path, decimal=session.settings.decimal)
    file = _with_header(spec, layout, named)
    if file is None:
        return read_text_file(session, named, layout, spec.encoding, path)
    file.formats = {c: f.format for c, f in zip(file.source.columns, layout.fields, strict=True)}
    file.names = [field.name.text for field in layout.fields]
    return file


def _with_header(spec: DataSpec, layout: FieldLayout, named: Token) -> FileColumns | None:
    """The usual file, with a line of names and one delimiter, goes to the fast reader."""
    usual = layout.kind == "LIST" and layout.skip and layout.quotes in ("", '"')
    if not usual or layout.delimiters not in (",", ";", "\t", "|"):
        return None
    spec = replace(
        spec, delimiter=layout.delimiters, header_row=1, skip_rows=layout.skip - 1 or None
    )
    try:
        file = open_columns(spec, named.place)
    except DataError:
        if spec.path == STANDARD_INPUT:  # which cannot be read again
            raise
        return None  # SPSS does not read the names, so nothing in them is a fault
    columns = file.source.columns
    if len(set(map(name_key, columns))) == len(columns) == len(layout.fields):
        return file
    if spec.path == STANDARD_INPUT:
        message = f"standard input needs a line with {len(layout.fields)} different names. Add it."
        raise named.error(message, DataError)
    return None
