"""The rule that gives any case its cluster, in an analysis and in its saved model alike."""

from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from mca_cli.arrays import Integers, Matrix, Vector
from mca_cli.coding.coder import Cases
from mca_cli.engine.boxes import Halving, boxes_of
from mca_cli.engine.kmeans import nearest
from mca_cli.engine.patterns import fingerprints, snapped
from mca_cli.fitting.fit import CaseColumn
from mca_cli.models.file.json_fields import get, items, numbers, require, whole_numbers
from mca_cli.models.typing_rule import TypingRule


def _none() -> Integers:
    return np.zeros(0, int)


@dataclass(frozen=True)
class ClusterRule:
    """A case goes to the nearest centre, unless the cut of a tree was kept and put it elsewhere."""

    scale: Vector  # from the first object scores to the principal coordinates that are clustered
    centres: Matrix
    # Where the tree decides, in rising order: fingerprints or, with halvings, boxes.
    marks: Integers = field(default_factory=_none)
    clusters: Integers = field(default_factory=_none)  # of those marks, from 0
    halvings: tuple[Halving, ...] = ()
    names: tuple[str, ...] = ()  # the author's
    typing: TypingRule | None = None

    @property
    def titles(self) -> tuple[str, ...]:
        """What a sentence or a legend calls each cluster."""
        return self.names or tuple(f"Cluster {number + 1}" for number in range(len(self.centres)))

    def coordinates(self, scores: Matrix) -> Matrix:
        return snapped(scores[:, : len(self.scale)] * self.scale)

    def labels(self, scores: Matrix) -> Integers:
        """From 0, and −1 for a case with no scores."""
        labels = self.of_points(self.coordinates(np.nan_to_num(scores)))
        return np.where(np.isnan(scores[:, 0]), -1, labels)

    def of_points(self, points: Matrix) -> Integers:
        labels = nearest(points, self.centres)
        if not len(self.marks):
            return labels
        keys = boxes_of(points, self.halvings) if self.halvings else fingerprints(points)
        found = np.searchsorted(self.marks, keys).clip(max=len(self.marks) - 1)
        return np.where(self.marks[found] == keys, self.clusters[found], labels)

    def in_order(self, order: Integers) -> "ClusterRule":
        """With the cluster `order[0]` first."""
        return replace(self, centres=self.centres[order], clusters=np.argsort(order)[self.clusters])

    def columns(self, to_scores: Vector) -> tuple[CaseColumn, ...]:
        """`to_scores` turns what a scorer gives into the object scores."""
        column = CaseColumn("cluster", "Cluster", partial(self._numbers, to_scores), self.titles)
        if not self.names:
            return (column,)
        return column, column._replace(name="cluster_name", label="Cluster name", as_text=True)

    def _numbers(self, to_scores: Vector, cases: Cases, standard: Matrix) -> Vector:
        labels = self.labels(standard * to_scores)
        return np.where(labels < 0, np.nan, labels + 1.0)

    def to_json(self) -> dict[str, Any]:
        names = {"names": list(self.names)} if self.names else {}
        typing = {"typing": self.typing.to_json()} if self.typing else {}
        return {
            **names,
            **typing,
            "scale": self.scale.tolist(),
            "centres": [{"coordinates": centre} for centre in self.centres.tolist()],
            "places": self.marks.tolist(),
            "clusters": (self.clusters + 1).tolist(),
            "halvings": [
                {"dimensions": (h.axes + 1).tolist(), "cuts": h.cuts.tolist()}
                for h in self.halvings
            ],
        }

    @staticmethod
    def read(entry: dict[str, Any], dimensions: int) -> "ClusterRule":
        scale = numbers(entry, "scale")
        require(0 < len(scale) <= dimensions, "scale")
        centres = [numbers(c, "coordinates", len(scale)) for c in items(entry, "centres", dict)]
        require(len(centres) > 1, "centres")
        marks = whole_numbers(entry, "places", 0, 2**53)
        require(bool((np.diff(marks) >= 0).all()), "places")
        clusters = whole_numbers(entry, "clusters", 1, len(centres)) - 1
        require(len(clusters) == len(marks), "clusters")
        halvings = []
        for level, halving in enumerate(items(entry, "halvings", dict)):
            require(len(get(halving, "dimensions", list)) == 2**level, "halvings")
            axes = whole_numbers(halving, "dimensions", 1, len(scale)) - 1
            halvings.append(Halving(axes, numbers(halving, "cuts", 2**level)))
        names = tuple(items(entry, "names", str)) if "names" in entry else ()
        require(len(names) in (0, len(centres)), "names")
        rule = ClusterRule(scale, np.array(centres), marks, clusters, tuple(halvings), names=names)
        if "typing" not in entry:
            return rule
        return replace(rule, typing=TypingRule.read(get(entry, "typing", dict), rule.titles))
