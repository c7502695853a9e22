"""Files that are no list of cases: a table of counts, or of dummies."""

from collections.abc import Iterator, Sequence
from itertools import groupby

import numpy as np

from mca_cli.data.detect.number_style import MOST_TABLE_ROWS
from mca_cli.prefixes import common_start
from mca_cli.spec.model import VariableSpec
from mca_cli.starter.columns.classify import has_id_name
from mca_cli.starter.columns.profile import Profile

_JOINTS = "_.:= -"
_WHOLE = 1.0101  # thirds typed to two decimals may sum to 1.01


def is_table(profiles: Sequence[Profile]) -> bool:
    """Only whole numbers leave no doubt. Rows that are only numbered may as well be cases."""
    stub, *cells = profiles
    is_plain = not any(p.texts or p.fractional or p.gaps for p in cells)
    return is_plain and not stub.numbers and holds_counts(profiles)


def holds_counts(profiles: Sequence[Profile]) -> bool:
    """A few distinct rows of percentages, or of numbers too large and too varied to be codes."""
    stub, *cells = profiles
    rows = stub.answers
    if not (2 <= stub.distinct == rows <= MOST_TABLE_ROWS) or has_id_name(stub) or len(cells) < 2:
        return False
    if any(p.texts for p in cells):
        return all(p.texts and all(text.endswith("%") for text in p.texts) for p in cells)
    if any(p.low < 0 for p in cells):
        return False
    # A few cells may be blank, or have a point between their thousands.
    whole = sum(count for p in cells for number, count in p.numbers.items() if number % 1 == 0)
    varied = sum(profile.distinct for profile in cells)
    size = rows * len(cells)
    return whole > 0.8 * size and varied > 0.6 * size and max(p.high for p in cells) > 12


def burt_variables(profiles: Sequence[Profile]) -> list[VariableSpec]:
    """By the stems of the names, as in sex_f and sex_m, or A1 and A2."""
    groups: dict[str, list[str]] = {}
    for name in (profile.name for profile in profiles[1:] if not profile.texts):
        groups.setdefault(_stems(name)[0], []).append(name)
    return [
        VariableSpec(stem, columns=tuple(names))
        for stem, names in groups.items()
        if stem and len(names) > 1
    ]


def dummy_variables(profiles: Sequence[Profile]) -> list[VariableSpec]:
    """Columns share the shortest stem under which no row sums to more than 1.

    So q4_very_high joins q4_low, while e1_woody_1 and e1_fruity_1 stay apart.
    """
    groups = list(_grouped([profile for profile in profiles if _is_dummy(profile)], depth=0))
    place = {profile.name: index for index, profile in enumerate(profiles)}
    return sorted(groups, key=lambda variable: place[variable.columns[0]])


def _grouped(dummies: Sequence[Profile], depth: int) -> Iterator[VariableSpec]:
    def stem(profile: Profile) -> str:
        stems = _stems(profile.name)[::-1]
        return stems[depth] if depth < len(stems) else ""

    for name, group in groupby(sorted(dummies, key=stem), stem):
        members = list(group)
        if not name or len(members) < 2:
            continue
        if (np.nansum([_cells(member) for member in members], axis=0) <= _WHOLE).all():
            names = tuple(member.name for member in members)
            shared = common_start(names)
            longer = (s for s in _stems(names[0]) if len(s) < len(shared) and s[-1:].isalpha())
            yield VariableSpec(next(longer, name), columns=names)
        else:
            yield from _grouped(members, depth + 1)


def _stems(name: str) -> list[str]:
    """From the longest to the shortest."""
    cuts = [index for index in range(len(name) - 1, 0, -1) if name[index] in _JOINTS]
    return [name[:cut] for cut in cuts] or [name.rstrip("0123456789")]


def _is_dummy(profile: Profile) -> bool:
    if profile.texts:
        return {text.casefold() for text in profile.texts} <= {"true", "false"}
    return bool(profile.numbers) and 0 <= profile.low <= profile.high <= 1


def _cells(profile: Profile) -> np.ndarray:
    trues = [text for text in profile.texts if text.casefold() == "true"]
    return profile.has(trues).astype(float) if profile.texts else profile.sample
