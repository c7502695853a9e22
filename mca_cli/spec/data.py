"""The key `data`: a file, and how to read it."""

from dataclasses import dataclass
from pathlib import Path
from typing import ClassVar, Literal, get_args

from mca_cli.spec.nodes import Node
from mca_cli.spec.shapes import At, Choice, File, Flag, ListOf, Number, Record, Text

Layout = Literal["cases", "indicator", "burt", "table"]


@dataclass(frozen=True)
class DataSpec:
    """A data file and how to read it. None leaves a choice to the reader."""

    path: Path | None = None  # may be a glob or a folder; "-" is standard input
    layout: Layout = "cases"
    sheet: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    thousands: str | None = None
    header_row: int | None = None  # from 1; 0 where the file has no names
    skip_rows: int | None = None  # rows between the header and the data
    na_values: tuple[str, ...] | None = None
    fold_case: bool = False
    member: str | None = None  # of a zip file
    keep: tuple[str, ...] = ()  # rows and columns of a table of counts that are no totals


class Delimiter(Text):
    _NAMES: ClassVar = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}

    def read(self, node: Node, at: At) -> str:
        text = super().read(node, at)
        character = self._NAMES.get(text.lower(), text)
        if len(character) != 1 or not character.isascii() or character in '"\r\n\0':
            at.refuse(node, 'one character in quotes, such as ";", or the word tab')
        return str(character)


DATA = Record(
    DataSpec,
    {
        "path": (File(), "A file, a glob or a folder; - is standard input."),
        "layout": (Choice(get_args(Layout)), "What the rows and columns are."),
        "member": (Text(), "The name of a file in a zip file, or a pattern for several."),
        "sheet": (Text(), "The name or number of a workbook's sheet, or a data frame in .RData."),
        "encoding": (Text(), "Such as utf-8 or cp1252."),
        "delimiter": (Delimiter(), "The character between fields, or tab."),
        "decimal": (Choice((".", ",")), "The decimal mark."),
        "thousands": (Text(), "The thousands separator."),
        "header_row": (
            Number(0, whole=True),
            "The row of column names, from 1; 0 if there is none.",
        ),
        "skip_rows": (Number(0, whole=True), "Rows between the header and the data."),
        "na_values": (ListOf(Text()), "Values that mean no answer, in place of the default list."),
        "fold_case": (Flag(), "Merge categories that differ only in letter case."),
        "keep": (
            ListOf(Text()),
            "In a table of counts: rows or columns that only look like totals.",
        ),
    },
    short="path",
)
