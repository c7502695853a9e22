"""A model for a file that has the questions of its typing tool, and none of the others."""

from dataclasses import replace
from typing import Any

from mca_cli.blocks.step import needed
from mca_cli.data.source import Source, name_key
from mca_cli.models.model import Model, ModelVariable
from mca_cli.models.typing_rule import ToolAlone


def for_file(model: Model, source: Source) -> Model:
    """A file with some of the other questions has lost a column, which must stay an error."""
    part: Any = model.parts.get("clusters")
    if not (part and part.typing):
        return model
    part.typing.check(len(model.variables))
    asked = [model.variables[question.position] for question in part.typing.questions]
    others = _columns(model.variables) - _columns(asked)
    if not others or others & set(map(name_key, source.columns)):
        return model
    # So few answers do not place a case on the map, so the model keeps no dimension.
    variables = [
        replace(
            variable,
            coordinates=variable.coordinates[:, :0],
            coefficients=variable.coefficients[:, :0],
            stated_gap=None,
        )
        for variable in asked
    ]
    return replace(
        model,
        inertias=model.inertias[:0],
        offset=model.offset[:0],
        variables=variables,
        parts={"clusters": ToolAlone(part.typing.renumbered(), part.names)},
        imputation=None,
        min_answers=0.0,
        gaps="passive",
    )


def _columns(variables: list[ModelVariable]) -> set[str]:
    books = (variable.codebook for variable in variables)
    return {name_key(name) for book in books for name in needed(book.steps, [book.name])[1]}
