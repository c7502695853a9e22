"""Decide once what `non_answers: auto` stands for in the columns that are used as they are read.

"DK" is a non-answer beside Yes and No, but not beside DE and FR, so the decision needs all the
values of a column. A categorical variable has its tally for that. A column that feeds an
expression, a condition or a number is needed sooner, and gets a pass of its own here.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import compress

import numpy as np

from mca_cli.blocks.block import values_anywhere
from mca_cli.coding.categories.non_answers import listed_for
from mca_cli.coding.derived.split import parts_of
from mca_cli.data.source import Source
from mca_cli.spec.keys import named_columns
from mca_cli.spec.model import KNOWN, Spec, VariableSpec


def with_known_words(spec: Spec, source: Source) -> Spec:
    """The resolved spec, with the words of each such column."""
    entries = {variable.split_from or variable.name: variable for variable in spec.variables}
    names = [
        name
        for name in dict.fromkeys(_used_as_read(spec, source))
        if name in source.columns
        and KNOWN in listed_for(entries.get(name, VariableSpec(name)), spec)
    ]
    if not names:
        return spec
    words = {}
    for name, column in values_anywhere(source, names).items():
        texts = list(compress(column.spellings(), np.isnan(column.numbers)))
        if separator := entries.get(name, VariableSpec(name)).split:
            texts = [part for text in texts for part in parts_of(text, separator)]
        words[name] = tuple(sorted(set(texts) - {""}))
    return replace(spec, words=words)


def _used_as_read(spec: Spec, source: Source) -> Iterator[str]:
    yield from (column.name for column in named_columns(spec) if column.use == "groups")
    yield from spec.supplementary.numeric
    for variable in spec.variables:
        if variable.is_option:
            yield variable.split_from or variable.name
        elif variable.compute:
            from mca_cli.expressions.expression import Expression

            place = spec.origin.of("variables", variable.name, "compute")
            known = [*source.columns, *(other.name for other in spec.variables)]
            yield from Expression.parse(variable.compute, place).uses(list(dict.fromkeys(known)))
