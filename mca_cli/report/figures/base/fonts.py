"""Fonts for any script, and the size of a text in them."""

import re
from functools import cache, lru_cache
from pathlib import Path

from matplotlib.font_manager import FontEntry, FontProperties, fontManager, get_font
from matplotlib.textpath import text_to_path

from mca_cli.report.safe_text import clipped

FAMILY = "DejaVu Sans"  # comes with matplotlib, so figures are alike on every machine
BOLD = 1.14  # the width of bold type, against plain

# Latin, Greek and Cyrillic letters, with punctuation and arrows.
_ALPHABETIC = re.compile("[ -\u052f\u2010-\u2193]*")

_TWINS = {
    "arial": "Liberation Sans",
    "helvetica": "Liberation Sans",
    "times new roman": "Liberation Serif",
    "courier new": "Liberation Mono",
    "calibri": "Carlito",
    "cambria": "Caladea",
}
# These answer to characters that they do not really draw.
_FALLBACK_FONTS = ("Last Resort", "LastResort", "cm", "STIXNonUnicode", "MathJax")


def families(text: str, first: str = FAMILY) -> list[str]:
    """The chosen family and the usual one, then installed ones for the characters that it lacks."""
    found = () if text.isascii() else map(_family_with, text)
    return list(dict.fromkeys([first, FAMILY, *filter(None, found)]))


def installed_as(wanted: str) -> str | None:
    """The font itself, or a free one that was drawn to its measures."""
    names = {font.name.casefold(): font.name for font in _installed()}
    twin = _TWINS.get(wanted.casefold(), "")
    return names.get(wanted.casefold()) or names.get(twin.casefold())


def installed_names() -> list[str]:
    return list(dict.fromkeys(font.name for font in _installed()))


def missing_characters(text: str) -> set[str]:
    return {c for c in text if not c.isascii() and c.isprintable() and not _family_with(c)}


def text_width(text: str, size: float) -> float:
    """In points. Alphabets add up letter by letter, which is quick and errs on the wide side."""
    return size * (sum(map(_width, text)) if _ALPHABETIC.fullmatch(text) else _width(text))


def break_lines(text: str, size: float, width: float) -> list[str]:
    """Lines of at most this width.

    >>> break_lines("Trust in the local police", size=8, width=55)
    ['Trust in the', 'local police']
    """
    lines: list[str] = []
    for word in filter(None, text.split(" ")):
        if lines and text_width(f"{lines[-1]} {word}", size) <= width:
            lines[-1] += " " + word
        elif (needed := text_width(word, size)) <= width:
            lines.append(word)
        else:  # as in Chinese, which has no spaces
            step = max(1, int(0.95 * len(word) * width / needed))
            lines += [word[at : at + step] for at in range(0, len(word), step)]
    return lines


def cut_to_width(text: str, size: float, width: float) -> str:
    """The text, cut to this width."""
    length = len(text)
    while length > 2 and text_width(clipped(text, length), size) > width:
        length -= 1
    return clipped(text, length)


@lru_cache(maxsize=4096)
def _width(text: str) -> float:
    """At a size of one point. The bars make the space on either side of the ink count."""
    font = FontProperties(family=families(text), size=100)
    wide = text_to_path.get_text_width_height_descent(f"|{text}|", font, ismath=False)[0]
    bare = text_to_path.get_text_width_height_descent("||", font, ismath=False)[0]
    return (wide - bare) / 100


@cache
def _family_with(character: str) -> str | None:
    having = (font for font in _installed() if get_font(font.fname).get_char_index(ord(character)))
    return next((font.name for font in having), None)


@cache
def _installed() -> list[FontEntry]:
    """Upright fonts of normal weight, those most like the usual one first."""
    fonts = [
        font
        for font in fontManager.ttflist
        if font.style == "normal"
        and font.weight in (400, "normal", "regular")
        and not font.name.startswith(_FALLBACK_FONTS)
        and Path(font.fname).exists()  # the list is a cache, and may be stale
    ]
    return sorted(
        fonts, key=lambda f: (f.name != FAMILY, "Sans" not in f.name, len(f.name), f.name)
    )
