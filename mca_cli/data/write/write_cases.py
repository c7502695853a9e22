"""Write cases to a data file, in the format that its suffix names."""

from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

import pyarrow as pa

from mca_cli.data.arrow import decoded
from mca_cli.data.source import ColumnInfo, unique_names
from mca_cli.errors import SpecError, quoted

FORMATS = (".csv", ".sav", ".zsav", ".parquet", ".xlsx")


def check_format(target: Path, place: str) -> None:
    if target.suffix.lower() not in FORMATS:
        raise SpecError(
            f"{place}: cannot tell which format to write from the name {quoted(target.name)}. "
            f"End it with one of {', '.join(FORMATS)}."
        )


def write_batches(
    path: Path,
    batches: Iterable[pa.RecordBatch],
    info: Mapping[str, ColumnInfo] | None = None,
    weight: str | None = None,
) -> list[str]:
    """The first batch gives the columns, and may have no rows.

    Only SPSS files keep `info`. The result says what of it did not fit.
    """
    suffix = path.suffix.lower()
    if suffix == ".csv":
        from mca_cli.data.formats.text.csv_write import write_csv

        with path.open("wb") as stream:
            write_csv(stream, batches)
    elif suffix == ".parquet":
        _write_parquet(path, _of_one_schema(batches))
    elif suffix == ".xlsx":
        from mca_cli.data.formats.excel.xlsx_write import write_xlsx

        write_xlsx(path, batches)
    else:
        from mca_cli.data.formats.packages.sav_write import write_sav

        return write_sav(path, _of_one_schema(batches), info or {}, weight)
    return []


def _write_parquet(path: Path, batches: Iterator[pa.RecordBatch]) -> None:
    from pyarrow.parquet import ParquetWriter

    first = next(batches)
    names = unique_names(first.schema.names)  # few programs can open a file that repeats one
    first = first.rename_columns(names)
    with path.open("wb") as stream, ParquetWriter(stream, first.schema) as writer:
        writer.write_batch(first)
        for batch in batches:
            writer.write_batch(batch.rename_columns(names))


def _of_one_schema(batches: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
    types: list[pa.DataType] = []
    for batch in batches:
        columns = [decoded(column) for column in batch.columns]
        types = types or [column.type for column in columns]
        columns = [c if c.type == t else c.cast(t) for c, t in zip(columns, types, strict=True)]
        yield pa.RecordBatch.from_arrays(columns, batch.schema.names)
