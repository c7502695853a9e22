"""Small pieces of English that messages, footnotes and captions share."""

from collections.abc import Sequence


def plural(noun: str, count: float, many: str | None = None) -> str:
    """The noun as it stands after a count. `many` is for a plural that adds no plain s.

    >>> plural("dimension", 1), plural("dimension", 2), plural("category", 0, "categories")
    ('dimension', 'dimensions', 'categories')
    """
    if count == 1:
        return noun
    return many or f"{noun}s"


def counted(count: float, noun: str, many: str | None = None) -> str:
    """A count with its noun.

    >>> counted(1, "case"), counted(1200, "case")
    ('1 case', '1,200 cases')
    """
    return f"{count:,.0f} {plural(noun, count, many)}"


def enumerated(texts: Sequence[str]) -> str:
    """One or more texts, as a sentence lists them.

    >>> enumerated(["1", "2", "4"])
    '1, 2 and 4'
    """
    *others, last = texts
    if not others:
        return last
    return f"{', '.join(others)} and {last}"
