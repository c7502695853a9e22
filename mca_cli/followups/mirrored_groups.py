"""Groups of `by` whose axes point in opposite directions, which would be read as a difference."""

from collections.abc import Iterator, Sequence
from itertools import compress

import numpy as np

from mca_cli.arrays import Vector
from mca_cli.engine.axes import congruence
from mca_cli.errors import listed, quoted
from mca_cli.notes import Advice
from mca_cli.report.analysis import Analysis
from mca_cli.report.category_points import category_points
from mca_cli.tables.multiple import Fitted

_OPPOSITE = -0.7  # a congruence
_MOST_COMPARED = 50  # groups; of more, nobody lays the maps side by side


def mirrored_groups(labels: Sequence[str], analyses: Sequence[Analysis]) -> Iterator[Advice]:
    first, *others = map(_coordinates, analyses[:_MOST_COMPARED])
    mirrored: dict[int, list[str]] = {}
    for label, own in zip(labels[1:], others, strict=False):
        shared = [key for key in own if key in first]
        if len(shared) < 3:
            continue
        ours = np.array([own[key][1] for key in shared])
        theirs = np.array([first[key][1] for key in shared])
        masses = np.array([first[key][0] for key in shared])
        for s in np.flatnonzero(congruence(ours, theirs, masses).diagonal() < _OPPOSITE).tolist():
            mirrored.setdefault(s, []).append(label)
    for s, names in sorted(mirrored.items()):
        remedy = "Analyse the groups on one map."
        if not analyses[0].method.two_way:
            remedy = "Save a model of all the cases, and name it under `align_to`."
        yield Advice(
            "mirrored",
            f"Dimension {s + 1} of {listed(names, 3)} is the mirror image of that of "
            f"{quoted(labels[0])}. The direction of an axis means nothing, so do not compare "
            f"signs. {remedy}",
            dimension=s + 1,
        )


def _coordinates(analysis: Analysis) -> dict[tuple[str, str], tuple[float, Vector]]:
    """The mass and the coordinates of each active category."""
    if isinstance(analysis, Fitted):  # quicker than its tables
        fit = analysis.fit
        figures = zip(fit.problem.masses.tolist(), fit.coordinates, strict=True)
        return dict(compress(zip(fit.points.keys, figures, strict=True), fit.points.kept))
    return {
        (point.variable.name, point.category): (point.mass or 0, point.coordinates)
        for point in category_points(analysis)
        if not point.supplementary
    }
