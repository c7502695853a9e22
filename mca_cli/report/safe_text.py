"""Users' text, made safe to show and measured as a terminal shows it."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache

from mca_cli.prefixes import common_start

_BREAKS = re.compile(r"[\t\n\r\u2028\u2029]+")
# Controls drive a terminal, direction overrides reorder the numbers beside a label, and XML
# cannot hold the rest.
_UNSAFE = re.compile(r"[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def harmless(text: str) -> str:
    """The text on one line, with control characters spelled out."""
    if text.isprintable():
        return text
    return _UNSAFE.sub(lambda match: ascii(match[0])[1:-1], _BREAKS.sub(" ", text))


def clipped(text: str, length: int) -> str:
    """Harmless text of at most `length` characters, for a figure."""
    text = harmless(text)
    return text if len(text) <= length else text[: max(1, length - 1)].rstrip() + "…"


def clipped_apart(texts: Sequence[str], length: int) -> list[str]:
    """Clip each text. Those that would then read alike lose the middle of their common start."""
    alike: dict[str, set[str]] = {}
    for text in texts:
        alike.setdefault(clipped(text, length), set()).add(harmless(text))
    shown: dict[str, str] = {}
    for start, group in alike.items():
        if len(group) > 1 and length >= 8:
            common = common_start(group)
            head = start[: length // 3].rstrip() + "…"
            skipped = common.rfind(" ") + 1
            skipped = max(skipped, len(common) - length // 3)
            ordered = sorted(group)
            tails = clipped_apart([text[skipped:] for text in ordered], length - len(head))
            shown |= {text: head + tail for text, tail in zip(ordered, tails, strict=True)}
    return [shown.get(harmless(text)) or clipped(text, length) for text in texts]


def distinct(names: Iterable[str], pattern: str = "{} ({})") -> list[str]:
    """The names, with a number after each that repeats another in any letter case."""
    taken: dict[str, str] = {}
    for name in names:
        candidate = name
        copy = 1
        while candidate.casefold() in taken:
            copy += 1
            candidate = pattern.format(name, copy)
        taken[candidate.casefold()] = candidate
    return list(taken.values())


def width_of(text: str) -> int:
    """How many columns of a terminal the text takes."""
    return len(text) if text.isascii() else sum(map(_character_width, text))


@lru_cache(maxsize=8192)
def _character_width(character: str) -> int:
    joins_syllable = "\u1160" <= character <= "\u11ff"  # Hangul vowels and final consonants
    if joins_syllable or unicodedata.category(character) in ("Mn", "Me", "Cf"):
        return 0
    return 2 if unicodedata.east_asian_width(character) in "WF" else 1


def wrapped(text: str, width: int) -> list[str]:
    """Lines of at most `width` columns. A word is broken only when it fills a line alone."""
    if width_of(text) <= width:
        return [text]
    lines: list[str] = []
    for word in text.split():
        if lines and width_of(lines[-1]) + 1 + width_of(word) <= width:
            lines[-1] += " " + word
        else:
            lines += _pieces(word, width)
    return lines or [""]


def _pieces(word: str, width: int) -> Iterator[str]:
    start = used = 0
    for index, character in enumerate(word):
        needed = _character_width(character)
        if used + needed > width and index > start:
            yield word[start:index]
            start = index
            used = 0
        used += needed
    yield word[start:]
