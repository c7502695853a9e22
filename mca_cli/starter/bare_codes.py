"""Codes for no answer, such as -1 and 99, in columns that have no label to say so."""

from collections import Counter
from collections.abc import Sequence

from mca_cli.starter.profile import Profile
from mca_cli.words.codes import codes_apart

# A file that has these in its long scales has their last digit in the short ones.
_OF_LONG_SCALES = ("66", "77", "88", "97", "98", "99")
_FEWEST_COLUMNS = 3


def codes_across(profiles: Sequence[Profile]) -> dict[str, tuple[str, ...]]:
    """For each column, the codes that stand apart in it and in several others.

    One column is no proof: a few people do have 9 children.
    """
    apart = {p.name: _unlabelled(p) for p in profiles}
    votes = Counter(code for codes in apart.values() for code in codes)
    proven = set()
    for code, columns in votes.items():
        ordinary = sum(code in p.categories and code not in apart[p.name] for p in profiles)
        # A single digit is an ordinary answer in many columns, so it must be apart in most.
        if columns >= _FEWEST_COLUMNS and (len(code) > 1 or columns > ordinary):
            proven.add(code)
    proven |= {code[-1] for code in proven if code in _OF_LONG_SCALES}
    found = {name: tuple(c for c in codes if c in proven) for name, codes in apart.items()}
    return {name: codes for name, codes in found.items() if codes}


def codes_in_measurement(profile: Profile) -> tuple[str, ...]:
    """Those that are beyond doubt in one column: labelled, or as far out as an age of 999."""
    codes = codes_apart(profile.numbers)
    top = max(set(profile.numbers).difference(map(float, codes)))
    return tuple(
        code
        for code in codes
        if code in profile.info.value_labels or float(code) > max(3 * top, 99) or float(code) < -8
        if code not in profile.non_answers
    )


def _unlabelled(profile: Profile) -> list[str]:
    codes = codes_apart(profile.numbers)
    usual = sorted(set(profile.numbers).difference(map(float, codes)))
    # Counts thin out, and leave a 7 or a 9 alone by chance. A scale has no holes.
    has_holes = bool(usual) and usual[-1] - usual[0] >= len(usual)
    is_tail = "6" in codes and profile.numbers[6] < profile.numbers[usual[-1]] / 2
    if has_holes or is_tail:
        codes = [code for code in codes if len(code) > 1]
    return [code for code in codes if code not in profile.info.value_labels]
