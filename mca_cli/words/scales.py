"""Puts the answers of a known scale in order, from the least to the most."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import cache, lru_cache

from mca_cli.words.answers import non_answers_among, tick_state
from mca_cli.words.lexicon import LONGEST_LABEL, phrases, plain, sections
from mca_cli.words.ranges import range_ranks
from mca_cli.words.units import in_one_unit

_MOST_STEPS = 60


def in_scale_order(labels: Iterable[str]) -> list[str] | None:
    """The labels by a known answer scale or by the numbers in them, with non-answers last.

    None unless every other label has a place, and a place of its own.
    """
    ordered = _ordered(tuple(labels))
    return None if ordered is None else list(ordered)


@lru_cache(maxsize=256)
def _ordered(labels: tuple[str, ...]) -> tuple[str, ...] | None:
    if len(labels) > _MOST_STEPS or any(len(label) > LONGEST_LABEL for label in labels):
        return None
    last = non_answers_among(labels)
    answers = [label for label in labels if label not in last]
    if len(answers) < 2:
        return None
    for ranks in _rankings(answers):
        if len(set(ranks)) == len(answers):
            return (*(label for _, label in sorted(zip(ranks, answers, strict=True))), *last)
    return None


def _rankings(answers: list[str]) -> Iterator[Sequence[float]]:
    yield range_ranks(answers)
    if any(re.search("[0-9]", answer) for answer in answers):
        yield from map(range_ranks, in_one_unit(answers))
    for words in dict.fromkeys(_gists(answers)):
        for scale in _listed():
            if all(word in scale for word in words):
                yield [scale[word] for word in words]
        yield from _by_degree(words)


def _gists(answers: list[str]) -> Iterator[tuple[str, ...]]:
    """The answers whole, and then without what may only explain or translate them."""
    texts = [re.sub(r"\([^)]*\)", "", answer) for answer in answers]  # "Often (weekly)"
    yield tuple(map(plain, texts))
    yield tuple(plain(re.split(r"[,:/]| - ", text)[0]) for text in texts)  # "Never, I walk"
    yield tuple(plain(text.rpartition("/")[2]) for text in texts)  # "Jamais / Never"
    yield tuple(map(_after_yes_or_no, texts))


def _after_yes_or_no(text: str) -> str:
    first, _, rest = text.partition(",")  # "Yes, very rude"
    return plain(rest if rest and tick_state(first) is not None else text)


@cache
def _listed() -> list[dict[str, int]]:
    return [
        {plain(word): rank for rank, step in enumerate(line.split("<")) for word in step.split("|")}
        for line in sections("scales")["scales"]
    ]


def _by_degree(words: Sequence[str]) -> Iterator[list[int]]:
    """Degrees of one quality, or of two opposite ones: "not very safe", "somewhat unsafe"."""
    readings = [_degrees(word) for word in words]
    for quality in dict.fromkeys(quality for reading in readings for quality in reading):
        opposites = _opposites(quality)
        ranks = [_rank(reading, quality, opposites) for reading in readings]
        ranks = [0 if _is_middle(w) else rank for w, rank in zip(words, ranks, strict=True)]
        if None not in ranks:
            yield [rank or 0 for rank in ranks]


def _rank(reading: dict[str, int], quality: str, opposites: set[str]) -> int | None:
    if quality in reading:
        return reading[quality]
    return next((-rank for word, rank in reading.items() if word in opposites and rank > 0), None)


def _degrees(word: str) -> dict[str, int]:
    """Each quality that the words may be a degree of, with that degree."""
    return {
        word[len(before) : len(word) - len(after)]: rank
        for before, after, rank in _degree_forms()
        if word.startswith(before) and word.endswith(after) and len(word) > len(before + after)
    }


@cache
def _degree_forms() -> list[tuple[str, str, int]]:
    forms = []
    for line in sections("scales")["degrees"]:
        rank, _, patterns = line.partition(":")
        for pattern in patterns.split("|"):
            before, after = map(plain, pattern.split("*"))
            forms.append((before and f"{before} ", after and f" {after}", int(rank)))
    return forms


def _opposites(quality: str) -> set[str]:
    found = {prefix + quality for prefix in phrases("scales", "negating prefixes")}
    return found.union(*(low for low, high in _opposite_pairs() if quality in high))


@cache
def _opposite_pairs() -> list[list[set[str]]]:
    return [
        [set(map(plain, side.split("|"))) for side in line.split("<")]
        for line in sections("scales")["opposites"]
    ]


def _is_middle(word: str) -> bool:
    starts = phrases("scales", "middles begin")
    return word in phrases("scales", "middles") or word.partition(" ")[0] in starts
