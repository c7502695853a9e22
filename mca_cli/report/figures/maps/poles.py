"""A few words at each end of an axis, on the answers that contribute most to it."""

from collections.abc import Sequence
from typing import NamedTuple

from matplotlib.transforms import offset_copy

from mca_cli.report.category_points import Point
from mca_cli.report.figures.base.chart import Chart
from mca_cli.report.figures.base.colours import set_of
from mca_cli.report.figures.base.fonts import BOLD, break_lines, cut_to_width, text_width
from mca_cli.report.figures.base.request import FigureRequest
from mca_cli.report.figures.base.style import INK, Properties, sheet
from mca_cli.report.figures.base.thinning import sides_of
from mca_cli.report.naming.category_names import answer_names, category_names
from mca_cli.report.naming.words import is_yes_or_no
from mca_cli.report.poles import share_of, themes
from mca_cli.report.safe_text import harmless

_LEAST_CATEGORIES = 25
_LEAST_CHARACTERS = 700
_MOST_PHRASES = 4
_LEAST_SHARE = 0.25  # of the first phrase's contribution
_MOST_ITEMS = 3
_NEARLY_ALL = 0.85
_PITCH = 1.2
_NOTE = "Arrows name what contributes most to each end of an axis."


class Poles(NamedTuple):
    """Lines of text."""

    left: Sequence[str] = ()
    right: Sequence[str] = ()
    bottom: Sequence[str] = ()
    top: Sequence[str] = ()
    note: str = ""

    @property
    def bands(self) -> tuple[float, float]:
        """The room that they take inside the frame, at its bottom and its top."""
        bottom, top = ((len(s) * _PITCH + 0.6) * _size() * bool(s) for s in self[2:4])
        return bottom, top

    def draw(self, chart: Chart) -> None:
        if not any(self):
            return
        axes = chart.axes
        size = _size()
        pitch = _PITCH * _size()
        style: Properties = {"size": size, "weight": "bold", "color": INK, "gid": "pole"}

        def write(lines: Sequence[str], x: float, y: float, first: float, align: str) -> None:
            for row, line in enumerate(lines):
                place = offset_copy(axes.transAxes, chart.figure, 0, first - row * pitch, "points")
                axes.text(x, y, line, transform=place, ha=align, **style)

        write(self.left, 0, 0, -2 * size - 7, "left")
        write(self.right, 1, 0, -2 * size - 7, "right")
        axes.xaxis.labelpad += max(len(self.left), len(self.right)) * pitch + 4
        style["bbox"] = {"fc": "white", "lw": 0, "pad": 0.5}
        origin = axes.transLimits.transform((0, 0))[0]
        heights = (len(self.bottom) - 1) * pitch + 0.65 * size, -1.25 * size
        for y, lines in enumerate((self.bottom, self.top)):
            half = (max(map(_width, lines), default=0) / 2 + 3) / axes.bbox.width
            write(lines, min(max(origin, half), 1 - half), y, heights[y], "center")
        chart.sentences += filter(None, [self.note])
        chart.drawn_only.append(self.note)


def poles(request: FigureRequest) -> Poles:
    """They speak of the whole analysis, whichever categories this figure draws."""
    points = [point for point in request.all_points if not point.supplementary]
    characters = sum(len(point.variable.short) + len(point.label) for point in points)
    much = len(points) >= _LEAST_CATEGORIES or characters >= _LEAST_CHARACTERS
    usual = much and not request.analysis.method.two_way
    named = [request.analysis.spec.names.of_dimension(axis + 1) for axis in request.axes]
    own = [harmless(end) for each in named for end in (each.low, each.high)]
    if request.plot.poles is False or not points or len(request.axes) != 2:
        return Poles()
    # Once the author names an end, the program names none unless it is asked to.
    wanted = request.plot.poles or (usual and not any(own) and not request.analysis.is_paper)
    found = [p for a in request.axes for p in _phrases(request, points, a)] if wanted else [[]] * 4
    left, right, bottom, top = (
        [name] if name else phrases for name, phrases in zip(own, found, strict=True)
    )
    width = sheet().area
    rows = 2 if width > 300 * sheet().type_scale else 3
    half = width / 2 - _size() / 2
    return Poles(
        _lines("← {}", left, half, rows),
        _lines("{}\N{NO-BREAK SPACE}→", right, half, rows),
        _lines("↓ {}", bottom, width - 8, rows - 1),
        _lines("↑ {}", top, width - 8, rows - 1),
        _NOTE if wanted and not all(own) else "",
    )


def _phrases(request: FigureRequest, points: Sequence[Point], axis: int) -> list[list[str]]:
    """For the negative and the positive end."""
    phrases = []
    by_end = themes(points, axis, bool(request.analysis.spec.headings))
    for own, side in zip(by_end, sides_of(points, axis), strict=True):
        named = [
            _phrase(request, points, theme.points, theme.offered, axis)
            for theme in own[:_MOST_PHRASES]
            if side and theme.share >= _LEAST_SHARE * own[0].share
        ]
        phrases.append(named or ["all others"])
    return phrases


def _phrase(
    request: FigureRequest,
    points: Sequence[Point],
    group: Sequence[Point],
    offered: Sequence[Point],
    axis: int,
) -> str:
    """For the items that have one answer at one end, the largest contributor first.

    The answer stands alone only if it lies at this end for nearly all the items that offer it.
    Otherwise the axis opposes items too, and they are named.
    """
    length = request.plot.label_length
    first = group[0]
    large = [p for p in group if p.ctr[axis] >= _LEAST_SHARE * first.ctr[axis]]
    [answer] = answer_names([first], length)
    battery = set_of(request, first.variable)
    general = len(large) > 1 and len(group) >= max(_NEARLY_ALL * len(offered), _MOST_ITEMS)
    general &= share_of(group, axis) >= _NEARLY_ALL * share_of(offered, axis)
    # Among a few lone questions, "Never" would not say of what.
    general &= bool(battery) or 2 * len(offered) > len({point.variable for point in points})
    several = any(set_of(request, point.variable) != battery for point in points)
    within = f" ({battery})" if several and battery.lower() not in answer.lower() else ""
    if general and any(map(str.isalpha, answer)):
        return answer + within
    items = [request.short_title(p.variable._replace(topic="")) for p in large[:_MOST_ITEMS]]
    while len(items) > 1 and _width(", ".join(items)) > sheet().area / 2:
        items.pop()
    if len(items) > 1:
        return f"{', '.join(items)}: {answer}{within}"
    namesakes = [
        p
        for p in points
        if p.variable.short == first.variable.short
        and (p.variable, p.category) != (first.variable, first.category)
    ]
    return category_names([first, *namesakes], length, not is_yes_or_no(first.label))[0]


def _lines(pattern: str, phrases: Sequence[str], width: float, most: int) -> list[str]:
    """As many of the phrases as fit in so many lines. One breaks only if it fills a line alone."""
    lines: list[str] = []
    for count in range(len(phrases), 0, -1):
        lines = []
        for part in pattern.format(";\n".join(phrases[:count])).split("\n"):
            if lines and _width(f"{lines[-1]} {part}") <= width:
                lines[-1] += f" {part}"
            else:
                lines += break_lines(part, _size() * BOLD, width)
        if len(lines) <= most:
            break
    return [cut_to_width(line, _size() * BOLD, width) for line in lines]


def _size() -> float:
    return sheet().font_size * 0.95


def _width(line: str) -> float:
    return text_width(line, _size() * BOLD)
