"""Batteries: neighbouring columns that put one question about several things."""

import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from os.path import commonprefix

from mca_cli.data.source import name_key
from mca_cli.starter.profile import Profile

_FEWEST_ITEMS = 3
_SHORT_PATTERN = 24
# The first of these that fits a name gives its stem.
_STEMS = [
    re.compile(pattern, re.DOTALL)
    for pattern in (
        r"(.+?) ?\[.*\]",  # How often? [Bus]
        r"(.{8,}?) - .+",  # How often? - Bus
        r"(.+?) \(choice=.*",
        r"(\S+?)/\S+",
        r"(\S+?[_.]+)[A-Za-z]?[0-9]+(?:_TEXT)?",  # Q2_10
        r"(\S*[0-9][_.]?)[A-Za-z][0-9]?(?:_[A-Za-z]+)?",  # Q37A, Q82B_TUN
        r"([A-Z_0-9]{3,})[A-Z]",  # WORRYA
    )
]
_CLAUSE = re.compile(r".{16,}(\? | - | \[|\u2026)")
_NUMBERING = re.compile(r"^\S*[A-Z0-9]\S*[0-9A-Za-z][.:]\s+|^Q\.\S+\s+|^Q[0-9]\w*\.")


@dataclass(frozen=True)
class Battery:
    pattern: str  # or a range; either takes in the write-ins among the items
    items: Sequence[Profile]
    question: str

    @property
    def names(self) -> list[str]:
        return [item.name for item in self.items]

    @property
    def alike(self) -> int:
        """How many of its items have the same answers."""
        return max(Counter(map(_answers, self.items)).values())


class Abbreviator:
    """Names a run of a file's columns as a spec can."""

    def __init__(self, columns: Sequence[str]) -> None:
        self._sorted = sorted(map(name_key, columns))

    def __call__(self, names: Sequence[str]) -> str:
        stem = commonprefix(names)  # noqa: RUF071 - these are no paths
        ends = [end.start() for end in re.finditer(" ", stem) if end.start() >= _SHORT_PATTERN]
        ends += [cut.end() for cut in re.finditer(r"[_.\[](?=[A-Za-z]?[0-9]*$)", stem)]
        for end in [*ends, len(stem)]:
            start = stem[:end].rstrip()
            if start and "*" not in start and self._starting(start) == len(names):
                return f"{start}*"
        return f"{names[0]} to {names[-1]}"

    def _starting(self, stem: str) -> int:
        key = name_key(stem)
        return bisect_left(self._sorted, key + "\U0010ffff") - bisect_left(self._sorted, key)


def find_batteries(
    profiles: Sequence[Profile], usable: Collection[str], columns: Sequence[str]
) -> list[Battery]:
    abbreviated = Abbreviator(columns)
    found = []
    for run in _runs(profiles, usable):
        items = [profile for profile in run if profile.name in usable]
        if len(items) >= _FEWEST_ITEMS:
            pattern = abbreviated([profile.name for profile in run])
            found.append(Battery(pattern, items, _question(items)))
    return found


def wording(profile: Profile) -> str:
    """Its label, without the name or number that many files put first."""
    label = " ".join((profile.info.label or "").split())
    return "" if label == profile.name else _NUMBERING.sub("", label)


def _runs(profiles: Sequence[Profile], usable: Collection[str]) -> Iterator[list[Profile]]:
    """By the stems of their names and, failing that, by their answers."""
    wave = _common_ending([profile.name for profile in profiles])
    loose: list[Profile] = []
    for stem, group in groupby(profiles, lambda p: stem_of(p.name.removesuffix(wave))):
        run = list(group)
        if stem and sum(profile.name in usable for profile in run) >= _FEWEST_ITEMS:
            yield from _by_answers(loose)
            yield run
            loose = []
        else:
            loose += run
    yield from _by_answers(loose)


def _by_answers(profiles: Sequence[Profile]) -> Iterator[list[Profile]]:
    """Unrelated questions are often answered yes or no, or 1 to 4, so those need more proof."""
    for answers, group in groupby(profiles, _answers):
        run = list(group)
        has_stem = len(commonprefix([p.name for p in run])) >= 3  # noqa: RUF071
        is_worded = not all(map(str.isdigit, answers))
        if has_stem or (len(answers) > 2 and (is_worded or len(run) > _FEWEST_ITEMS)):
            yield run


def _answers(profile: Profile) -> frozenset[str]:
    values = (value for value in profile.categories if value not in profile.non_answers)
    return frozenset(profile.label_of(v) for v in values if not re.fullmatch("-[0-9]+|9[0-9]+", v))


def _common_ending(names: Sequence[str]) -> str:
    """Such as the _W26 of every question of a panel's wave."""
    endings = Counter("_" + name.rpartition("_")[2] for name in names if "_" in name)
    return next((e for e, n in endings.most_common(1) if 2 * n > len(names) and len(e) > 2), "")


def stem_of(name: str) -> str:
    return next((match[1] for pattern in _STEMS if (match := pattern.fullmatch(name))), "")


def _question(items: Sequence[Profile]) -> str:
    """The words that the items share at the start or the end; else all of their words."""
    texts = [wording(item) or item.name for item in items]
    if not all(" " in text for text in texts):
        return "; ".join(filter(None, map(wording, items)))
    start = commonprefix(texts).rpartition(" ")[0]  # noqa: RUF071
    if closed := _CLAUSE.match(commonprefix(texts)):  # noqa: RUF071
        return closed[0].rstrip(" -[")
    end = commonprefix([text[::-1] for text in texts]).rpartition(" ")[0][::-1]  # noqa: RUF071
    shared = max(start.rstrip(" -:\u2026"), end.strip("()"), key=len)
    if len(shared) >= _SHORT_PATTERN + 8:
        return shared
    return "; ".join([texts[0], *(text.removeprefix(start).strip() for text in texts[1:])])
