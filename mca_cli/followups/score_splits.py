"""The object scores of the cases, split by the categories of some variables."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from mca_cli.arrays import Integers, Vector
from mca_cli.coding.categories.codebook import Codebook
from mca_cli.coding.coder import Cases
from mca_cli.fitting.fit import Fit
from mca_cli.fitting.inference.design_tests import Split, Splits
from mca_cli.fitting.scorer import Scorer


def score_splits(fit: Fit, books: Sequence[Codebook]) -> Splits:
    """In principal coordinates, where a dimension's variance is its inertia."""
    return partial(_split, fit.scorer, np.sqrt(fit.solution.inertias), books)


def categories_of(book: Codebook, cases: Cases) -> Integers:
    """For each case, from 0; −1 for a gap."""
    if book.indicator:  # a case that is shared between categories is in none
        cells = book.cells(cases.block)
        slots = np.where(np.isclose(cells.max(axis=1), 1), cells.argmax(axis=1), book.size)
    else:
        slots = book.slots(cases.block.columns[book.name]).astype(int)
    return np.where(slots < len(book.categories), slots, -1)


def _split(
    scorer: Scorer, scale: Vector, books: Sequence[Codebook], cases: Cases
) -> Iterator[Split]:
    scores = scorer.standard(cases) * scale
    for book in books:
        yield Split(categories_of(book, cases), max(len(book.categories), 1), scores)
