"""A part of a model that holds models of its own, as an index by areas does."""

from collections.abc import Callable
from dataclasses import replace
from typing import Protocol, runtime_checkable

from mca_cli.blocks.block import Block
from mca_cli.blocks.store import Store
from mca_cli.coding.categories.codebook import Codebook
from mca_cli.fitting.fit import ModelPart
from mca_cli.models.model import Model


@runtime_checkable
class HoldsModels(Protocol):
    @property
    def codebooks(self) -> list[Codebook]:
        """Of the columns that choose among its models. New cases must have them too."""

    def adapted(
        self, book: Callable[[Codebook], Codebook], model: Callable[[Model], Model]
    ) -> ModelPart:
        """With those codebooks, and its models, made to suit a new file."""


def choosing_columns(model: Model) -> list[Codebook]:
    holders = (part for part in model.parts.values() if isinstance(part, HoldsModels))
    return [book for part in holders for book in part.codebooks]


def with_inner_models(
    model: Model, for_source: Callable[[Codebook], Codebook], blocks: Store[Block]
) -> Model:
    """They use the model's own variables, so its warnings stand for theirs."""

    def adapted(inner: Model) -> Model:
        variables = [replace(each, codebook=for_source(each.codebook)) for each in inner.variables]
        return replace(inner, variables=variables).with_new_amounts(blocks)[0]

    parts = {
        key: part.adapted(for_source, adapted) if isinstance(part, HoldsModels) else part
        for key, part in model.parts.items()
    }
    return replace(model, parts=parts)
