"""How a fit imputed its gaps, so that new cases can be given the same."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from mca_cli import limits
from mca_cli.arrays import Integers, Mask, Matrix
from mca_cli.coding.coder import Coder
from mca_cli.engine.imputation import Filler
from mca_cli.models.file.json_fields import items, numbers, require


@dataclass(frozen=True)
class ImputationRule:
    """Each matrix has a row for each category of a variable, then one for a gap in it."""

    fills: Matrix
    coefficients: Matrix

    @staticmethod
    def of(
        filler: Filler, slots: Sequence[Integers], gaps: Sequence[int | None]
    ) -> "ImputationRule":
        """Given the slots of each variable's categories, and the one that its gaps count as."""
        rows = np.concatenate(
            [np.r_[own, -1 if gap is None else gap] for own, gap in zip(slots, gaps, strict=True)]
        )
        is_gap = np.concatenate([np.arange(len(own) + 1) == len(own) for own in slots])
        fills = np.where(is_gap[:, None], 0.0, filler.fills[rows])
        return ImputationRule(fills, np.where(rows[:, None] < 0, 0.0, filler.coefficients[rows]))

    def bridged(self, shares: Sequence[Matrix]) -> "ImputationRule":
        """For each variable, further categories with these shares of its own. No gap gets one."""
        ends = np.cumsum([own.shape[1] + 1 for own in shares])[:-1]
        fills = []
        coefficients = []
        parts = zip(
            shares, np.split(self.fills, ends), np.split(self.coefficients, ends), strict=True
        )
        for own, fill, pull in parts:
            fills += [fill[:-1], np.zeros((len(own), fill.shape[1])), fill[-1:]]
            coefficients += [pull[:-1], own @ pull[:-1], pull[-1:]]
        return ImputationRule(np.vstack(fills), np.vstack(coefficients))

    def filler(self, coder: Coder, gaps: Mask, imputed: Mask) -> Filler:
        """`gaps` are the slots that count as a gap did in the fit, and `imputed` those to fill."""
        rows = np.cumsum(~coder.gaps) - 1 + coder.slot_variables + coder.gaps
        counted = (~coder.gaps | gaps)[:, None]
        return Filler(
            coder.slot_variables, imputed, self.fills[rows], self.coefficients[rows] * counted
        )

    def to_json(self) -> list[dict[str, Any]]:
        pairs = zip(self.fills.tolist(), self.coefficients.tolist(), strict=True)
        return [{"fill": fill, "coefficients": coefficients} for fill, coefficients in pairs]

    @staticmethod
    def read(document: dict[str, Any], rows: int) -> "ImputationRule":
        entries = items(document, "imputation", dict)
        require(len(entries) == rows, "imputation")
        count = len(numbers(entries[0], "coefficients"))
        require(count <= limits.IMPUTED_DIMENSIONS, "imputation")
        return ImputationRule(
            np.array([numbers(entry, "fill", count + 1) for entry in entries]),
            np.array([numbers(entry, "coefficients", count) for entry in entries]),
        )
