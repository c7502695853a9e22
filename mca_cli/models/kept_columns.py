"""`mca apply --keep`: columns of the new file that go into the scores as they are."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from mca_cli.blocks.block import Block, values_anywhere
from mca_cli.blocks.column import is_padded
from mca_cli.data.arrow import from_numpy, from_texts
from mca_cli.data.source import NA_VALUES, ColumnInfo, Source


class KeptColumn(NamedTuple):
    name: str
    is_text: bool

    def of(self, block: Block) -> pa.Array:
        column = block.columns[self.name]
        if self.is_text:
            return from_texts(column.spellings()).take(from_numpy(column.codes))
        numbers = column.numbers[column.codes]
        return from_numpy(numbers, ~np.isnan(numbers))


def kept_columns(source: Source, typed: Sequence[str]) -> list[KeptColumn]:
    """A column is text if it has a word anywhere, or a code such as 007."""
    names = list(dict.fromkeys(source.resolve(name, "--keep") for name in typed))
    kept = []
    for name, values in values_anywhere(source, names).items() if names else ():
        pairs = zip(values.spellings(), np.isnan(values.numbers), strict=True)
        has_words = any(is_padded(t) or (is_word and t not in NA_VALUES) for t, is_word in pairs)
        kept.append(KeptColumn(name, has_words or source.info.get(name, ColumnInfo()).is_string))
    return kept
