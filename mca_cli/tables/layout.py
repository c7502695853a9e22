"""Headings, labels and footnotes that several tables share."""

from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np

from mca_cli.arrays import Integers, Mask, Matrix
from mca_cli.coding.categories.variable import Variable
from mca_cli.coding.derived.cross import Cross
from mca_cli.fitting.fit import Fit
from mca_cli.report.columns import Column, Columns, Stub
from mca_cli.report.naming.variable_names import (
    Question,
    ShownVariable,
    shown_variables,
    whole_question,
)
from mca_cli.report.table import Cell, Heading, dimension_headings
from mca_cli.spec import normalization
from mca_cli.spec.model import TableSpec


def normalization_note(fit: Fit) -> str:
    scaling = normalization.in_words(fit.spec.normalization, simple=False)
    return ". ".join(filter(None, [scaling, fit.method.caption])) + "."


def role_of(variable: Variable, fit: Fit) -> str:
    return "supplementary" if fit.fixed else variable.role


def shown(
    variables: Sequence[Variable], headings: Mapping[str, Sequence[str]] | None = None
) -> list[ShownVariable]:
    """The variables with their short names."""
    questions = [
        Question(
            name=v.name,
            label=v.label,
            answers=frozenset(v.codebook.labels),
            active=v.role == "active",
            ordinal=v.ordinal,
            label_given=v.label_given,
            short=v.short,
        )
        for v in variables
    ]
    return [
        named._replace(is_amount=variable.level == "numeric", is_crossed=_is_crossed(variable))
        for named, variable in zip(shown_variables(questions, headings), variables, strict=True)
    ]


def _is_crossed(variable: Variable) -> bool:
    steps = variable.codebook.steps
    return bool(steps) and isinstance(steps[-1], Cross)


def row_headings(variables: Sequence[Variable], whole: bool = False) -> list[str]:
    """Short names, no two alike. If `whole`, only a battery's stem is left out."""
    names = shown(variables)
    questions = [whole_question(v.name, v.label) for v in names]
    uses = Counter(questions)
    return [
        question if whole and not v.stem and uses[question] == 1 else v.row_heading
        for v, question in zip(names, questions, strict=True)
    ]


def block_labels(variables: Sequence[Variable], whole: bool = False) -> list[str]:
    """The heading of each variable's block."""
    return [
        heading + (" (suppl.)" if variable.role == "supplementary" else "")
        for variable, heading in zip(variables, row_headings(variables, whole), strict=True)
    ]


def stem_notes(variables: Sequence[Variable]) -> list[str]:
    """A footnote for each battery, with the question that its row headings leave out."""
    batteries: dict[str, list[str]] = {}
    for variable in shown(variables):
        if variable.stem:
            batteries.setdefault(variable.stem, []).append(variable.name)
    notes = []
    for stem, names in batteries.items():
        ends = " to ".join(dict.fromkeys([names[0], names[-1]]))
        notes.append(f"Question: “{stem}”" if " " in names[0] else f"{ends}: “{stem}”")
    return notes


def chosen(variables: Sequence[Variable], choice: TableSpec) -> Mask:
    return np.array([not choice.variables or v.name in choice.variables for v in variables])


def variable_stub(variables: Sequence[Variable], rows: Sequence[int] | Integers) -> Stub:
    """The column `variable`, for rows that belong to these of the variables."""

    def headings() -> list[str]:
        labels = block_labels(variables)
        return [labels[index] for index in rows]

    return Stub("variable", [variables[index].name for index in rows], "Variable", headings)


def category_columns(names: Sequence[tuple[str, str, str]]) -> Columns:
    """The columns `category` and `label`, of which the label is printed."""
    return [
        Column("category", [category for _, category, _ in names]),
        Stub("label", [label for _, _, label in names], "Category"),
    ]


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
