"""`mca_cli.run`, and its result as DataFrames."""

import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from io import BytesIO
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from mca_cli import execution
from mca_cli.errors import SpecError, quoted, suggestion
from mca_cli.outputs import Outputs
from mca_cli.python.detached import detached
from mca_cli.python.frames import (
    Data,
    PathLike,
    frame_of,
    index_of,
    path_or_source,
    scores_of,
    warn,
)
from mca_cli.report.analysis import Analysis
from mca_cli.report.formats.registry import (
    FORMATS,
    Options,
    format_of,
    render,
    suffix_of,
    write_report,
)
from mca_cli.spec.reader import spec_from

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

    from mca_cli.models.model import Model

_OTHER_INDEX = (
    "the scores are numbered from 0, and the frame has another index, so assigning them to it "
    "would mix up its rows. Pass keep_index=True, or keep_index=False to keep the numbers."
)


def run(spec: PathLike | Mapping[str, Any], data: Data | None = None) -> "Result":
    """Run a spec file, an SPSS script, or a mapping with the keys of a YAML spec.

    `data` replaces the spec's. Files under `save` are written. Errors are kinds of McaError.
    """
    if not isinstance(spec, str | os.PathLike | Mapping):
        raise SpecError("the spec must be a path or a mapping. Pass a DataFrame as `data`.")
    request = execution.RunRequest(
        spec_from(spec) if isinstance(spec, Mapping) else Path(spec),
        None if data is None else path_or_source(data),
    )
    with Outputs() as outputs:
        done = execution.execute(request, outputs)
    warn(done.all_warnings)
    return Result(done.analyses, done.all_warnings)


class Result(Mapping[str, "pd.DataFrame"]):
    """Every table as a DataFrame, by name: `result["model_summary"]`.

    After a script or `by`, the tables are the last analysis's, and `analyses` has them all.
    """

    def __init__(self, analyses: Sequence[Analysis], warnings: Sequence[str]) -> None:
        self._analyses = analyses
        self._models: list[Model | None] = [None] * len(analyses)  # only after pickling
        self.warnings = list(warnings)

    @property
    def title(self) -> str:
        return self._last.title

    @property
    def analyses(self) -> list["Result"]:
        results = [Result([analysis], analysis.warnings) for analysis in self._analyses]
        for result, model in zip(results, self._models, strict=True):
            result._models = [model]
        return results

    def figures(self, captions: bool = True) -> "dict[str, Figure]":
        """The figures of the report as matplotlib's, by name. Each call draws them anew."""
        from mca_cli.report.figures.export import figures_of

        known = len(self._last.figure_warnings)
        drawn = figures_of(self._last, captions)
        warn(self._last.figure_warnings[known:])
        return drawn

    def transform(
        self,
        data: Data,
        gaps: Literal["fill", "passive"] | None = None,
        keep_index: bool | None = None,
    ) -> "pd.DataFrame":
        """The object scores of new cases, as `mca apply` gives them.

        The rows are numbered from 0 or, with `keep_index`, labelled as the frame's are.
        """
        if gaps not in (None, "fill", "passive"):
            raise SpecError(f"`gaps` cannot be {quoted(gaps)}. Choose fill or passive.")
        scores, doubts = scores_of(replace(self._model, gaps=gaps), data)
        warn(doubts)
        index = index_of(data)
        if index is None:
            return scores
        if keep_index is None and not index.equals(scores.index):
            warn([_OTHER_INDEX])
        return scores.set_axis(index) if keep_index else scores

    def write(self, path: PathLike, decimals: int = 3) -> None:
        """Write the report, as `-o` does: the ending of the path gives the format."""
        target = Path(path)
        format = format_of(target)
        if format == "text" and target.suffix.lower() != ".txt":
            endings = ", ".join(map(suffix_of, FORMATS))
            raise SpecError(f"{target} is no name for a report. End it with one of {endings}.")
        known = [len(analysis.figure_warnings) for analysis in self._analyses]
        with Outputs() as outputs:
            for analysis in self._analyses:
                outputs.protect([*analysis.source.paths, *analysis.spec.report.template])
                outputs.protect(filter(None, [analysis.spec.origin.path]))
            write_report(self._analyses, target, format, Options(decimals), outputs)
        for analysis, count in zip(self._analyses, known, strict=True):
            warn(analysis.figure_warnings[count:])

    def __getstate__(self) -> dict[str, Any]:
        return {
            "_analyses": list(map(detached, self._analyses)),
            "_models": [_model_or_none(each) for each in self.analyses],
            "warnings": self.warnings,
        }

    def __getitem__(self, name: str) -> "pd.DataFrame":
        if (table := self._last.table(name)) is None:
            raise KeyError(f"no table {quoted(name)}. {suggestion(str(name), self)}")
        return frame_of(table)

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
    def _model(self) -> "Model":
        if (model := _model_or_none(self)) is None:
            raise SpecError(
                "`method: ca`, `control` and a fixed configuration have no rule for new cases."
            )
        return model

    @property
    def _last(self) -> Analysis:
        if not self._analyses:
            raise SpecError("the script holds no analysis, so its result has no tables.")
        return self._analyses[-1]


def _model_or_none(result: Result) -> "Model | None":
    from mca_cli.models.model import Model
    from mca_cli.tables.multiple import Fitted

    analysis = result._last
    if isinstance(analysis, Fitted) and not (analysis.fit.fixed or analysis.spec.control):
        return Model.of(analysis.fit)
    return result._models[-1]
