"""The merged cells and hidden rows of an OpenDocument sheet, which calamine does not report."""

import zipfile
from typing import BinaryIO
from xml.parsers import expat

Span = tuple[tuple[int, int], tuple[int, int]]  # row and column of two corners, from 0

_TABLE = "urn:oasis:names:tc:opendocument:xmlns:table:1.0 "
_CONTENT = "content.xml"
_MARKS = (b"number-rows-spanned", b'visibility="collapse"', b'visibility="filter"')
_OVERLAP_BYTES = 32  # longer than any mark, which may lie across two reads


def walk_sheet(stream: BinaryIO, sheet: str) -> "Walk":
    """It finds nothing in a workbook of another format."""
    walk = Walk(sheet)
    stream.seek(0)
    if stream.read(2) != b"PK":
        return walk
    with zipfile.ZipFile(stream) as archive:
        if _CONTENT in archive.namelist() and _has_marks(archive):
            parser = expat.ParserCreate(namespace_separator=" ")
            parser.StartElementHandler = walk.enter
            parser.EndElementHandler = walk.leave
            with archive.open(_CONTENT) as content:
                parser.ParseFile(content)
    return walk


def _has_marks(archive: zipfile.ZipFile) -> bool:
    """Most files have none, and searching is far quicker than parsing."""
    with archive.open(_CONTENT) as content:
        text = b""
        while chunk := content.read(1 << 20):
            text = text[-_OVERLAP_BYTES:] + chunk
            if any(mark in text for mark in _MARKS):
                return True
    return False


class Walk:
    """Counts rows and columns, since a cell does not say where it is."""

    def __init__(self, sheet: str) -> None:
        self.spans: list[Span] = []
        self.hidden_rows = 0
        self._uncounted = 0  # hidden rows, which count once they show a value
        self._sheet = sheet
        self._tables: list[str | None] = []  # a drawing on the sheet may hold a table of its own
        self._row = self._next_row = self._column = 0

    def enter(self, tag: str, attributes: dict[str, str]) -> None:
        def number(of: str) -> int:
            return int(attributes.get(f"{_TABLE}number-{of}", 1))

        kind = tag.removeprefix(_TABLE)
        if kind == "table":
            self._tables.append(attributes.get(f"{_TABLE}name"))
        elif self._tables != [self._sheet]:
            return
        elif kind == "table-row":
            self._row = self._next_row
            self._column = 0
            self._next_row += number("rows-repeated")
            is_hidden = attributes.get(f"{_TABLE}visibility", "visible") != "visible"
            self._uncounted = number("rows-repeated") if is_hidden else 0
        elif kind in ("table-cell", "covered-table-cell"):
            if any(name.endswith(" value-type") for name in attributes):
                self.hidden_rows += self._uncounted
                self._uncounted = 0
            if (rows := number("rows-spanned")) > 1:
                corner = self._row + rows - 1, self._column + number("columns-spanned") - 1
                self.spans.append(((self._row, self._column), corner))
            self._column += number("columns-repeated")

    def leave(self, tag: str) -> None:
        if tag == f"{_TABLE}table":
            self._tables.pop()
