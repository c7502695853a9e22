"""How every figure looks, whatever the user's own matplotlib settings."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import matplotlib as mpl
from matplotlib.colors import LinearSegmentedColormap, to_hex, to_rgb

from mca_cli.report.figures.fonts import FAMILY

INK, MUTED, FAINT = "#1f2933", "#5b6773", "#c5ccd3"
LABEL_SIZE = 8.0

Properties = dict[str, Any]  # of a matplotlib artist

# Okabe and Ito's palette, which readers with any common colour blindness can tell apart. Seven
# colours and six markers share no factor, so 42 series pass before a pair returns.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#333333")
_MARKERS = {"o": 5.4, "^": 6.0, "s": 4.8, "D": 4.4, "v": 6.0, "P": 6.2}  # sizes of equal weight
DISTINCT_LOOKS = len(_COLOURS) * len(_MARKERS)

BLUES = LinearSegmentedColormap.from_list("blues", ["#e3eff8", "#56a3d6", "#0a3a63"])
GREYS = LinearSegmentedColormap.from_list("greys", ["#f3f5f7", "#aab3bc"])


class Look(NamedTuple):
    colour: str
    marker: str = "o"
    size: float = 5.4

    @property
    def ink(self) -> str:
        """The colour, dark enough for small text on white."""
        red, green, blue = to_rgb(self.colour)
        shade = min(1.0, 0.38 / (0.3 * red + 0.6 * green + 0.1 * blue))
        return to_hex((red * shade, green * shade, blue * shade))


NEUTRAL = Look("#9aa5b1", size=3.6)


def look(index: int) -> Look:
    marker = list(_MARKERS)[index % len(_MARKERS)]
    return Look(_COLOURS[index % len(_COLOURS)], marker, _MARKERS[marker])


_SETTINGS: Any = {
    "font.family": [FAMILY],
    "font.size": LABEL_SIZE,
    "text.color": INK,
    "text.parse_math": False,  # a label such as "$5 to $10" is not a formula
    "text.hinting": "no_hinting",  # text then has one width at every resolution
    "axes.edgecolor": FAINT,
    "axes.linewidth": 0.7,
    "axes.labelcolor": INK,
    "axes.labelsize": 8.5,
    "axes.labelpad": 6,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": "#edf0f3",
    "grid.linewidth": 0.6,
    "legend.frameon": False,
    "svg.fonttype": "none",  # text stays text, to be searched and edited
    **{
        f"{axis}tick.{key}": value
        for axis in "xy"
        for key, value in {
            "color": FAINT,
            "labelcolor": MUTED,
            "labelsize": 7.5,
            "major.size": 2.5,
            "major.width": 0.7,
        }.items()
    },
}


@contextmanager
def house_style() -> Iterator[None]:
    with mpl.rc_context(), warnings.catch_warnings():
        # Characters that no font has are reported once, by `fonts.undrawable`.
        warnings.filterwarnings("ignore", "Glyph |Matplotlib currently does not support")
        mpl.rcdefaults()
        mpl.rcParams.update(_SETTINGS)
        yield
