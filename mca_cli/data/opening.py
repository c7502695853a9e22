"""Open the data that a spec names."""

import pyarrow as pa
from pyarrow import csv

from mca_cli.data.source import MemorySource, Source
from mca_cli.errors import DataError
from mca_cli.spec.model import DataSpec


def open_source(spec: DataSpec, place: str) -> Source:
    assert spec.path is not None
    try:
        names = csv.open_csv(spec.path).schema.names
        options = csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string()))
        table = csv.read_csv(spec.path, convert_options=options)
    except (OSError, pa.ArrowInvalid) as error:
        raise DataError(f"{place}: cannot read {spec.path}: {error}") from error
    return MemorySource(spec.path.name, table, [spec.path])
