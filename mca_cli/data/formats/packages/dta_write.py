"""Cases as a Stata file with its labels: release 118, of Stata 14. From Stata's `help dta`."""

import struct
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import accumulate, chain, starmap
from pathlib import Path
from tempfile import SpooledTemporaryFile
from typing import BinaryIO

import numpy as np
import pyarrow as pa

from mca_cli.data.arrow import with_one_schema
from mca_cli.data.formats.packages.dta_variable import LABEL_LENGTH, DtaVariable, stata_names
from mca_cli.data.source import ColumnInfo
from mca_cli.errors import OutputError

_HELD_BYTES = 2**25  # up to this size the waiting cases stay in memory
_BLOCK_BYTES = 2**23
_MOST_VARIABLES = 32_767
# The widths of the fields in the header.
_NAME_BYTES = 129
_FORMAT_BYTES = 57
_LABEL_BYTES = 321
_NOTE_BYTES = 67_783
_MAP_ENTRIES = 14


def write_dta(
    path: Path,
    batches: Iterable[pa.RecordBatch],
    info: Mapping[str, ColumnInfo],
    weight: str | None,
) -> list[str]:
    """The header comes first and depends on every case, so they wait in a temporary file."""
    alike = with_one_schema(batches)
    first = next(alike)
    if first.num_columns > _MOST_VARIABLES:
        raise OutputError(
            f"{first.num_columns:,} columns are over Stata's limit of {_MOST_VARIABLES:,}. "
            "Save only the scores."
        )
    columns = [DtaVariable(name, info.get(name, ColumnInfo())) for name in first.schema.names]
    variables = dict(zip(stata_names(first.schema.names), columns, strict=True))
    cases = 0
    with SpooledTemporaryFile(_HELD_BYTES, dir=str(path.parent)) as waiting:
        with pa.ipc.new_stream(waiting, first.schema) as stream:
            for batch in chain([first], alike):
                for variable, column in zip(columns, batch.columns, strict=True):
                    variable.observe(column)
                cases += batch.num_rows
                stream.write_batch(batch)
        waiting.seek(0)
        with path.open("wb") as dta:
            _write(dta, variables, cases, pa.ipc.open_stream(waiting))
    return []  # what does not fit a label is kept as a note


def _write(
    dta: BinaryIO,
    variables: Mapping[str, DtaVariable],
    cases: int,
    batches: Iterable[pa.RecordBatch],
) -> None:
    storages = [variable.storage for variable in variables.values()]
    labels = {name: variable.value_labels() for name, variable in variables.items()}
    titles = [_label(name, variable)[:LABEL_LENGTH] for name, variable in variables.items()]
    header = {
        "release": b"118",
        "byteorder": b"LSF",
        "K": struct.pack("<H", len(variables)),
        "N": struct.pack("<Q", cases),
        "label": bytes(2),
        "timestamp": bytes(1),
    }
    sections: dict[str, Iterable[bytes]] = {
        "map": [bytes(8 * _MAP_ENTRIES)],
        "variable_types": [struct.pack("<H", storage.code) for storage in storages],
        "varnames": _padded(variables, _NAME_BYTES),
        "sortlist": [bytes(2 * len(variables) + 2)],
        "formats": _padded((storage.format for storage in storages), _FORMAT_BYTES),
        "value_label_names": _padded((n if own else "" for n, own in labels.items()), _NAME_BYTES),
        "variable_labels": _padded(titles, _LABEL_BYTES),
        "characteristics": [
            entry
            for name, variable in variables.items()
            for entry in _notes(name, variable.notes())
        ],
        "data": _rows(list(variables.values()), batches),
        "strls": [],
        "value_labels": [_label_table(name, own) for name, own in labels.items() if own],
    }
    dta.write(b"<stata_dta>" + _tagged("header", b"".join(starmap(_tagged, header.items()))))
    offsets = [0]
    for tag, parts in sections.items():
        offsets.append(dta.tell())
        dta.writelines(chain([f"<{tag}>".encode()], parts, [f"</{tag}>".encode()]))
    offsets.append(dta.tell())
    dta.write(b"</stata_dta>")
    offsets.append(dta.tell())
    dta.seek(offsets[1] + len("<map>"))
    dta.write(struct.pack(f"<{_MAP_ENTRIES}Q", *offsets))


def _rows(variables: Sequence[DtaVariable], batches: Iterable[pa.RecordBatch]) -> Iterator[bytes]:
    layout = np.dtype([("", variable.storage.dtype) for variable in variables])
    size = max(_BLOCK_BYTES // layout.itemsize, 1)
    for batch in batches:
        for start in range(0, batch.num_rows, size):
            cells = list(map(DtaVariable.cells, variables, batch.slice(start, size).columns))
            yield np.rec.fromarrays(cells, dtype=layout).tobytes()


def _label_table(name: str, labels: Mapping[int, str]) -> bytes:
    texts = [label.encode() + b"\0" for label in labels.values()]
    *starts, length = accumulate(map(len, texts), initial=0)
    numbers = len(labels), length, *starts, *labels
    table = struct.pack(f"<{len(numbers)}i", *numbers) + b"".join(texts)
    heading = struct.pack("<i", len(table)) + name.encode().ljust(_NAME_BYTES + 3, b"\0")
    return _tagged("lbl", heading + table)


def _tagged(tag: str, content: bytes) -> bytes:
    return f"<{tag}>".encode() + content + f"</{tag}>".encode()


def _padded(texts: Iterable[str], size: int) -> list[bytes]:
    return [text.encode().ljust(size, b"\0") for text in texts]


def _label(name: str, variable: DtaVariable) -> str:
    """A column that had to be renamed keeps its name as its label."""
    return variable.info.label or (variable.original if name != variable.original else "")


def _notes(name: str, notes: Sequence[str]) -> Iterator[bytes]:
    """`note0` holds their number."""
    for number, note in enumerate([str(len(notes)), *notes] if notes else []):
        text = note.encode()[:_NOTE_BYTES].decode(errors="ignore")
        entry = b"".join(_padded([name, f"note{number}"], _NAME_BYTES)) + text.encode() + b"\0"
        yield _tagged("ch", struct.pack("<I", len(entry)) + entry)
