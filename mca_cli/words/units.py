"""Spells ranges such as "6-12 months" and "1-2 years" in one unit, so that they can be ordered."""

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import cache

from mca_cli.words.lexicon import LONGEST_LABEL, folded, phrases, plain, sections

_NUMBER = r"[0-9]{1,3}(?:[., ][0-9]{3})+(?![0-9])|[0-9]+(?:[.,][0-9]+)?"
_MONEY = re.compile("[$\u20ac\u00a3\u00a5]")


def in_one_unit(labels: Sequence[str]) -> Iterator[list[str]]:
    """The labels as times, if each number has a unit of time; and as plain amounts."""
    if any(len(label) > LONGEST_LABEL for label in labels):
        return
    texts = [folded(label) for label in labels]
    times = [_converted(_with_digits(text), _sizes("time"), bare=None) for text in texts]
    if all(times):
        yield times
    sizes = _sizes("amounts")
    if not any(map(_MONEY.search, texts)):  # then m may be metres
        sizes = {unit: size for unit, size in sizes.items() if unit not in ("m", "b")}
    yield [_converted(text, sizes, bare=1) for text in texts]


def _converted(text: str, sizes: Mapping[str, int], bare: int | None) -> str:
    """Empty if a number has no unit, and none can be taken for granted."""
    pieces = re.split(rf"({_NUMBER})(?: ?({'|'.join(sizes)})\b)?", text)
    size = bare
    later = float("inf")
    for at in range(len(pieces) - 3, 0, -3):
        number = float(re.sub(r"[., ](?=[0-9]{3}\b)", "", pieces[at]).replace(",", "."))
        if pieces[at + 1]:
            size = sizes[pieces[at + 1]]
        elif size and number * size > later:  # "1-2 million", but "500 to 1 million"
            size = bare
        if size is None and number:
            return ""
        later = number * (size or 1)
        pieces[at : at + 2] = f"{later:.2f}", ""
    return "".join(pieces)


def _with_digits(text: str) -> str:
    """There is a 1 in "less than a year", but none in "once a year"."""
    *before, one, unit = ["", "", *plain(text).split()]
    bounds = phrases("ranges", "below") | phrases("ranges", "above") | phrases("ranges", "between")
    if one in phrases("units", "one") and unit in _sizes("time") and {*before} <= {"", *bounds}:
        return " ".join([*before, "1", unit])
    return text


@cache
def _sizes(kind: str) -> dict[str, int]:
    lines = (line.split(":") for line in sections("units")[kind])
    return {plain(unit): int(size) for size, units in lines for unit in units.split("|")}
