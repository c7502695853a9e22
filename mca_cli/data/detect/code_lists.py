"""Tell lists of chosen codes, such as 1,2 and 2,10, from numbers with a decimal comma."""

import re
from collections.abc import Collection

from mca_cli.data.source import NA_VALUES

_CODES = re.compile(r"[1-9]?[0-9](, ?[1-9]?[0-9])*")
# One decimal in ten repeats the whole part, as in 3,3. So many without that are no decimals.
_ENOUGH_IN_ANY_ORDER = 50


def may_hold_choices(column: Collection[str]) -> bool:
    """Whether every value is a gap, a small code or a list of such codes."""
    return all(value in NA_VALUES or _CODES.fullmatch(value) for value in set(column))


def holds_choices(column: Collection[str], only_if_certain: bool = False) -> bool:
    """Whether the commas in a column separate codes.

    >>> holds_choices(["1,2", "1,2,4", "3"]), holds_choices(["1,5", "2,0", "3,25"])
    (True, False)
    """
    values = [value for value in column if value not in NA_VALUES]
    if not (any("," in value for value in values) and may_hold_choices(values)):
        return False
    lists = [[int(code) for code in value.split(",")] for value in values]
    if any(len(codes) > 2 for codes in lists):
        return True
    pairs = [codes for codes in lists if len(codes) == 2]
    if any(0 in pair or pair[0] == pair[1] for pair in pairs):
        return False
    seconds = {second for _, second in pairs}
    ascending = all(first < second for first, second in pairs)
    if ascending and min(seconds) < 10 and any(second % 10 == 0 for second in seconds):
        return True  # a program that writes 1,2 would write 2,1 for 2,10
    if only_if_certain or len(seconds) < 2:
        return False
    firsts = {codes[0] for codes in lists}
    if ascending:  # the last code of a question cannot stand first in a pair
        known = seconds & {*firsts, max(firsts) + 1}
        return 2 * len(known) > len(seconds)
    return len(pairs) >= _ENOUGH_IN_ANY_ORDER and firsts == seconds
