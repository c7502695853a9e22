"""The tables of the partition itself: its clusters, and the choice of their number."""

from typing import Any

import numpy as np

from mca_cli.engine.statistics import ratio
from mca_cli.followups.clusters import sentences
from mca_cli.followups.clusters.search import FEWEST, MOST
from mca_cli.followups.clusters.segments import Segments, Sizes
from mca_cli.report.columns import Column, Columns, Declaration, Stub
from mca_cli.report.table import (
    Grid,
    Heading,
    Row,
    Table,
    TableKind,
    dimension_headings,
    per_dimension,
    table_of,
)


def kinds(segments: Segments, sizes: Sizes, normalization: str) -> dict[str, TableKind]:
    return {
        "cluster_summary": TableKind(lambda _: _summary(segments, sizes, normalization), (), True),
        "cluster_choice": TableKind(lambda _: _choice(segments), (), True),
    }


def _summary(segments: Segments, sizes: Sizes, normalization: str) -> Table:
    quality = segments.quality
    shares = sizes.weights / sizes.weights.sum()
    block: dict[str, Any] = {
        "cluster": [*range(1, segments.count + 1), "total"],
        "cases": np.r_[sizes.cases, sizes.cases.sum()].astype(int),
        "weighted": np.r_[sizes.weights, sizes.weights.sum()],
        "percent": np.r_[100 * shares, 100],
        "within_inertia": np.r_[sizes.inertias, sizes.inertias.sum()],
        "silhouette": np.r_[quality.silhouettes, shares @ quality.silhouettes],
        "stability": np.r_[quality.stabilities, shares @ quality.stabilities],
        **per_dimension(
            "dim", np.vstack([sizes.centres, (shares @ sizes.centres).round(12) + 0.0])
        ),
        "border": np.r_[quality.separation.borders, np.nan],
    }
    if segments.rule.names:
        block["name"] = [*segments.rule.names, None]

    def grids() -> list[Grid]:
        subject = segments.subject
        headings = {
            "cases": Heading((f"{subject.noun.capitalize()}s",), "count"),
            "weighted": Heading(("Weighted",), "count"),
            "percent": Heading(("Percent",), "percent"),
            "silhouette": Heading(("Silhouette",), note=sentences.SILHOUETTE),
            "border": Heading(("Border",), note=sentences.BORDER),
            "stability": Heading(("Stability",), note=sentences.stability_note(segments)),
        }
        if np.allclose(sizes.cases, sizes.weights, rtol=1e-12):
            del headings["weighted"]
        if not subject.options.stability:
            del headings["stability"]
        if np.isnan(block["border"]).all():
            del headings["border"]
        rows = [
            Row((str(name).capitalize(),), [block[key][k] for key in headings], name == "total")
            for k, name in enumerate(block["cluster"])
        ]
        axes = dimension_headings("Dimension", count=sizes.centres.shape[1])
        axes = [*axes, Heading(("Within Inertia",))]
        figures = np.column_stack([sizes.centres, sizes.inertias]).tolist()
        centres = [Row((str(k),), cells) for k, cells in enumerate(figures, 1)]
        return [
            Grid(
                "Clusters",
                ("Cluster",),
                [*headings.values()],
                rows,
                [sentences.procedure(segments)],
            ),
            Grid("Cluster Centres", ("Cluster",), axes, centres, [f"Mean scores. {normalization}"]),
        ]

    return table_of("cluster_summary", "Clusters", block, grids)


def _choice(segments: Segments) -> Table:
    counts, inertias, silhouettes, total = segments.quality.choice
    follows = np.diff(counts, prepend=1) == 1
    before = np.where(follows, np.r_[total, inertias[:-1]], np.nan)
    labels = [f"{count} (chosen)" if count == segments.count else str(count) for count in counts]
    rule = (
        "The within inertia over that of one cluster fewer. `clusters: auto` takes the "
        f"lowest from {FEWEST} to {MOST} clusters, and to half the {segments.subject.noun}s."
    )
    columns: Columns = [
        Stub("count", counts, "Clusters", labels),
        Column("within_inertia", inertias, "Within Inertia"),
        Column("explained", 100 * (1 - inertias / total), "% Explained", "percent"),
        Column("silhouette", silhouettes, "Silhouette"),
        Column("chosen", [count == segments.count for count in counts]),
        Column("gain", before - inertias, "Gain"),
        Column("ratio", ratio(inertias, before), "Ratio", note=rule),
    ]
    note = "The best of several starts of k-means."
    if segments.quality.top:
        note = "Cuts of the tree, before consolidation."
    order = ("count", "within_inertia", "gain", "ratio", "explained", "silhouette")
    declared = Declaration("Number of Clusters", columns, [note], printed_columns=order)
    return declared.table("cluster_choice")
