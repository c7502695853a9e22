"""Batteries: variables whose labels share a stem, the question, and differ in an item."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from mca_cli.prefixes import common_start
from mca_cli.report.naming import words

# What survey programs put between a question and its item.
_MARK = re.compile(
    r"\s+[-–—|]+\s+|\s*(?:…|\.\.\.)\s*|\s*[:：]\s+|：|\s*\[|\]\s+|(?<=[?.])\s+|\s+(?=\()"
)
_LIMESURVEY_CODE = re.compile(r"(\w+(\[\w+\])+|[A-Za-z]+\d+[A-Za-z]\w*|\w*[a-zA-Z]Q\d+)\. +(?=\S)")
_EDGES = " -–—|:：…"
_LONG_STEM = 20  # characters that two labels do not share by chance
_LEAST_UNMARKED_STEM = 16
_LEAST_LAST_STEM = 8


class Battery(NamedTuple):
    stem: str
    items: dict[int, str]  # by the place of the variable
    marked: bool  # the file's own punctuation parts the stem from the items


class _Cut(NamedTuple):
    stem: str
    first: bool  # the stem comes before the item
    marked: bool  # by punctuation, and not only by the end of a word


def without_name(label: str, name: str) -> str:
    """Of "Q38a. Corruption" or "GUN. Do you own one?", what follows the question's code."""
    if coded := _LIMESURVEY_CODE.match(label):
        return label[coded.end() :]
    if not (match := re.match(r"\[?([\w.-]*\w)(\s*[.:)\]]|\s+[-–—]|)\s+(?=\S)", label)):
        return label
    code, own = (re.sub(r"[\W_]", "", text).casefold() for text in (match[1], name))
    repeated = label != name and own.startswith(code) and (match[1].isupper() or code == own)
    if not match[2]:
        is_code = bool(re.match(r"q\d", code)) or (repeated and any(map(str.isdigit, code)))
    else:  # "B12: level" and "2020: income" start with no code
        numbered = re.match(r"q\d\w*|[a-z]{0,3}\d{1,3}[a-z]?\d?(?=[.)])", code + match[2][-1])
        listed = code.isdigit() and len(code) < 4 and match[2][-1] in "-–—" and "?" in label
        is_code = repeated or bool(numbered) or listed
    return label[match.end() :] if is_code else label


def find_batteries(labels: Sequence[str], answers: Sequence[frozenset[str]]) -> list[Battery]:
    """The stems that save the most text are taken first."""
    sharing: dict[_Cut, list[int]] = {}
    for index, label in enumerate(labels):
        for cut in _cuts(label):
            sharing.setdefault(cut, []).append(index)
    shared = [cut for cut, members in sharing.items() if len(members) > 1]
    shared.sort(key=lambda cut: -len(cut.stem) * len(sharing[cut]) * (4 if cut.marked else 1))
    batteries: list[Battery] = []
    taken: set[int] = set()
    for cut in shared:
        members = [index for index in sharing[cut] if index not in taken]
        if not (cut.marked and (cut.first or len(cut.stem) >= _LONG_STEM)):
            # weaker evidence, so the answers must agree too
            members = [i for i in members if len(answers[i] & answers[members[0]]) > 1]
        # Two questions may well begin alike: "How would you rate the".
        least = 2 if cut.marked or len(cut.stem) >= 2 * _LONG_STEM else 3
        if len({labels[index] for index in members}) >= least:
            battery = _battery(cut, {index: labels[index] for index in members})
            if all(any(map(str.isalnum, item)) for item in battery.items.values()):
                batteries.append(battery)
                taken.update(members)
    return sorted(batteries, key=lambda battery: min(battery.items))


def _cuts(label: str) -> Iterator[_Cut]:
    for mark in _MARK.finditer(label):
        before = label[: mark.start()]
        after = label[mark.end() :]
        if _tidy(before) and _tidy(after):
            if not after.startswith("("):
                yield _Cut(before, True, True)
            aside = mark[0].endswith("[") or (after.startswith("(") and not after.endswith(")"))
            if len(after) >= _LEAST_LAST_STEM and not aside:
                yield _Cut(after, False, True)
    for word in re.finditer(r"(\S+) (?=\S)", label):
        if _within_name(word, label):
            continue
        if word.end(1) >= _LEAST_UNMARKED_STEM:
            yield _Cut(label[: word.end(1)], True, False)
        if len(label) - word.end() >= 2 * _LONG_STEM:
            yield _Cut(label[word.end() :], False, False)


def _within_name(word: re.Match[str], label: str) -> bool:
    """As "Star" is in "a fan of Star Wars". A label in title case tells nothing."""
    capitals = word[1].istitle() and word[1].isalpha() and label[word.end()].isupper()
    return capitals and word.start() > 0 and any(w.islower() for w in label[: word.start()].split())


def _battery(cut: _Cut, labels: dict[int, str]) -> Battery:
    size = len(cut.stem)
    items = [_tidy(label[size:] if cut.first else label[:-size]) for label in labels.values()]
    ends = [_tidy(cut.stem), ""] if cut.first else ["", _tidy(cut.stem)]
    # The stem may go on past its mark, and an item may stand in its middle.
    for end, step in enumerate((1, -1)):
        split = [item.split()[::step] for item in items]
        count = max(0, min(len(common_start(split)), min(map(len, split)) - 1))
        if count and step == 1 and not cut.marked:
            count -= split[0][count - 1].istitle() and split[0][count].istitle()  # "Star Wars"
        common = " ".join(split[0][:count][::step])
        if common and (not cut.marked or len(common) >= _LONG_STEM):
            items = [" ".join(item[count:][::step]) for item in split]
            ends[end] = " ".join([ends[end], common][::step]).strip()
    if not cut.marked:
        bare = [item.rstrip("?. ") for item in items]
        items = bare if all(bare) and len(set(bare)) == len(set(items)) else items
    stem = " … ".join(ends).strip() if all(ends) or not cut.marked else "".join(ends)
    by_place = dict(zip(labels, items, strict=True))
    return Battery(words.without_instructions(stem), by_place, cut.marked)


def _tidy(text: str) -> str:
    text = text.strip(_EDGES).removeprefix("...").removesuffix("...").strip()
    enclosed = re.fullmatch(r"\[([^\[\]]+)\]?|\(([^()]+)\)", text)
    return (enclosed[1] or enclosed[2]) if enclosed else text
