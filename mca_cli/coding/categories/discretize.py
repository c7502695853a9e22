"""Groups of a measurement: where they are cut, and what they are called.

The methods are those of SPSS's DISCRETIZATION, with `quantiles` and `breaks` added. engine/cuts.py
finds the cut points. With k cuts, of shape (k,), the groups are 0 to k, closed on the left:

>>> grouping = Grouping(np.array([30.0, 50.0]), bounded=False, typed=True)
>>> grouping.labels(grouping.groups_of(np.array([29, 30, 64])).tolist())
['<30', '30 to <50', '50+']
"""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from mca_cli import limits
from mca_cli.arrays import Integers, Vector
from mca_cli.coding.categories.distribution import Distribution, Moments
from mca_cli.data.numbers import format_number
from mca_cli.engine import cuts as cutting
from mca_cli.spec.model import Discretize

AT_RANKS = ("uniform", "quantiles")  # the methods that need every value, and not only the moments
_FEWEST_DIGITS = 4  # of a computed cut in a label
_FLOAT_DIGITS = 15  # that a float holds exactly
_TRUSTED_DIGITS = 13  # of a computed cut, after its first; the rest is rounding error
_MOST_BANDS = 20 * limits.CATEGORIES_PER_VARIABLE  # more than categories, as empty ones make none


class Uncuttable(ValueError):
    """Says why the values cannot be grouped in this way."""


@dataclass(frozen=True)
class Grouping:
    cuts: Vector
    bounded: bool  # the outer cuts enclose all values, and group 1 starts at the first
    typed: bool  # the cuts are round numbers or values of the data, and are shown in full

    def groups_of(self, values: Vector) -> Integers:
        return np.searchsorted(self.cuts, values, "right")

    def code(self, group: int) -> str:
        return str(group if self.bounded else group + 1)

    def bounds(self, group: int) -> tuple[float, float]:
        lower = self.cuts[group - 1] if group else -math.inf
        upper = self.cuts[group] if group < len(self.cuts) else math.inf
        return float(lower), float(upper)

    def labels(self, groups: list[int]) -> list[str]:
        ends = self._shown_cuts()
        if not ends:
            return ["all"]
        inner = (f"{lower} to <{upper}" for lower, upper in pairwise(ends))
        labels = [f"<{ends[0]}", *inner, f"{ends[-1]}+"]
        return [labels[group] for group in groups]

    def _shown_cuts(self) -> list[str]:
        """Computed cuts get four digits, or as many more as it takes to tell them apart."""
        fewest = _FLOAT_DIGITS if self.typed else _FEWEST_DIGITS
        for digits in range(fewest, _FLOAT_DIGITS + 1):
            shown = [format_number(float(f"{cut:.{digits}g}")) for cut in self.cuts]
            if len(set(shown)) == len(set(self.cuts)):
                break
        return shown


def grouping_of(method: Discretize, distribution: Distribution) -> Grouping:
    moments = distribution.moments
    values, counts = distribution.table
    if not math.isfinite(moments.squares):
        raise Uncuttable("its values are too large")
    match method.method:
        case "breaks":
            return Grouping(np.array(method.breaks), bounded=False, typed=True)
        case "uniform":
            cuts = cutting.uniform(values, counts, method.groups)
            return Grouping(cuts, bounded=False, typed=not distribution.dropped_bits)
        case "quantiles":
            cuts = cutting.quantiles(values, counts, method.groups)
            return Grouping(cuts, bounded=False, typed=False)
        case "interval":
            return _bands(moments, moments.low, method.size, typed=True)
        case "multiplying" if moments.deviation:
            # Rounding 10 z makes bands a tenth of a deviation wide, one of them around the mean.
            width = moments.deviation / 10
            lowest = math.floor(round((moments.low - moments.mean) / width, 9) + 0.5)
            return _bands(moments, moments.mean + (lowest - 0.5) * width, width, typed=False)
    cuts = moments.mean + moments.deviation * cutting.max_thresholds(method.groups)
    return Grouping(_round_cuts(cuts, moments), bounded=False, typed=False)


def in_words(method: Discretize) -> str:
    return {
        "multiplying": "by multiplying the standardized values by 10 and rounding",
        "ranking": "by ranking",
        "normal": f"into {method.groups} groups with a normal distribution",
        "uniform": f"into {method.groups} groups with a uniform distribution",
        "quantiles": f"into {method.groups} groups at the quantiles",
        "interval": f"into intervals of size {format_number(method.size)}",
        "breaks": "at the given breaks",
    }[method.method]


def _bands(moments: Moments, start: float, width: float, typed: bool) -> Grouping:
    count = (moments.high - start) / width
    if not count < _MOST_BANDS:
        raise Uncuttable(f"bands of {width:g} would make {count:,.0f} groups")
    cuts = _round_cuts(start + width * np.arange(int(count) + 3), moments)
    cuts[0] = min(cuts[0], moments.low)
    return Grouping(cuts, bounded=True, typed=typed)


def _round_cuts(cuts: Vector, moments: Moments) -> Vector:
    """Rid of rounding error, so that 0.3 is not below the cut 0.1 + 0.2."""
    scale = max(abs(moments.low), abs(moments.high)) or 1.0
    decimals = _TRUSTED_DIGITS - math.floor(math.log10(scale))
    return np.array([round(cut, decimals) for cut in cuts.tolist()])
