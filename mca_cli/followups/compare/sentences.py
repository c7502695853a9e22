"""What changed, in sentences that allow for the number of tests."""

from collections.abc import Iterator, Sequence
from itertools import compress

import numpy as np

from mca_cli.arrays import Mask
from mca_cli.engine.many_tests import LEVEL
from mca_cli.fitting.fit import Fit
from mca_cli.followups.compare.cells import Cells, Grouping
from mca_cli.followups.compare.group_tables import Placed
from mca_cli.followups.compare.interaction import Effect
from mca_cli.followups.compare.means import borne_out
from mca_cli.followups.compare.structure import SAME_FROM, Structure
from mca_cli.phrases import counted, enumerated
from mca_cli.report.advice import artefacts_in
from mca_cli.report.formatting import percent_text
from mca_cli.tables import layout

_MOST_NAMED = 4  # groups or categories in one sentence


def of_positions(fit: Fit, placed: Placed) -> Iterator[str]:
    cells, _, change, reference = placed
    passed = borne_out(change.p[:, : fit.dimensions])
    axes = np.flatnonzero(passed.any(axis=0) & _interpreted(fit)).tolist()
    if not passed.any():
        yield f"No group differs from {reference}, once the number of tests is allowed for."
    elif axes:
        yield f"Differences are from {reference}, in standard deviations."
    for axis in axes:
        named = fit.spec.names.of_dimension(axis + 1)
        sizes = change.differences[:, axis] / fit.object_scale[axis]
        parts = []
        for side, word, end in ((sizes > 0, "higher", named.high), (sizes < 0, "lower", named.low)):
            if groups := np.flatnonzero(passed[:, axis] & side).tolist():
                texts = [f"{cells.by.labels[g]} ({sizes[g]:+.2f})" for g in groups]
                toward = f"further toward “{end}”" if end else word
                parts.append(f"{toward} in {_some(texts)}")
        yield f"Dimension {axis + 1} is {', and '.join(parts)}."


def of_shares(fit: Fit, placed: Placed) -> Iterator[str]:
    """Of the latest group, which is what a tracker is read for."""
    cells, means, change, reference = placed
    labels = [label for column in cells.segments for label in column.categories]
    passed = borne_out(change.p[:, fit.dimensions :])
    latest = int(np.flatnonzero(means.cases)[-1])
    percents = 100 * means.means[latest, fit.dimensions :]
    points = 100 * change.differences[latest, fit.dimensions :]
    texts = [
        f"“{labels[k]}” has {percents[k]:.1f}% ({points[k]:+.1f} points)"
        for k in np.flatnonzero(passed[latest])
    ]
    subject = f"In {cells.by.called(latest)}"
    if texts:
        yield f"{subject}, {enumerated(texts)}."
    elif np.isfinite(change.p[latest, fit.dimensions :]).any():
        yield f"{subject}, no segment's share differs from that in {reference}."


def of_interaction(fit: Fit, cells: Cells, found: Sequence[Effect]) -> Iterator[str]:
    assert cells.across
    own = [effect for effect in found if effect.term == "interaction"]
    passed = borne_out(np.array([effect.p for effect in own]))
    subject = f"The paths of the groups of “{cells.across.title}”"
    if not passed.any() and any(np.isfinite(effect.p) for effect in own):
        yield f"{subject} do not differ from parallel ones."
    for effect in compress(own, passed & _interpreted(fit)):
        p = "p < .001" if effect.p < 0.001 else f"p = {effect.p:.3f}".replace("0.", ".")
        yield (
            f"{subject} are not parallel on dimension {effect.dimension}: the interaction holds "
            f"{percent_text(100 * effect.eta2)} of its variance ({p})."
        )


def of_structure(fit: Fit, by: Grouping, found: Sequence[Structure]) -> Iterator[str]:
    congruences = np.array([each.congruences for each in found])
    p = np.array([each.p for each in found])
    if np.isnan(p).all():
        return
    is_low = congruences < SAME_FROM
    differs = is_low & (p < LEVEL / fit.dimensions)
    if not is_low.any():
        lowest = np.floor(100 * np.nanmin(congruences)) / 100
        yield f"The map means the same in every group: no congruence is under {lowest:.2f}."
    elif not differs.any():
        yield (
            f"Some congruences are under {SAME_FROM}, but no lower than chance makes them in "
            "groups of this size."
        )
    groups = np.flatnonzero(differs.any(axis=1)).tolist()
    groups.sort(key=lambda group: congruences[group][differs[group]].min())
    for group in groups[:_MOST_NAMED]:
        axis = int(np.where(differs[group], congruences[group], np.inf).argmin())
        yield (
            f"In {by.called(group)}, dimension {axis + 1} differs from the map's "
            f"(congruence {congruences[group, axis]:.2f}), most in "
            f"{enumerated(_most_different(fit, found[group], axis))}."
        )
    if more := groups[_MOST_NAMED:]:
        yield f"The map also differs in {counted(len(more), 'more group')}."


def _most_different(fit: Fit, structure: Structure, axis: int) -> list[str]:
    points = np.flatnonzero(fit.problem.active)
    gaps = structure.centroids[:, axis] - fit.solution.centroids[points, axis]
    sizes = np.nan_to_num(gaps**2) * (fit.problem.frequencies * fit.problem.kept)[points]
    worst = points[np.argsort(-sizes.round(9), kind="stable")[:3]]
    headings = layout.row_headings(fit.variables)
    names = fit.points.names(fit.points.point_slots[worst])
    return [
        f"“{headings[fit.points.variables[point]]}: {label}”"
        for point, (_, _, label) in zip(worst, names, strict=True)
    ]


def _interpreted(fit: Fit) -> Mask:
    spoilt = artefacts_in(fit.notes.heeded(fit.spec.accept))
    return np.array([axis + 1 not in spoilt for axis in range(fit.dimensions)])


def _some(texts: Sequence[str]) -> str:
    """The latest, if they are many."""
    if len(texts) <= _MOST_NAMED + 1:
        return enumerated(texts)
    return enumerated([*texts[-_MOST_NAMED:], counted(len(texts) - _MOST_NAMED, "earlier group")])
