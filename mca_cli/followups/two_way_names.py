"""The author's names for the axes of a two-way table."""

from dataclasses import replace

import numpy as np

from mca_cli.data.source import name_key
from mca_cli.errors import DataError, quoted, suggestion
from mca_cli.followups.dimension_names import sign_of
from mca_cli.notes import Notes
from mca_cli.spec.model import Spec
from mca_cli.two_way import TwoWaySolver
from mca_cli.two_way.crosstab import Crosstab


def oriented(spec: Spec, crosstab: Crosstab) -> Spec:
    """With the `flip` that puts the categories of `has` on the positive side."""
    trial = TwoWaySolver(spec, crosstab, Notes()).fit()
    flipped = set(spec.flip)
    for number, named in spec.names.dimensions.items():
        if not named.has or int(number) > trial.dimensions:
            continue
        keys = ("names", "dimensions", number, "has")
        found = [find_category(spec, crosstab, keys, *mark) for mark in named.has.items()]
        scores = [(trial.rows, trial.columns)[side].scores[row] for side, row in found]
        marks = list(map(quoted, named.has.values()))
        if sign_of(spec, number, marks, np.array(scores)[:, int(number) - 1]) < 0:
            flipped ^= {int(number)}
    return replace(spec, flip=tuple(sorted(flipped)))


def find_category(
    spec: Spec, crosstab: Crosstab, keys: tuple[str, ...], name: str, typed: str
) -> tuple[int, int]:
    """The side (0 for the rows) and the position of the category that a key names."""
    subject = f"{spec.origin.of(*keys, name)}: `{'.'.join(keys)}`"
    sides = (crosstab.rows, crosstab.columns)
    known = {"rows": 0, "columns": 1, sides[0].name: 0, sides[1].name: 1}
    side = next((s for key, s in known.items() if name_key(key) == name_key(name)), None)
    if side is None:
        raise DataError(
            f"{subject} names {quoted(name)}, which is no side of the table. "
            "Write `rows` or `columns`."
        )
    for row, texts in enumerate(zip(sides[side].categories, sides[side].labels, strict=True)):
        if name_key(typed) in map(name_key, texts):
            return side, row
    raise DataError(
        f"{subject} names {quoted(typed)}, which is not among the {('rows', 'columns')[side]}. "
        f"{suggestion(typed, sides[side].labels)}"
    )
