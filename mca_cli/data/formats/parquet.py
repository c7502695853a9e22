"""Parquet and Feather, streamed: only the columns asked for, and a block at a time."""

import re
from abc import abstractmethod
from collections.abc import Collection, Iterator, Sequence
from contextlib import AbstractContextManager, suppress

import pyarrow as pa

from mca_cli.data.cells import as_text, periods, plain
from mca_cli.data.files import DataFile
from mca_cli.data.source import ColumnInfo, Source, block_rows, clean
from mca_cli.process.threads import thread_count
from mca_cli.spec.data import DataSpec

_BUFFER_BYTES = 2**16  # how much of each Parquet column is read at a time


class _ColumnarSource(Source):
    kind: str

    def __init__(self, file: DataFile, spec: DataSpec) -> None:
        self._file = file
        with self._reading():
            schema, rows = self._read_schema()
        self._fields = schema.names
        self._is_text = [kind in (pa.string(), pa.large_string()) for kind in schema.types]
        # pandas stores an index that has no name under one of its own making.
        names = ["" if name.startswith("__index_level_") else name for name in schema.names]
        super().__init__(file.name, names, file.paths)
        stored = _pandas_index(schema)
        self.index = tuple(
            column
            for column, field in zip(self.columns, self._fields, strict=True)
            if field in stored
        )
        self._periods = list(map(_frequency, schema))
        self.row_estimate = rows
        self.use_numbers_of(spec)
        self.note(self.kind)
        self._take_orders(schema)

    def batches(
        self, columns: Sequence[str], categorical: Collection[str] = ()
    ) -> Iterator[pa.RecordBatch]:
        positions = self.positions(columns)
        wanted = set(categorical)
        encoded = [
            position for position, name in zip(positions, columns, strict=True) if name in wanted
        ]
        with self._reading():
            for arrays in self._read(sorted(set(positions)), encoded):
                for array in arrays.values():
                    array.validate(full=True)  # a damaged file may hold codes out of range
                if len(arrays[positions[0]]):
                    chosen = [self._plain(arrays[position], position) for position in positions]
                    yield pa.RecordBatch.from_arrays(chosen, list(columns))

    def _plain(self, array: pa.Array, position: int) -> pa.Array:
        frequency = self._periods[position]
        return periods(array, frequency) if frequency else plain(array)

    @abstractmethod
    def _read_schema(self) -> tuple[pa.Schema, int | None]:
        """The schema and the number of rows."""

    @abstractmethod
    def _read(self, positions: list[int], encoded: list[int]) -> Iterator[dict[int, pa.Array]]:
        """Blocks of these columns, by position."""

    def _reading(self) -> AbstractContextManager[None]:
        return self._file.reading(self.kind, pa.ArrowException, ValueError)

    def _open(self) -> pa.NativeFile:
        if (path := self._file.on_disk) and str(path).isprintable():
            return pa.OSFile(str(path))
        return pa.PythonFile(self._file.open(), "r")

    def _take_orders(self, schema: pa.Schema) -> None:
        """A dictionary keeps the order of the levels if it came from a factor or a categorical."""
        deliberate = bool({b"pandas", b"r"} & set(schema.metadata or ()))
        factors = [
            position
            for position, kind in enumerate(schema.types)
            if pa.types.is_dictionary(kind) and (kind.ordered or deliberate)
        ]
        if not factors:
            return
        with self._reading():
            for position, array in next(self._read(factors, []), {}).items():
                if position in factors and pa.types.is_dictionary(array.type):
                    self.info[self.columns[position]] = factor_info(array)


def _pandas_index(schema: pa.Schema) -> list[object]:
    with suppress(ValueError, TypeError, KeyError):
        return list(schema.pandas_metadata["index_columns"])
    return []


def _frequency(field: pa.Field) -> str | None:
    """Of a column of pandas periods. Arrow knows their type only once pandas has told it."""
    about = field.metadata or {}
    if about.get(b"ARROW:extension:name") != b"pandas.period":
        return getattr(field.type, "freq", None)
    found = re.search(rb'"freq": *"([^"]+)"', about.get(b"ARROW:extension:metadata", b""))
    return found[1].decode("latin-1") if found else None


def factor_info(array: pa.DictionaryArray) -> ColumnInfo:
    levels = (clean(as_text(level)) for level in plain(array.dictionary).to_pylist())
    return ColumnInfo(order=tuple(dict.fromkeys(levels)), ordinal=array.type.ordered)


class ParquetSource(_ColumnarSource):
    kind = "Parquet"

    def _read_schema(self) -> tuple[pa.Schema, int | None]:
        from pyarrow.parquet import ParquetFile

        with self._open() as stream:
            file = ParquetFile(stream)
            return file.schema_arrow, file.metadata.num_rows

    def _read(self, positions: list[int], encoded: list[int]) -> Iterator[dict[int, pa.Array]]:
        from pyarrow.parquet import ParquetFile

        with self._open() as stream:
            # Without buffering ahead, memory stays flat however large the row groups are.
            file = ParquetFile(
                stream,
                read_dictionary=[self._fields[p] for p in encoded if self._is_text[p]],
                pre_buffer=False,
                buffer_size=_BUFFER_BYTES,
            )
            names = {self._fields[position] for position in positions}
            found = [position for position, name in enumerate(self._fields) if name in names]
            # Columns are chosen by dotted path, so a repeat or a dot may bring others along.
            stems = {name.partition(".")[0] for name in self._fields if "." in name}
            by_name = len(found) == len(names) and not stems.intersection(self._fields)
            if not by_name:
                found = list(range(len(self._fields)))
            for batch in file.iter_batches(
                block_rows(len(found)),
                columns=[self._fields[position] for position in found] if by_name else None,
                use_threads=thread_count() > 1,
            ):
                yield dict(zip(found, batch.columns, strict=True))


class FeatherSource(_ColumnarSource):
    kind = "Feather"

    def _read_schema(self) -> tuple[pa.Schema, int | None]:
        with self._open() as stream:
            return pa.ipc.open_file(stream).schema, None

    def _read(self, positions: list[int], encoded: list[int]) -> Iterator[dict[int, pa.Array]]:
        options = pa.ipc.IpcReadOptions(included_fields=positions, use_threads=thread_count() > 1)
        rows = block_rows(len(positions))
        with self._open() as stream:
            file = pa.ipc.open_file(stream, options=options)
            for number in range(file.num_record_batches):
                batch = file.get_batch(number)
                for start in range(0, batch.num_rows, rows):
                    yield dict(zip(positions, batch.slice(start, rows).columns, strict=True))
