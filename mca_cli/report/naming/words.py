"""Cutting a text down to the words that carry its subject."""

import re
from collections.abc import Sequence
from functools import cache
from pathlib import Path

from mca_cli.report.safe_text import clipped, clipped_apart

_BRACKETED = re.compile(r"\s*\([^()]*\)")
_SENTENCE_END = re.compile(r"(?<=[.?!])\s+(?=[^a-z])")
_PUNCTUATION = " ,;:.?!¿¡-–—…"


@cache
def word_list(name: str) -> frozenset[str]:
    text = Path(__file__).with_name("words.txt").read_text("utf-8")
    lines = text.split(f"\n[{name}]\n")[1].split("\n\n")[0]
    return frozenset(filter(None, re.split(r", |\n", lines)))


def is_filler(word: str) -> bool:
    bare = word.strip(_PUNCTUATION)
    if re.fullmatch("[A-Z]", bare):  # "Brand A", "Episode I"
        return False
    return not bare or bare.lower() in word_list("empty") or bare.lower() in word_list("joining")


def is_yes_or_no(answer: str) -> bool:
    return any(answer.lower() in word_list(name) for name in ("yes", "no", "unticked"))


def denies(text: str) -> bool:
    first = text.lower().partition(" ")[0].strip(_PUNCTUATION)
    return first in word_list("nothing") or first in word_list("no")


def without_joining(text: str) -> str:
    """Of "in the police", "police"."""
    while (word := re.match(r"([a-zà-ÿ]+) (?=\S)|([ld])['’](?=\S)", text)) and (
        word[1] or f"{word[2]}'"
    ) in word_list("joining"):
        text = text[word.end() :]
    return text


def without_instructions(text: str) -> str:
    def instructs(part: str) -> bool:
        return any(phrase in part.lower() for phrase in word_list("instructions"))

    bare = _BRACKETED.sub(lambda match: "" if instructs(match[0]) else match[0], text)
    return " ".join(s for s in _SENTENCE_END.split(bare) if not instructs(s)) or bare


def subject(question: str) -> list[str]:
    """The words of a question's main sentence, from the first that says something."""
    bare = _hedges().sub("", _BRACKETED.sub("", without_instructions(question)))
    sentences = _SENTENCE_END.split(re.sub('["“”]', "", bare))
    asked = [_asking_part(sentence) for sentence in sentences if sentence.endswith("?")]
    for sentence in [*asked, *sentences]:
        words = sentence.strip(_PUNCTUATION).split()
        start = next((i for i, word in enumerate(words) if not is_filler(word)), None)
        if start is not None:
            return _without_tail(words[start:])
    return question.split()


def _without_tail(words: list[str]) -> list[str]:
    """Of "stuffing do you typically have", "stuffing"."""
    end = max(index for index, word in enumerate(words) if not is_filler(word)) + 1
    return words[:end] if "you" in words[end : end + 2] else words


@cache
def _hedges() -> re.Pattern[str]:
    return re.compile(rf",? ?\b(?:{'|'.join(sorted(word_list('hedges')))})\b,?", re.IGNORECASE)


def _asking_part(sentence: str) -> str:
    """Of "Apart from work, do you drive?", the second clause."""
    for clause in re.finditer(r"(?:^|[,:…] *)(¿|[\w-]+)", sentence):
        if clause[1] == "¿" or clause[1].lower() in word_list("asking"):
            return sentence[clause.start(1) :]
    return sentence


def leading(words: Sequence[str], length: int) -> str:
    """As many of the words as fit, ending on one that says something."""
    kept = list(words)
    while len(kept) > 1 and (len(" ".join(kept)) > length or is_filler(kept[-1])):
        kept.pop()
    return clipped(" ".join(kept).rstrip(_PUNCTUATION), length)


def shortened(text: str, length: int) -> str:
    """The text if it fits, else without its brackets, else its first words."""
    if len(text) > length:
        text = _BRACKETED.sub("", text).strip() or text
    if len(text) <= length:
        return text
    start = leading(text[: 2 * length].split(), length - 1)
    return f"{start.rstrip('…')}…" if len(start) > length // 3 else clipped(text, length)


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
