"""A figure on a slide: as a chart that can be edited where it is a map or bars, else a picture."""

import io
import math
from collections.abc import Sequence
from datetime import datetime
from typing import Any

from pptx.chart.data import CategoryChartData, XyChartData
from pptx.enum.chart import (
    XL_CHART_TYPE,
    XL_LABEL_POSITION,
    XL_LEGEND_POSITION,
    XL_MARKER_STYLE,
    XL_TICK_LABEL_POSITION,
    XL_TICK_MARK,
)
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls
from pptx.util import Pt
from xlsxwriter import Workbook

from mca_cli.report.figures.base.chart import Chart
from mca_cli.report.figures.base.editable import Bars, DotSeries, Scatter
from mca_cli.report.formats.office import undated
from mca_cli.report.slides.slide import Box, Deck, rgb

_SIDES = {
    "left": XL_LABEL_POSITION.LEFT,
    "right": XL_LABEL_POSITION.RIGHT,
    "above": XL_LABEL_POSITION.ABOVE,
    "below": XL_LABEL_POSITION.BELOW,
}
_MARKERS = {
    "^": XL_MARKER_STYLE.TRIANGLE,
    "v": XL_MARKER_STYLE.TRIANGLE,
    "s": XL_MARKER_STYLE.SQUARE,
    "D": XL_MARKER_STYLE.DIAMOND,
}
# Of the plotting area, as shares of the chart: left, top, width and height.
_PLOT_AREA = 0.09, 0.08, 0.89, 0.79
_GREY = "#a0a0a0"


class _MapData(XyChartData):
    """The library's own workbook would lack the labels, and take "=1+1" for a formula."""

    def __init__(self, series: Sequence[DotSeries]) -> None:
        super().__init__()  # type: ignore[no-untyped-call]
        self._rows: list[Sequence[Any]] = []
        for own in series:
            added = self.add_series(own.name)  # type: ignore[no-untyped-call]
            for dot in own.dots:
                added.add_data_point(dot.x, dot.y)
            self._rows += [("", own.name), *((dot.x, dot.y, dot.label) for dot in own.dots), ()]

    @property
    def xlsx_blob(self) -> bytes:
        return _workbook(self._rows)


class _BarData(CategoryChartData):
    def __init__(self, bars: Bars, title: str) -> None:
        super().__init__(bars.number_format)  # type: ignore[no-untyped-call]
        self.categories = bars.names
        self.add_series(title, bars.values)  # type: ignore[no-untyped-call]
        self._rows = [("", title), *zip(bars.names, bars.values, strict=True)]

    @property
    def xlsx_blob(self) -> bytes:
        return _workbook(self._rows)


def add_chart(deck: Deck, slide: Any, chart: Chart, box: Box) -> None:
    match chart.editable:
        case Scatter(series):
            _add_map(deck, slide, chart, series, box)
        case Bars() as bars:
            _add_bars(deck, slide, chart, bars, box)
        case _:
            _add_picture(slide, chart, box)


def _add_picture(slide: Any, chart: Chart, box: Box) -> None:
    width, height = chart.bounds.size
    scale = min(box.width / width, box.height / height)
    left = box.left + round((box.width - width * scale) / 2)
    image = io.BytesIO(chart.image("png"))
    picture = slide.shapes.add_picture(image, left, box.top, round(width * scale))
    picture.element.nvPicPr.cNvPr.set("descr", chart.title)  # for screen readers


def _add_map(deck: Deck, slide: Any, chart: Chart, series: Sequence[DotSeries], box: Box) -> None:
    native = slide.shapes.add_chart(XL_CHART_TYPE.XY_SCATTER, *box, _MapData(series)).chart
    _set_type(deck, native)
    native.has_legend = len(series) > 1
    if native.has_legend:
        native.legend.position = XL_LEGEND_POSITION.TOP
        native.legend.include_in_layout = False
    _fix_plot_area(native)

    # Both axes get one scale, so that distances can be read.
    limits = chart.axes.get_xlim(), chart.axes.get_ylim()
    lengths = box.width * _PLOT_AREA[2], box.height * _PLOT_AREA[3]
    scale = max((high - low) / length for (low, high), length in zip(limits, lengths, strict=True))
    titles = chart.axes.get_xlabel(), chart.axes.get_ylabel()
    step = _round_step(scale * lengths[1] / 5)
    for number, axis in enumerate((native.category_axis, native.value_axis)):
        span = scale * lengths[number] + step * lengths[number] / lengths[1]
        # Ticks count from the minimum, which must therefore be round.
        axis.minimum_scale = math.floor((sum(limits[number]) - span + step) / 2 / step) * step
        axis.maximum_scale = axis.minimum_scale + span
        axis.major_unit = step
        _set_axis(deck, axis, _with_ends(titles[number], chart.ends[number]))
        axis.tick_labels.number_format = "0.0" if step >= 0.1 else "0.00"
        axis.tick_labels.number_format_is_linked = False

    for own, drawn in zip(series, native.plots[0].series, strict=True):
        _set_markers(drawn, own)
        for index, dot in enumerate(own.dots):
            if dot.label:
                label = drawn.points[index].data_label
                label.text_frame.word_wrap = False
                run = deck.add_run(label.text_frame.paragraphs[0], dot.label, 11)
                run.font.color.rgb = rgb(own.look.ink)
                label.position = _SIDES[dot.side]


def _with_ends(title: str, ends: tuple[str, str]) -> str:
    low, high = ends
    return "      ".join(filter(None, [low and f"← {low}", title, high and f"{high} →"]))


def _round_step(least: float) -> float:
    """
    >>> _round_step(0.33), _round_step(1.2)
    (0.5, 2)
    """
    power = 10 ** math.floor(math.log10(least))
    return next(factor * power for factor in (1, 2, 5, 10) if factor * power >= least)


def _set_markers(drawn: Any, series: DotSeries) -> None:
    colour = rgb(series.look.colour)
    if series.is_joined:
        drawn.format.line.color.rgb = colour
        drawn.format.line.width = Pt(1.25)
    else:
        drawn.format.line.fill.background()
    drawn.marker.style = _MARKERS.get(series.look.marker, XL_MARKER_STYLE.CIRCLE)
    drawn.marker.size = 8
    drawn.marker.format.fill.solid()
    drawn.marker.format.fill.fore_color.rgb = colour
    drawn.marker.format.line.color.rgb = colour


def _add_bars(deck: Deck, slide: Any, chart: Chart, bars: Bars, box: Box) -> None:
    kind = XL_CHART_TYPE.COLUMN_CLUSTERED if bars.is_upright else XL_CHART_TYPE.BAR_CLUSTERED
    title = chart.axes.get_ylabel() if bars.is_upright else chart.axes.get_xlabel()
    native = slide.shapes.add_chart(kind, *box, _BarData(bars, title)).chart
    _set_type(deck, native)
    native.has_legend = False
    _set_axis(deck, native.value_axis, title)
    _set_axis(deck, native.category_axis, chart.axes.get_xlabel() if bars.is_upright else "")
    native.category_axis.reverse_order = not bars.is_upright
    native.value_axis.tick_label_position = XL_TICK_LABEL_POSITION.NONE
    native.value_axis.format.line.fill.background()
    plot = native.plots[0]
    plot.gap_width = 45
    plot.has_data_labels = True
    plot.data_labels.show_value = True
    plot.data_labels.number_format = bars.number_format
    plot.data_labels.number_format_is_linked = False
    plot.series[0].invert_if_negative = False
    for index, colour in enumerate(bars.colours):
        fill = plot.series[0].points[index].format.fill
        fill.solid()
        fill.fore_color.rgb = rgb(colour)
    for point in plot.series[0]._element.xpath("c:dPt/c:idx"):  # or a negative bar is white
        point.addnext(parse_xml(f'<c:invertIfNegative {nsdecls("c")} val="0"/>'))


def _set_type(deck: Deck, native: Any) -> None:
    native.has_title = False
    native.font.size = Pt(11)
    native.font.name = deck.font


def _set_axis(deck: Deck, axis: Any, title: str) -> None:
    axis.has_major_gridlines = False
    axis.major_tick_mark = XL_TICK_MARK.NONE
    axis.tick_label_position = XL_TICK_LABEL_POSITION.LOW
    axis.format.line.color.rgb = rgb(_GREY)
    if title:
        deck.add_run(axis.axis_title.text_frame.paragraphs[0], title, 12)


def _fix_plot_area(native: Any) -> None:
    """The library has no call for this."""
    sizes = "".join(
        f'<c:{key} val="{size}"/>' for key, size in zip("xywh", _PLOT_AREA, strict=True)
    )
    modes = '<c:layoutTarget val="inner"/><c:xMode val="edge"/><c:yMode val="edge"/>'
    layout = f"<c:layout {nsdecls('c')}><c:manualLayout>{modes}{sizes}</c:manualLayout></c:layout>"
    area = native._chartSpace.chart.plotArea
    for old in area.xpath("c:layout"):
        area.remove(old)
    area.insert(0, parse_xml(layout))


def _workbook(rows: Sequence[Sequence[Any]]) -> bytes:
    """What "Edit Data" opens."""
    stream = io.BytesIO()
    settings = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
    with Workbook(stream, settings) as book:
        book.set_properties({"created": datetime(2000, 1, 1)})
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            # XlsxWriter would copy text that starts like this into the file as XML.
            cells = [f" {cell}" if str(cell).startswith(("<r>", "{=")) else cell for cell in row]
            sheet.write_row(number, 0, cells)
    return undated(stream)
