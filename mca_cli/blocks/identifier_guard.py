"""Refuse a variable that has a category for nearly every case, before memory is spent on it."""

import numpy as np
import pyarrow as pa

from mca_cli import limits
from mca_cli.blocks.column import Column
from mca_cli.data.arrow import decoded
from mca_cli.data.source import Source
from mca_cli.errors import DataError, quoted

_ROWS_TO_COUNT = 1_000_000  # for the error's count of categories, so that the refusal is quick
_FEWEST_CASES = 10  # among fewer, all may well give different answers
_MANY_CATEGORIES = 1_000  # past this, one for every other case is enough to be refused


class TooManyCategories(Exception):
    """One block of this column is over the limit already."""


def overflows(column: Column) -> bool:
    """Not if it is a measurement. A dictionary may hold values that no row has."""
    if len(column.numbers) <= limits.CATEGORIES_PER_VARIABLE:
        return False
    has_fractions = (column.numbers % 1 > 0).any()
    measured = has_fractions and len(column.texts) <= limits.CATEGORIES_PER_VARIABLE
    used = np.count_nonzero(np.bincount(column.codes))
    return bool(used > limits.CATEGORIES_PER_VARIABLE and not measured)


def check_limit(place: str, name: str, count: int, at_least: bool = False) -> None:
    if count > limits.CATEGORIES_PER_VARIABLE:
        amount = f"more than {count:,}" if at_least else f"{count:,}"
        raise _over_the_limit(place, name, f"{amount} categories")


def check_repeats(place: str, name: str, count: int, cases: int) -> None:
    all_differ = count == cases and cases >= _FEWEST_CASES
    most_differ = count > _MANY_CATEGORIES and count > cases / 2
    if all_differ or most_differ:
        raise _refusal(place, name, f"{count:,} categories for {cases:,} cases")


def counted_refusal(place: str, name: str, source: Source) -> DataError:
    """Reads the column again, so that the error can say how many categories it has."""
    arrays = []
    rows = 0
    extent = ""
    for batch in source.batches([name]):
        if rows >= _ROWS_TO_COUNT:
            extent = f" in its first {rows:,} rows"
            break
        arrays.append(decoded(batch[0]).cast(pa.string()))
        rows += batch.num_rows
    count = len(pa.chunked_array(arrays).unique())
    return _over_the_limit(place, name, f"{count:,} categories{extent}")


def _over_the_limit(place: str, name: str, amount: str) -> DataError:
    return _refusal(place, name, f"{amount}, over the limit of {limits.CATEGORIES_PER_VARIABLE:,}")


def _refusal(place: str, name: str, amount: str) -> DataError:
    return DataError(
        f"{place}: {quoted(name)} has {amount}, so it looks like an identifier, a measurement "
        "or free text. Leave it out, name it as `id`, or give it a `discretize`."
    )
