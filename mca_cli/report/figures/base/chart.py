"""A figure with its title and caption, and its export as an image."""

import io
import math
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
from mca_cli.report.figures.base.editable import Bars, Lines, Scatter
from mca_cli.report.figures.base.fonts import (
    BOLD,
    FAMILY,
    break_lines,
    cut_to_width,
    families,
    text_width,
)
from mca_cli.report.figures.base.style import MUTED, Properties, Sheet, house_style, sheet
from mca_cli.report.safe_text import clipped, clipped_apart

POINTS_PER_INCH = 72

_MARGIN = 3  # points around an image
_LONGEST_KEY = 56  # characters of a name in a legend
_LONGEST_TITLE = 200  # characters
_TITLE_SIZE = 1.25  # times the size of the labels
_CAPTION_SIZE = 0.92
_LINE_PITCH = 1.3  # of both, in font sizes
# Kinds of font in a PDF.
_TRUETYPE = 42
_OUTLINES = 3
_DPI = {"png": 300, "pdf": 300, "svg": 150}  # in PDF and SVG, of densities only
_EMBEDDED_DPI = 220  # what Word and PowerPoint reduce a picture to when they save it
# Without dates and versions, an image has the same bytes on every run.
_UNDATED: dict[str, dict[str, None]] = {
    "png": {"Software": None},
    "pdf": {"CreationDate": None, "Creator": None, "Producer": None},
    "svg": {"Date": None, "Creator": None, "Format": None, "Type": None},
}


class Undrawable(Exception):
    """This analysis lacks what a figure needs. The message completes "not drawn, because"."""


class Hotspot(NamedTuple):
    """What a reader sees on pointing at a position."""

    position: Vector | tuple[float, float]
    lines: Sequence[str]
    point: int | None = None  # its index in `Chart.findable`


class Findable(NamedTuple):
    """A category that a reader of the page can search for, be it drawn or not."""

    name: str
    lines: Sequence[str]
    position: Vector | None  # None: beyond the frame
    share: float | None  # its contribution, if it is active and drawn


class Key(NamedTuple):
    """An entry of a legend. Artists whose gid starts with `series` belong to it."""

    handle: Artist
    name: str
    series: str | None = None


class Frame(NamedTuple):
    """The bounds of an image, and the lines of its title and caption with their heights."""

    bounds: Bbox
    lines: Sequence[tuple[str, float, Properties]] = ()


def blank_axes(width: float, height: float) -> Axes:
    """Axes of this size on the usual sheet. On another, they keep their room for rows of text."""
    return exact_axes(width * sheet().zoom, sheet().height or height * sheet().type_scale)


def exact_axes(width: float, height: float) -> Axes:
    """Axes that fill a figure of this size, so that their display coordinates are points."""
    # The last bits differ between processors, and would change the ids in an SVG.
    inches = round(width, 4) / POINTS_PER_INCH, round(height, 4) / POINTS_PER_INCH
    figure = Figure(inches, dpi=POINTS_PER_INCH)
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
    findable: list[Findable] = field(default_factory=list)
    sheet: Sheet = field(default_factory=sheet)
    width: float | None = None  # in points, where the image must have just that
    kind: str = ""  # of its plot
    dimensions: Sequence[int] = ()  # from 0
    font: str | None = None  # the author's, for a reader who has it
    ends: Sequence[tuple[str, str]] = (("", ""), ("", ""))  # the author's names, on each axis
    editable: Scatter | Bars | Lines | None = None
    drawn_only: list[str] = field(default_factory=list)  # sentences on what that chart lacks

    @property
    def caption(self) -> str:
        return " ".join(self.sentences)

    @property
    def figure(self) -> Figure:
        assert isinstance(self.axes.figure, Figure)
        return self.axes.figure

    def add_legend(self, keys: Sequence[Key]) -> None:
        """Above the plot, in as few rows as its width allows."""
        size = self.sheet.font_size
        room = self.axes.bbox.width
        names = clipped_apart([key.name for key in keys], _LONGEST_KEY)
        names = [cut_to_width(name, size, room - 3 * size) for name in names]
        widths = [text_width(name, size) + 2.4 * size for name in names]
        rows = 1
        while rows < len(keys) and _legend_width(widths, rows) > room:
            rows += 1
        legend = self.axes.legend(
            [key.handle for key in keys],
            [" "] * len(keys),  # matplotlib would drop a name that starts with an underscore
            loc="lower left",
            bbox_to_anchor=(0, 1),
            ncols=math.ceil(len(keys) / rows),
            borderaxespad=0,
            borderpad=0.4,
            labelspacing=0.3,
            handlelength=1,
            handletextpad=0.3,
            columnspacing=1.1,
        )
        entries = zip(keys, names, legend.get_texts(), legend.legend_handles, strict=True)
        for key, name, text, handle in entries:
            text.set_text(name)
            for artist in (text, handle):
                if artist and key.series:
                    artist.set_gid(key.series)

    @cached_property
    def drawn_bounds(self) -> Bbox:
        """Of all that is drawn, in points. Read it once the chart is complete."""
        with house_style(self.sheet):
            for text in self.figure.findobj(Text):
                if not text.get_text().isascii():
                    text.set_fontfamily(families(text.get_text(), self.sheet.font))
            inches = self.figure.get_tightbbox()
        return Bbox((inches.get_points() * POINTS_PER_INCH).round(4)).padded(_MARGIN)

    @property
    def bounds(self) -> Bbox:
        """Of the image."""
        drawn = self.drawn_bounds
        spare = max((self.width or 0) - drawn.width, 0) / 2
        return Bbox(drawn.get_points() + np.array([[-spare, 0], [spare, 0]]))

    def embedded(self, shown_width: float) -> io.BytesIO:
        """A PNG for a page or a slide on which it is this wide, in points."""
        dpi = round(_EMBEDDED_DPI * shown_width / self.bounds.width)
        return io.BytesIO(self.image("png", dpi=dpi, pil_kwargs={"compress_level": 3}))

    def image(self, format: str, captioned: bool = False, **saving: Any) -> bytes:
        """The same bytes on every run. A captioned image can stand alone."""
        with house_style(self.sheet):
            frame = self.frame(captioned)
            texts = self._write(frame)
            mpl.rcParams["svg.hashsalt"] = self.name
            if format == "pdf":
                # Journals ask for TrueType, but some other fonts can be embedded only as outlines.
                known = {FAMILY, self.sheet.font}
                usual = all(set(t.get_fontfamily()) <= known for t in self.figure.findobj(Text))
                mpl.rcParams["pdf.fonttype"] = _TRUETYPE if usual else _OUTLINES
            image = io.BytesIO()
            self.figure.savefig(
                image,
                format=format,
                metadata=_UNDATED[format],
                bbox_inches=Bbox(frame.bounds.get_points() / POINTS_PER_INCH),
                **{"dpi": _DPI[format], **saving},
            )
        for text in texts:
            text.remove()
        return image.getvalue()

    def release(self, captioned: bool = True) -> Figure:
        """The figure, grown to hold all that is drawn. The chart is of no more use after this."""
        with house_style(self.sheet):
            frame = self.frame(captioned)
            self._write(frame)
        bounds = frame.bounds
        for axes in self.figure.axes:
            corners = (axes.bbox.get_points() - bounds.p0) / bounds.size
            axes.set_position(Bbox(corners))
        self.figure.set_size_inches(bounds.width / POINTS_PER_INCH, bounds.height / POINTS_PER_INCH)
        self.figure.set_dpi(2 * POINTS_PER_INCH)
        return self.figure

    def frame(self, captioned: bool) -> Frame:
        if not captioned:
            return Frame(self.bounds)
        left, bottom, right, top = self.bounds.extents
        width = right - left - 2 * _MARGIN
        large = self.sheet.font_size * _TITLE_SIZE
        small = self.sheet.font_size * _CAPTION_SIZE
        lines: list[tuple[str, float, Properties]] = []
        for line in reversed(break_lines(clipped(self.title, _LONGEST_TITLE), large * BOLD, width)):
            lines.append((line, top + 0.4 * large, {"size": large, "weight": "bold"}))
            top += _LINE_PITCH * large
        for line in break_lines(self.caption, small, width):
            bottom -= _LINE_PITCH * small
            lines.append((line, bottom, {"size": small, "color": MUTED}))
        return Frame(Bbox([[left, bottom - 2 * _MARGIN], [right, top + _MARGIN]]), lines)

    def _write(self, frame: Frame) -> list[Text]:
        texts = []
        for line, y, style in frame.lines:
            x = frame.bounds.x0 + _MARGIN
            shifted = offset_copy(self.axes.transAxes, self.figure, x, y, "points")
            family = families(line, self.sheet.font)
            texts.append(self.figure.text(0, 0, line, transform=shifted, family=family, **style))
        return texts


def _legend_width(widths: Sequence[float], rows: int) -> float:
    columns = np.array_split(widths, math.ceil(len(widths) / rows))
    return sum(column.max() for column in columns)
