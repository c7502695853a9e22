"""A figure with its title and caption, and its export as an image."""

import io
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import matplotlib as mpl
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.transforms import Bbox, offset_copy

from mca_cli.arrays import Vector
from mca_cli.report.figures.fonts import FAMILY, families, text_width
from mca_cli.report.figures.style import LABEL_SIZE, MUTED, house_style
from mca_cli.report.labels import clipped

POINTS_PER_INCH = 72
WIDTH = 450.0  # of the plotting area, in points: with its margins, the text width of a page

_MARGIN = 6
_DPI = {"png": 300, "pdf": 300, "svg": 200}  # in PDF and SVG, of densities only
_UNDATED: dict[str, dict[str, None]] = {
    "png": {"Software": None},
    "pdf": {"CreationDate": None, "Creator": None, "Producer": None},
    "svg": {"Date": None, "Creator": None, "Format": None, "Type": None},
}


class Undrawable(Exception):
    """This analysis lacks what a figure needs. The message completes "not drawn, because"."""


class Hotspot(NamedTuple):
    """What a reader sees on pointing at a place."""

    position: Vector | tuple[float, float]
    lines: Sequence[str]


class Key(NamedTuple):
    """An entry of a legend. Artists whose gid is `series` belong to it."""

    handle: Artist
    name: str
    series: str | None = None


def blank_axes(width: float, height: float) -> Axes:
    """Axes that fill a figure of this size, so that their display coordinates are points."""
    figure = Figure((width / POINTS_PER_INCH, height / POINTS_PER_INCH), dpi=POINTS_PER_INCH)
    FigureCanvasAgg(figure)
    return figure.add_axes((0, 0, 1, 1))


@dataclass
class Chart:
    title: str
    axes: Axes
    sentences: list[str] = field(default_factory=list)  # of the caption
    name: str = ""  # for a file or a link
    hotspots: list[Hotspot] = field(default_factory=list)
    labels: list[Text] = field(default_factory=list)  # of points

    @property
    def caption(self) -> str:
        return " ".join(self.sentences)

    @property
    def figure(self) -> Figure:
        assert isinstance(self.axes.figure, Figure)
        return self.axes.figure

    def add_legend(self, keys: Sequence[Key]) -> None:
        """Above the plot, in as few rows as its width allows."""
        names = [clipped(key.name, 40) for key in keys]
        widths = [text_width(name, LABEL_SIZE) + 3 * LABEL_SIZE for name in names]
        rows = 1
        while rows < len(keys) and _legend_width(widths, rows) > self.axes.bbox.width:
            rows += 1
        legend = self.axes.legend(
            [key.handle for key in keys],
            [" "] * len(keys),  # matplotlib would drop a name that starts with an underscore
            loc="lower left",
            bbox_to_anchor=(0, 1),
            ncols=-(-len(keys) // rows),
            borderaxespad=0,
            borderpad=0.6,
            handlelength=1.3,
            handletextpad=0.4,
            columnspacing=1.3,
        )
        entries = zip(keys, names, legend.get_texts(), legend.legend_handles, strict=True)
        for key, name, text, handle in entries:
            text.set_text(name)
            for artist in (text, handle):
                if artist and key.series:
                    artist.set_gid(key.series)

    @cached_property
    def bounds(self) -> Bbox:
        """Of all that is drawn, in points. Read it once the chart is complete."""
        for text in self.figure.findobj(Text):
            text.set_fontfamily(families(text.get_text()))
        with house_style():
            inches = self.figure.get_tightbbox()
        return Bbox(inches.get_points() * POINTS_PER_INCH).padded(_MARGIN)

    def image(self, format: str, captioned: bool = False) -> bytes:
        """The same bytes on every run. A captioned image can stand alone."""
        with house_style():
            bounds = self.bounds
            frame = self._title_and_caption() if captioned else []
            bounds = Bbox.union([bounds, *(t.get_window_extent().padded(_MARGIN) for t in frame)])
            texts = self.figure.findobj(Text)
            # Journals ask for TrueType, but matplotlib can embed some other fonts only as outlines.
            usual = all(text.get_fontfamily() == [FAMILY] for text in texts)
            mpl.rcParams.update({"svg.hashsalt": self.name, "pdf.fonttype": 42 if usual else 3})
            image = io.BytesIO()
            self.figure.savefig(
                image,
                format=format,
                dpi=_DPI[format],
                metadata=_UNDATED[format],
                bbox_inches=Bbox(bounds.get_points() / POINTS_PER_INCH),
            )
        for text in frame:
            text.remove()
        return image.getvalue()

    def _title_and_caption(self) -> list[Text]:
        left, bottom, _, top = self.bounds.extents
        width = self.bounds.width - 2 * _MARGIN
        title = _lines(clipped(self.title, 200), 11, width * 0.87)  # bold is wider
        caption = _lines(self.caption, 7.5, width)
        return [
            *(
                self._text(left + _MARGIN, top + 4 + 14 * row, line, size=11, weight="bold")
                for row, line in enumerate(reversed(title))
            ),
            *(
                self._text(left + _MARGIN, bottom - 9 - 10.5 * row, line, size=7.5, color=MUTED)
                for row, line in enumerate(caption)
            ),
        ]

    def _text(self, x: float, y: float, text: str, **style: Any) -> Text:
        place = offset_copy(self.axes.transAxes, self.figure, x, y, "points")
        return self.figure.text(0, 0, text, transform=place, family=families(text), **style)


def _legend_width(widths: Sequence[float], rows: int) -> float:
    return sum(column.max() for column in np.array_split(widths, -(-len(widths) // rows)))


def _lines(text: str, size: float, width: float) -> list[str]:
    lines: list[str] = []
    for word in text.split():
        if lines and text_width(f"{lines[-1]} {word}", size) <= width:
            lines[-1] += " " + word
        else:
            lines.append(word)
    return lines
