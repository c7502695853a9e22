"""What the name or the label of a column says that it is."""

import re
from functools import cache, lru_cache

from mca_cli.words.lexicon import LONGEST_LABEL, entries, folded, phrases, plain

_MOST_WORDS = 12  # a longer label is a question, whatever it mentions
_LONGEST_NAME = 32
_LONGEST_PHRASE = 6
_DISPLAY_ORDER = re.compile(r"[0-9]_DO(_|$)|^DO-(Q|BR|BL)-")


def is_named(name: str, kind: str) -> bool:
    """`kind` is a heading of lists/columns.txt, such as "weight" or "sure weight"."""
    letters = _letters(name)
    whole, starts, ends = _names(kind)
    fits = letters in whole or letters.startswith(starts) or letters.endswith(ends)
    return fits and len(letters) <= _LONGEST_NAME


def has_word(name: str, kind: str) -> bool:
    words = re.findall(r"[^\W0-9_]+", folded(name[:LONGEST_LABEL]))
    return not phrases("columns", f"{kind} words").isdisjoint(words)


def is_labelled(label: str | None, kind: str) -> bool:
    return bool(label) and not phrases("columns", f"{kind} labels").isdisjoint(_phrases_in(label))


def is_display_order(name: str, label: str | None) -> bool:
    """Qualtrics notes in Q3_DO_1, or FL_12_DO, in which order it showed the items."""
    return bool(_DISPLAY_ORDER.search(name)) or " - Display Order" in f"{name} {label}"


def speaks_of_a_body(text: str) -> bool:
    return not phrases("columns", "body").isdisjoint(_short(text).split())


@lru_cache(maxsize=1024)
def _letters(name: str) -> str:
    return re.sub(r"[_.]w[0-9w]+$|[\W0-9_]", "", folded(name[:LONGEST_LABEL]))


@lru_cache(maxsize=1024)
def _short(label: str) -> str:
    if len(label) > LONGEST_LABEL or "?" in label:
        return ""
    words = plain(label)
    return words if words.count(" ") < _MOST_WORDS else ""


@lru_cache(maxsize=1024)
def _phrases_in(label: str) -> set[str]:
    """An elided article has lost its apostrophe, and clings to the word: lenqueteur."""
    words = _short(label).split()
    spans = (
        (start, start + n) for start in range(len(words)) for n in range(1, _LONGEST_PHRASE + 1)
    )
    found = {" ".join(words[start:end]) for start, end in spans}
    return found | {text.removeprefix(article) for text in found for article in ("l", "d", "dell")}


@cache
def _names(kind: str) -> tuple[set[str], tuple[str, ...], tuple[str, ...]]:
    """The whole names, the beginnings and the endings."""
    names = {re.sub(r"[^\w*]", "", folded(entry)) for entry in entries("columns", f"{kind} names")}
    starts = tuple(name[:-1] for name in names if name.endswith("*"))
    return names, starts, tuple(name[1:] for name in names if name.startswith("*"))
