"""A two-way fit as the Analysis that renderers and figures see."""

from functools import partial
from itertools import compress

from mca_cli.arrays import Matrix
from mca_cli.data.source import Source
from mca_cli.report.analysis import Analysis, Axis
from mca_cli.report.naming.variable_names import Question, ShownVariable, shown_variables
from mca_cli.report.table import TableKind
from mca_cli.spec import normalization
from mca_cli.spec.model import VariableSpec
from mca_cli.spec.tables import SIMPLE
from mca_cli.tables.case_processing import case_processing
from mca_cli.tables.rates import rates_kind
from mca_cli.tables.two_way import counts, points, summary
from mca_cli.tables.two_way.percentages import grid_percent
from mca_cli.two_way import TABLES_LACKING, TwoWayFit


def analysis_of(fit: TwoWayFit, source: Source) -> Analysis:
    spec = fit.spec
    sides = (fit.crosstab.rows, fit.crosstab.columns)
    in_words = normalization.in_words(spec.normalization, simple=True)
    subject = source.name if fit.crosstab.cases is None else " by ".join(s.label for s in sides)
    if spec.grid and not (spec.rows and spec.columns):
        subject = f"a grid in {source.name}"
    axes = [
        Axis(float(value**2), float(percent), "inertia")
        for value, percent in zip(fit.singular_values[: fit.dimensions], fit.percents, strict=False)
    ]
    return Analysis(
        title=spec.title or f"Correspondence analysis of {subject}",
        spec=spec,
        source=source,
        notes=fit.notes,
        catalogue={**_catalogue(fit, f"{in_words}."), "rates": rates_kind(spec, axes)},
        variables=_shown(fit),
        axes=axes,
        covariances_at=partial(_covariances, fit),
        normalization=in_words,
        powers=fit.powers,
    )


def _covariances(fit: TwoWayFit, powers: tuple[float, float]) -> dict[tuple[str, str], Matrix]:
    """Of each active point's coordinates on a map that has these powers, by the delta method."""
    found: dict[tuple[str, str], Matrix] = {}
    sides = ((fit.crosstab.rows, fit.rows), (fit.crosstab.columns, fit.columns))
    for axis, (side, placed) in enumerate(sides):
        categories = compress(side.categories, placed.active)
        own = fit.score_covariances(axis, powers[axis])
        found |= {(side.name, each): matrix for each, matrix in zip(categories, own, strict=True)}
    return found


def _shown(fit: TwoWayFit) -> list[ShownVariable]:
    """Each side is named alone: a stem that the two share would be missing from the figures."""
    options = {variable.name: variable for variable in fit.spec.variables}
    shown = []
    for side in (fit.crosstab.rows, fit.crosstab.columns):
        own = options.get(side.name, VariableSpec(side.name))
        question = Question(side.name, side.label, ordinal=side.ordinal)
        shown += shown_variables(
            [question._replace(label_given=bool(own.label), short=own.short or "")]
        )
    return shown


def _catalogue(fit: TwoWayFit, note: str) -> dict[str, TableKind]:
    lacking = TABLES_LACKING[fit.spec.distance]
    cases = fit.crosstab.cases
    available = [name for name in SIMPLE if name not in lacking]
    kinds = {
        "case_processing": TableKind(
            lambda _: None if cases is None else case_processing(cases),
            default=True,
            empty="the data is a table of counts" if cases is None else "",
        ),
        "contingency": TableKind(lambda _: counts.contingency(fit), default=True),
        "row_profiles": TableKind(lambda _: counts.row_profiles(fit)),
        "column_profiles": TableKind(lambda _: counts.column_profiles(fit)),
        "chi_square": TableKind(lambda _: summary.chi_square(fit), default=True),
        "eigenvalues": TableKind(lambda _: summary.eigenvalues(fit, available), default=True),
        "confidence": TableKind(lambda _: summary.confidence(fit), default=True),
        "row_points": TableKind(lambda _: points.overview(fit, 0, note), default=True),
        "column_points": TableKind(lambda _: points.overview(fit, 1, note), default=True),
        "row_confidence": TableKind(lambda _: points.score_confidence(fit, 0, note)),
        "column_confidence": TableKind(lambda _: points.score_confidence(fit, 1, note)),
        "permuted": TableKind(lambda c: counts.permuted(fit, c.dimensions), ("dimensions",)),
        "grid_percent": TableKind(lacking="it needs `grid`"),
    }
    if fit.crosstab.percentages:
        kinds["grid_percent"] = TableKind(lambda _: grid_percent(fit), default=True)
    return {name: kind for name, kind in kinds.items() if name not in lacking}
