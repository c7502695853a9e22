"""What the name or the label of a column says that it is."""

import re
from functools import cache, lru_cache

from mca_cli.words.lexicon import LONGEST_LABEL, entries, folded, phrases, plain

_MOST_WORDS = 12  # a longer label is a question, whatever it mentions
_LONGEST_NAME = 32
_DISPLAY_ORDER = re.compile(r"[0-9]_DO(_|$)|^DO-(Q|BR|BL)-")


def is_named(name: str, kind: str) -> bool:
    """`kind` is a heading of lists/columns.txt, such as "weight" or "sure weight"."""
    letters = _letters(name)
    return len(letters) <= _LONGEST_NAME and bool(_names(kind).fullmatch(letters))


def has_word(name: str, kind: str) -> bool:
    words = re.findall(r"[^\W0-9_]+", folded(name)) if len(name) <= _LONGEST_NAME else ()
    return not phrases("columns", f"{kind} words").isdisjoint(words)


def is_labelled(label: str | None, kind: str) -> bool:
    words = _short(label) if label else ""
    return bool(words and _labels(kind).search(words))


def is_display_order(name: str, label: str | None) -> bool:
    """Qualtrics notes in Q3_DO_1, or FL_12_DO, in which order it showed the items."""
    return bool(_DISPLAY_ORDER.search(name)) or " - Display Order" in f"{name} {label}"


def speaks_of_a_body(text: str) -> bool:
    return not phrases("columns", "body").isdisjoint(_short(text).split())


@lru_cache(maxsize=64)
def _letters(name: str) -> str:
    return re.sub(r"[_.]w[0-9w]+$|[\W0-9_]", "", folded(name[:LONGEST_LABEL]))


@lru_cache(maxsize=64)
def _short(label: str) -> str:
    if len(label) > LONGEST_LABEL or "?" in label:
        return ""
    words = plain(label)
    return words if words.count(" ") < _MOST_WORDS else ""


@cache
def _names(kind: str) -> re.Pattern[str]:
    patterns = (re.sub(r"[^\w*?]", "", folded(e)) for e in entries("columns", f"{kind} names"))
    return re.compile("|".join(patterns).replace("*", ".*").replace("?", "."))


@cache
def _labels(kind: str) -> re.Pattern[str]:
    """An elided article has lost its apostrophe, and clings to the word: lenqueteur."""
    words = "|".join(sorted(phrases("columns", f"{kind} labels")))
    return re.compile(rf"\b(l|d|dell)?({words})\b")
