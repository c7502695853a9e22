"""The active variables that share one answer scale."""

from collections.abc import Sequence

import numpy as np

from mca_cli.arrays import Integers
from mca_cli.coding.categories.variable import Variable
from mca_cli.fitting.fit import Fit
from mca_cli.words.scales import in_scale_order


def largest_battery(fit: Fit) -> Integers | None:
    """(items, answers): their points, in the order of the scale. None if no scale is shared."""
    points = fit.points
    counted = points.kept & ~points.coder.gaps[points.point_slots]
    names = points.names(points.point_slots)
    by_scale: dict[tuple[str, ...], list[list[int]]] = {}
    for index, variable in enumerate(fit.variables):
        silent = variable.apparent_non_answers
        own = np.flatnonzero(counted & (points.variables == index)).tolist()
        own = [point for point in own if names[point][1] not in silent]
        if len(own) > 2:
            by_scale.setdefault(tuple(names[point][2] for point in own), []).append(own)
    if not by_scale:
        return None
    labels, items = max(by_scale.items(), key=lambda pair: len(pair[1]))
    if len(items) < 2:
        return None
    order = _scale_order(labels, fit.variables[points.variables[items[0][0]]])
    return None if order is None else np.array(items)[:, order]


def _scale_order(labels: Sequence[str], variable: Variable) -> list[int] | None:
    """Codes are taken to be in order. Words are, if the spec says so or they are a known scale."""
    if variable.ordinal or variable.codebook.spelling.numeric:
        return list(range(len(labels)))
    ordered = in_scale_order(list(labels)) if len(set(labels)) == len(labels) else None
    return [labels.index(label) for label in ordered] if ordered else None
