"""A two-way fit as the Analysis that renderers and figures see."""

from collections.abc import Callable

from mca_cli.data.source import Source
from mca_cli.fitting.two_way import TABLES_LACKING, TwoWayFit
from mca_cli.report.analysis import Analysis, Axis, ShownVariable
from mca_cli.report.table import Table
from mca_cli.spec import normalization
from mca_cli.spec.model import Spec, TableSpec
from mca_cli.spec.tables import SIMPLE
from mca_cli.tables.case_processing import case_processing
from mca_cli.tables.two_way import counts, points, summary

_DEFAULT = (
    "case_processing",
    "contingency",
    "chi_square",
    "eigenvalues",
    "confidence",
    "row_points",
    "column_points",
)


def analysis_of(fit: TwoWayFit, spec: Spec, source: Source) -> Analysis:
    sides = fit.crosstab.rows, fit.crosstab.columns
    in_words = normalization.in_words(spec.normalization, simple=True)
    subject = source.name if fit.crosstab.cases is None else " by ".join(s.label for s in sides)
    return Analysis(
        title=spec.title or f"Correspondence analysis of {subject}",
        spec=spec,
        source=source,
        warnings=[*source.warnings, *fit.warnings],
        builders=_builders(fit, spec, f"{in_words}."),
        defaults=[TableSpec(name) for name in _DEFAULT],
        variables=[ShownVariable(side.name, side.label, side.ordinal) for side in sides],
        axes=[
            Axis(float(value**2), float(percent), "inertia")
            for value, percent in zip(
                fit.singular_values[: fit.dimensions], fit.percents, strict=False
            )
        ],
        normalization=in_words,
        powers=fit.powers,
    )


def _builders(
    fit: TwoWayFit, spec: Spec, note: str
) -> dict[str, Callable[[TableSpec], Table | None]]:
    available = [name for name in SIMPLE if name not in TABLES_LACKING[spec.distance]]
    cases = fit.crosstab.cases
    builders: dict[str, Callable[[TableSpec], Table | None]] = {
        "case_processing": lambda _: None if cases is None else case_processing(cases),
        "contingency": lambda _: counts.contingency(fit),
        "row_profiles": lambda _: counts.row_profiles(fit),
        "column_profiles": lambda _: counts.column_profiles(fit),
        "chi_square": lambda _: summary.chi_square(fit),
        "eigenvalues": lambda _: summary.eigenvalues(fit, available),
        "confidence": lambda _: summary.confidence(fit),
        "row_points": lambda _: points.overview(fit, 0, note),
        "column_points": lambda _: points.overview(fit, 1, note),
        "row_confidence": lambda _: points.score_confidence(fit, 0, note),
        "column_confidence": lambda _: points.score_confidence(fit, 1, note),
        "permuted": lambda choice: counts.permuted(fit, choice.dimensions),
    }
    return {name: builders[name] for name in available}
