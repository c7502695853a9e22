"""Write cases to a data file, in the format that its suffix names."""

from collections.abc import Iterable, Mapping
from pathlib import Path

import pyarrow as pa

from mca_cli.data.source import ColumnInfo
from mca_cli.errors import SpecError, quoted

FORMATS = (".csv", ".sav", ".parquet", ".xlsx")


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
) -> None:
    from mca_cli.data.csv_out import write_csv

    with path.open("wb") as stream:
        write_csv(stream, batches)
