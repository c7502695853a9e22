"""Some of a sample's active cases under new weights: one area, or a bootstrap sample."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from mca_cli.arrays import Vector
from mca_cli.blocks.block import Block
from mca_cli.blocks.selection import Selection
from mca_cli.coding.categories.variable import Variable
from mca_cli.coding.coder import Cases, Coder
from mca_cli.fitting.sample import Sample
from mca_cli.notes import Notes

_WEIGHT = "\0weight"  # no column of a file has this name


def subsample(
    sample: Sample, weights_of: Callable[[Cases], Vector], variables: Sequence[Variable]
) -> Sample:
    """The cases whose new weight is positive, summed anew. Its notes are its own."""
    blocks = sample.derive(partial(_weighted_rows, weights_of))
    return Sample.of(Coder(variables, Selection(weight=_WEIGHT)), blocks, Notes())


def _weighted_rows(weights_of: Callable[[Cases], Vector], cases: Cases) -> Block:
    weights = weights_of(cases)
    # No block may be empty, so one without such a case keeps a row that weighs nothing.
    rows = np.flatnonzero(weights) if weights.any() else np.zeros(1, int)
    block = cases.block.take(rows)
    return replace(block, numbers={**block.numbers, _WEIGHT: weights[rows]})
