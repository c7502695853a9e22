"""The map of loadings: an arrow for each variable that has a scaling level."""

import numpy as np
from matplotlib.patches import Circle, FancyArrowPatch

from mca_cli.report.figures import plane
from mca_cli.report.figures.bars import ranked_bars
from mca_cli.report.figures.chart import Chart, Key, Undrawable
from mca_cli.report.figures.colouring import set_of, sets_of
from mca_cli.report.figures.labelling import Tag, draw_labels
from mca_cli.report.figures.request import FigureRequest
from mca_cli.report.figures.style import FAINT, NEUTRAL, Properties, look
from mca_cli.report.points import per_dimension, records

_TITLE = "Component Loadings"
_NOTE = "The correlation of each quantified variable with the dimensions."
_READING = "Arrows that point the same way go together, and one that nears the circle fits well."
_ARROW: Properties = {"arrowstyle": "-|>", "mutation_scale": 7, "shrinkA": 0, "shrinkB": 0}
_ROOM = 1.45  # for the labels, which belong beyond the tips of the arrows


def loadings_map(request: FigureRequest) -> Chart:
    tags, keys = _tags(request)
    if len(request.axes) == 1:
        return ranked_bars(request, _TITLE, _NOTE, tags)
    tips = np.array([tag.position for tag in tags])
    axes = plane.map_axes(request.analysis, request.axes, tips * (_ROOM, 1.1), label_width=120)
    axes.add_artist(Circle((0, 0), 1, fill=False, edgecolor=FAINT, linewidth=0.9, in_layout=False))
    chart = Chart(_TITLE, axes, [_NOTE, _READING])
    for tag in tags[: plane.MOST_HOTSPOTS]:
        style: Properties = {"color": tag.look.colour, "linestyle": "--" if tag.italic else "-"}
        style |= {"linewidth": 0.8, "gid": tag.series}
        axes.add_artist(FancyArrowPatch((0, 0), tuple(tag.position), **_ARROW, **style))
        chart.hotspots.append(plane.hotspot(tag.position, [tag.text], request.axes))
    if any(tag.italic for tag in tags):
        chart.sentences.append("Dashed arrows with italic labels are supplementary.")
    shafts = [np.linspace((0, 0), tip, 24) for tip in tips]
    if (labelled := len(draw_labels(chart, tags, shafts))) < len(tags):
        chart.sentences.append(f"{labelled} of {len(tags):,} are labelled, the longest first.")
    if keys:
        chart.add_legend(keys)
    return chart


def _tags(request: FigureRequest) -> tuple[list[Tag], list[Key]]:
    """The longest first. Colour shows the heading or the battery, if there are several."""
    wanted = {variable.name: variable for variable in request.variables}
    rows = [row for row in records(request.analysis, "loadings") if row["variable"] in wanted]
    if not rows:
        raise Undrawable("no variable has a `level` other than nominal")
    met = {set_of(request, wanted[row["variable"]]) for row in rows}
    sets = {name: index for index, name in enumerate(sets_of(request)) if name in met}
    sets = sets if len(sets) > 1 else {}
    positions, tags = per_dimension(request.analysis, rows, "dim")[:, request.axes], []
    for row, position in zip(rows, positions, strict=True):
        variable, italic = wanted[row["variable"]], row["role"] != "active"
        own, series = NEUTRAL if sets else look(0), None
        if (index := sets.get(set_of(request, variable))) is not None:
            own, series = look(index), f"series-{index}"
        tags.append(Tag(position, request.short_title(variable), own, series, italic))
    keys = [Key(plane.marker(look(i)), name, f"series-{i}") for name, i in sets.items()]
    return sorted(tags, key=lambda tag: -np.linalg.norm(tag.position).round(9)), keys
