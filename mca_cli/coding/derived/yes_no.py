"""The column of one option of a question, be it from a tick box or from a list in a cell."""

import numpy as np

from mca_cli.arrays import Integers
from mca_cli.blocks.column import Column
from mca_cli.coding.categories.non_answers import NO_ANSWER

# The states of a cell, which are also the entries of the option's column.
NO = 0
YES = 1
GAP = 2
UNANSWERED = 3  # a non-answer, such as "Don't know"
_TEXTS = {NO: "no", YES: "yes", GAP: "", UNANSWERED: NO_ANSWER}
_NUMBERS = np.array([0.0, 1.0, np.nan, np.nan])  # so that an expression can count ticks


def yes_or_no(states: Integers, column: Column) -> Column:
    """From the state of each entry of a column."""
    return Column(states.astype(np.uint8).take(column.codes), _NUMBERS, _TEXTS)
