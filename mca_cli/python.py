"""`mca_cli.run`, and its result as DataFrames."""

import os
import warnings
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from io import BytesIO
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, Protocol

import numpy as np

from mca_cli import execution
from mca_cli.data.arrow import decoded
from mca_cli.data.formats.dataframe import from_frame
from mca_cli.data.open.open_source import open_source
from mca_cli.data.source import Source
from mca_cli.errors import McaWarning, SpecError, quoted, suggestion
from mca_cli.outputs import Outputs
from mca_cli.report.analysis import Analysis
from mca_cli.report.formats.registry import Options, render
from mca_cli.report.table import Table, cells
from mca_cli.spec.data import DataSpec
from mca_cli.spec.reader import spec_from

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

PathLike = str | os.PathLike[str]


class ArrowFrame(Protocol):
    """A frame of pandas, polars, PyArrow or any other library that speaks Arrow."""

    def __arrow_c_stream__(self, requested_schema: Any = None) -> Any: ...


Data = ArrowFrame | PathLike


def run(spec: PathLike | Mapping[str, Any], data: Data | None = None) -> "Result":
    """Run a spec file, an SPSS script, or a mapping with the keys of a YAML spec.

    `data` replaces the spec's. Files under `save` are written. Errors are kinds of McaError.
    """
    if not isinstance(spec, str | os.PathLike | Mapping):
        raise SpecError("the spec must be a path or a mapping. Pass a DataFrame as `data`.")
    request = execution.RunRequest(
        spec_from(spec) if isinstance(spec, Mapping) else Path(spec),
        None if data is None else _path_or_source(data),
    )
    with Outputs() as outputs:
        done = execution.execute(request, outputs)
    _warn(done.all_warnings)
    return Result(done.analyses, done.all_warnings)


class Result(Mapping[str, "pd.DataFrame"]):
    """Every table as a DataFrame, by name: `result["model_summary"]`.

    After a script or `by`, the tables are the last analysis's, and `analyses` has them all.
    """

    def __init__(self, analyses: Sequence[Analysis], warnings: Sequence[str]) -> None:
        self._analyses = analyses
        self.warnings = list(warnings)

    @property
    def title(self) -> str:
        return self._last.title

    @property
    def analyses(self) -> list["Result"]:
        return [Result([analysis], analysis.warnings) for analysis in self._analyses]

    def figures(self, captions: bool = True) -> "dict[str, Figure]":
        """The figures of the report as matplotlib's, by name. Each call draws them anew."""
        from mca_cli.report.figures.export import figures_of

        known = len(self._last.figure_warnings)
        drawn = figures_of(self._last, captions)
        _warn(self._last.figure_warnings[known:])
        return drawn

    def transform(
        self, data: Data, gaps: Literal["fill", "passive"] | None = None
    ) -> "pd.DataFrame":
        """The object scores of new cases, as `mca apply` gives them."""
        from mca_cli.models.model import Model
        from mca_cli.models.score_new_cases import apply_model
        from mca_cli.tables.multiple import Fitted

        if not isinstance(self._last, Fitted) or self._last.fit.fixed:
            raise SpecError("`method: ca` and a fixed configuration have no rule for new cases.")
        if gaps not in (None, "fill", "passive"):
            raise SpecError(f"`gaps` cannot be {quoted(gaps)}. Choose fill or passive.")
        model = replace(Model.of(self._last.fit), gaps=gaps)
        given = _path_or_source(data)
        source = open_source(DataSpec(given), "transform") if isinstance(given, Path) else given
        scored = apply_model(model, "the model", source, DataSpec())
        _warn(scored.warnings)
        return _frame(scored.tables()[0])

    def __getitem__(self, name: str) -> "pd.DataFrame":
        if (table := self._last.table(name)) is None:
            raise KeyError(f"no table {quoted(name)}. {suggestion(str(name), self)}")
        return _frame(table)

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)

    def __contains__(self, name: object) -> bool:
        return name in self._names

    def __repr__(self) -> str:
        return f"<Result: {'; '.join(analysis.title for analysis in self._analyses)}>"

    def __str__(self) -> str:
        render(self._analyses, "text", stream := BytesIO(), Options())
        return stream.getvalue().decode()

    def _repr_html_(self) -> str:
        from mca_cli.report.html import fragment

        return fragment(self._analyses)

    @cached_property
    def _names(self) -> list[str]:
        return [name for name in self._last.table_names if self._last.table(name)]

    @property
    def _last(self) -> Analysis:
        if not self._analyses:
            raise SpecError("the script holds no analysis, so its result has no tables.")
        return self._analyses[-1]


def _path_or_source(data: Data) -> Path | Source:
    return Path(data) if isinstance(data, str | os.PathLike) else from_frame(data)


def _frame(table: Table) -> "pd.DataFrame":
    import pandas as pd

    def column(values: Any) -> Any:
        if hasattr(values, "to_pandas"):
            return decoded(values).to_pandas()
        return values if isinstance(values, np.ndarray) else cells(values)

    frames = [
        pd.DataFrame({n: column(block[n]) for n in table.columns}) for block in table.blocks()
    ]
    return pd.concat(frames, ignore_index=True)


def _warn(texts: Sequence[str]) -> None:
    for text in texts:
        warnings.warn(text, McaWarning, stacklevel=3)
