"""A measurement that enters uncut: its standardized value z is the two cells (1 ∓ z) / 2.

Its two categories stand for a case one standard deviation below the mean, and one above it.
"""

import math
from dataclasses import replace

from mca_cli.blocks.value_sets import GAPS, GapRules, ValueSet
from mca_cli.coding.categories.codebook import Codebook
from mca_cli.coding.categories.distribution import Distribution
from mca_cli.coding.categories.tally import Tally
from mca_cli.spec.model import VariableSpec

# Whole numbers with no more distinct values than this, such as a scale of 0 to 10, are categories.
_MOST_CODES = 12


def is_measurement(options: VariableSpec, tally: Tally, non_answers: ValueSet) -> bool:
    """Options that name or cut its values keep it in categories, which give the same axes."""
    if options.level != "numeric" or options.discretize or tally.words:
        return False
    if options.merge or options.exclude or options.order or options.labels:
        return False
    numbers = tally.numbers()
    return numbers.moments.low < numbers.moments.high and are_measured(numbers, non_answers)


def are_measured(numbers: Distribution, non_answers: ValueSet) -> bool:
    """Whether these are amounts rather than the codes of a scale."""
    aside = sum(int(non_answers.holds_numbers(values).sum()) for values, _ in numbers.parts)
    return numbers.moments.fractional or numbers.distinct - aside > _MOST_CODES


def measurement_codebook(name: str, rules: GapRules, tally: Tally) -> Codebook:
    """Roughly scaled: the active cases and their weights are only known later."""
    met = {gap for gap, _ in tally.gaps}
    moments = tally.numbers().moments
    book = Codebook(name, ("low", "high"), (), rules, tuple(gap for gap in GAPS if gap in met))
    # Any scale of the right size will do, and the range cannot overflow as squares can.
    return centred(book, moments.low / 2 + moments.high / 2, moments.high / 2 - moments.low / 2)


def centred(book: Codebook, mean: float, deviation: float) -> Codebook:
    if not deviation:  # the active cases all have one value, and so one category
        return replace(book, labels=(f"{mean:g}",) * 2, groups=(0, 0), deviation=0.0)
    # Three digits, and more where the mean is so large that the two labels would be the same.
    digits = 3 + max(math.floor(math.log10(abs(mean) / deviation + 1)), 0)
    low, high = (float(f"{mean + side * deviation:.{digits}g}") for side in (-1, 1))
    labels = f"Low ({low:,.15g})", f"High ({high:,.15g})"
    return replace(book, labels=labels, cuts=(mean,), groups=(0, 1), deviation=deviation)
