"""What every reader offers: named columns, in blocks of rows, as often as asked."""

import re
import unicodedata
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import pyarrow as pa

from mca_cli.data.numbers import NumberStyle
from mca_cli.errors import DataError, quoted, suggestion
from mca_cli.limits import COLUMNS, STRING_WIDTH
from mca_cli.notes import Advice
from mca_cli.process.progress import log
from mca_cli.spec.data import DataSpec
from mca_cli.spec.model import Range

# Large enough that Python's cost per block vanishes, small enough to stay in the cache.
BLOCK_ROWS = 2**17
_BLOCK_CELLS = 2**22  # bounds the memory of a block of wide rows
_FEWEST_BLOCK_ROWS = 256  # bounds the number of blocks, however wide the rows
# The texts that are gaps, unless the spec lists its own.
NA_VALUES = ("", "NA", "N/A", "#N/A", "#NULL!", "NaN", "NULL", ".")
# No-break and zero-width spaces come along with text that is copied from a web page.
_UNSEEN = str.maketrans("\u00a0\u202f", "  ", "\u200b\ufeff")


def block_rows(columns: int) -> int:
    """BLOCK_ROWS, or fewer where that many rows would be a large share of the memory."""
    rows = min(BLOCK_ROWS, _BLOCK_CELLS // max(columns, 1))
    return max(rows, _FEWEST_BLOCK_ROWS)


def clean(text: str) -> str:
    """A value or a name as it is compared: trimmed, in Unicode NFC, with ordinary spaces."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(_UNSEEN))
    return text.strip().strip("\0").strip()  # fixed-width exports pad with NUL


def name_key(name: str) -> str:
    """Column names match whatever their letter case and surrounding spaces."""
    return clean(name).casefold()


def unique_names(names: Sequence[str]) -> list[str]:
    """The names, with _2, _3 and so on after those that would match an earlier one.

    >>> unique_names(["age", "Age", "age_2"])
    ['age', 'Age_3', 'age_2']
    """
    reserved = set(map(name_key, names))
    given: dict[str, str] = {}
    for name in names:
        free = name
        number = 1
        while name_key(free) in given or (number > 1 and name_key(free) in reserved):
            number += 1
            free = f"{name}_{number}"
        given[name_key(free)] = free
    return list(given.values())


@dataclass(frozen=True)
class ColumnInfo:
    """What a file says about a column. Values are text; numbers as `format_number` gives them."""

    label: str | None = None
    value_labels: Mapping[str, str] = field(default_factory=dict)
    missing_values: tuple[str | Range, ...] = ()
    order: tuple[str, ...] = ()
    ordinal: bool = False
    format: str | None = None  # SPSS's print format, such as F8.2 or DATE11
    level: str | None = None  # SPSS's level of measurement: nominal, ordinal or scale
    conflict: str | None = None  # how files that are read together disagree on its codes
    choices: bool = False  # lists of codes such as 1,2, which are no decimals
    stored_as_text: bool = False  # by a file that has types, though not SPSS's widths

    @property
    def string_width(self) -> int | None:
        """Of a variable that an SPSS file declares a string."""
        declared = re.fullmatch("A([0-9]+)", self.format or "")
        return int(declared[1]) if declared else None

    @property
    def is_string(self) -> bool:
        """Whether every spelling is a value of its own, even one that looks like a number."""
        return self.choices or bool(self.string_width)


def check_width(name: str, columns: int) -> None:
    if columns > COLUMNS:
        raise DataError(
            f"{name} has {columns:,} columns, and the limit is {COLUMNS:,}. "
            "Save a copy with the columns that you need."
        )


def changed_error(name: str) -> DataError:
    return DataError(f"{name} changed during the run. Run again when it is complete.")


def _fingerprint(path: Path) -> tuple[int, ...]:
    """What differs once a file has been rewritten, replaced or removed."""
    try:
        status = path.stat()
    except OSError:
        return ()
    return status.st_size, status.st_mtime_ns, status.st_ino


class Source(ABC):
    """A rectangle of data, which can be read again and again.

    >>> source = MemorySource("pets.csv", pa.table({"Pet ": ["cat", "dog"], "": [3, 5]}))
    >>> source.columns
    ('Pet', 'column_2')
    >>> source.resolve("pet", "spec.yaml:2")
    'Pet'
    >>> [batch.to_pydict() for batch in source.batches(["Pet"])]
    [{'Pet': ['cat', 'dog']}]
    """

    def __init__(self, name: str, columns: Sequence[str], paths: Sequence[Path] = ()) -> None:
        check_width(name, len(columns))
        longest = max(columns, key=len, default="")
        if len(longest) > STRING_WIDTH:
            raise DataError(
                f"{name}: the column name {quoted(longest)} is longer than the limit of "
                f"{STRING_WIDTH:,} characters. Shorten it, or look for a stray quote in the header."
            )
        self.name = name  # for messages
        # Cleaned. A name may occur twice, and a column without one is called by its number.
        written = [clean(column) for column in columns]
        self.columns = tuple(text or f"column_{number}" for number, text in enumerate(written, 1))
        # Such as R's row names: analysed only when the spec asks for them.
        self.unnamed = {ours for ours, text in zip(self.columns, written, strict=True) if not text}
        self.index: tuple[str, ...] = ()  # the columns that pandas keeps as labels of the rows
        self.paths = tuple(paths)  # the files read, which no output may replace
        self._fingerprints = list(map(_fingerprint, self.paths))
        self.info: dict[str, ColumnInfo] = {}
        self.aliases: dict[str, list[int]] = {}  # further names of columns, by their `name_key`
        self.numbers = NumberStyle()  # how numbers are written in text cells
        self.has_types = False  # numbers and dates are stored as such, and not as text
        self.has_response_sets = False  # SPSS's, which no writer keeps
        self.numbers_seen = False  # whether the cells showed that, or it is only presumed
        self.weight: str | None = None  # the weight that the file was saved with
        self.row_estimate: int | None = None  # for the progress bar
        self.warnings: list[str] = []  # reading may add to them
        self.advice: list[Advice] = []
        self.notes: list[str] = []  # what was detected
        self.sheet: str | None = None  # the one read, of a workbook that has several

    @abstractmethod
    def batches(
        self, columns: Sequence[str], categorical: Collection[str] = ()
    ) -> Iterator[pa.RecordBatch]:
        """Yield every data row, with these columns in this order, about BLOCK_ROWS at a time.

        A column holds strings as written, numbers or booleans, perhaps dictionary-encoded and
        perhaps with nulls. `categorical` hints at those that are best dictionary-encoded.
        """

    def positions(self, columns: Sequence[str]) -> list[int]:
        """Where these columns are. A name asked for again takes the next column of that name."""
        found = []
        asked: Counter[str] = Counter()
        for name in columns:
            matches = self._matches(name)
            found.append(matches[min(asked[name], len(matches) - 1)])
            asked[name] += 1
        return found

    def use_numbers_of(self, spec: DataSpec) -> None:
        """For a format that stores numbers as numbers, so that its text needs no sniffing."""
        self.has_types = True
        self.numbers = NumberStyle(spec.decimal or ".", spec.thousands)

    def note(self, detected: str) -> None:
        self.notes.append(detected)
        log.info("%s: %s", self.name, detected)

    def warn(self, warning: str) -> None:
        if warning not in self.warnings:
            self.warnings.append(warning)

    def locate(self, row: int) -> str:
        """The place of a data row, counted from 1, for a message."""
        return f"{self.name}, row {row}"

    def parts(self) -> "Sequence[Source]":
        """The files of a glob or folder, each a source that can be sent to another machine."""
        return [self]

    def check_unchanged(self) -> None:
        """After a second pass over the files: was it over the same data as the first?"""
        for path, fingerprint in zip(self.paths, self._fingerprints, strict=True):
            if _fingerprint(path) != fingerprint:
                raise changed_error(path.name)

    def checksum(self) -> str | None:
        """SHA-256 of the files read, one after the other."""
        import hashlib

        self.check_unchanged()
        digest = hashlib.sha256()
        for path in self.paths:
            with path.open("rb") as file:
                while chunk := file.read(2**20):
                    digest.update(chunk)
        return digest.hexdigest() if self.paths else None

    def resolve(self, name: str, place: str) -> str:
        """The file's own spelling of a column that the spec names at `place`."""
        matches = self._matches(name)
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

    def _matches(self, name: str) -> list[int]:
        """Where both "How" and "how" exist, each exact spelling means its own column."""
        key = name_key(name)
        alike = self._by_key.get(key) or self.aliases.get(key, [])
        exact = [index for index in alike if self.columns[index] == clean(name)]
        return exact or alike

    @cached_property
    def _by_key(self) -> dict[str, list[int]]:
        positions: dict[str, list[int]] = {}
        for index, column in enumerate(self.columns):
            positions.setdefault(name_key(column), []).append(index)
        return positions


class MemorySource(Source):
    """Data that is already an Arrow table."""

    def __init__(self, name: str, table: pa.Table, paths: Sequence[Path] = ()) -> None:
        super().__init__(name, table.column_names, paths)
        self.table = table
        self.row_estimate = table.num_rows

    def batches(
        self, columns: Sequence[str], categorical: Collection[str] = ()
    ) -> Iterator[pa.RecordBatch]:
        chosen = self.table.select(self.positions(columns))
        yield from chosen.rename_columns(list(columns)).to_batches(block_rows(len(columns)))
