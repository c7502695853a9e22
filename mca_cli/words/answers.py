"""Labels that say that no answer was given, or that a box was or was not ticked."""

import re
from collections.abc import Iterable
from functools import lru_cache
from itertools import takewhile

from mca_cli.words.lexicon import LONGEST_LABEL, folded, phrases, plain

_CODE = r"^\s*[(\[]?-?[0-9]+[.):\]]?\s+(?:[-=:]\s+)?|^-?[0-9]+[.):=]"
_ASIDE = r"[(\[]([^)\]]*)[)\]]?"
_JOINT = r"[/,;:+|]|\s[-\u2013]\s|\s(?:or|ou|o|oder|of|and|et|y|e|und|en)\s"


def is_non_answer(label: str) -> bool:
    """Whether a label says don't know, refused, no answer or not applicable, and nothing else.

    With all the labels of a variable at hand, `non_answers_among` is the better judge.
    """
    return _reading(label) == "sure"


def non_answers_among(labels: Iterable[str]) -> list[str]:
    """The non-answers of one variable: DK is one beside Yes and No, but not beside DE and FR."""
    return list(_non_answers(tuple(labels)))


@lru_cache(maxsize=32)  # the items of a battery share their labels
def _non_answers(labels: tuple[str, ...]) -> list[str]:
    readings = {label: _reading(label) for label in labels}
    answers = {plain(label) for label, reading in readings.items() if not reading}
    words = answers - phrases("ticks", "on") - phrases("ticks", "off")
    has_codes = any(len(word) <= 3 and word.isalpha() for word in words)
    has_verdicts = not answers.isdisjoint(phrases("non_answers", "verdicts"))
    if _lacks_an_anchor(readings):
        del readings[labels[0]]
    return [
        label
        for label, reading in readings.items()
        if reading and not (has_codes and reading == "short")
        if not (has_verdicts and plain(label) in phrases("non_answers", "verdicts"))
    ]


def _lacks_an_anchor(readings: dict[str, str]) -> bool:
    """A scale of numbers has words at both ends, so "Does not apply at all" may be its first."""
    first, *others = readings or [""]
    answers = [label for label in others if not readings[label]]
    numbered = list(takewhile(str.isdigit, answers))
    is_anchored = 3 <= len(numbered) < len(answers)
    return is_anchored and plain(first) not in phrases("non_answers", "phrases")


def tick_state(label: str) -> bool | None:
    """True for Checked, 1 or Yes; False for Unchecked, 0 or No; None for any other text."""
    word = plain(label) or label.strip()
    if word.isdigit() and word != label.strip():  # -1 is not 1
        return None
    if word in phrases("ticks", "on") or word in ("\u2713", "\u2714", "\u2611"):
        return True
    return False if word in phrases("ticks", "off") or word == "\u2610" else None


@lru_cache(maxsize=4096)
def _reading(label: str) -> str:
    """Gives "sure", "short" for an abbreviation that might be a code, or "" for an answer."""
    if len(label) > LONGEST_LABEL:
        return ""
    text = re.sub(_CODE, "", folded(label))
    known = phrases("non_answers", "phrases")
    short = phrases("non_answers", "abbreviations")
    if plain(text) in known:
        return "sure"
    if any(plain(aside) in phrases("non_answers", "asides") for aside in re.findall(_ASIDE, text)):
        return "sure"
    text = re.sub(_ASIDE, " ", text)
    if plain(text) in known or _explains_itself(text):
        return "sure"
    parts = {plain(part) for part in re.split(_JOINT, re.sub(r"\bn/a\b", "na", text))}
    parts -= {"", *phrases("non_answers", "instructions")}
    if not parts or any(part not in known and part not in short for part in parts):
        return ""
    return "short" if len(parts) == 1 and parts <= short else "sure"


def _explains_itself(text: str) -> bool:
    """A non-answer with its reason: "Not asked in Tunisia", "Don't know / Never heard of it"."""
    if plain(text).startswith(tuple(phrases("non_answers", "beginnings"))):
        return True
    first, _, rest = map(plain, text.partition("/"))
    is_answer = rest in ("no", "never") or not phrases("non_answers", "answers").isdisjoint(
        rest.split()
    )
    return first in phrases("non_answers", "phrases") and not is_answer
