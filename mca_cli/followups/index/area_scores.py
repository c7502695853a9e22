"""The combined score of an index by areas. Each area has a model of its own, to score any case."""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from mca_cli.arrays import Integers, Vector
from mca_cli.blocks.block import Block
from mca_cli.coding.categories.codebook import Codebook
from mca_cli.coding.coder import Coder
from mca_cli.fitting.scorer import Scorer
from mca_cli.models.file import model_json
from mca_cli.models.file.codebook_json import read_codebook, written_codebook
from mca_cli.models.file.json_fields import Entry, get, items, number, require
from mca_cli.models.file.step_json import read_step, written_step
from mca_cli.models.model import Model


@dataclass(frozen=True)
class Area:
    model: Model
    intercept: float = 0.0  # of the line from its own score to the common one
    slope: float = 1.0

    def scores(self, block: Block, dimension: int) -> Vector:
        cases = self._coder(block)
        return self.intercept + self.slope * self._scorer.standard(cases)[:, dimension]

    @cached_property
    def _coder(self) -> Coder:
        return self.model.coder()

    @cached_property
    def _scorer(self) -> Scorer:
        return replace(self.model, gaps="fill").scorer(self._coder)


@dataclass(frozen=True)
class Areas:
    column: Codebook
    areas: Mapping[int, Area]  # by the slot of its category

    def slots(self, block: Block) -> Integers:
        return self.column.slots(block.columns[self.column.name])

    def scores(self, block: Block, common: Vector, dimension: int) -> Vector:
        """A case keeps its common score where it has no area, or its area cannot score it."""
        slots = self.slots(block)
        combined = common.copy()
        for slot, area in self.areas.items():
            if len(rows := np.flatnonzero((slots == slot) & ~np.isnan(common))):
                own = area.scores(block.take(rows), dimension)
                combined[rows] = np.where(np.isnan(own), common[rows], own)
        return combined

    def adapted(
        self, book: Callable[[Codebook], Codebook], model: Callable[[Model], Model]
    ) -> "Areas":
        areas = {slot: replace(area, model=model(area.model)) for slot, area in self.areas.items()}
        return Areas(book(self.column), areas)

    def to_json(self) -> Entry:
        column = written_codebook(self.column)
        if self.column.steps:
            column["steps"] = list(map(written_step, self.column.steps))
        fits = [
            {
                "category": self.column.categories[slot],
                "intercept": area.intercept,
                "slope": area.slope,
                "model": json.loads(model_json.to_json(area.model)),
            }
            for slot, area in self.areas.items()
        ]
        return {"column": column, "fits": fits}

    @staticmethod
    def read(entry: Entry, dimension: int) -> "Areas":
        written = get(entry, "column", dict)
        column = read_codebook(written)
        if "steps" in written:
            column = replace(column, steps=tuple(map(read_step, items(written, "steps", dict))))
        areas = {}
        for fit in items(entry, "fits", dict):
            category = get(fit, "category", str)
            require(category in column.categories, "category")
            model = model_json.read_document(get(fit, "model", dict), {})
            require(dimension < len(model.inertias), "inertias")
            line = number(fit, "intercept"), number(fit, "slope")
            areas[column.categories.index(category)] = Area(model, *line)
        return Areas(column, areas)
