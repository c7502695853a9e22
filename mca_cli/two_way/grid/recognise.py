"""Find the grids of a file, for `mca describe` and the first look."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import groupby, takewhile
from operator import attrgetter, itemgetter
from typing import NamedTuple

from mca_cli.blocks.value_sets import typed_number
from mca_cli.data.source import ColumnInfo, Source
from mca_cli.spec.grid import GridSpec
from mca_cli.words.answers import is_non_answer, tick_state

_FEWEST = 3  # rows, and columns: fewer give no plane
_MOST_RATINGS = 11
# Between the parts of a name or a label: punctuation with its spaces, or else one space.
_JOINTS = (re.compile(r" [-–—|/] |[:;?.]? ?[\[(]|\] ?\[|[:;|?] |_+|\."), re.compile(" "))
_NONE_OF_THESE = re.compile(r"none( of .*)?", re.IGNORECASE)


class FoundGrid(NamedTuple):
    grid: GridSpec
    rows: list[str]
    columns: list[str]

    @property
    def setting(self) -> str:
        """For --set, beside method=ca."""
        grid = self.grid
        lists = {"variables": grid.variables, "exclude": grid.exclude, "counts": grid.counts}
        entries = [f"{key}: [{', '.join(map(_typed, own))}]" for key, own in lists.items() if own]
        return f"grid={{{', '.join([f'pattern: {_typed(grid.pattern)}', *entries])}}}"


class _Cut(NamedTuple):
    name: str
    joint: str
    before: str
    after: str


def find_grids(source: Source, values: Mapping[str, Collection[str]]) -> list[FoundGrid]:
    """Runs of columns that cross two lists of words, and are all ticks or all on one scale.

    `values` has the answers of each column that could be a cell, without its gaps.
    """
    names = [name for name in source.columns if name in values]
    labels = {name: source.info.get(name, ColumnInfo()).label or "" for name in names}
    found: dict[int, FoundGrid] = {}
    taken: set[str] = set()
    for texts in (labels, {name: name for name in names}):
        for cuts in _ways_to_cut(texts):
            for block in _blocks(cuts):
                members = [cut.name for cut in block]
                if taken.isdisjoint(members) and (grid := _grid(block, source, values)):
                    found[source.columns.index(members[0])] = grid
                    taken.update(members)
    return [found[position] for position in sorted(found)]


def _ways_to_cut(texts: Mapping[str, str]) -> Iterator[list[_Cut]]:
    """At the last joint of each text, then at the first, and then at those beside them."""
    for joint in _JOINTS:
        matches = {n: list(joint.finditer(" ".join(text.split()))) for n, text in texts.items()}
        for which in (-1, 0, -2, 1):
            at = {
                name: own[which] for name, own in matches.items() if -len(own) <= which < len(own)
            }
            yield [_Cut(n, m[0], m.string[: m.start()], m.string[m.end() :]) for n, m in at.items()]


def _blocks(cuts: Sequence[_Cut]) -> Iterator[list[_Cut]]:
    """One part stays while the other goes through its list, again and again."""
    parts = attrgetter("joint", "before"), attrgetter("joint", "after")
    for stays, varies in (parts, parts[::-1]):
        runs = [list(run) for _, run in groupby(cuts, stays)]
        listed = ((list(map(varies, run)), run) for run in runs)
        for _, alike in groupby(listed, itemgetter(0)):
            yield [cut for _, run in alike for cut in run]


def _shared_start(texts: Sequence[str]) -> str:
    """In whole words."""
    alike = takewhile(lambda letters: len(set(letters)) == 1, zip(*texts, strict=False))
    return re.sub(r"[^\W_]*$", "", "".join(letters[0] for letters in alike))


def _grid(
    block: Sequence[_Cut], source: Source, values: Mapping[str, Collection[str]]
) -> FoundGrid | None:
    befores = list(dict.fromkeys(cut.before for cut in block))
    afters = list(dict.fromkeys(cut.after for cut in block))
    if min(len(befores), len(afters)) < _FEWEST or len(befores) * len(afters) != len(block):
        return None
    # The question that all share, and a closing bracket, belong to the pattern.
    opening = _shared_start(befores)
    closing = _shared_start([text[::-1] for text in afters])[::-1]
    befores = [text.removeprefix(opening).strip() for text in befores]
    afters = [text.removesuffix(closing).strip() for text in afters]
    names = [cut.name for cut in block]
    counts = _counted(names, source, values)
    # Numbers or codes on one side are the items of several batteries.
    if counts is None or not all(re.search(r"[^\W\d_]{2}", part) for part in befores + afters):
        return None
    if all(re.fullmatch(r"\S*\d\S*", part) for part in befores):
        return None
    first, second = ("row", "column") if len(befores) < len(afters) else ("column", "row")
    is_unbroken = source.columns.index(names[-1]) - source.columns.index(names[0]) < len(names)
    exclude = [p for p in befores + afters if is_non_answer(p) or _NONE_OF_THESE.fullmatch(p)]
    grid = GridSpec(
        pattern=f"{opening}{{{first}}}{block[0].joint}{{{second}}}{closing}",
        variables=(f"{names[0]} to {names[-1]}",) if is_unbroken else tuple(names),
        exclude=tuple(exclude),
        counts=counts,
    )
    sides = {first: befores, second: afters}
    rows, columns = ([p for p in sides[side] if p not in exclude] for side in ("row", "column"))
    return FoundGrid(grid, rows, columns)


def _counted(
    names: Sequence[str], source: Source, values: Mapping[str, Collection[str]]
) -> tuple[str, ...] | None:
    """Nothing for ticks, the two highest of a scale, and None for what is neither."""
    answers = {
        name: [source.info.get(name, ColumnInfo()).value_labels.get(v, v) for v in values[name]]
        for name in names
    }
    if all(len(own) < 2 or None not in map(tick_state, own) for own in answers.values()):
        return ()
    scale = sorted({value for name in names for value in values[name]}, key=typed_number)
    if len(scale) > _MOST_RATINGS or not all(value.isdigit() for value in scale):
        return None
    return tuple(scale[-2:] if len(scale) > 3 else scale[-1:])


def _typed(text: str) -> str:
    """In single quotes, so that the whole may stand in double ones in any shell."""
    return text if text.isdigit() else "'" + text.replace("'", "''") + "'"
