"""Cases as a Parquet file."""

from collections.abc import Iterable, Mapping
from pathlib import Path

import pyarrow as pa
from pyarrow.parquet import ParquetWriter

from mca_cli.data.arrow import with_one_schema
from mca_cli.data.source import ColumnInfo, unique_names


def write_parquet(
    path: Path,
    batches: Iterable[pa.RecordBatch],
    info: Mapping[str, ColumnInfo],
    weight: str | None,
) -> list[str]:
    """The `Writer` of .parquet files, which keep neither `info` nor `weight`."""
    alike = with_one_schema(batches)
    first = next(alike)
    names = unique_names(first.schema.names)  # few programs can open a file that repeats one
    first = first.rename_columns(names)
    with path.open("wb") as stream, ParquetWriter(stream, first.schema) as writer:
        writer.write_batch(first)
        for batch in alike:
            writer.write_batch(batch.rename_columns(names))
    return []
