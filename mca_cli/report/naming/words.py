"""Cutting a text where its writer made a break, and the few words that names must know."""

import re
from collections.abc import Sequence
from functools import cache
from pathlib import Path

from mca_cli.report.safe_text import clipped, clipped_apart

_BRACKETED = re.compile(r"\s*(\([^()]*\)|\[[^\[\]]*\])")
_SENTENCE_END = re.compile(r"(?<=[.?!])\s+(?=[^a-z])")
_PUNCTUATION = " ,;:.?!¿¡-–—…"
_LEAST_QUESTION = 20  # characters; "Which one?" leans on the sentence before it


@cache
def word_list(name: str) -> frozenset[str]:
    text = Path(__file__).with_name("words.txt").read_text("utf-8")
    lines = text.split(f"\n[{name}]\n")[1].split("\n\n")[0]
    return frozenset(filter(None, re.split(r", |\n", lines)))


def is_yes_or_no(answer: str) -> bool:
    return any(answer.lower() in word_list(name) for name in ("yes", "no", "unticked"))


def denies(text: str) -> bool:
    first = text.lower().partition(" ")[0].strip(_PUNCTUATION)
    return first in word_list("nothing") or first in word_list("no")


def without_instructions(text: str) -> str:
    def instructs(part: str) -> bool:
        return any(phrase in part.lower() for phrase in word_list("instructions"))

    bare = _BRACKETED.sub(lambda match: "" if instructs(match[0]) else match[0], text)
    return " ".join(s for s in _SENTENCE_END.split(bare) if not instructs(s)) or bare


def fitted(text: str, length: int) -> str | None:
    """The text if it fits, else without its brackets, else its one question. Or none of them.

    >>> fitted("Think of last year. How often did you fly? (Count a return once.)", 30)
    'How often did you fly?'
    """
    bare = _BRACKETED.sub("", text).strip()
    questions = [s for s in _SENTENCE_END.split(bare) if s.endswith("?")]
    if len(questions) > 1 or (questions and len(questions[0]) < _LEAST_QUESTION):
        questions = []
    return next((each for each in (text, bare, *questions) if 0 < len(each) <= length), None)


def shortened(text: str, length: int) -> str:
    """For an answer, which has no code to fall back on: its first words, marked as cut."""
    if whole := fitted(text, length):
        return whole
    start = text[:length].rpartition(" ")[0].rstrip(_PUNCTUATION)
    return f"{start}…" if len(start) > length // 3 else clipped(text, length)


def shortened_apart(texts: Sequence[str], length: int) -> list[str]:
    """Shorten each text. Those that would then read alike keep the words in which they differ."""
    alike: dict[str, list[str]] = {}
    for text in dict.fromkeys(texts):
        alike.setdefault(shortened(text, length), []).append(text)
    shown: dict[str, str] = {}
    for short, group in alike.items():
        apart = clipped_apart(group, length) if len(group) > 1 else [short]
        shown |= dict(zip(group, apart, strict=True))
    return [shown[text] for text in texts]
