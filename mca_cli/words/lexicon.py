"""Reads the word lists, and spells labels in the one way in which they are compared."""

import re
import unicodedata
from functools import cache
from pathlib import Path

LONGEST_LABEL = 200  # anything longer is prose, and is not looked up


def folded(text: str) -> str:
    """In lower case, without accents or apostrophes."""
    if not text.isascii():
        letters = unicodedata.normalize("NFKD", text.replace("\xb4", ""))
        text = "".join(c for c in letters if not unicodedata.combining(c))
    return re.sub("['`\u2018\u2019\x92]", "", text.casefold())


def plain(text: str) -> str:
    """The folded words alone, with one space between them."""
    return " ".join(re.findall(r"[^\W_]+", folded(text)))


@cache
def sections(name: str) -> dict[str, list[str]]:
    """The lines of a list under each of its [headings], without the comments."""
    found: dict[str, list[str]] = {}
    lines = found[""] = []
    text = (Path(__file__).parent / "lists" / f"{name}.txt").read_text(encoding="utf-8")
    for line in map(str.strip, text.splitlines()):
        if line.startswith("["):
            lines = found.setdefault(line.strip("[]"), [])
        elif line and not line.startswith("#"):
            lines.append(line)
    return found


def entries(name: str, heading: str) -> list[str]:
    return [entry.strip() for line in sections(name)[heading] for entry in line.split("|")]


@cache
def phrases(name: str, heading: str) -> frozenset[str]:
    return frozenset(map(plain, entries(name, heading)))
