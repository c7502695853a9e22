"""What figures say about categories, in captions and to a reader who points at one."""

from collections.abc import Iterable, Sequence

import numpy as np

from mca_cli.report.advice import artefacts
from mca_cli.report.category_points import Point
from mca_cli.report.figures.base.request import FigureRequest
from mca_cli.report.formatting import formatted, percent_text
from mca_cli.report.naming.variable_names import ShownVariable, key_to
from mca_cli.report.safe_text import clipped

_MOST_STEMS = 4  # with more, the caption quotes none
_LONGEST_STEM = 240  # characters
_LONGEST_KEY = 900


def stems(request: FigureRequest, variables: Iterable[ShownVariable]) -> list[str]:
    """What the names leave out: the questions of the batteries, and the key to any codes."""
    variables = list(variables)
    key = "" if request.plot.label_length == 0 else key_to(variables)
    if len(key) > _LONGEST_KEY:
        key = "the tables give the question of each code"
    return [*_questions(request, variables), *([f"Key: {key}."] if key else [])]


def _questions(request: FigureRequest, variables: Iterable[ShownVariable]) -> list[str]:
    """The question of each battery, which the names of its items leave out."""
    asked = {v.stem: v.topic for v in variables if v.stem and v.stem.strip("… ") != v.topic}
    if request.plot.label_length == 0 or len(asked) > _MOST_STEMS:
        return []
    sentences = []
    for stem, topic in asked.items():
        name = topic[:1].upper() + topic[1:] or "Question"
        full_stop = "" if stem[-1] in ".?!…" else "."
        sentences.append(f"{name}: “{clipped(stem, _LONGEST_STEM)}”{full_stop}")
    return sentences


def cautions(request: FigureRequest) -> list[str]:
    """A figure travels without its report, so it carries the advice against its axes."""
    faults = artefacts(request.analysis)
    dimensions = [axis + 1 for axis in request.axes]
    return [f"Dimension {number} {faults[number]}." for number in dimensions if number in faults]


def describe(point: Point, axes: Sequence[int]) -> list[str]:
    """A category's statistics, for a reader who points at it."""
    if point.frequency is None:
        size = f"Mass {formatted([point.mass], 'figure', 3)[0]}"
    else:
        size = f"Frequency {formatted([point.frequency], 'count', 1)[0]}"
    lines = [point.full_name, size + (", supplementary" if point.supplementary else "")]
    for axis in axes:
        coordinate, cos2 = formatted([point.coordinates[axis], point.cos2[axis]], "figure", 3)
        parts = [f"Dimension {axis + 1}: {coordinate}"]
        if not point.supplementary and np.isfinite(point.ctr[axis]):
            parts.append(f"contribution {percent_text(100 * point.ctr[axis])}")
        if cos2:
            parts.append(f"cos² {cos2}")
        lines.append(", ".join(parts))
    return lines
