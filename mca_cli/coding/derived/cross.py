"""`cross`: a variable whose categories are the combinations of those of others."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product

import numpy as np

from mca_cli import limits
from mca_cli.blocks.column import Column
from mca_cli.blocks.step import Cache, RulesChange
from mca_cli.coding.categories.codebook import Codebook
from mca_cli.coding.categories.variable import Variable
from mca_cli.data.source import ColumnInfo
from mca_cli.errors import DataError, quoted


@dataclass(frozen=True)
class Cross:
    name: str
    parts: tuple[Codebook, ...]
    label: str = ""

    @staticmethod
    def of(name: str, variables: Sequence[Variable], place: str) -> "Cross":
        parts = [variable.codebook for variable in variables]
        sizes = [len(part.categories) for part in parts]
        if math.prod(sizes) > limits.CATEGORIES_PER_VARIABLE:
            raise DataError(
                f"{place}: {quoted(name)} would have {' × '.join(f'{n:,}' for n in sizes)} "
                f"categories, over the limit of {limits.CATEGORIES_PER_VARIABLE:,}. Cross fewer "
                "variables, or give them a `discretize` or a `merge`."
            )
        cross = Cross(name, tuple(parts), " × ".join(variable.label for variable in variables))
        if len(set(cross.categories)) < len(cross.categories):
            raise DataError(
                f"{place}: two combinations of {quoted(name)} have one name, as their parts have "
                '" x " in them. Rename those with `merge`.'
            )
        return cross

    @property
    def inputs(self) -> tuple[str, ...]:
        return tuple(part.name for part in self.parts)

    @cached_property
    def categories(self) -> list[str]:
        return [" x ".join(names) for names in product(*(part.categories for part in self.parts))]

    def info(self) -> ColumnInfo:
        labels = (" × ".join(each) for each in product(*(part.labels for part in self.parts)))
        return ColumnInfo(self.label, dict(zip(self.categories, labels, strict=True)), choices=True)

    def column(self, columns: Mapping[str, Column], cache: Cache) -> Column:
        """A gap in any part is a gap. The numbers of the entries keep them in their order."""
        slots = [part.slots(columns[part.name]).astype(int) for part in self.parts]
        sizes = [len(part.categories) for part in self.parts]
        known = np.logical_and.reduce([own < size for own, size in zip(slots, sizes, strict=True)])
        # The position of each row's combination in `categories`: the last part changes fastest.
        combined = np.zeros(len(known), int)
        for own, size in zip(slots, sizes, strict=True):
            combined = combined * size + own
        met, codes = np.unique(np.where(known, combined, -1), return_inverse=True)
        texts = {
            entry: self.categories[index] if index >= 0 else ""
            for entry, index in enumerate(met.tolist())
        }
        numbers = np.where(met >= 0, met + 1.0, np.nan)
        return Column(codes.astype(np.min_scalar_type(len(met))), numbers, texts)

    def with_rules(self, change: RulesChange) -> "Cross":
        parts = (replace(part, rules=change(part.name, part.rules)) for part in self.parts)
        return replace(self, parts=tuple(parts))
