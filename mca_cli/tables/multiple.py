"""The Analysis of a multiple correspondence analysis: its tables, and what its figures need."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

import pyarrow as pa

from mca_cli.data.source import ColumnInfo, Source
from mca_cli.fitting import case_data
from mca_cli.fitting.fit import Fit
from mca_cli.followups.bootstrap import Stability
from mca_cli.models.alignment import Alignment
from mca_cli.report.analysis import Analysis, Axis, ShownVariable
from mca_cli.report.table import Table
from mca_cli.spec import normalization, tables
from mca_cli.spec.model import TableSpec
from mca_cli.tables import categories, dimensions, objects, summary, trust
from mca_cli.tables.case_processing import case_processing
from mca_cli.tables.correlations import Correlations, burt
from mca_cli.tables.descriptives import descriptives, discretization
from mca_cli.tables.eigenvalues import eigenvalues

Builder = Callable[[TableSpec], Table | None]

_DEFAULTS = (
    TableSpec("case_processing"),
    TableSpec("descriptives"),
    TableSpec("discretization"),
    TableSpec("iteration_history", brief=True),
    TableSpec("model_summary"),
    TableSpec("eigenvalues", brief=True),
    TableSpec("congruence"),
    TableSpec("discrimination"),
    TableSpec("quantifications"),
    TableSpec("category_contributions"),
    TableSpec("numeric_correlations"),
    TableSpec("stability"),
)
_RATES = {"mca": "raw inertia", "burt": "Burt inertia", "adjusted": "Greenacre's adjusted inertia"}


@dataclass(frozen=True, kw_only=True)
class Fitted(Analysis):
    """An analysis with the fit behind it, from which scores and models are saved."""

    fit: Fit


def analysis_of(
    fit: Fit,
    source: Source,
    warnings: list[str],
    alignment: Alignment | None = None,
    stability: Stability | None = None,
) -> Fitted:
    builders = _builders(fit, source)
    if alignment:
        builders["congruence"] = lambda _: trust.congruence(alignment)
    if stability:
        builders["stability"] = partial(trust.stability, fit, stability)
    has_cases, identity = objects.has_cases(fit), objects.Identity.of(fit.spec.id, source)
    return Fitted(
        title=fit.spec.title or "Multiple Correspondence Analysis",
        spec=fit.spec,
        source=source,
        warnings=[*warnings, *_lacking(fit)],
        builders={name: builders[name] for name in tables.MULTIPLE if name in builders},
        defaults=_DEFAULTS,
        variables=[ShownVariable(v.name, v.label, v.ordinal) for v in fit.variables],
        axes=_axes(fit),
        joint_percent=None if fit.solution.share is None else 100 * fit.solution.share,
        normalization=normalization.in_words(fit.spec.normalization, simple=False),
        powers=fit.powers,
        objects=partial(objects.objects, fit, identity) if has_cases else None,
        covariances=dict(zip(fit.points.keys, stability.covariances, strict=True))
        if stability
        else {},
        case_data=partial(_case_data, fit) if has_cases else None,
        fit=fit,
    )


def _builders(fit: Fit, source: Source) -> dict[str, Builder]:
    correlations, identity = Correlations(fit), objects.Identity.of(fit.spec.id, source)
    typed = {variable.name: variable.label for variable in fit.spec.variables}
    labels = {
        name: typed.get(name) or source.info.get(name, ColumnInfo()).label or name
        for name in fit.spec.supplementary.numeric
    }
    of_fit = (
        descriptives,
        discretization,
        summary.iteration_history,
        summary.model_summary,
        summary.discrimination,
        eigenvalues,
        categories.quantifications,
        categories.category_contributions,
        dimensions.dimension_description,
        dimensions.dimension_tests,
        burt,
    )
    return {builder.__name__: partial(builder, fit) for builder in of_fit} | {
        "case_processing": lambda _: case_processing(fit.sample.sums.counts),
        "numeric_correlations": lambda _: dimensions.numeric_correlations(fit, labels),
        "object_scores": partial(objects.object_scores, fit, identity),
        "object_contributions": partial(objects.object_contributions, fit, identity),
        "correlations_original": correlations.original,
        "correlations_transformed": correlations.transformed,
        "correlation_eigenvalues": correlations.eigenvalues,
    }


def _axes(fit: Fit) -> list[Axis]:
    inertias, total = fit.solution.inertias, fit.solution.total
    percents = (100 * inertias / total).tolist() if total else [None] * len(inertias)
    rate = _RATES.get(fit.spec.method, "")
    rate = "Hellinger inertia" if fit.spec.distance == "hellinger" else rate
    return [Axis(inertia, p, rate) for inertia, p in zip(inertias.tolist(), percents, strict=True)]


def _case_data(fit: Fit, kind: str) -> Iterator[pa.RecordBatch]:
    return fit.sample.map(case_data.maker(fit, kind), f"Saving {kind.replace('_', ' ')}")


def _lacking(fit: Fit) -> Iterator[str]:
    """Why a table that was asked for by name will not appear."""
    spec, reasons = fit.spec, {}
    if not objects.has_cases(fit):
        reasons = dict.fromkeys(("object_scores", "object_contributions"), "the data has no cases")
    needs = {
        "stability": ("bootstrap", spec.bootstrap),
        "congruence": ("align_to", spec.align_to),
        "numeric_correlations": ("supplementary.numeric", spec.supplementary.numeric),
    }
    reasons |= {name: f"it needs `{key}`" for name, (key, given) in needs.items() if not given}
    for table in spec.tables or ():
        if table.name in reasons:
            yield f"there is no {table.name} table: {reasons[table.name]}."
