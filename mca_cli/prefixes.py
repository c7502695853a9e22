"""What several texts, or several lists of words, begin with."""

from collections.abc import Collection
from typing import TypeVar

Prefixed = TypeVar("Prefixed", str, list[str])


def common_start(sequences: Collection[Prefixed]) -> Prefixed:
    """The longest start that they all share. There must be at least one.

    >>> common_start(["Q37a", "Q37b", "Q38"]), common_start([["a", "b"], ["a", "b", "c"]])
    ('Q3', ['a', 'b'])
    """
    # All others are sorted between these two.
    first = min(sequences)
    last = max(sequences)
    for length, (ours, theirs) in enumerate(zip(first, last, strict=False)):
        if ours != theirs:
            return first[:length]
    return first
