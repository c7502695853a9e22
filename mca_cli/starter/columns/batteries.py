"""Batteries: neighbouring columns that put one question about several things."""

import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from statistics import median_high

from mca_cli.data.source import name_key
from mca_cli.prefixes import common_start
from mca_cli.starter.columns.profile import Profile
from mca_cli.starter.columns.value_summary import clipped

_FEWEST_ITEMS = 3
_FEW = 0.1  # of the answers
_SHORT_PATTERN = 24
_LONGEST_TITLE = 160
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
_NUMBERING = re.compile(r"^\S*[0-9]\S* (?=.* )")  # "Q7 How often ..."


@dataclass(frozen=True)
class Battery:
    pattern: str  # or a range; either takes in the write-ins among the items
    items: Sequence[Profile]  # those that can be analysed
    columns: Sequence[str]

    @property
    def names(self) -> list[str]:
        return [item.name for item in self.items]

    @property
    def question(self) -> str:
        """What the items share or, if that says little, all of their words."""
        stem, items = self._parted
        if len(stem) >= _SHORT_PATTERN:
            return stem
        return ": ".join(filter(None, [stem, "; ".join(filter(None, items.values()))]))

    @property
    def title(self) -> str:
        """Its stem or, if it has none, its columns and the first of their questions."""
        if self.stem:
            return clipped(self.stem, _LONGEST_TITLE)
        first = self.item(self.items[0])
        if " " in self.items[0].name:  # the pattern would say it again
            return clipped(f"“{first}” and others", _LONGEST_TITLE)
        return clipped(self.pattern + (f", such as “{first}”" if first else ""), _LONGEST_TITLE)

    @property
    def stem(self) -> str:
        return self._parted[0]

    def item(self, profile: Profile) -> str:
        """Its wording, without the stem."""
        if item := self._parted[1].get(profile.name):
            return item
        text = wording(profile) or _prose(profile.name)
        return text.rpartition(" - ")[2] if self.stem else text

    @cached_property
    def _parted(self) -> tuple[str, dict[str, str]]:
        from mca_cli.report.naming import battery_stems

        texts = [wording(item) or _prose(item.name) for item in self.items]
        found = (
            battery_stems.find_batteries(texts, list(map(_answers, self.items)))
            if any(texts)
            else []
        )
        whole = next((each for each in found if len(each.items) == len(texts)), None)
        items = [whole.items[index] for index in range(len(texts))] if whole else texts
        return whole.stem if whole else "", dict(zip(self.names, items, strict=True))

    @property
    def alike(self) -> int:
        """How many of its items have the same answers."""
        return max(Counter(map(_answers, self.items)).values())


class Abbreviator:
    """Names a run of a file's columns as a spec can."""

    def __init__(self, columns: Sequence[str]) -> None:
        self._sorted = sorted(map(name_key, columns))

    def __call__(self, names: Sequence[str]) -> str:
        for start in _openings(names):
            if self._starting(start) == len(names):
                return f"{start}*"
        if all(map(_NUMBERING.match, names)):
            for middle in _openings(list(map(_prose, names))):
                if sum(name_key(middle) in key for key in self._sorted) == len(names):
                    return f"*{middle}*"
        return f"{names[0]} to {names[-1]}"

    def _starting(self, stem: str) -> int:
        key = name_key(stem)
        return bisect_left(self._sorted, key + "\U0010ffff") - bisect_left(self._sorted, key)


def _openings(names: Sequence[str]) -> list[str]:
    """Ways to cut what the names begin with, the shortest that is easy to read first."""
    stem = common_start(names)
    ends = [end.start() for end in re.finditer(" ", stem) if end.start() >= _SHORT_PATTERN]
    ends += [cut.end() for cut in re.finditer(r"[_.\[](?=[A-Za-z]?[0-9]*$)", stem)]
    starts = (stem[:end].rstrip() for end in [*ends, len(stem)])
    return [start for start in starts if start and "*" not in start]


def find_batteries(
    profiles: Sequence[Profile], usable: Collection[str], columns: Sequence[str]
) -> list[Battery]:
    abbreviated = Abbreviator(columns)
    found = []
    for run in _runs(profiles, usable):
        items = [profile for profile in run if profile.name in usable]
        if len(items) >= _FEWEST_ITEMS:
            names = [profile.name for profile in run]
            found.append(Battery(abbreviated(names), items, names))
    return found


def kept_whole(leaving: Collection[str], batteries: Sequence[Battery]) -> set[str]:
    """The columns to leave out, if each battery is to go the way of most of its items.

    An item that was put to far fewer or more people than the others is judged alone.
    """
    names = set(leaving)
    for battery in batteries:
        answers = {item.name: item.answered.mean() for item in battery.items}
        usual = median_high(answers.values())
        alike = {name for name, share in answers.items() if abs(share - usual) < usual / 5}
        names = names | alike if 2 * len(names & alike) > len(alike) else names - alike
    return names


def wording(profile: Profile) -> str:
    """Its label, without the name or number that many files put first."""
    from mca_cli.report.naming.battery_stems import without_name

    label = " ".join((profile.info.label or "").split())
    return "" if label == profile.name else without_name(label, profile.name)


def _prose(name: str) -> str:
    """The question, where a column has it for its name."""
    return _NUMBERING.sub("", name) if " " in name else ""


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
    runs: list[list[Profile]] = []
    for profile in profiles:
        if runs and _share_a_scale(runs[-1][-1], profile):
            runs[-1].append(profile)
        else:
            runs.append([profile])
    for run in runs:
        answers = max(map(_answers, run), key=len)
        is_long = len(run) > _FEWEST_ITEMS
        stem = common_start([profile.name for profile in run])
        is_worded = not all(map(str.isdigit, answers))
        if len(stem) >= (2 if is_long else 3) or (len(answers) > 2 and (is_worded or is_long)):
            yield run


def on_common_scales(profiles: Sequence[Profile]) -> set[str]:
    """Those whose answers several others have too, as opinions do and sex or region do not."""
    uses = Counter(map(_answers, profiles))
    common = {
        answers
        for answers in uses
        if sum(n for other, n in uses.items() if other == answers or len(other & answers) > 3)
        > _FEWEST_ITEMS
    }
    return {profile.name for profile in profiles if _answers(profile) in common}


def _share_a_scale(first: Profile, second: Profile) -> bool:
    """In a small survey, an item may lack the steps that few chose."""
    odd = _answers(first) ^ _answers(second)
    if not odd or len(_answers(first) & _answers(second)) < 3:
        return not odd
    return all(
        sum(n for value, n in p.categories.items() if p.label_of(value) in odd) < _FEW * p.answers
        for p in (first, second)
    )


def _answers(profile: Profile) -> frozenset[str]:
    values = (value for value in profile.categories if value not in profile.non_answers)
    return frozenset(profile.label_of(v) for v in values if not re.fullmatch("-[0-9]+|9[0-9]+", v))


def _common_ending(names: Sequence[str]) -> str:
    """Such as the _W26 of every question of a panel's wave."""
    endings = Counter("_" + name.rpartition("_")[2] for name in names if "_" in name)
    return next((e for e, n in endings.most_common(1) if 2 * n > len(names) and len(e) > 2), "")


def stem_of(name: str) -> str:
    name = _prose(name) or name
    return next((match[1] for pattern in _STEMS if (match := pattern.fullmatch(name))), "")
