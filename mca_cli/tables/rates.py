"""`report.rate`: the one percentage that stands on every axis, and the table of it."""

from collections.abc import Sequence

import numpy as np

from mca_cli.errors import AnalysisError
from mca_cli.fitting.fit import Fit
from mca_cli.report.analysis import Axis
from mca_cli.report.columns import Column, Columns, Declaration, dimension_stub
from mca_cli.report.table import Table, TableKind
from mca_cli.spec.author import Rate
from mca_cli.spec.model import Spec
from mca_cli.tables.eigenvalues import spectrum_columns, why_uncorrected

BENZECRI = "Benzécri's adjusted inertia"
GREENACRE = "Greenacre's adjusted inertia"

# The column of the eigenvalues table, and what the percentage is of.
_RATES: dict[Rate, tuple[str, str]] = {
    "raw": ("percent", "raw inertia"),
    "benzecri": ("benzecri_percent", BENZECRI),
    "greenacre": ("greenacre_percent", GREENACRE),
}


def axes_of(fit: Fit) -> list[Axis]:
    inertias = fit.solution.inertias.tolist()
    if rate := _chosen_rate(fit):
        column, words = _RATES[rate]
        percents = spectrum_columns(fit)[column].tolist()
        return [Axis(*pair, words) for pair in zip(inertias, percents, strict=False)]
    total = fit.solution.total
    return [Axis(i, 100 * i / total if total else None, fit.method.rate) for i in inertias]


def rates_kind(spec: Spec, axes: Sequence[Axis]) -> TableKind:
    if not (spec.report.rate or spec.report.style == "paper"):
        return TableKind(lacking="it needs `report.rate` or `report.style: paper`")
    return TableKind(lambda _: _table(axes), default=True)


def _chosen_rate(fit: Fit) -> Rate | None:
    """None where the method's own percentage serves."""
    report = fit.spec.report
    is_usual = report.rate is None and report.style == "paper" and fit.method.homogeneity
    rate = "greenacre" if is_usual else report.rate
    if rate is None or (rate == "raw" and fit.spec.method == "mca"):
        return None
    reason = None if rate == "raw" else why_uncorrected(fit)
    if fit.fixed or not fit.method.nested:
        reason = "these dimensions have no rates of their own"
    if reason and not is_usual:
        raise AnalysisError(
            f"{fit.spec.origin.of('report', 'rate')}: there are no {rate} rates: {reason}. "
            "Or remove `rate`."
        )
    return None if reason else rate


def _table(axes: Sequence[Axis]) -> Table:
    percents = np.array([axis.percent for axis in axes], float)
    has_rates = bool(np.isfinite(percents).all())
    columns: Columns = [
        dimension_stub(len(axes)),
        Column("inertia", [axis.inertia for axis in axes], "Inertia"),
        Column("percent", percents, "Rate (%)", "tenths").printed_if(has_rates),
        Column("cumulative", percents.cumsum(), "Cumulative (%)", "tenths").printed_if(has_rates),
    ]
    notes = [f"Rates are percentages of {axes[0].rate}."] if has_rates else []
    return Declaration("Inertias and Rates", columns, notes).table("rates")
