"""The matrix files of CORRESPONDENCE's OUTFILE subcommand."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

from mca_cli.expressions.tokens import Command
from mca_cli.report.analysis import Analysis
from mca_cli.syntax.interpreter.working_data import ScriptData
from mca_cli.syntax.procedures.results import coordinates, matrix_dataset, records


def scores(analysis: Analysis, command: Command) -> ScriptData:
    rows = [
        ((side.upper(), point["label"], variable.name), coordinates(analysis, point))
        for side, variable in zip(("row", "column"), analysis.variables, strict=True)
        for point in records(analysis, f"{side}_points")
    ]
    return matrix_dataset(("ROWTYPE_", "LEVEL_", "VARNAME_"), rows, analysis, command)


def variances(analysis: Analysis, command: Command) -> ScriptData:
    """A covariance matrix for the singular values, and one for each unconstrained point."""
    dimensions = range(1, len(analysis.axes) + 1)
    rows = [
        (("COV", name, level, str(s)), [_covariance(figures, s, t) for t in dimensions])
        for name, level, figures in _spreads(analysis)
        for s in dimensions
    ]
    return matrix_dataset(("ROWTYPE_", "VARNAME_", "LEVEL_", "DIMNMBR_"), rows, analysis, command)


def _spreads(analysis: Analysis) -> Iterator[tuple[str, str, Mapping[str, Any]]]:
    """Each with its standard deviations `sd_s` and correlations `corr_s_t`."""
    singular = {}
    for row in records(analysis, "confidence"):
        s = row["dimension"]
        singular[f"sd_{s}"] = row["sd"]
        singular |= {f"corr_{s}_{t + 1}": row[f"corr_{t + 1}"] for t in range(len(analysis.axes))}
    yield "SINGULAR", "", singular
    equal = analysis.spec.equal
    sides = zip(("row", "column"), analysis.variables, (equal.rows, equal.columns), strict=True)
    for side, variable, sets in sides:
        for point in records(analysis, f"{side}_confidence"):
            if not any(point["category"] in members for members in sets):
                yield variable.name, point["label"], point


def _covariance(figures: Mapping[str, Any], s: int, t: int) -> float | None:
    correlation = 1.0 if s == t else figures.get(f"corr_{min(s, t)}_{max(s, t)}")
    factors: list[Any] = [correlation, figures.get(f"sd_{s}"), figures.get(f"sd_{t}")]
    return None if None in factors else math.prod(factors)
