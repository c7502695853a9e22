"""Cronbach's alpha of each heading that is a scale, and what each item adds to it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mca_cli.arrays import Matrix, Vector
from mca_cli.coding.coder import Cases
from mca_cli.engine.statistics import ratio
from mca_cli.errors import listed, quoted
from mca_cli.fitting.fit import Fit
from mca_cli.followups.findings import Findings
from mca_cli.followups.summed_scales import SummedScale, asks_for_reliability, summed_scales
from mca_cli.methods.solver_input import SolverInput
from mca_cli.notes import Advice
from mca_cli.phrases import enumerated
from mca_cli.report.analysis import Statement
from mca_cli.report.columns import Column, Columns, Declaration, Stub
from mca_cli.report.safe_text import harmless
from mca_cli.report.table import Table, TableKind
from mca_cli.spec import snippets
from mca_cli.sums import Additive
from mca_cli.tables import layout

_AGAINST = -0.1  # a correlation with the other items, below which an item runs the other way
_BASE = "Of the sum of the codes, over the active cases that answer all of a heading's items."


@dataclass(frozen=True)
class _Moments(Additive):
    cases: int
    products: Matrix  # [1 X]′ W [1 X]


class _Reliability(NamedTuple):
    scale: SummedScale
    cases: int
    alpha: float
    item_rest: Vector
    alpha_without: Vector


def check(solver_input: SolverInput) -> None:
    """A heading that is no scale is left out."""


def run(fit: Fit) -> Findings:
    scales = summed_scales(fit) if fit.sample.blocks else []
    if not scales:
        lacking = TableKind(lacking="it needs the cases, and a heading of ordered items only")
        return Findings({"reliability": lacking, "reliability_items": lacking})
    moments = fit.sample.fold(partial(_moments, scales), "Adding up the scales")
    found = list(map(_reliability, scales, moments))
    tables = {
        "reliability": TableKind(lambda _: _of_scales(found)),
        "reliability_items": TableKind(lambda _: _of_items(fit, found)),
    }
    method = "The reliability of a scale is the alpha of the sum of its items (Cronbach, 1951)."
    if reversed_items := [
        item for scale in scales for item in scale.items if item.variable.reverse
    ]:
        names = enumerated([item.variable.name for item in reversed_items])
        method += f" The codes of {names} were reversed."
    is_reported = fit.spec.report.style == "paper"
    if is_reported or reversed_items or asks_for_reliability(fit.spec):
        fit.notes.advise(*_unreversed(found))
    statements = (Statement("Reliability", _in_words(found)),) if is_reported else ()
    return Findings(tables, statements=statements, methods=(method,))


def _moments(scales: Sequence[SummedScale], cases: Cases) -> NDArray[np.object_]:
    """An array, so that blocks add up scale by scale."""
    moments = []
    for scale in scales:
        answers = scale.answers(cases)
        rows = cases.active & ~np.isnan(answers).any(axis=1)
        # Centred roughly, so that the squares of large amounts lose no digits.
        centres = [np.nanmean(item.codes) for item in scale.items]
        columns = np.c_[np.ones(rows.sum()), answers[rows] - centres]
        moments.append(_Moments(int(rows.sum()), columns.T * cases.weights[rows] @ columns))
    return np.array(moments, object)


def _reliability(scale: SummedScale, moments: _Moments) -> _Reliability:
    products = ratio(moments.products, moments.products[0, 0])
    covariances = products[1:, 1:] - np.outer(products[0, 1:], products[0, 1:])
    own = covariances.diagonal()
    with_rest = covariances.sum(axis=1) - own
    of_rest = covariances.sum() - 2 * with_rest - own
    count = len(own)
    return _Reliability(
        scale,
        moments.cases,
        alpha=float(_alpha(count, own.sum(), covariances.sum())),
        item_rest=ratio(with_rest, np.sqrt((own * of_rest).clip(0))),
        alpha_without=_alpha(count - 1, own.sum() - own, of_rest),
    )


def _alpha(items: int, of_items: Vector, of_sum: Vector) -> Vector:
    """From the sum of the items' variances, and the variance of their sum."""
    return ratio(items, items - 1) * (1 - ratio(of_items, of_sum))


def _of_scales(found: Sequence[_Reliability]) -> Table:
    columns: Columns = [
        Stub("heading", [each.scale.heading for each in found], "Scale"),
        Column("items", [len(each.scale.items) for each in found], "Items", "count"),
        Column("cases", [each.cases for each in found], "Cases", "count"),
        Column("alpha", np.array([each.alpha for each in found]), "Cronbach's Alpha"),
    ]
    return Declaration("Reliability of the Scales", columns, [_BASE]).table("reliability")


def _of_items(fit: Fit, found: Sequence[_Reliability]) -> Table:
    places = {variable.name: place for place, variable in enumerate(fit.variables)}
    variables = [item.variable for each in found for item in each.scale.items]
    marks = ["yes" if variable.reverse else "" for variable in variables]
    columns: Columns = [
        Stub("heading", [each.scale.heading for each in found for _ in each.scale.items], "Scale"),
        layout.variable_stub(fit.variables, [places[variable.name] for variable in variables]),
        Column("reversed", [v.reverse for v in variables], "Reversed", "text", printed=marks),
        Column("item_rest", np.concatenate([each.item_rest for each in found]), "Item-Rest r"),
        Column(
            "alpha_without", np.concatenate([each.alpha_without for each in found]), "Alpha Without"
        ),
    ]
    notes = [_BASE, "An item's correlation with the sum of the others, and the alpha of that sum."]
    return Declaration("Reliability of the Items", columns, notes).table("reliability_items")


def _unreversed(found: Sequence[_Reliability]) -> Iterator[Advice]:
    for each in found:
        pairs = zip(each.scale.items, each.item_rest, strict=True)
        if against := [item.variable for item, r in pairs if r < _AGAINST]:
            message = (
                f"Under {quoted(each.scale.heading)}, the codes of "
                f"{listed([variable.name for variable in against])} run against the other items, "
                f"and alpha is {each.alpha:.2f}. Check the wording, and `reverse`."
            )
            remedy = {
                variable.name: {"reverse": True} for variable in against if not variable.reverse
            }
            yield Advice(
                "reliability", message, snippets.variable_options(remedy) if remedy else ""
            )


def _in_words(found: Sequence[_Reliability]) -> str:
    parts = [f"{each.alpha:.2f} for “{harmless(each.scale.heading)}”" for each in found]
    return f"Cronbach's alpha is {enumerated(parts)}."
