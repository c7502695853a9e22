"""Cases as an SPSS file, with their labels, missing values, formats and weight."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import chain
from pathlib import Path
from tempfile import SpooledTemporaryFile

import pyarrow as pa

from mca_cli.data.arrow import with_one_schema
from mca_cli.data.formats.packages.sav_cases import packed, write_cases
from mca_cli.data.formats.packages.sav_dictionary import SavVariable, write_dictionary
from mca_cli.data.formats.packages.sav_layout import finish_header, read_layout
from mca_cli.data.source import ColumnInfo

_BLOCK_ELEMENTS = 2**20  # how many are compressed at a time
_HELD_BYTES = 2**25  # up to this size the waiting cases stay in memory


def write_sav(
    path: Path,
    batches: Iterable[pa.RecordBatch],
    info: Mapping[str, ColumnInfo],
    weight: str | None,
) -> list[str]:
    """The dictionary comes first and depends on every case, so they wait in a temporary file."""
    alike = with_one_schema(batches)
    first = next(alike)
    variables = [SavVariable(name, info.get(name, ColumnInfo())) for name in first.schema.names]
    with SpooledTemporaryFile(_HELD_BYTES, dir=str(path.parent)) as waiting:
        with pa.ipc.new_stream(waiting, first.schema) as stream:
            for batch in chain([first], alike):
                for variable, column in zip(variables, batch.columns, strict=True):
                    variable.observe(column)
                stream.write_batch(batch)
        losses = write_dictionary(path, variables)
        waiting.seek(0)
        _write_cases(path, variables, pa.ipc.open_stream(waiting), weight)
    return losses


def _write_cases(
    path: Path, variables: list[SavVariable], batches: Iterable[pa.RecordBatch], weight: str | None
) -> None:
    def blocks() -> Iterator[bytes]:
        size = max(_BLOCK_ELEMENTS // layout.elements, 1)
        for batch in batches:
            counts.append(batch.num_rows)
            for start in range(0, batch.num_rows, size):
                columns = batch.slice(start, size).columns
                yield packed(list(map(SavVariable.cells, variables, columns)), layout)

    counts: list[int] = []
    weights = (
        position
        for position, variable in enumerate(variables)
        if variable.numeric and variable.original == weight
    )
    with path.open("rb+") as sav:
        layout = read_layout(sav)
        write_cases(sav, layout, blocks())
        finish_header(sav, layout, sum(counts), next(weights, None))
