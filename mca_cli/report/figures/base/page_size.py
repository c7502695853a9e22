"""Drawing a figure at the width, in the type and in the colours that a journal asks for."""

from mca_cli.report.figures.base.chart import POINTS_PER_INCH, Chart
from mca_cli.report.figures.base.fonts import FAMILY
from mca_cli.report.figures.base.request import Drawing, FigureRequest
from mca_cli.report.figures.base.style import LABEL_SIZE, Sheet, house_style

_MILLIMETRES_PER_INCH = 25.4
_NARROW = 120  # millimetres; a narrower figure gets smaller type
_NARROW_TYPE = 6.5  # points
_TRIES = 5  # each draws the whole figure
_MOST_SHRINKING = 0.3  # the share of its width that the plotting area keeps in one try, at least
_SPARE = 0.03  # of the width, that may stay blank


def draw_on_sheet(draw: Drawing, request: FigureRequest, font: str = FAMILY) -> Chart:
    """What stands around the plotting area is known only once it is drawn, so a figure that must
    have a given size is drawn again until it fits."""
    plot = request.plot
    narrow = plot.width and plot.width < _NARROW
    size = plot.font_size or (_NARROW_TYPE if narrow else LABEL_SIZE)
    colours = request.analysis.spec.report.colors
    sheet = Sheet(font_size=size, grayscale=bool(plot.grayscale), font=font, colours=colours)
    chart = _at_width(draw, request, sheet)
    if not plot.height:
        return chart
    height = plot.height / _MILLIMETRES_PER_INCH * POINTS_PER_INCH
    around = chart.drawn_bounds.height - chart.axes.bbox.height
    return _at_width(draw, request, sheet._replace(height=max(height - around, height / 3)))


def _at_width(draw: Drawing, request: FigureRequest, sheet: Sheet) -> Chart:
    plot = request.plot
    size = sheet.font_size
    if not plot.width:
        with house_style(sheet):
            return draw(request)
    width = plot.width / _MILLIMETRES_PER_INCH * POINTS_PER_INCH
    # A first guess at the room that the ticks and the title of the y axis leave.
    sheet = sheet._replace(area=max(width - 4.4 * size - 14, width / 4), page=width)
    charts = []
    for _ in range(_TRIES):
        with house_style(sheet):
            chart = draw(request)
        charts.append(chart)
        chart.width = width
        spare = width - chart.drawn_bounds.width
        if 0 <= spare <= _SPARE * width:
            break
        growth = max(1 + (spare - 1) / chart.axes.bbox.width, _MOST_SHRINKING)
        sheet = sheet._replace(area=sheet.area * growth)
    # The widest that fits or, failing that, the narrowest.
    return min(
        charts, key=lambda c: (c.bounds.width > width + 1e-6, abs(width - c.drawn_bounds.width))
    )
