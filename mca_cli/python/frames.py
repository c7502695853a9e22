"""From the caller's data to a source, and from tables to DataFrames."""

import os
import sys
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol

import numpy as np

from mca_cli.data.arrow import decoded
from mca_cli.data.formats.dataframe import from_frame
from mca_cli.data.open.open_source import open_source
from mca_cli.data.source import Source
from mca_cli.errors import McaWarning
from mca_cli.report.table import Table, cells
from mca_cli.spec.data import DataSpec

if TYPE_CHECKING:
    import pandas as pd

    from mca_cli.models.model import Model

PathLike = str | os.PathLike[str]


class ArrowFrame(Protocol):
    """A frame of pandas, polars, PyArrow or any other library that speaks Arrow."""

    def __arrow_c_stream__(self, requested_schema: Any = None) -> Any: ...


Data = ArrowFrame | PathLike


def path_or_source(data: Data) -> Path | Source:
    return Path(data) if isinstance(data, str | os.PathLike) else from_frame(data)


def index_of(data: Data) -> "pd.Index | None":
    """Only a frame of pandas has one."""
    pandas = sys.modules.get("pandas")
    return data.index if pandas and isinstance(data, pandas.DataFrame) else None


def scores_of(model: "Model", data: Data) -> "tuple[pd.DataFrame, list[str]]":
    """The `object_scores` of new cases, row for row with the data; and the warnings."""
    from mca_cli.models.score_new_cases import apply_model

    given = path_or_source(data)
    source = open_source(DataSpec(given), "transform") if isinstance(given, Path) else given
    scored = apply_model(model, "the model", source, DataSpec())
    return frame_of(scored.tables()[0]), scored.warnings


def frame_of(table: Table) -> "pd.DataFrame":
    import pandas as pd

    def column(values: Any) -> Any:
        if hasattr(values, "to_pandas"):
            return decoded(values).to_pandas()
        return values if isinstance(values, np.ndarray) else cells(values)

    frames = [
        pd.DataFrame({n: column(block[n]) for n in table.columns}) for block in table.blocks()
    ]
    return pd.concat(frames, ignore_index=True)


def warn(texts: Sequence[str]) -> None:
    """In the name of the line that called a public function."""
    for text in texts:
        warnings.warn(text, McaWarning, stacklevel=3)
