"""The merged cells of an OpenDocument sheet, which calamine does not report."""

import zipfile
from typing import BinaryIO
from xml.parsers import expat

Span = tuple[tuple[int, int], tuple[int, int]]  # row and column of two corners, from 0

_TABLE = "urn:oasis:names:tc:opendocument:xmlns:table:1.0 "
_CONTENT = "content.xml"
_MARK = b"number-rows-spanned"


def merged_ranges(stream: BinaryIO, sheet: str) -> list[Span]:
    """There are none in a workbook of another format."""
    stream.seek(0)
    if stream.read(2) != b"PK":
        return []
    with zipfile.ZipFile(stream) as archive:
        if _CONTENT not in archive.namelist() or not _mentions_spans(archive):
            return []
        walk, parser = _Walk(sheet), expat.ParserCreate(namespace_separator=" ")
        parser.StartElementHandler, parser.EndElementHandler = walk.enter, walk.leave
        with archive.open(_CONTENT) as content:
            parser.ParseFile(content)
    return walk.spans


def _mentions_spans(archive: zipfile.ZipFile) -> bool:
    """Most files have none, and searching is far quicker than parsing."""
    with archive.open(_CONTENT) as content:
        tail = b""
        while chunk := content.read(1 << 20):
            if _MARK in tail + chunk:
                return True
            tail = chunk[-len(_MARK) :]
    return False


class _Walk:
    """Counts rows and columns, since a cell does not say where it is."""

    def __init__(self, sheet: str) -> None:
        self.spans: list[Span] = []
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
            self._row, self._column = self._next_row, 0
            self._next_row += number("rows-repeated")
        elif kind in ("table-cell", "covered-table-cell"):
            if (rows := number("rows-spanned")) > 1:
                corner = self._row + rows - 1, self._column + number("columns-spanned") - 1
                self.spans.append(((self._row, self._column), corner))
            self._column += number("columns-repeated")

    def leave(self, tag: str) -> None:
        if tag == f"{_TABLE}table":
            self._tables.pop()
