"""The author's own words and font on a figure."""

import re
from collections.abc import Mapping

from matplotlib.text import Text

from mca_cli.errors import SpecError, quoted, suggestion
from mca_cli.report.author_names import named_text
from mca_cli.report.figures.base.chart import Chart
from mca_cli.report.figures.base.fonts import FAMILY, installed_as, installed_names
from mca_cli.report.figures.base.request import FigureRequest
from mca_cli.report.safe_text import harmless
from mca_cli.spec.model import Spec


def font_of(spec: Spec, must_have: bool) -> str:
    """The font to draw in. An SVG needs none here, since its reader's program draws the text."""
    wanted = spec.report.font
    found = wanted and installed_as(wanted)
    if wanted and not found and must_have:
        raise SpecError(
            f"{spec.origin.of('report', 'font')}: the font {quoted(wanted)} is not installed, so "
            f"the figures cannot be drawn in it. Install it, or name another. "
            f"{suggestion(wanted, installed_names())}"
        )
    return found or FAMILY


def reword(chart: Chart, request: FigureRequest) -> None:
    """Put in the names of the dimensions, then `report.words`, then the plot's own text."""
    spec = request.analysis.spec
    words = spec.report.words
    chart.title = replaced(named_text(spec.names, chart.title), words)
    chart.sentences = [replaced(named_text(spec.names, each), words) for each in chart.sentences]
    if spec.names.dimensions:
        chart.hotspots = [
            spot._replace(lines=[named_text(spec.names, line) for line in spot.lines])
            for spot in chart.hotspots
        ]
    if request.plot.title is not None:
        chart.title = harmless(request.plot.title)
    if request.plot.caption is not None:
        chart.sentences = [harmless(request.plot.caption)]
    named = [spec.names.of_dimension(axis + 1) for axis in request.axes]
    chart.ends = [(each.low, each.high) for each in named]
    chart.font = spec.report.font
    if words:
        for text in chart.figure.findobj(Text):
            if text not in chart.labels:  # those are the data's words, which `labels` replaces
                text.set_text(replaced(text.get_text(), words))
        vars(chart).pop("drawn_bounds", None)  # it is measured again


def replaced(text: str, words: Mapping[str, str]) -> str:
    """Whole words and phrases, the longest first.

    >>> replaced("Dimension 1 (5% of raw inertia)", {"Dimension": "Axe", "of raw inertia": "brut"})
    'Axe 1 (5% brut)'
    """
    phrases = sorted(filter(None, words), key=len, reverse=True)
    if not phrases:
        return text
    pattern = rf"(?<!\w)(?:{'|'.join(map(re.escape, phrases))})(?!\w)"
    return re.sub(pattern, lambda match: harmless(words[match[0]]), text)
