"""A figure on a slide: as a chart that can be edited where it is a map or bars, else a picture."""

import io
import math
from collections.abc import Sequence
from datetime import datetime
from typing import Any

import numpy as np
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
from mca_cli.report.figures.base.editable import Bars, Dot, DotSeries, Lines, Scatter
from mca_cli.report.figures.base.style import Look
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
_PLOT_AREA = 0.08, 0.06, 0.9, 0.83
_BESIDE_MARKER = 0.007  # of the chart's size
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


class _ColumnData(CategoryChartData):
    def __init__(
        self,
        groups: Sequence[str],
        names: Sequence[str],
        values: Sequence[Sequence[float]],
        number_format: str,
    ) -> None:
        super().__init__(number_format)  # type: ignore[no-untyped-call]
        self.categories = groups
        columns = [[None if math.isnan(value) else value for value in own] for own in values]
        for name, column in zip(names, columns, strict=True):
            self.add_series(name, column)  # type: ignore[no-untyped-call]
        self._rows = [("", *names), *zip(groups, *columns, strict=True)]

    @property
    def xlsx_blob(self) -> bytes:
        return _workbook(self._rows)


def add_chart(deck: Deck, slide: Any, chart: Chart, box: Box) -> None:
    match chart.editable:
        case Scatter(series):
            _add_map(deck, slide, chart, series, box)
        case Bars() as bars:
            _add_bars(deck, slide, chart, bars, box)
        case Lines() as lines:
            _add_lines(deck, slide, chart, lines, box)
        case _:
            _add_picture(slide, chart, box)


def _add_picture(slide: Any, chart: Chart, box: Box) -> None:
    width, height = chart.bounds.size
    scale = min(box.width / width, box.height / height)
    left = box.left + round((box.width - width * scale) / 2)
    image = chart.embedded(width * scale / Pt(1))
    picture = slide.shapes.add_picture(image, left, box.top, round(width * scale))
    picture.element.nvPicPr.cNvPr.set("descr", chart.title)  # for screen readers


def _add_map(deck: Deck, slide: Any, chart: Chart, series: Sequence[DotSeries], box: Box) -> None:
    # LibreOffice loses every series that stands before a longer one.
    series = sorted(series, key=lambda own: -len(own.dots))
    native = slide.shapes.add_chart(XL_CHART_TYPE.XY_SCATTER, *box, _MapData(series)).chart
    _set_type(deck, native, has_legend=len(series) > 1)

    # Ticks count from the minimum, which must therefore be round.
    points = np.array([(0, 0), *((dot.x, dot.y) for own in series for dot in own.dots)])
    step = _round_step(float(np.ptp(points, axis=0).max()) / 16 or 1)
    low = np.floor(points.min(axis=0) / step - 0.3) * step
    high = np.ceil(points.max(axis=0) / step + 0.3) * step
    # Both axes get one scale, so that distances can be read.
    room = np.array([box.width, box.height]) * _PLOT_AREA[2:]
    scale = (room / (high - low)).min()
    spare = np.floor((room / scale - (high - low)) / 2 / step) * step
    low -= spare
    high += spare
    _fix_plot_area(native, (*_PLOT_AREA[:2], *((high - low) * scale / (box.width, box.height))))

    titles = chart.axes.get_xlabel(), chart.axes.get_ylabel()
    for number, axis in enumerate((native.category_axis, native.value_axis)):
        axis.minimum_scale = round(low[number], 9)
        axis.maximum_scale = round(high[number], 9)
        axis.major_unit = step
        axis.tick_labels.font.size = Pt(9)
        _set_axis(deck, axis, _with_ends(titles[number], chart.ends[number]))
        axis.tick_labels.number_format = "0.0" if step >= 0.1 else "0.00"
        axis.tick_labels.number_format_is_linked = False

    # The labels were placed for the drawn figure, so their type keeps its proportion to the map.
    drawn_scale = chart.axes.bbox.width / np.ptp(chart.axes.get_xlim())
    size = round(np.clip(1.15 * chart.sheet.font_size * scale / Pt(1) / drawn_scale, 8, 13))
    per_unit = scale / box.width, -scale / box.height
    for own, drawn in zip(series, native.plots[0].series, strict=True):
        _set_markers(drawn, own.look, own.is_joined, all(dot.is_hollow for dot in own.dots))
        for index, dot in enumerate(own.dots):
            if dot.label:
                _add_label(deck, drawn.points[index].data_label, dot, own.look, size, per_unit)


def _add_label(
    deck: Deck, label: Any, dot: Dot, shown: Look, size: float, per_unit: tuple[float, float]
) -> None:
    frame = label.text_frame
    frame.word_wrap = False
    frame.margin_left = frame.margin_right = frame.margin_top = frame.margin_bottom = 0
    for number, line in enumerate(dot.label.split("\n")):
        run = deck.add_run(frame.add_paragraph() if number else frame.paragraphs[0], line, size)
        run.font.color.rgb = rgb(shown.ink)
        run.font.italic = dot.is_hollow
    label.position = _SIDES[dot.side]
    # The label starts out beside its marker, so only the rest of the way is left.
    shift = np.multiply(dot.shift, per_unit)
    along = int(dot.side in ("above", "below"))
    shift[along] = np.sign(shift[along]) * max(abs(shift[along]) - _BESIDE_MARKER, 0)
    offsets = f'<c:x val="{shift[0]:.4f}"/><c:y val="{shift[1]:.4f}"/>'
    label._dLbl.xpath("c:idx")[0].addnext(_layout(offsets))


def _add_lines(deck: Deck, slide: Any, chart: Chart, lines: Lines, box: Box) -> None:
    data = _ColumnData(lines.groups, lines.names, lines.values.tolist(), lines.number_format)
    native = slide.shapes.add_chart(XL_CHART_TYPE.LINE_MARKERS, *box, data).chart
    _set_type(deck, native, has_legend=len(lines.names) > 1)
    _set_axis(deck, native.category_axis, chart.axes.get_xlabel())
    _set_axis(deck, native.value_axis, chart.axes.get_ylabel())
    for shown, drawn in zip(lines.looks, native.plots[0].series, strict=True):
        drawn.smooth = False
        _set_markers(drawn, shown, is_joined=True, is_hollow=False)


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


def _set_markers(drawn: Any, shown: Look, is_joined: bool, is_hollow: bool) -> None:
    colour = rgb(shown.colour)
    if is_joined:
        drawn.format.line.color.rgb = colour
        drawn.format.line.width = Pt(1.25)
    else:
        drawn.format.line.fill.background()
    drawn.marker.style = _MARKERS.get(shown.marker, XL_MARKER_STYLE.CIRCLE)
    drawn.marker.size = 7
    drawn.marker.format.fill.solid()
    # LibreOffice draws no edge around a marker, so a hollow one is pale and not white.
    drawn.marker.format.fill.fore_color.rgb = colour
    drawn.marker.format.fill.fore_color.brightness = 0.7 if is_hollow else 0
    drawn.marker.format.line.color.rgb = colour


def _add_bars(deck: Deck, slide: Any, chart: Chart, bars: Bars, box: Box) -> None:
    kind = XL_CHART_TYPE.COLUMN_CLUSTERED if bars.is_upright else XL_CHART_TYPE.BAR_CLUSTERED
    title = chart.axes.get_ylabel() if bars.is_upright else chart.axes.get_xlabel()
    data = _ColumnData(bars.names, [title], [bars.values], bars.number_format)
    native = slide.shapes.add_chart(kind, *box, data).chart
    _set_type(deck, native, has_legend=False)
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


def _set_type(deck: Deck, native: Any, has_legend: bool) -> None:
    native.has_title = False
    native.font.size = Pt(11)
    native.font.name = deck.font
    native.has_legend = has_legend
    if has_legend:
        native.legend.position = XL_LEGEND_POSITION.TOP
        native.legend.include_in_layout = False


def _set_axis(deck: Deck, axis: Any, title: str) -> None:
    axis.has_major_gridlines = False
    axis.major_tick_mark = XL_TICK_MARK.NONE
    axis.tick_label_position = XL_TICK_LABEL_POSITION.LOW
    axis.format.line.color.rgb = rgb(_GREY)
    if title:
        deck.add_run(axis.axis_title.text_frame.paragraphs[0], title, 12)


def _fix_plot_area(native: Any, shares: Sequence[float]) -> None:
    sizes = "".join(
        f'<c:{key} val="{size:.4f}"/>' for key, size in zip("xywh", shares, strict=True)
    )
    modes = '<c:layoutTarget val="inner"/><c:xMode val="edge"/><c:yMode val="edge"/>'
    area = native._chartSpace.chart.plotArea
    for old in area.xpath("c:layout"):
        area.remove(old)
    area.insert(0, _layout(modes + sizes))


def _layout(inside: str) -> Any:
    """The library has no call for a position that is set by hand."""
    return parse_xml(
        f"<c:layout {nsdecls('c')}><c:manualLayout>{inside}</c:manualLayout></c:layout>"
    )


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
