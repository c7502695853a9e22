"""The rows that a sheet hides or filters away, which calamine does not report."""

import posixpath
import re
import zipfile
from typing import BinaryIO
from xml.parsers import expat

from mca_cli.data.formats.excel.ods_sheet import walk_sheet

_HIDDEN_ROW = re.compile(
    # A row with a value: an empty one is no case, so nothing of it is analysed.
    rb"""<(?:\w+:)?row [^<>]*?hidden=["'](?:1|true)[^<>]*(?<!/)>"""
    rb"""(?:\s*</?(?:\w+:)?[cf]\b[^<>]*>[^<]*)*?\s*<(?:\w+:)?(?:v|is)>"""
)
_ROW_BYTES = 2**22  # how much of an unfinished row is carried over to the next read


def count_hidden_rows(stream: BinaryIO, sheet: str) -> int:
    """In .xlsx and .ods; 0 in the binary formats."""
    stream.seek(0)
    if stream.read(2) != b"PK":
        return 0
    with zipfile.ZipFile(stream) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            return walk_sheet(stream, sheet).hidden_rows
        part = _part_of(archive, sheet)
        if part not in archive.namelist():
            return 0
        count = 0
        rest = b""
        with archive.open(part) as content:
            while chunk := content.read(2**20):
                whole, _, rest = (rest[-_ROW_BYTES:] + chunk).rpartition(b"row>")
                if b"hidden=" in whole:  # far quicker than the pattern
                    count += len(_HIDDEN_ROW.findall(whole))
        return count


def _part_of(archive: zipfile.ZipFile, sheet: str) -> str:
    """The workbook gives each sheet a key, and its list of relations gives the key a file."""
    keys = []
    for element in _elements(archive, "xl/workbook.xml", "sheet"):
        if element.get("name") == sheet:
            keys += [value for name, value in element.items() if name.endswith(":id")]
    relations = _elements(archive, "xl/_rels/workbook.xml.rels", "Relationship")
    targets = (relation.get("Target", "") for relation in relations if relation.get("Id") in keys)
    target = next(targets, "")
    return posixpath.normpath(posixpath.join("/xl", target)).lstrip("/")


def _elements(archive: zipfile.ZipFile, part: str, tag: str) -> list[dict[str, str]]:
    def enter(name: str, attributes: dict[str, str]) -> None:
        if name.rpartition(":")[2] == tag:
            found.append(attributes)

    found: list[dict[str, str]] = []
    parser = expat.ParserCreate()
    parser.StartElementHandler = enter
    with archive.open(part) as content:
        parser.ParseFile(content)
    return found
