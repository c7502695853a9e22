"""New cases may have an amount that the model's own did not: it still lies on the scale."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from itertools import count

import numpy as np

from mca_cli import limits
from mca_cli.arrays import Matrix
from mca_cli.blocks.value_sets import typed_number
from mca_cli.coding.categories.amounts import interpolation
from mca_cli.coding.categories.codebook import UNKNOWN, Codebook
from mca_cli.coding.categories.data_warnings import DataWarning
from mca_cli.coding.categories.distribution import Distribution, Moments
from mca_cli.coding.categories.variable import Variable
from mca_cli.data.numbers import format_number
from mca_cli.engine.statistics import group_sums
from mca_cli.errors import quoted
from mca_cli.models.file.json_fields import Entry, get, items, number, require
from mca_cli.spec.model import ORDERED_LEVELS


@dataclass(frozen=True)
class AmountScale:
    """What a model keeps of a variable with an ordered scaling level and numbers for values."""

    level: str
    low: float  # the range of its values in the fit
    high: float
    off_scale: tuple[str, ...] = ()  # categories, such as non-answers

    @staticmethod
    def of(variable: Variable) -> "AmountScale | None":
        if variable.extent is None:
            return None
        book = variable.codebook
        off_scale = tuple(name for name in book.categories if name in variable.off_scale)
        amounts = list(_known_amounts(book, off_scale)) if book.lookup else variable.extent
        if not amounts:
            return None
        return AmountScale(variable.level, min(amounts), max(amounts), off_scale)

    def to_json(self) -> Entry:
        return {
            "level": self.level,
            "low": self.low,
            "high": self.high,
            "off_scale": list(self.off_scale),
        }

    @staticmethod
    def read(entry: Entry) -> "AmountScale":
        level = get(entry, "level", str)
        require(level in ORDERED_LEVELS, "level")
        off_scale = tuple(items(entry, "off_scale", str))
        return AmountScale(level, number(entry, "low"), number(entry, "high"), off_scale)

    def bridge(self, book: Codebook, values: Distribution) -> tuple[Codebook, Matrix]:
        """The codebook with a category for each new amount, and (new, old) their shares."""
        if book.groups:  # each group of a cut is one step
            known = {float(g): slot for g, slot in enumerate(book.groups) if slot != UNKNOWN}
            wanted = [float(g) for g, slot in enumerate(book.groups) if slot == UNKNOWN]
        else:
            known = _known_amounts(book, self.off_scale)
            seen = set(map(typed_number, book.lookup))
            wanted = [value for value in values.table[0].tolist() if value not in seen]
        if not known or len(wanted) > limits.CATEGORIES_PER_VARIABLE:
            return book, np.zeros((0, len(book.categories)))
        amounts = sorted(known)
        shares = interpolation(np.array(amounts), np.array(wanted), self.level == "numeric")
        by_slot = group_sums(shares.T, np.array([known[a] for a in amounts]), len(book.categories))
        return _with_categories(book, wanted), by_slot.T

    def warning(self, name: str, values: Moments) -> DataWarning | None:
        """Of a value that lies further outside the fit's range than that range is wide."""
        width = self.high - self.low
        far = [
            value
            for value in (values.high, values.low)
            if values.count and not self.low - width <= value <= self.high + width
        ]
        if not far:
            return None
        return DataWarning(
            "far",
            f"{quoted(name)} has the value {format_number(far[0])}, far outside the model's range "
            f"of {format_number(self.low)} to {format_number(self.high)}, and it is scored as an "
            "amount. If it is a code or a slip, correct it or list it under `data.na_values`.",
        )


def _known_amounts(book: Codebook, off_scale: Collection[str]) -> dict[float, int]:
    """The slot of each number on the scale."""
    slots = {typed_number(key): slot for key, slot in book.lookup.items()}
    return {
        amount: slot
        for amount, slot in slots.items()
        if not math.isnan(amount) and book.categories[slot] not in off_scale
    }


def _with_categories(book: Codebook, amounts: Sequence[float]) -> Codebook:
    names = tuple(map(format_number, amounts))
    slots = count(len(book.categories))
    book = replace(book, categories=book.categories + names, labels=book.labels + names)
    if book.groups:
        groups = [next(slots) if slot == UNKNOWN else slot for slot in book.groups]
        return replace(book, groups=tuple(groups))
    return replace(book, lookup={**book.lookup, **dict(zip(names, slots, strict=False))})
