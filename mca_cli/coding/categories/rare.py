"""`rare`: categories with too few cases are kept out of the axes, or joined to others."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from mca_cli.coding.categories.category import EXTRA
from mca_cli.coding.categories.codebook import UNKNOWN
from mca_cli.coding.categories.variable import Variable

OTHER = "(other)"
Shares = Mapping[str, float]  # of the categories that active cases have
_ROUNDING = 1e-9  # the relative error that is allowed in a sum of weights


def excluding_rare(variable: Variable, shares: Shares, below: float) -> Variable:
    rare = frozenset(name for name, share in shares.items() if _is_rare(share, below))
    rare -= variable.excluded
    return replace(variable, excluded=variable.excluded | rare, rare=rare)


def merging_rare(variable: Variable, shares: Shares, below: float) -> Variable:
    """Non-answers and excluded categories stay as they are, and two answers always remain."""
    book = variable.codebook
    apart = variable.excluded | variable.non_answers | {EXTRA}
    if variable.ordinal:
        apart |= variable.apparent_non_answers  # they are off its scale
    free = {
        slot: shares[name]
        for slot, name in enumerate(book.categories)
        if name in shares and name not in apart
    }
    if book.indicator or variable.is_option:
        return variable
    if variable.ordinal:
        sets = [run for run in _runs(free, below) if len(run) > 1]
        return _merge(variable, {_run_names(variable, run): run for run in sets})
    pool = [slot for slot, share in free.items() if _is_rare(share, below)]
    if not 2 <= len(pool) < len(free):
        return variable
    name = OTHER if OTHER not in book.categories else f"({OTHER})"
    return _merge(variable, {(name, name): pool})


def _is_rare(share: float, below: float) -> bool:
    """A share at the threshold is not, whatever the rounding of a sum of weights."""
    return share < below * (1 - _ROUNDING)


def _runs(shares: Mapping[int, float], below: float) -> list[list[int]]:
    """The rarest joins its smaller neighbour, for as long as there is a rare one.

    >>> _runs({0: 0.02, 1: 0.38, 2: 0.5, 3: 0.1}, below=0.05)
    [[0, 1], [2], [3]]
    """
    runs = [[slot] for slot in shares]
    totals = list(shares.values())
    while len(runs) > 2 and _is_rare(min(totals), below):
        rarest = totals.index(min(totals))
        neighbours = [index for index in (rarest - 1, rarest + 1) if 0 <= index < len(runs)]
        smaller = min(neighbours, key=lambda index: totals[index])
        left = min(rarest, smaller)
        pair = slice(left, left + 2)
        runs[pair] = [runs[left] + runs[left + 1]]
        totals[pair] = [sum(totals[pair])]
    return runs


def _run_names(variable: Variable, run: Sequence[int]) -> tuple[str, str]:
    """The name and the label of neighbours that are joined."""
    book = variable.codebook
    joint = " + " if len(run) == 2 else " to "
    name = joint.join(book.categories[slot] for slot in (run[0], run[-1]))
    first = book.labels[run[0]]
    last = book.labels[run[-1]]
    lower = re.fullmatch(r"(\S+) to <\S+|<\S+", first)
    upper = re.fullmatch(r".*(<\S+)|\S+\+", last)
    if book.groups and lower and upper:  # bands make a wider band
        if not lower[1]:  # the first band is open below
            return name, upper[1]
        if not upper[1]:  # the last is open above
            return name, f"{lower[1]}+"
        return name, f"{lower[1]} to {upper[1]}"
    return name, joint.join((first, last))


def _merge(variable: Variable, sets: Mapping[tuple[str, str], Sequence[int]]) -> Variable:
    """A joined category stands where the first of its parts stood."""
    if not sets:
        return variable
    book = variable.codebook
    names = list(zip(book.categories, book.labels, strict=True))
    for joined, slots in sets.items():
        for slot in slots:
            names[slot] = joined
    parts: dict[tuple[str, str], list[int]] = {}
    for slot, name in enumerate(names):
        parts.setdefault(name, []).append(slot)
    moved = {slot: new for new, slots in enumerate(parts.values()) for slot in slots}
    codebook = replace(
        book,
        categories=tuple(name for name, _ in parts),
        labels=tuple(label for _, label in parts),
        lookup={key: moved[slot] for key, slot in book.lookup.items()},
        groups=tuple(moved.get(slot, UNKNOWN) for slot in book.groups),
    )
    bounds = []
    if variable.bounds:
        for slots in parts.values():
            own = [variable.bounds[slot] for slot in slots]
            bounds.append((min(own)[0], max(own)[1]))
    joined_labels = {
        name: tuple(book.labels[slot] for slot in slots) for (name, _), slots in sets.items()
    }
    return replace(variable, codebook=codebook, bounds=tuple(bounds), joined=joined_labels)
