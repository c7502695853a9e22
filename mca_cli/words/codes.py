"""Numbers that surveys write for no answer, such as -1 and 99."""

import re
from collections.abc import Collection

_NO_ANSWER = re.compile(r"-[0-9]+|9*[6-9]|88+|77+|66+")
_MOST_NEGATIVE = 5
_LONGEST_ARM = 6  # of a scale, from its middle


def codes_apart(numbers: Collection[float]) -> list[str]:
    """Codes such as -9 or 99 that stand apart from the other numbers of a column."""
    odd = [n for n in sorted(numbers) if _NO_ANSWER.fullmatch(f"{n:.15g}")]
    usual = set(numbers).difference(odd)
    if not usual or min(usual) < 0 or sum(n < 0 for n in odd) > _MOST_NEGATIVE:
        return []
    top = max(usual)
    for number in odd:  # 6 and 7 after 1 to 5 belong to the scale
        top = number if top < number <= top + 1 else top
    negative = [n for n in odd if n < 0]
    symmetric = is_bipolar(numbers)
    high = [n for n in odd if n > 1.4 * top]
    return [f"{number:.0f}" for number in negative + high if not (symmetric and -top <= number < 0)]


def is_bipolar(numbers: Collection[float]) -> bool:
    """Whether its numbers run from -3 to 3, or the like, and -1 is an answer."""
    top = max((n for n in numbers if n < _LONGEST_ARM), default=0)
    return top >= 1 and all(-step in numbers for step in range(1, int(top) + 1))
