"""The numbers behind the categories of a variable that has an ordered scaling level."""

import numpy as np

from mca_cli.arrays import Matrix, Vector
from mca_cli.blocks.value_sets import typed_number
from mca_cli.coding.categories.variable import Variable


def amounts_of(variable: Variable) -> Vector:
    """For each category: the number that it stands for, or NaN if it is a word.

    Beside plain numbers, a merged category stands for the middle of its values. At an end of the
    scale it stands for its innermost value, as a top code does: 20 for "20 or more".
    """
    book = variable.codebook
    amounts = np.array([typed_number(name) for name in book.categories], float)
    on_scale = np.array([name not in variable.off_scale for name in book.categories], bool)
    plain = amounts[on_scale & ~np.isnan(amounts)]
    if not plain.size or variable.discretize:
        return amounts
    members: dict[int, list[float]] = {}
    for key, slot in book.lookup.items():
        if np.isnan(amounts[slot]):
            members.setdefault(slot, []).append(typed_number(key))
    steps = np.flatnonzero(on_scale)
    for slot, values in members.items():
        low = np.min(values)
        high = np.max(values)
        if slot not in (steps[0], steps[-1]):
            amounts[slot] = (low + high) / 2
        else:
            amounts[slot] = low if low > plain.max() else high
    return amounts


def interpolation(known: Vector, wanted: Vector, extend: bool) -> Matrix:
    """(wanted, known): the share of each known amount in each wanted one. `known` must rise.

    Beyond the ends it holds the last, unless the line through the last two is to `extend`.

    >>> interpolation(np.array([0.0, 2.0]), np.array([0.5, 3.0]), extend=True).tolist()
    [[0.75, 0.25], [-0.5, 1.5]]
    """
    shares = np.zeros((len(wanted), len(known)))
    if len(known) == 1:
        return shares + 1
    upper = np.searchsorted(known, wanted).clip(1, len(known) - 1)
    part = (wanted - known[upper - 1]) / (known[upper] - known[upper - 1])
    if not extend:
        part = part.clip(0, 1)
    rows = np.arange(len(wanted))
    shares[rows, upper - 1] = 1 - part
    shares[rows, upper] = part
    return shares
