"""The Analysis of a multiple correspondence analysis: its tables, and what its figures need."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import pyarrow as pa

from mca_cli.data.source import Source
from mca_cli.fitting import case_results
from mca_cli.fitting.fit import Fit
from mca_cli.report.analysis import Analysis
from mca_cli.report.case_tables import Identity
from mca_cli.spec import normalization
from mca_cli.tables import layout, objects
from mca_cli.tables.catalogue import catalogue
from mca_cli.tables.rates import axes_of, rates_kind


@dataclass(frozen=True, kw_only=True)
class Fitted(Analysis):
    """An analysis with the fit behind it, from which scores and models are saved."""

    fit: Fit


def analysis_of(fit: Fit, source: Source) -> Fitted:
    has_cases = objects.has_cases(fit)
    identity = Identity.of(fit.spec.id, source)
    axes = axes_of(fit)
    return Fitted(
        title=fit.spec.title or fit.method.heading,
        spec=fit.spec,
        source=source,
        notes=fit.notes,
        catalogue={**catalogue(fit, source), "rates": rates_kind(fit.spec, axes)},
        variables=layout.shown(fit.variables, fit.spec.headings),
        axes=axes,
        joint_percent=None if fit.solution.share is None else 100 * fit.solution.share,
        normalization=normalization.in_words(fit.spec.normalization, simple=False),
        powers=fit.powers,
        objects=partial(objects.objects, fit, identity) if has_cases else None,
        case_data=partial(_case_data, fit) if has_cases else None,
        fit=fit,
    )


def _case_data(fit: Fit, kind: str) -> Iterator[pa.RecordBatch]:
    return fit.sample.map(case_results.maker(fit, kind), f"Saving {kind.replace('_', ' ')}")
