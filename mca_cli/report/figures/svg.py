"""A chart as SVG: for a file, or for a page, where its points answer the pointer.

An artist's gid says what it belongs to, as in "series-2 points-5,9": a key of the legend, and
indices in `Chart.findable`.
"""

import json
import re
from collections.abc import Iterator
from xml.etree import ElementTree as ET

from matplotlib.colors import to_hex
from matplotlib.text import Text
from matplotlib.transforms import Bbox

from mca_cli.arrays import Vector
from mca_cli.report.figures.base.chart import Chart
from mca_cli.report.figures.base.fonts import text_width
from mca_cli.report.figures.base.point_labels import LINE_PITCH

# None is wider than the font that the labels were measured in, so they stay apart in any of them.
_FONTS = "Helvetica, Arial, 'Liberation Sans', 'DejaVu Sans', sans-serif"
_PIXELS_PER_POINT = 1.55  # the size of a figure on a page
_MOST_IN_ONE_TIP = 5  # points that coincide; the others are only counted
_BASELINE_DROP = 0.35  # from the middle of a line of text, in font sizes
_ANCHORS = {"left": "start", "center": "middle", "right": "end"}
_HALO = {"stroke": "#fff", "stroke-width": "2", "stroke-opacity": "0.8", "paint-order": "stroke"}


def font_list(chosen: str | None) -> str:
    """For CSS. Of the author's text, only what can be a font's name is kept."""
    name = re.sub(r"[^\w .-]", "", chosen or "")
    return f"'{name}', {_FONTS}" if name else _FONTS


def standalone(chart: Chart, captioned: bool = True) -> bytes:
    root = _tree(chart, captioned, page=False)
    root.attrib |= {"xmlns": "http://www.w3.org/2000/svg"}
    root.attrib |= {"xmlns:xlink": "http://www.w3.org/1999/xlink"}
    return bytes(ET.tostring(root, "utf-8", xml_declaration=True))


def inline(chart: Chart) -> str:
    root = _tree(chart, captioned=False, page=True)
    for key in ("width", "height"):
        root.set(key, f"{float(root.attrib[key].removesuffix('pt')) * _PIXELS_PER_POINT:.0f}")
    root.attrib |= {"role": "img", "aria-label": chart.title}
    if chart.findable:
        root.set("data-points", json.dumps(list(_findable(chart)), ensure_ascii=False))
    root.extend(_hotspots(chart))
    return ET.tostring(root, "unicode")


def _tree(chart: Chart, captioned: bool, page: bool) -> ET.Element:
    """matplotlib's SVG, without what would clash with another figure on the same page."""
    bounds = chart.frame(captioned).bounds
    for label in chart.labels:  # it would write each line as a text of its own
        label.set_visible(False)
    root = ET.fromstring(chart.image("svg", captioned))
    for label in chart.labels:
        label.set_visible(True)
    _simplify(root)
    for group in [*root.iter("g"), *root.iter("image")]:
        gid = group.attrib.pop("id", "")
        if page and gid.startswith("legend"):
            root.extend(list(_legend_areas(group, chart.sheet.font_size)))
        elif page and chart.findable and gid == "veils":  # they would outstay a hidden label
            group.clear()
        _mark(group, gid)
    root.extend(_label(chart, label, bounds, _HALO if page else {}) for label in chart.labels)
    root.attrib |= {"font-family": font_list(chart.font), "stroke-linejoin": "round"}
    return root


def _simplify(root: ET.Element) -> None:
    """Drop the namespaces, the style sheet and the names of fonts."""
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
        if link := element.attrib.pop("{http://www.w3.org/1999/xlink}href", None):
            element.set("xlink:href", link)
        if element.tag == "text":
            element.set("style", re.sub(r"font-family:[^;]*;? ?", "", element.get("style", "")))
    for parent in (root, *root.findall("defs")):
        parent[:] = [child for child in parent if child.tag not in ("style", "metadata")]


def _mark(group: ET.Element, gid: str) -> None:
    """Turn a gid into the attributes that the page's script reads.

    >>> group = ET.Element("g")
    >>> _mark(group, "series-2 points-5")
    >>> group.attrib
    {'data-series': '2', 'data-point': '5'}
    """
    if not gid.startswith("series-"):
        return
    series, _, rest = gid.removeprefix("series-").partition(" ")
    group.set("data-series", series)
    if rest == "line":
        group.set("data-line", "")
    elif rest:
        points = rest.removeprefix("points-").split(",")
        parts = [group] if len(points) == 1 else group.iter("use")
        for part, point in zip(parts, points, strict=False):
            part.set("data-point", point)


def _svg_position(
    chart: Chart, position: Vector | tuple[float, float], bounds: Bbox
) -> tuple[float, float]:
    """From the units of the data to those of the SVG, whose y runs down from the top."""
    across, up = chart.axes.transData.transform(position)
    return round(float(across - bounds.x0), 1), round(float(bounds.y1 - up), 1)


def _label(chart: Chart, label: Text, bounds: Bbox, style: dict[str, str]) -> ET.Element:
    """One text for the whole label, so that it is found and moved as one."""
    (x, y) = _svg_position(chart, label.get_position(), bounds)
    size = chart.sheet.font_size
    lines = label.get_text().split("\n")
    y += size * (_BASELINE_DROP - LINE_PITCH * (len(lines) - 1) / 2)
    group = ET.Element("g", {"class": "label"})
    _mark(group, label.get_gid() or "")
    text = ET.SubElement(group, "text", {"x": f"{x}", "y": f"{y:.1f}"} | style)
    anchor = _ANCHORS[label.get_horizontalalignment()]
    fill = to_hex(label.get_color())
    font = f"font-size: {size:g}px; font-style: {label.get_fontstyle()}"
    text.set("style", f"{font}; text-anchor: {anchor}; fill: {fill}")
    # A space ends each line but the last, so that a search finds words across the break.
    first, *later = [*(f"{line} " for line in lines[:-1]), lines[-1]]
    text.text = first
    for line in later:
        part = ET.SubElement(text, "tspan", x=f"{x}", dy=f"{size * LINE_PITCH:.1f}")
        part.text = line
    return group


def _findable(chart: Chart) -> Iterator[list[object] | None]:
    """The rows of `data-points`, for the page's search box and slider."""
    for name, lines, position, share in chart.findable:
        on_page = None if position is None else _svg_position(chart, position, chart.bounds)
        yield [name, "\n".join(lines), on_page, None if share is None else float(f"{share:.5g}")]


def _hotspots(chart: Chart) -> Iterator[ET.Element]:
    """A title shows on hover even without scripts. Points that coincide share one."""
    tips: dict[tuple[float, float], tuple[int | None, list[str]]] = {}
    bounds = chart.bounds
    for position, lines, point in chart.hotspots:
        centre = _svg_position(chart, position, bounds)
        _, texts = tips.setdefault(centre, (point, []))
        texts.append("\n".join(lines))
    for (cx, cy), (point, texts) in tips.items():
        more = len(texts) - _MOST_IN_ONE_TIP
        if more > 0:
            texts[_MOST_IN_ONE_TIP:] = [f"and {more} more"]
        circle = ET.Element("circle", {"class": "spot", "cx": f"{cx}", "cy": f"{cy}", "r": "5"})
        if point is not None and len(texts) == 1:
            circle.set("data-point", str(point))
        ET.SubElement(circle, "title").text = "\n\n".join(texts)
        yield circle


def _legend_areas(legend: ET.Element, size: float) -> Iterator[ET.Element]:
    """An area to click on over each key of the legend, and over the marker to its left."""
    for entry in legend:
        for text in entry.findall("text[@x]"):
            left = float(text.attrib["x"]) - 1.5 * size
            base = float(text.attrib["y"])
            width = text_width(text.text or "", size) + 1.8 * size
            sizes = {"x": left, "y": base - size, "width": width, "height": 1.3 * size}
            area = ET.Element("rect", {key: f"{value:.1f}" for key, value in sizes.items()})
            area.attrib |= {"class": "key", "aria-label": text.text or ""}
            area.set("data-key", entry.get("id", "").removeprefix("series-"))
            yield area
