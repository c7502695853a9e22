"""Drawing a figure at the width, in the type and in the colours that a journal asks for."""

from collections.abc import Callable

from mca_cli.report.figures.base.chart import POINTS_PER_INCH, Chart
from mca_cli.report.figures.base.request import FigureRequest
from mca_cli.report.figures.base.style import LABEL_SIZE, Sheet, house_style

_NARROW, _NARROW_TYPE = 120, 6.5  # millimetres, and points
_TRIES = 5
_SPARE = 0.03  # of the width, that may stay blank


def on_sheet(draw: Callable[[FigureRequest], Chart], request: FigureRequest) -> Chart:
    """What stands around the plotting area is known only once it is drawn, so a figure that must
    have a given width is drawn again until it fits."""
    plot = request.plot
    size = plot.font_size or (_NARROW_TYPE if (plot.width or _NARROW) < _NARROW else LABEL_SIZE)
    sheet = Sheet(font_size=size, grayscale=bool(plot.grayscale))
    if not plot.width:
        with house_style(sheet):
            return draw(request)
    width = plot.width / 25.4 * POINTS_PER_INCH
    sheet = sheet._replace(area=max(width - 4.4 * size - 14, width / 4), page=width)
    charts = []
    for _ in range(_TRIES):
        with house_style(sheet):
            charts.append(chart := draw(request))
        chart.width = width
        spare = width - chart.drawn_bounds.width
        if 0 <= spare <= _SPARE * width:
            break
        growth = max(1 + (spare - 1) / chart.axes.bbox.width, 0.3)
        sheet = sheet._replace(area=sheet.area * growth)
    # The widest that fits or, failing that, the narrowest.
    return min(
        charts, key=lambda c: (c.bounds.width > width + 1e-6, abs(width - c.drawn_bounds.width))
    )
