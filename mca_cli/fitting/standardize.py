"""Give each measurement the mean and the standard deviation of the weighted active cases."""

from dataclasses import replace
from functools import partial

import numpy as np

from mca_cli.arrays import Matrix
from mca_cli.blocks.block import Block
from mca_cli.blocks.store import Store
from mca_cli.coding.categories.measurements import centred
from mca_cli.coding.coder import Coder

_ROUNDS = 4
_FAINT = 1e-6


def standardized(coder: Coder, blocks: Store[Block]) -> Coder:
    """A far value among the other cases makes the rough scale too wide, and takes more rounds."""
    for last in [False] * (_ROUNDS - 1) + [True]:
        variables = list(coder.variables)
        settled = True
        measured = [j for j, variable in enumerate(variables) if variable.codebook.deviation]
        moments = blocks.fold(partial(_moments, coder, measured), "Standardizing")
        for j, (weight, total, squares) in zip(measured, moments.tolist(), strict=True):
            book = variables[j].codebook
            mean = total / (weight or 1)
            variance = squares / (weight or 1) - mean**2
            if variance <= _FAINT * mean**2 and not last:  # most digits cancelled
                settled = False
                variance = _FAINT * mean**2 or 1.0
            centre = book.cuts[0] + mean * book.deviation
            deviation = book.deviation * max(variance, 0) ** 0.5
            real = deviation > 1e-13 * abs(centre)
            variables[j] = replace(variables[j], codebook=centred(book, centre, deviation * real))
        coder = replace(coder, variables=variables)
        if settled:
            break
    return coder


@np.errstate(over="ignore", invalid="ignore")  # absurd weights are refused from the sums
def _moments(coder: Coder, measured: list[int], block: Block) -> Matrix:
    """Σw, Σwz and Σwz² over the cases that have each measurement."""
    weights = coder(block).weights
    rows = []
    for j in measured:
        low, high = coder.variables[j].codebook.cells(block)[:, :2].T
        standard = high - low
        rows.append([weights @ (low + high), weights @ standard, weights @ standard**2])
    return np.array(rows)
