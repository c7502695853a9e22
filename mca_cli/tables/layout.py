"""Headings, labels and footnotes that several tables share."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from mca_cli.arrays import Mask, Matrix
from mca_cli.coding.variables import Variable
from mca_cli.fitting.fit import Fit
from mca_cli.report.table import Cell, Heading, dimension_headings
from mca_cli.spec import normalization
from mca_cli.spec.model import TableSpec


def normalization_note(fit: Fit) -> str:
    scaling = normalization.in_words(fit.spec.normalization, simple=False)
    return ". ".join(filter(None, [scaling, fit.method.caption])) + "."


def role_of(variable: Variable, fit: Fit) -> str:
    return "supplementary" if fit.fixed else variable.role


def block_labels(variables: Sequence[Variable]) -> list[str]:
    """The heading of each variable's block. Two blocks with one label would print as one."""
    uses = Counter(variable.label for variable in variables)
    return [
        (f"{v.label} [{v.name}]" if uses[v.label] > 1 else v.label)
        + (" (suppl.)" if v.role == "supplementary" else "")
        for v in variables
    ]


def chosen(variables: Sequence[Variable], choice: TableSpec) -> Mask:
    return np.array([not choice.variables or v.name in choice.variables for v in variables])


def as_columns(names: Sequence[str], records: Sequence[Sequence[Cell]]) -> dict[str, list[Cell]]:
    return {name: [record[k] for record in records] for k, name in enumerate(names)}


def roles(active: Mask) -> list[str]:
    return ["active" if is_active else "supplementary" for is_active in active.tolist()]


def contribution_headings(dimensions: int) -> list[Heading]:
    to_point = "Contribution", "Of Dimension to Inertia of Point"
    return [
        Heading(("Mass",)),
        Heading(("Inertia",)),
        *dimension_headings("Contribution", "Of Point to Inertia of Dimension", count=dimensions),
        *dimension_headings(*to_point, count=dimensions),
        Heading((*to_point, "Total")),
    ]


def with_total(squared_cosines: Matrix) -> Matrix:
    return np.column_stack([squared_cosines, squared_cosines.sum(axis=1)])
