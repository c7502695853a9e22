"""How every figure looks, whatever the user's own matplotlib settings."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, NamedTuple

import matplotlib as mpl
from matplotlib.colors import Colormap, LinearSegmentedColormap, to_hex, to_rgb

from mca_cli.report.figures.base.fonts import FAMILY

# Pure greys, so that a figure in greyscale has no tint.
INK = "#262626"  # text
MUTED = "#636363"  # ticks and captions
FAINT = "#c9c9c9"  # frames, and bars that matter less
GRID = "#f0f0f0"
LABEL_SIZE = 8.0  # points
WIDTH = 440.0  # of the plotting area, in points: with its margins, the text width of a page

Properties = dict[str, Any]  # of a matplotlib artist

# Okabe and Ito's palette, which readers with any common colour blindness can tell apart. Seven
# colours and six markers share no factor, so 42 series pass before a pair returns.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#333333")
_MARKERS = {"o": 5.4, "^": 6.0, "s": 4.8, "D": 4.4, "v": 6.0, "P": 6.2}  # sizes of equal weight
DISTINCT_LOOKS = len(_COLOURS) * len(_MARKERS)

_GREY_COLOURS = ("#111111", "#8c8c8c", "#4d4d4d", "#b3b3b3", "#111111", "#8c8c8c", "#4d4d4d")
_SCALE = ("#08519c", "#56b4e9", "#8c8c8c", "#e69f00", "#c0400a")  # from one end to the other
_BRIGHTEST_INK = 0.38  # from 0 for black to 1 for white
_DARK = 0.27  # the luminance below which a colour gets white text

GREYS = LinearSegmentedColormap.from_list("greys", ["#f4f4f4", "#b2b2b2"])


class Sheet(NamedTuple):
    """What a figure is drawn for. Sizes in the drawing code are those of the usual sheet.

    >>> small = Sheet(area=220, font_size=6)
    >>> small.zoom, small.type_scale
    (0.5, 0.75)
    """

    area: float = WIDTH  # the width of the plotting area, in points
    font_size: float = LABEL_SIZE
    grayscale: bool = False
    page: float = WIDTH + 42  # the width of the whole figure
    height: float | None = None  # of the plotting area, where the figure's own was asked for
    font: str = FAMILY
    colours: tuple[str, ...] = ()  # the author's, which come before the usual ones

    @property
    def zoom(self) -> float:
        return self.area / WIDTH

    @property
    def type_scale(self) -> float:
        return self.font_size / LABEL_SIZE


_SHEET: ContextVar[Sheet | None] = ContextVar("sheet", default=None)


def sheet() -> Sheet:
    return _SHEET.get() or Sheet()


class Look(NamedTuple):
    """How the markers of one series are drawn."""

    colour: str
    marker: str = "o"
    size: float = 5.4

    @property
    def ink(self) -> str:
        """The colour, dark enough for small text on white."""
        red, green, blue = to_rgb(self.colour)
        brightness = 0.3 * red + 0.6 * green + 0.1 * blue
        shade = _BRIGHTEST_INK / max(brightness, _BRIGHTEST_INK)
        return to_hex((red * shade, green * shade, blue * shade))

    @property
    def contrast(self) -> str:
        """The colour of text on this one."""
        red, green, blue = (part**2.2 for part in to_rgb(self.colour))
        luminance = 0.21 * red + 0.72 * green + 0.07 * blue
        return "white" if luminance < _DARK else INK


NEUTRAL = Look("#a3a3a3", size=3.6)


def look(index: int) -> Look:
    marker = list(_MARKERS)[index % len(_MARKERS)]
    colours = (*sheet().colours, *_COLOURS[len(sheet().colours) :])
    if sheet().grayscale:
        colours = _GREY_COLOURS
    return Look(colours[index % len(colours)], marker, _MARKERS[marker] * sheet().type_scale)


def step_look(step: int, steps: int) -> Look:
    """The look of one answer on an ordered scale."""
    colours = ["#111111", "#bbbbbb"] if sheet().grayscale else _SCALE
    scale = LinearSegmentedColormap.from_list("scale", colours)
    return look(step)._replace(colour=to_hex(scale(step / max(steps - 1, 1))))


def ramp(faintest: bool = False) -> Colormap:
    """From little to much. Only areas may start at the `faintest`, where a marker would be lost."""
    colours = ["#e3eff8", "#56a3d6", "#0a3a63"] if faintest else ["#9ecae1", "#7b4fa8", "#b30000"]
    if sheet().grayscale:
        colours = ["#eeeeee" if faintest else "#bbbbbb", "#111111"]
    return LinearSegmentedColormap.from_list("ramp", colours)


_TICKS = {
    "color": FAINT,
    "labelcolor": MUTED,
    "major.pad": 2.5,
    "major.size": 2.5,
    "major.width": 0.7,
}
_SETTINGS: Any = {
    "text.color": INK,
    "text.parse_math": False,  # a label such as "$5 to $10" is not a formula
    "text.hinting": "no_hinting",  # text then has one width at every resolution
    "axes.edgecolor": FAINT,
    "axes.linewidth": 0.7,
    "axes.labelcolor": INK,
    "axes.labelpad": 4,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": GRID,
    "grid.linewidth": 0.6,
    "legend.frameon": False,
    "svg.fonttype": "none",  # text stays text, to be searched and edited
    **{f"xtick.{key}": value for key, value in _TICKS.items()},
    **{f"ytick.{key}": value for key, value in _TICKS.items()},
}


@contextmanager
def house_style(chosen: Sheet | None = None) -> Iterator[None]:
    """Draw on this sheet, or go on with the present one."""
    if _SHEET.get() is not None and chosen in (None, sheet()):
        yield  # resetting matplotlib is slow
        return
    token = _SHEET.set(chosen or sheet())
    size = sheet().font_size
    sizes: Any = {"font.size": size, "axes.labelsize": size * 1.05, "font.family": [sheet().font]}
    sizes |= {"xtick.labelsize": size * 0.92, "ytick.labelsize": size * 0.92}
    try:
        with mpl.rc_context(), warnings.catch_warnings():
            # Characters that no font has are reported once, by `fonts.missing_characters`.
            warnings.filterwarnings("ignore", "Glyph |Matplotlib currently does not support")
            mpl.rcdefaults()
            mpl.rcParams.update(_SETTINGS | sizes)
            yield
    finally:
        _SHEET.reset(token)
