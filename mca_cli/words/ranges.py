"""Orders answers such as "Under 18", "18-29" and "$50,000 or more" by their numbers."""

import itertools
import math
import re

from mca_cli.words.lexicon import folded, phrases, plain

_NUMBER = r"((?<![\w%$\u20ac])(?<![0-9] )-)?([0-9]{1,3}(?:[., ][0-9]{3})+(?![0-9])|[0-9]+)"
_AMOUNT = _NUMBER + r"(?:[.,]([0-9]+))?(k\b)?"
_NUMBERED = r"\s*[(\[]?(-?[0-9]{1,3})(?:\s*$|\s*[-\u2013.):=\]]\s*[^\W0-9]|\s+\()"


def range_ranks(labels: list[str]) -> list[float]:
    """A rank for each label; none at all if they are not ranges of one thing, end to end."""
    numbered = [re.match(_NUMBERED, label) for label in labels]
    if all(numbered):  # "1 - Poor", "2", "3 - Good"
        return [int(match[1]) for match in numbered if match]
    spans = [span for span in map(_span, labels) if span]
    if len(spans) < len(labels) or len({unit for _, _, unit in spans if unit}) > 1:
        return []
    ordered = sorted(spans)
    if any(low[1] > high[0] for low, high in itertools.pairwise(ordered)):
        return []
    return [ordered.index(span) for span in spans]


def _span(label: str) -> tuple[float, float, tuple[str, ...]] | None:
    """The ends of a range, and the start of each word that says of what: "yea" for years."""
    if plain(label) in phrases("ranges", "zero"):
        return -math.inf, -math.inf, ()
    text = re.sub(r"and up$", "+", folded(label).strip()).replace("t/m", "tot")
    ends = [_amount(*match) for match in re.findall(_AMOUNT, text)]
    if re.search(r"(?<![0-9,.])[0-9]{1,3} ?- ?[0-9]+k\b", text):  # $40-75k
        ends[0] *= 1000
    words = set(plain(re.sub(_AMOUNT, " ", text)).split())
    below = words & phrases("ranges", "below")
    above = words & phrases("ranges", "above")
    rest = words - below - above - phrases("ranges", "between")
    unit = tuple(sorted(word.removesuffix("s")[:3] for word in rest))
    if len(ends) == 2 and ends[0] <= ends[1]:
        return ends[0], ends[1], unit
    if len(ends) != 1 or re.match(r"[^\W0-9]+[0-9]", text):  # A1 and A2 are names
        return None
    if above or re.search("[>+\u2265]", text):
        return ends[0], math.inf, unit
    if below or re.search("[<\u2264]", text):
        return -math.inf, ends[0], unit
    return ends[0], ends[0], unit


def _amount(sign: str, whole: str, fraction: str, thousands: str) -> float:
    return float(f"{sign}{re.sub('[., ]', '', whole)}.{fraction}") * (1000 if thousands else 1)
