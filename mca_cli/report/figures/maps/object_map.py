"""Maps of the cases: alone, by group, and under the categories."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.colors import PowerNorm, to_rgba
from matplotlib.ticker import MaxNLocator

from mca_cli.arrays import Matrix
from mca_cli.data.source import name_key
from mca_cli.phrases import plural
from mca_cli.report.category_points import normalization_note
from mca_cli.report.figures.base import plane
from mca_cli.report.figures.base.chart import Chart, Hotspot, Key, Undrawable
from mca_cli.report.figures.base.colours import Colouring
from mca_cli.report.figures.base.density import CaseDots, Cloud
from mca_cli.report.figures.base.point_labels import MOST_LABELS, Tag, draw_labels
from mca_cli.report.figures.base.request import FigureRequest
from mca_cli.report.figures.base.style import GREYS, INK, NEUTRAL, Look, look, ramp, sheet
from mca_cli.report.figures.charts.residuals import histogram, score_strips
from mca_cli.report.figures.maps.category_layer import CategoryLayer
from mca_cli.report.figures.maps.category_map import joint_map
from mca_cli.report.figures.maps.chosen_cases import drawn_cases, labelled_cases, shades, shading
from mca_cli.report.figures.maps.outlines import outlines
from mca_cli.report.figures.maps.poles import poles
from mca_cli.report.formatting import formatted
from mca_cli.report.safe_text import clipped, harmless

_MOST_GROUPS = 14  # a column with more values labels the cases, and does not colour them
_MOST_OUTLINED = 60
_OUTLIERS = 12  # cases labelled when there are too many to label all
_HEXAGONS = 56  # across a map


class _Groups(NamedTuple):
    """The groups of `by` on a map, and what is drawn around them."""

    coloured: bool
    present: list[int]
    shapes: dict[int, list[Matrix]]
    note: str
    extent: Matrix  # of the cases and the shapes

    @staticmethod
    def of(request: FigureRequest, cloud: Cloud, usual: str) -> "_Groups":
        # An outline is asked for groups, so they are then drawn however many they are.
        has_outlines = request.plot.outline not in (None, "none") or bool(request.plot.groups)
        if has_outlines and len(cloud.groups) > _MOST_OUTLINED:
            raise Undrawable(f"{len(cloud.groups):,} groups are too many to outline")
        coloured = 0 < len(cloud.groups) <= (_MOST_OUTLINED if has_outlines else _MOST_GROUPS)
        present = [] if cloud.groups else [0]
        if coloured:
            present = np.flatnonzero(cloud.weights).tolist()
        outlined = present
        if request.plot.groups:
            outlined = [group for group in _asked_groups(request, cloud) if group in present]
        kind = request.plot.outline or (usual if coloured else "none")
        shapes, note = outlines(request, cloud, kind, outlined) if outlined else ({}, "")
        extent = np.vstack([cloud.low, cloud.high, *(s for own in shapes.values() for s in own)])
        return _Groups(coloured, present, shapes, note, extent)

    def draw_outlines(self, chart: Chart, shown: Look | None = None) -> None:
        for group, own in self.shapes.items():
            for shape in own:
                colour = shown or (look(group) if self.coloured else Look(INK))
                plane.draw_ellipse(chart.axes, shape, colour, f"series-{group}", len(self.shapes))


def _asked_groups(request: FigureRequest, cloud: Cloud) -> Iterator[int]:
    names = list(map(name_key, cloud.groups))
    for typed in request.plot.groups or ():
        if name_key(typed) in names:
            yield names.index(name_key(typed))
        else:
            request.refuse("groups", typed, "group of its `by`", cloud.groups)


def object_map(request: FigureRequest) -> Chart:
    cloud = Cloud(request.analysis, request.axes, request.plot.by)
    subject = "The Cloud of Cases" if request.analysis.is_paper else "Object Points"
    title = f"{subject} by {request.by_title}" if request.plot.by else subject
    if len(request.axes) == 1:
        return (score_strips if cloud.groups else histogram)(request, cloud, title)

    groups = _Groups.of(request, cloud, "concentration")
    ends = poles(request)
    axes = plane.map_axes(request.analysis, request.axes, groups.extent, 30, ends.bands)
    chart = Chart(title, axes)
    cases, choice = drawn_cases(request, cloud)
    if cases is None:
        _draw_density(chart, cloud, faint=groups.coloured)
    elif shading(request):
        _draw_shaded(chart, request, cases)
    else:
        _draw_cases(chart, request, cloud, cases, None if groups.coloured else look(0))
    groups.draw_outlines(chart)

    tags, keys = _draw_groups(chart, cloud, groups.present) if groups.coloured else ([], [])
    named, sentence = _named_cases(chart, request, cloud, cases, groups.coloured)
    detail = [cases.positions] if cases and named else []
    if len(draw_labels(chart, [*tags, *named], detail)) < len(tags) + len(named) and named:
        sentence = sentence or "The cases that there is room for are labelled."
    if keys and not shading(request):
        chart.add_legend(keys)
    ends.draw(chart)
    notes = [choice, sentence, groups.note, normalization_note(request.analysis)]
    chart.sentences += filter(None, notes)
    return chart


def scores(request: FigureRequest) -> Chart:
    """The distribution of one dimension."""
    cloud = Cloud(request.analysis, request.axes, request.plot.by)
    title = f"Scores on Dimension {request.axes[0] + 1}"
    if request.plot.by:
        return score_strips(request, cloud, f"{title} by {request.by_title}")
    return histogram(request, cloud, title)


def biplot(request: FigureRequest) -> Chart:
    if request.analysis.method.two_way:
        return joint_map(request)
    if len(request.axes) == 1:
        raise Undrawable("cases and categories need two dimensions to share a map")
    cloud = Cloud(request.analysis, request.axes, request.plot.by)
    groups = _Groups.of(request, cloud, "none")
    # Colour then shows the groups, so the categories go without.
    layer = CategoryLayer(request, plain=groups.coloured)
    extent = np.vstack([groups.extent, layer.extent])
    ends = poles(request)
    axes = plane.map_axes(request.analysis, request.axes, extent, layer.label_width, ends.bands)
    chart = Chart("Biplot", axes)
    if cloud.cases is None:
        _draw_density(chart, cloud, faint=True)
    else:
        _draw_cases(chart, request, cloud, cloud.cases, None if groups.coloured else NEUTRAL)
    groups.draw_outlines(chart)

    tags, keys = _draw_groups(chart, cloud, groups.present) if groups.coloured else ([], [])
    few = cloud.cases and len(_stacks(cloud.cases)) <= MOST_LABELS // 3
    if few or request.plot.label:
        shown = None if groups.coloured else NEUTRAL
        tags += _named_cases(chart, request, cloud, cloud.cases, groups.coloured, shown)[0]
    of_categories = layer.draw(chart, further=tags, bands=ends.bands)
    chart.editable = None  # it would lack the cases
    ends.draw(chart)
    chart.sentences += filter(None, [groups.note, normalization_note(request.analysis)])
    if of_categories:
        keys = keys or [Key(plane.marker(NEUTRAL), "Cases", "series-cases")]
        chart.add_legend([*of_categories, *keys])
    return chart


def draw_backdrop(chart: Chart, request: FigureRequest, cloud: Cloud) -> list[Key]:
    """The cases, behind what another figure draws. Gives the keys of their groups."""
    groups = _Groups.of(request, cloud, "none")
    if cloud.cases is None:
        _draw_density(chart, cloud, faint=True)
    else:
        _draw_cases(chart, request, cloud, cloud.cases, None if groups.coloured else NEUTRAL)
    return _draw_groups(chart, cloud, groups.present)[1] if groups.coloured else []


def _draw_shaded(chart: Chart, request: FigureRequest, cases: CaseDots) -> None:
    values = shades(request, cases)
    colouring = Colouring(shading(request) or "", [], values)
    colours = ramp()(np.nan_to_num(values) / (np.nanmax(values, initial=0) or 1))
    colours[np.isnan(values)] = to_rgba(NEUTRAL.colour)
    size = np.interp(len(values), (30, 300, 3000), (26, 14, 6)) * min(sheet().zoom, 1)
    many = len(values) > plane.MOST_HOTSPOTS
    x, y = cases.positions.T
    chart.axes.scatter(x, y, s=size, c=colours, linewidth=0, rasterized=many, zorder=2)
    colouring.add_scale(chart)


def _stacks(cases: CaseDots, apart: bool = False) -> list[list[int]]:
    """Cases with the same answers share a place. `apart` keeps groups from sharing one."""
    stacks: dict[tuple[float, ...], list[int]] = {}
    keys = np.column_stack([cases.positions.round(8), cases.active, cases.groups * apart])
    for index, key in enumerate(keys.tolist()):
        stacks.setdefault(tuple(key), []).append(index)
    return list(stacks.values())


def _draw_cases(
    chart: Chart, request: FigureRequest, cloud: Cloud, cases: CaseDots, plain: Look | None
) -> None:
    """In one plain look or, without one, in the look of each case's group."""
    stacks = _stacks(cases, apart=plain is None)
    firsts = np.array([stack[0] for stack in stacks])
    typical = cases.weights[cases.active].mean() if cases.active.any() else 1
    copies = np.where(cases.active, cases.weights / typical, 1)
    weights = np.array([copies[stack].sum() for stack in stacks])
    usual = np.interp(len(stacks), (30, 300, 3000), (26, 14, 6))
    areas = weights * min(usual / np.median(weights), 260 / weights.max()) * min(sheet().zoom, 1)
    groups = np.full(len(stacks), -1) if plain else cases.groups[firsts]
    for group, active in sorted(set(zip(groups, cases.active[firsts], strict=True))):
        chosen = (groups == group) & (cases.active[firsts] == active)
        shown = plain or (look(group) if group >= 0 else NEUTRAL)
        x, y = cases.positions[firsts[chosen]].T
        chart.axes.scatter(
            x,
            y,
            s=np.maximum(areas[chosen], 4 * sheet().zoom),
            marker=shown.marker,
            facecolor=shown.colour if active else "none",
            edgecolor="white" if active else shown.ink,
            linewidth=0.3 if active else 0.8,
            alpha=(0.45 if plain == NEUTRAL else 0.6) if active else 0.9,
            zorder=2.2,
            gid=f"series-{group}" if group >= 0 else "series-cases",
            rasterized=len(stacks) > plane.MOST_HOTSPOTS,
        )
    if len(stacks) <= plane.MOST_HOTSPOTS:
        chart.hotspots += [_hotspot(request, cloud, cases, stack) for stack in stacks]
    if np.ptp(weights) > 1e-9:
        amount = "weight of the" if np.ptp(copies) > 1e-9 else "number of"
        chart.sentences.append(f"A marker's area shows the {amount} cases at its place.")
    if not cases.active.all():
        chart.sentences.append("Hollow cases are supplementary.")


def _hotspot(request: FigureRequest, cloud: Cloud, cases: CaseDots, stack: list[int]) -> Hotspot:
    lines = [f"{plural('Case', len(stack))} {_first_few([cases.names[i] for i in stack], 6)}"]
    if groups := [cloud.groups[g] for g in np.unique(cases.groups[stack]) if g >= 0]:
        lines.append(f"{request.by_title}: {_first_few(groups, 6)}")
    return plane.hotspot(cases.positions[stack[0]], lines, request.axes)


def _first_few(names: list[str], most: int, length: int = 32) -> str:
    shown = ", ".join(clipped(name, length) for name in names[:most])
    return shown if len(names) <= most else f"{shown} +{len(names) - most} more"


def _case_tags(
    request: FigureRequest, names: Sequence[str], cases: CaseDots, shown: Look | None
) -> list[Tag]:
    """A label for each place, the outermost first. Without a look, in that of its group."""
    length = request.plot.label_length or 24
    sides = {name_key(name): side for name, side in (request.plot.place or {}).items()}
    stacks = sorted(_stacks(cases), key=lambda stack: -np.hypot(*cases.positions[stack[0]]))
    tags = []
    for stack in stacks[:MOST_LABELS]:
        first = stack[0]
        group = int(cases.groups[first])
        tag = Tag(
            cases.positions[first],
            _first_few(list(dict.fromkeys(names[index] for index in stack)), 2, length),
            shown or (look(group) if group >= 0 else NEUTRAL),
            "series-cases",
            italic=not cases.active[first],
            side=sides.get(name_key(names[first])),
        )
        tags.append(tag)
    return tags


def _named_cases(
    chart: Chart,
    request: FigureRequest,
    cloud: Cloud,
    cases: CaseDots | None,
    coloured: bool,
    shown: Look | None = None,
) -> tuple[list[Tag], str]:
    """The labels of the cases, and a sentence if some go without."""
    if (asked := labelled_cases(request, cloud)) is not None:
        plane.draw_markers(chart.axes, asked.positions, Look(INK, size=4.4), False, "series-cases")
        return _case_tags(request, asked.names, asked, Look(INK)), ""
    if cases is None or request.plot.label == ("none",):
        return [], ""
    names = cases.names
    if cloud.groups and not coloured:
        names = [cloud.groups[group] if group >= 0 else "(missing)" for group in cases.groups]
    tags = _case_tags(request, names, cases, shown or (None if coloured else Look(INK)))
    few = len(tags) <= MOST_LABELS * 2 // 3
    has_names = bool(request.analysis.spec.id or (cloud.groups and not coloured))
    if request.plot.label or (few and (has_names or not coloured)):
        return tags, ""
    if coloured or (request.analysis.is_paper and not cloud.groups):
        return [], ""
    outermost = tags[: round(_OUTLIERS * sheet().zoom)]
    return outermost, "Only the cases farthest from the origin are labelled."


def _draw_groups(chart: Chart, cloud: Cloud, present: list[int]) -> tuple[list[Tag], list[Key]]:
    """Draw the mean points, and give their labels and the keys of the legend."""
    tags = []
    for group in present:
        shown = look(group)
        series = f"series-{group}"
        mean = cloud.mean(group)
        name = harmless(cloud.groups[group])
        centre = plane.marker(shown, mec=INK, mew=1.1, gid=series, zorder=4)
        centre.set(data=mean[:, None], markersize=shown.size * 1.4)
        chart.axes.add_line(centre)
        size = formatted([cloud.weights[group]], "count", 1)[0]
        chart.hotspots.append(Hotspot(mean, [name, f"Mean point of {size} cases"]))
        tags.append(Tag(mean, clipped(name, 32), shown, series))
    shown_groups = set(present) | set(cloud.cases.groups.tolist() if cloud.cases else ())
    keys = [
        Key(plane.marker(look(group)), name, f"series-{group}")
        for group, name in enumerate(cloud.groups)
        if group in shown_groups
    ]
    if -1 in shown_groups:
        keys.append(Key(plane.marker(NEUTRAL), "Missing", "series-cases"))
    chart.sentences.append("The large marker of a group is its mean point.")
    return tags, keys


def _draw_density(chart: Chart, cloud: Cloud, faint: bool) -> None:
    centres, weights = cloud.density()
    axes = chart.axes
    (left, right) = axes.get_xlim()
    (bottom, top) = axes.get_ylim()
    rows = round(_HEXAGONS * axes.bbox.height / axes.bbox.width / np.sqrt(3))
    hexagons = axes.hexbin(
        centres[:, 0],
        centres[:, 1],
        C=weights,
        reduce_C_function=np.sum,
        gridsize=(_HEXAGONS, rows),
        extent=(left, right, bottom, top),
        cmap=GREYS if faint else ramp(faintest=True),
        linewidths=0.2,
        zorder=0.8,
        rasterized=True,
        gid="series-cases",
    )
    axes.set(xlim=(left, right), ylim=(bottom, top))
    most = float(np.max(np.asarray(hexagons.get_array())))
    hexagons.set_norm(PowerNorm(0.5, 0, most))  # the square root keeps thin outskirts in view
    chart.sentences.append(f"The {cloud.count:,} cases are drawn as a density: darker is denser.")
    if not faint:
        bar = chart.figure.colorbar(hexagons, axes.inset_axes((1.02, 0, 0.022, 0.5)))
        bar.set_label("Cases in a hexagon", size="small")
        bar.ax.yaxis.set_major_locator(MaxNLocator(4))
        bar.ax.spines["outline"].set_visible(False)
