"""The objects of an R file, as inert data. Code in it is parsed, and never run."""

import math
import re
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from rdata.parser import CharFlags, RData, RObject, parse_data

from mca_cli.data.files import R_SIGNATURE, DataFile
from mca_cli.data.formats.packages.stored_text import StoredText
from mca_cli.data.numbers import format_number
from mca_cli.errors import DataError
from mca_cli.limits import R_TEXTS, R_UNPACKED_BYTES

# What the parser raises on a broken file, and what a tree of another shape raises here.
FAULTS = (
    ValueError,
    LookupError,
    TypeError,
    AttributeError,
    AssertionError,
    ArithmeticError,
    RuntimeError,
    UnboundLocalError,
)
_STARTS_OF_TEXT = (b"\0\x04\0\x09\0", b"\0\0\x80\x09\0", b"\0\0\x40\x09\0")  # ASCII, UTF-8, Latin-1


@dataclass(frozen=True)
class Value:
    """An R object, with references followed and compact forms opened."""

    kind: str  # such as INT, REAL, LGL, STR or VEC
    cells: Any  # an array, a range or a list
    tagged: RObject | None  # the list of its attributes

    @staticmethod
    def of(node: RObject) -> "Value":
        node = _followed(node)
        if node.info.type.name != "ALTREP":
            return Value(node.info.type.name, node.value, node.attributes)
        about, state, attributes = node.value
        form = _symbol(about.value[0])
        if form.startswith(b"compact_"):
            count, start, step = map(int, state.value)
            return Value("REAL", range(start, start + count * step, step), attributes)
        if not form.startswith((b"wrap_", b"deferred_string")):
            raise ValueError(f"it stores a vector as {form.decode(errors='replace')}")
        inner = Value.of(state.value[0])
        return Value(inner.kind if form.startswith(b"wrap_") else "STR", inner.cells, attributes)

    @cached_property
    def attributes(self) -> dict[str, "Value"]:
        return {name.decode("latin-1"): Value.of(node) for name, node in pairs(self.tagged)}

    def items(self) -> list["Value"]:
        return list(map(Value.of, self.cells))

    def numbers(self) -> Any:
        """As floats, with NaN for NA."""
        if isinstance(self.cells, range):
            return np.arange(self.cells.start, self.cells.stop, self.cells.step, dtype=np.float64)
        return np.ma.filled(self.cells.astype(np.float64), np.nan)

    def texts(self, native: StoredText) -> list[str | None]:
        if not isinstance(self.cells, list):
            numbers = self.numbers().tolist()
            return [None if math.isnan(number) else format_number(number) for number in numbers]
        native.learn_from([cell.value for cell in self.cells if _is_native(cell)])
        return [_text(cell, native) for cell in self.cells]


def parse(file: DataFile) -> tuple[RObject, str | None]:
    """The tree, and the encoding of the machine that saved it."""
    content = bytearray()
    for block in file.unpacked_blocks(2**20):
        content += block
        if len(content) > R_UNPACKED_BYTES:
            raise too_large(file, f"{R_UNPACKED_BYTES >> 20:,} MB, unpacked")
    if not re.match(R_SIGNATURE, content):
        raise ValueError("it does not begin as one")
    if sum(map(content.count, _STARTS_OF_TEXT)) > R_TEXTS:
        raise too_large(file, f"{R_TEXTS:,} cells of text")
    try:
        with warnings.catch_warnings(action="ignore"):
            parsed = _parse_bytes(bytes(content))
    except FAULTS as error:
        raise DataError(
            f"{file.name} is damaged, or holds a kind of R object that mca cannot pass over. "
            "In R, save the data frame alone, with saveRDS(frame, FILE)."
        ) from error
    return parsed.object, parsed.extra.encoding


def _parse_bytes(content: bytes) -> RData:
    try:
        return parse_data(content, expand_altrep=False)
    except FAULTS as error:
        try:
            from mca_cli.data.formats.packages.r_bytecode import parse_without_code
        except ImportError:  # it builds on the inside of rdata, which another version may change
            raise error from None
        return parse_without_code(content)


def too_large(file: DataFile, limit: str) -> DataError:
    return DataError(
        f"{file.name} is past the limit of {limit}. In R, save the data frame with "
        "arrow::write_parquet or write.csv."
    )


def pairs(node: RObject | None) -> Iterator[tuple[bytes, RObject]]:
    """The named members of a pairlist: an object's attributes, or the objects of a workspace."""
    while node is not None and node.info.type.name == "LIST":
        if node.tag is not None:
            yield _symbol(node.tag), node.value[0]
        node = node.value[1]


def _followed(node: RObject) -> RObject:
    return node if node.referenced_object is None else node.referenced_object


def _symbol(node: RObject) -> bytes:
    return bytes(_followed(node).value.value)


def _is_native(cell: RObject) -> bool:
    return bool(cell.value) and not cell.info.gp & (CharFlags.UTF8 | CharFlags.LATIN1).value


def _text(cell: RObject, native: StoredText) -> str | None:
    text: bytes | None = cell.value
    if text is None:
        return None
    if text.isascii() or _is_native(cell):
        return native.decode(text)
    # What R marks as Latin-1 comes from Windows, and R itself reads it as cp1252.
    return text.decode("utf-8" if cell.info.gp & CharFlags.UTF8 else "cp1252", "replace")
