"""Codes for no answer, such as -1, 99 and ?, in columns that have no label to say so."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from mca_cli.starter.columns.profile import Profile
from mca_cli.words.codes import codes_apart

# A file that has these in its long scales has their last digit in the short ones.
_OF_LONG_SCALES = ("66", "77", "88", "97", "98", "99")
_MARKS = ("?", "??", "-", "--", "---", ".", "..")
_FEWEST_COLUMNS = 3
_FEWEST_CASES = 20
_STEPS = range(3, 9)


def codes_across(profiles: Sequence[Profile]) -> dict[str, tuple[str, ...]]:
    """For each column, the codes that stand apart in it and in several others.

    One column is no proof: a few people do have 9 children.
    """
    apart = {p.name: [*_unlabelled(p), *_marks(p)] for p in profiles}
    votes = Counter(code for codes in apart.values() for code in codes)
    proven = set()
    for code, columns in votes.items():
        ordinary = sum(code in p.categories and code not in apart[p.name] for p in profiles)
        # A single digit is an ordinary answer in many columns, so it must be apart in most.
        if columns >= _FEWEST_COLUMNS and (len(code) > 1 or columns > ordinary):
            proven.add(code)
    proven |= {code[-1] for code in proven if code in _OF_LONG_SCALES}
    found = {name: tuple(c for c in codes if c in proven) for name, codes in apart.items()}
    for name, code in _in_step(profiles):
        found[name] = tuple(dict.fromkeys([*found[name], code]))
    return {name: codes for name, codes in found.items() if codes}


def _in_step(profiles: Sequence[Profile]) -> Iterator[tuple[str, str]]:
    """A 0 or a 6 at the end of a scale means "not asked" if the same cases have it throughout."""
    alike = defaultdict(list)
    for profile in profiles:
        is_bare = not (profile.texts or profile.fractional or profile.info.value_labels)
        if is_bare and len(profile.numbers) in _STEPS:
            for code in (0, 6, 9):
                if profile.numbers[code] >= _FEWEST_CASES and code in (profile.low, profile.high):
                    alike[code, (profile.sample == code).tobytes()].append(profile)
    for (code, _), group in alike.items():
        if len({profile.sample.tobytes() for profile in group}) >= _FEWEST_COLUMNS:  # no copies
            yield from ((profile.name, str(code)) for profile in group)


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


def _marks(profile: Profile) -> list[str]:
    """A minus is an answer where there is a plus, and a cross has a dash for its no."""
    if profile.distinct < 3 or any(text.startswith("+") for text in profile.texts):
        return []
    return [mark for mark in _MARKS if mark in profile.texts]


def _unlabelled(profile: Profile) -> list[str]:
    codes = codes_apart(profile.numbers)
    usual = sorted(set(profile.numbers).difference(map(float, codes)))
    # Counts thin out, and leave a 7 or a 9 alone by chance. A scale has no holes.
    has_holes = bool(usual) and usual[-1] - usual[0] >= len(usual)
    is_tail = "6" in codes and profile.numbers[6] < profile.numbers[usual[-1]] / 2
    if has_holes or is_tail:
        codes = [code for code in codes if len(code) > 1]
    return [code for code in codes if code not in profile.info.value_labels]
