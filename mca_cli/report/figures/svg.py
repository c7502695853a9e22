"""A chart as SVG: for a file, or for a page, where its points answer the pointer."""

import re
from collections.abc import Iterator
from xml.etree import ElementTree as ET

from matplotlib.text import Text

from mca_cli.report.figures.chart import Chart
from mca_cli.report.figures.style import house_style

# None is wider than the font that the labels were measured in, so they stay apart in any of them.
_FONTS = "Helvetica, Arial, 'Liberation Sans', 'DejaVu Sans', sans-serif"
_PIXELS_PER_POINT = 1.55
_MOST_IN_ONE_TIP = 5


def standalone(chart: Chart, captioned: bool = True) -> bytes:
    root = _tree(chart, captioned)
    root.attrib |= {"xmlns": "http://www.w3.org/2000/svg"}
    root.attrib |= {"xmlns:xlink": "http://www.w3.org/1999/xlink"}
    return bytes(ET.tostring(root, "utf-8", xml_declaration=True))


def inline(chart: Chart) -> str:
    root = _tree(chart, captioned=False)
    for key in ("width", "height"):
        root.set(key, f"{float(root.attrib[key].removesuffix('pt')) * _PIXELS_PER_POINT:.0f}")
    root.attrib |= {"role": "img", "aria-label": chart.title}
    with house_style():
        root.extend([*_legend_areas(chart), *_hotspots(chart)])
    return ET.tostring(root, "unicode")


def _tree(chart: Chart, captioned: bool) -> ET.Element:
    """matplotlib's SVG, without what would clash with another figure on the same page."""
    root = ET.fromstring(chart.image("svg", captioned))
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
        if link := element.attrib.pop("{http://www.w3.org/1999/xlink}href", None):
            element.set("xlink:href", link)
        if element.tag in ("g", "image") and (id := element.attrib.pop("id", "")).startswith(
            "series-"
        ):
            element.set("data-series", id.removeprefix("series-"))
        if element.tag == "text":
            element.set("style", re.sub(r"font-family:[^;]*;? ?", "", element.get("style", "")))
    for parent in (root, *root.findall("defs")):
        parent[:] = [child for child in parent if child.tag not in ("style", "metadata")]
    root.attrib |= {"font-family": _FONTS, "stroke-linejoin": "round"}
    return root


def _hotspots(chart: Chart) -> Iterator[ET.Element]:
    """A title shows on hover even without scripts. Points that coincide share one."""
    tips: dict[tuple[str, str], list[str]] = {}
    for position, lines in chart.hotspots:
        across, up = chart.axes.transData.transform(position)
        place = f"{across - chart.bounds.x0:.1f}", f"{chart.bounds.y1 - up:.1f}"
        tips.setdefault(place, []).append("\n".join(lines))
    for (cx, cy), texts in tips.items():
        if (more := len(texts) - _MOST_IN_ONE_TIP) > 0:
            texts[_MOST_IN_ONE_TIP:] = [f"and {more} more"]
        circle = ET.Element("circle", {"class": "spot", "cx": cx, "cy": cy, "r": "5"})
        ET.SubElement(circle, "title").text = "\n\n".join(texts)
        yield circle


def _legend_areas(chart: Chart) -> Iterator[ET.Element]:
    legend = chart.axes.get_legend()
    texts: list[Text] = legend.get_texts() if legend else []
    if legend:
        chart.figure.draw_without_rendering()  # saving left its entries elsewhere
    for text in texts:
        box = text.get_window_extent(dpi=chart.figure.dpi).padded(2)
        left, top = box.x0 - 14 - chart.bounds.x0, chart.bounds.y1 - box.y1
        sizes = {"x": left, "y": top, "width": box.width + 14, "height": box.height}
        area = ET.Element("rect", {key: f"{value:.1f}" for key, value in sizes.items()})
        area.attrib |= {"class": "key", "data-key": str(text.get_gid()).removeprefix("series-")}
        area.attrib |= {"aria-label": text.get_text()}
        yield area
