"""Warnings of the answers of new cases that do not count in their scores."""

from collections import Counter
from functools import partial

import numpy as np

from mca_cli.blocks.block import Block
from mca_cli.blocks.store import Store
from mca_cli.blocks.value_sets import GAPS, VALID
from mca_cli.coding.categories.codebook import Codebook
from mca_cli.coding.categories.data_warnings import DataWarning, DataWarnings
from mca_cli.errors import listed, quoted

_FEWEST_TO_TELL = 10  # cases

NOT_FILLED = (
    "the model's own cases had their gaps imputed, but those of new cases are passive: {}. "
    "To score old and new cases alike, add --gaps fill."
)
NEW_GAPS = (
    "the model has no category for these gaps, as its own cases had none, so they are passive: {}."
)
DELETED = (
    "the model left out cases with a gap, so these gaps leave a case without scores: {}. "
    "To score such cases on their other answers, add --gaps passive."
)


def of_gaps(text: str, books: list[Codebook], blocks: Store[Block]) -> list[str]:
    """The text, with the counts in its braces, if these variables have any gaps."""
    gaps = blocks.fold(partial(_gaps, books)) if books else Counter()
    named = ", ".join(f"{quoted(name)} ({n:,})" for name, n in gaps.most_common(8))
    if len(gaps) > 8:
        named += " and more"
    return [text.format(named)] if gaps else []


def of_unseen_values(books: list[Codebook], blocks: Store[Block]) -> list[str]:
    counts = blocks.fold(partial(_unseen, books), "Counting values")
    doubts = DataWarnings()
    for book in books:
        unseen = [(text, n) for (name, text), n in counts.most_common() if name == book.name]
        named = ", ".join(f"{quoted(text)} ({n:,})" for text, n in unseen[:20])
        rest = f", and others ({sum(n for _, n in unseen[20:]):,})" if unseen[20:] else ""
        if unseen:
            text = (
                f"{quoted(book.name)} has values that the model has not seen, which are "
                f"passive. With their numbers of cases: {named}{rest}."
            )
            doubts.add(book.name, [DataWarning("unseen", text)])
    return doubts.warnings()


def _gaps(books: list[Codebook], block: Block) -> Counter[str]:
    found: Counter[str] = Counter()
    for book in books:
        column = block.columns[book.name]
        found[book.name] = int((book.rules.kinds(column) != VALID).take(column.codes).sum())
    return +found


def _unseen(books: list[Codebook], block: Block) -> Counter[tuple[str, str]]:
    found: Counter[tuple[str, str]] = Counter()
    for book in books:
        column = block.columns[book.name]
        unseen = book.entry_slots(column) == len(book.categories) + GAPS.index("unseen")
        if unseen.any():
            counts = np.bincount(column.codes, None, len(unseen))
            spellings = column.spellings()
            for entry in np.flatnonzero(unseen & (counts > 0)):
                found[book.name, spellings[entry]] += int(counts[entry])
    return found


def of_empty_questions(books: list[Codebook], blocks: Store[Block]) -> list[str]:
    """A few cases may all skip a question, but a whole file has more likely lost it."""
    gaps = blocks.fold(partial(_gaps, books)) if books else Counter()
    rows = blocks.fold(_size)
    empty = [book.name for book in books if gaps[book.name] == rows]
    if not empty or rows < _FEWEST_TO_TELL:
        return []
    return [f"no case answers {listed(empty, 12)}. See whether the file has lost these answers."]


def _size(block: Block) -> int:
    return block.size
