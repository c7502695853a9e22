"""What figures say about categories, in captions and to a reader who points at one."""

from collections.abc import Iterable, Sequence

import numpy as np

from mca_cli.report.advice import artefacts
from mca_cli.report.category_points import Point
from mca_cli.report.figures.base.request import FigureRequest
from mca_cli.report.formatting import formatted, percent_text
from mca_cli.report.naming.variable_names import ShownVariable
from mca_cli.report.safe_text import clipped

_MOST_STEMS = 4
_LONGEST_STEM = 240


def stems(request: FigureRequest, variables: Iterable[ShownVariable]) -> list[str]:
    """The question of each battery, which the names of its items leave out."""
    asked = {v.stem: v.topic for v in variables if v.stem and v.stem.strip("… ") != v.topic}
    if request.plot.label_length == 0 or len(asked) > _MOST_STEMS:
        return []
    return [
        f"{topic[:1].upper() + topic[1:] or 'Question'}: “{clipped(stem, _LONGEST_STEM)}”"
        + "." * (stem[-1] not in ".?!…")
        for stem, topic in asked.items()
    ]


def cautions(request: FigureRequest) -> list[str]:
    """A figure travels without its report, so it carries the advice against its axes."""
    spoilt = artefacts(request.analysis)
    return [f"Dimension {a + 1} {spoilt[a + 1]}." for a in request.axes if a + 1 in spoilt]


def describe(point: Point, axes: Sequence[int]) -> list[str]:
    """A category's figures, for a reader who points at it."""
    if point.frequency is None:
        size = f"Mass {formatted([point.mass], 'figure', 3)[0]}"
    else:
        size = f"Frequency {formatted([point.frequency], 'count', 1)[0]}"
    lines = [point.full_name, size + (", supplementary" if point.supplementary else "")]
    for axis in axes:
        place, cos2 = formatted([point.coordinates[axis], point.cos2[axis]], "figure", 3)
        parts = [f"Dimension {axis + 1}: {place}"]
        if not point.supplementary and np.isfinite(point.ctr[axis]):
            parts.append(f"contribution {percent_text(100 * point.ctr[axis])}")
        lines.append(", ".join([*parts, f"cos² {cos2}"] if cos2 else parts))
    return lines
