"""The cases that show each cluster best."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from mca_cli.data.arrow import from_numpy
from mca_cli.followups.clusters.cluster_rule import ClusterRule
from mca_cli.report.analysis import Objects
from mca_cli.report.case_tables import Identity
from mca_cli.report.table import Grid, Heading, Row, Table, table_of
from mca_cli.tables import layout

_EACH = 5


class _Example(NamedTuple):
    cluster: int
    kind: str
    case: int
    id: str | None
    distance: float

    @property
    def rank(self) -> tuple[int, bool, float, int]:
        distance = round(self.distance, 8)
        distinctive = self.kind == "distinctive"
        return self.cluster, distinctive, -distance if distinctive else distance, self.case


def cluster_examples(rule: ClusterRule, blocks: Iterable[Objects], identity: Identity) -> Table:
    heading, labels = identity
    best: dict[tuple[int, str], list[_Example]] = {}
    candidates = (example for block in blocks for example in _candidates(rule, block))
    for example in sorted(candidates, key=lambda example: example.rank):
        best.setdefault((example.cluster, example.kind), []).append(example)
    examples = [example for ranked in best.values() for example in ranked[:_EACH]]
    rows = [
        Row((str(cluster), kind.capitalize(), labels.get(id, id) if id else str(case)), [distance])
        for cluster, kind, case, id, distance in examples
    ]
    note = (
        "The typical are nearest to their own centre, and the distinctive farthest from every "
        "other. Distances are to that centre, in principal coordinates."
    )
    title = "Examples of Each Cluster"
    grid = Grid(title, ("Cluster", "Kind", heading), [Heading(("Distance",))], rows, [note])
    block = layout.as_columns(_Example._fields, examples)
    return table_of("cluster_examples", title, block, lambda: [grid])


def _candidates(rule: ClusterRule, block: Objects) -> Iterator[_Example]:
    points = rule.coordinates(block.scores)
    labels = rule.of_points(points)
    for cluster in range(len(rule.centres)):
        rows = np.flatnonzero((labels == cluster) & block.active)
        distances = np.array([np.linalg.norm(points[rows] - c, axis=1) for c in rule.centres])
        others = np.delete(distances, cluster, axis=0).min(axis=0)
        for kind, found, sign in (("typical", distances[cluster], 1), ("distinctive", others, -1)):
            best = np.argsort(sign * found.round(8), kind="stable")[:_EACH]
            chosen = rows[best]
            ids = (
                [None] * _EACH
                if block.ids is None
                else block.ids.take(from_numpy(chosen)).to_pylist()
            )
            for case, id, distance in zip(block.cases[chosen], ids, found[best], strict=False):
                yield _Example(cluster + 1, kind, int(case), id, float(distance))
