"""A trial run, which alone can tell whether an axis would be an artefact."""

from collections import defaultdict
from functools import cached_property
from typing import NamedTuple

import numpy as np

from mca_cli.data.source import Source
from mca_cli.errors import McaError
from mca_cli.report.analysis import Analysis
from mca_cli.report.category_points import Record, records
from mca_cli.spec.model import Spec

DIMENSIONS = (1, 2)


class Part(NamedTuple):
    """A column's share of a dimension."""

    contribution: float
    of_gaps: float  # so much of it comes from having an answer at all, whichever it is


class Trial:
    """It is run when first asked, and its tables are empty if the run fails."""

    def __init__(self, spec: Spec, source: Source) -> None:
        self._spec = spec
        self._source = source

    def records(self, table: str) -> list[Record]:
        return records(self._analysis, table) if self._analysis else []

    @cached_property
    def parts(self) -> list[dict[str, Part]]:
        """For each dimension; the options of a list count together, under their column."""
        places = {(r["variable"], r["category"]): r for r in self.records("quantifications")}
        categories = defaultdict(list)
        for row in self.records("category_contributions"):
            if row["mass"] and row.get("ctr_1") is not None:
                categories[row["variable"]].append(places[row["variable"], row["category"]] | row)
        variables = self._analysis.spec.variables if self._analysis else ()
        columns = {variable.name: variable.split_from or variable.name for variable in variables}
        found = []
        for dimension in DIMENSIONS:
            sums: defaultdict[str, np.ndarray] = defaultdict(lambda: np.zeros(2))
            for name, rows in categories.items():
                sums[columns.get(name) or name] += _part(rows, dimension)
            found.append({name: Part(*part.tolist()) for name, part in sums.items()})
        return found

    @cached_property
    def _analysis(self) -> Analysis | None:
        from mca_cli import pipeline

        try:
            return pipeline.analyse(self._spec, self._source)
        except McaError:  # the run itself will say what is wrong
            return None


def _part(categories: list[Record], dimension: int) -> Part:
    """Without gaps a variable's categories balance at the origin; with them they may not."""
    keys = ("mass", f"dim_{dimension}", f"ctr_{dimension}")
    mass, place, ctr = np.array([[row.get(key) or 0.0 for key in keys] for row in categories]).T
    spread = mass @ place**2
    offset = (mass @ place) ** 2 / mass.sum() / spread if spread else 0.0
    return Part(ctr.sum(), ctr.sum() * offset)
