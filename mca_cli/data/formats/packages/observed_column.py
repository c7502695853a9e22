"""What the header of a .sav or .dta file must know of a column before any value is written."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mca_cli.arrays import Vector
from mca_cli.data.source import ColumnInfo


@dataclass
class ObservedColumn(ABC):
    original: str
    info: ColumnInfo
    numeric: bool = True
    width: int = 1  # as text, in bytes
    largest: float = 0.0
    fractions: bool = False

    def observe(self, column: pa.Array) -> None:
        if pa.types.is_boolean(column.type):
            self.info = ColumnInfo(self.info.label, {"0": "False", "1": "True"})
        numbers = self._numbers(column) if self.numeric else None
        if numbers is None:
            self.numeric = False
        else:
            self.largest = np.nanmax(np.abs(numbers), initial=self.largest)
            self.fractions |= bool((np.floor(numbers) < numbers).any())
        if not pa.types.is_floating(column.type):
            lengths = pc.binary_length(column.cast(pa.string()))
            self.width = max(self.width, pc.max(lengths).as_py() or 0)

    @abstractmethod
    def _numbers(self, column: pa.Array) -> Vector | None:
        """The values as the format stores numbers, or None if they must be text."""
