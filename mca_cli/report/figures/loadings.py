"""The map of loadings: an arrow for each variable that has a scaling level."""

import numpy as np
from matplotlib.patches import Circle, FancyArrowPatch

from mca_cli.report.figures import plane
from mca_cli.report.figures.bars import ranked_bars
from mca_cli.report.figures.chart import Chart, Undrawable
from mca_cli.report.figures.request import FigureRequest
from mca_cli.report.figures.style import FAINT, Properties
from mca_cli.report.points import per_dimension, records

_TITLE = "Component Loadings"
_NOTE = "The correlation of each quantified variable with the dimensions."
_SIDE = 400.0


def loadings_map(request: FigureRequest) -> Chart:
    tags = _tags(request)
    if len(request.axes) == 1:
        return ranked_bars(request, _TITLE, _NOTE, tags)
    corner = np.full(2, max(1.2, 1.1 * float(np.abs(tags[0].position).max())))
    axes = plane.scaled_axes(request.analysis, request.axes, -corner, corner, _SIDE / 2 / corner[0])
    plane.draw_origin(axes)
    axes.add_artist(Circle((0, 0), 1, fill=False, edgecolor=FAINT, linewidth=0.9))
    reading = "Arrows that point the same way go together, and a long one is well represented."
    chart = Chart(_TITLE, axes, [_NOTE, reading])
    for tag in tags[: plane.MOST_HOTSPOTS]:
        style: Properties = {"arrowstyle": "-|>", "mutation_scale": 8, "shrinkA": 0, "shrinkB": 0}
        style |= {"color": tag.look.colour, "linestyle": "--" if tag.italic else "-"}
        axes.add_artist(FancyArrowPatch((0, 0), tuple(tag.position), linewidth=0.9, **style))
        chart.hotspots.append(plane.hotspot(tag.position, [tag.text], request.axes))
    if any(tag.italic for tag in tags):
        chart.sentences.append("Dashed arrows with italic labels are supplementary.")
    shafts = [np.linspace((0, 0), tag.position, 24) for tag in tags]
    if (labelled := len(plane.draw_labels(chart, tags, shafts))) < len(tags):
        chart.sentences.append(f"{labelled} of {len(tags):,} are labelled, the longest first.")
    return chart


def _tags(request: FigureRequest) -> list[plane.Tag]:
    """The longest first."""
    wanted = {variable.name: variable for variable in request.variables}
    rows = [row for row in records(request.analysis, "loadings") if row["variable"] in wanted]
    if not rows:
        raise Undrawable("no variable has a `level` other than nominal")
    positions, tags = per_dimension(request.analysis, rows, "dim")[:, request.axes], []
    for row, position in zip(rows, positions, strict=True):
        variable, italic = wanted[row["variable"]], row["role"] != "active"
        text, look = request.short_title(variable), request.look(variable)
        tags.append(plane.Tag(position, text, look, italic=italic))
    return sorted(tags, key=lambda tag: -np.linalg.norm(tag.position).round(9))
