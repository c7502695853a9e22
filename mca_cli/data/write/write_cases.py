"""Write cases to a data file, in the format that its suffix names."""

from collections.abc import Iterable, Mapping
from pathlib import Path

import pyarrow as pa

from mca_cli.data.formats.registry import WRITERS, writer_for
from mca_cli.data.source import ColumnInfo
from mca_cli.errors import SpecError, quoted


def check_format(target: Path, place: str) -> None:
    if target.suffix.lower() not in WRITERS:
        raise SpecError(
            f"{place}: cannot tell which format to write from the name {quoted(target.name)}. "
            f"End it with one of {', '.join(WRITERS)}."
        )


def write_batches(
    path: Path,
    batches: Iterable[pa.RecordBatch],
    info: Mapping[str, ColumnInfo] | None = None,
    weight: str | None = None,
) -> list[str]:
    """The first batch gives the columns, and may have no rows.

    Only SPSS and Stata files keep `info`. The result says what of it did not fit.
    """
    write = writer_for(path)
    return write(path, batches, info or {}, weight)
