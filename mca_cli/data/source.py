"""What every reader offers: named columns, in blocks of rows, as often as asked."""

import unicodedata
from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import pyarrow as pa

from mca_cli.data.numbers import NumberStyle
from mca_cli.errors import DataError, quoted, suggestion
from mca_cli.spec.model import Range

# Large enough that Python's cost per block vanishes, small enough to stay in the cache.
BLOCK_ROWS = 2**17
NA_VALUES = ("", "NA", "N/A", "#N/A", "#NULL!", "NaN", "NULL", ".")


def clean(text: str) -> str:
    """A value or a name as it is compared: trimmed, in Unicode NFC."""
    text = text.strip()
    return text if text.isascii() else unicodedata.normalize("NFC", text)


def name_key(name: str) -> str:
    """Column names match whatever their letter case and surrounding spaces."""
    return clean(name).casefold()


@dataclass(frozen=True)
class ColumnInfo:
    """What a file says about a column. Values are text; numbers as `format_number` gives them."""

    label: str | None = None
    value_labels: Mapping[str, str] = field(default_factory=dict)
    missing_values: tuple[str | Range, ...] = ()
    order: tuple[str, ...] = ()
    ordinal: bool = False


class Source(ABC):
    """A rectangle of data."""

    def __init__(self, name: str, columns: Sequence[str], paths: Sequence[Path] = ()) -> None:
        self.name = name  # for messages
        self.columns = tuple(columns)  # cleaned; a name may occur twice
        self.paths = tuple(paths)  # the files read, which no output may replace
        self.info: dict[str, ColumnInfo] = {}
        self.numbers = NumberStyle()  # how numbers are written in text cells
        self.weight: str | None = None  # the weight that the file was saved with
        self.row_estimate: int | None = None  # for the progress bar
        self.warnings: list[str] = []

    @abstractmethod
    def batches(
        self, columns: Sequence[str], categorical: Collection[str] = ()
    ) -> Iterator[pa.RecordBatch]:
        """Yield every data row, with these columns in this order, about BLOCK_ROWS at a time.

        A column holds strings as written, numbers or booleans, perhaps dictionary-encoded and
        perhaps with nulls. `categorical` hints at those that are best dictionary-encoded.
        """

    def locate(self, row: int) -> str:
        """The place of a data row, counted from 1, for a message."""
        return f"{self.name}, row {row}"

    def parts(self) -> "Sequence[Source]":
        """The files of a glob or folder, each a source that can be sent to another machine."""
        return [self]

    def checksum(self) -> str | None:
        """SHA-256 of the files read, one after the other."""
        import hashlib

        digest = hashlib.sha256()
        for path in self.paths:
            with path.open("rb") as file:
                while chunk := file.read(2**20):
                    digest.update(chunk)
        return digest.hexdigest() if self.paths else None

    def resolve(self, name: str, place: str) -> str:
        """The file's own spelling of a column that the spec names at `place`."""
        matches = self._by_key.get(name_key(name), [])
        if not matches:
            hint = suggestion(name, self.columns)
            raise DataError(f"{place}: no column {quoted(name)} in {self.name}. {hint}")
        if len(matches) > 1:
            numbers = " and ".join(str(index + 1) for index in matches)
            raise DataError(
                f"{place}: {quoted(name)} names columns {numbers} of {self.name}. "
                "Rename all but one of them."
            )
        return self.columns[matches[0]]

    @cached_property
    def _by_key(self) -> dict[str, list[int]]:
        positions: dict[str, list[int]] = {}
        for index, column in enumerate(self.columns):
            positions.setdefault(name_key(column), []).append(index)
        return positions


class MemorySource(Source):
    """Data that is already an Arrow table."""

    def __init__(self, name: str, table: pa.Table, paths: Sequence[Path] = ()) -> None:
        super().__init__(name, [clean(column) for column in table.column_names], paths)
        self.table = table
        self.row_estimate = table.num_rows

    def batches(
        self, columns: Sequence[str], categorical: Collection[str] = ()
    ) -> Iterator[pa.RecordBatch]:
        chosen = self.table.select([self.columns.index(name) for name in columns])
        yield from chosen.rename_columns(list(columns)).to_batches(BLOCK_ROWS)
