"""Fonts for any script, and the size of a text in them."""

from functools import cache, lru_cache
from pathlib import Path

from matplotlib.font_manager import FontEntry, FontProperties, fontManager, get_font
from matplotlib.textpath import text_to_path

FAMILY = "DejaVu Sans"  # comes with matplotlib, so figures are alike on every machine

# These answer to characters that they do not really draw.
_IMPOSTORS = ("Last Resort", "LastResort", "cm", "STIXNonUnicode", "MathJax")


def families(text: str) -> list[str]:
    """The usual family, then installed ones for the characters that it lacks."""
    found = () if text.isascii() else map(_family_with, text)
    return list(dict.fromkeys([FAMILY, *filter(None, found)]))


def undrawable(text: str) -> set[str]:
    return {c for c in text if not c.isascii() and c.isprintable() and not _family_with(c)}


@lru_cache(maxsize=4096)
def text_width(text: str, size: float) -> float:
    """In points."""
    font = FontProperties(family=families(text), size=size)
    return text_to_path.get_text_width_height_descent(text, font, ismath=False)[0]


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
        and not font.name.startswith(_IMPOSTORS)
        and Path(font.fname).exists()  # the list is a cache, and may be stale
    ]
    return sorted(
        fonts, key=lambda f: (f.name != FAMILY, "Sans" not in f.name, len(f.name), f.name)
    )
