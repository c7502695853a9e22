"""Checks of the settings of clusters and of an index."""

import re

from mca_cli import limits
from mca_cli.errors import quoted
from mca_cli.spec.methods import facts_of
from mca_cli.spec.model import AUTO, Spec
from mca_cli.spec.rules.feature import Refusals
from mca_cli.spec.segments import Clusters, Index

_TAKEN = re.compile(r"|case|id|role|cluster(_name)?|dim_\d+", re.IGNORECASE)


def check_settings(spec: Spec) -> Refusals:
    if spec.clusters:
        yield from _check_clusters(spec, spec.clusters)
    yield from _check_typing(spec)
    if spec.index:
        yield from _check_index(spec, spec.index)


def _check_clusters(spec: Spec, clusters: Clusters) -> Refusals:
    yield from _check_dimension(spec, ("clusters", "dimensions"), clusters.dimensions or 1)
    if clusters.of == "columns" and not facts_of(spec).two_way:
        yield (
            ("clusters", "of"),
            "`clusters.of` needs `method: ca`. Remove it to cluster the cases.",
        )
    if clusters.method == "kmeans" and not clusters.consolidate:
        problem = "`consolidate: false` keeps the cut of a tree, and `method: kmeans` has none."
        yield ("clusters", "consolidate"), f"{problem} Remove one of the two."


def _check_typing(spec: Spec) -> Refusals:
    typing = spec.clusters and spec.clusters.typing
    if typing and (facts_of(spec).two_way or spec.data.layout != "cases"):
        other = "method: ca" if facts_of(spec).two_way else f"layout: {spec.data.layout}"
        yield ("clusters", "typing"), f"`clusters.typing` does not go with `{other}`. Remove it."
    if (tool := spec.save.typing_tool) and not typing:
        problem = "`save.typing_tool` needs its questions. Add `clusters: {typing: auto}`."
        yield ("save", "typing_tool"), problem
    if tool and tool.suffix.lower() != ".xlsx":
        yield ("save", "typing_tool"), "a typing tool is a workbook. End its name in .xlsx."


def _check_index(spec: Spec, index: Index) -> Refusals:
    yield from _check_dimension(spec, ("index", "dimension"), index.dimension)
    if isinstance(index.groups, tuple):
        total = sum(index.groups)
        # Thirds may be rounded, and shares may be fractions.
        is_whole = any(abs(total / whole - 1) < 0.011 for whole in (1, 100))
        if not is_whole or not 2 <= len(index.groups) <= limits.DISCRETE_GROUPS:
            problem = f"`index.groups` lists shares that add up to {total:g}."
            remedy = f"Give from 2 to {limits.DISCRETE_GROUPS} that add up to 100, as in [60, 40]."
            yield ("index", "groups"), f"{problem} {remedy}"
    if index.name is not None and _TAKEN.fullmatch(index.name.strip()):
        problem = f"`index.name` cannot be {quoted(index.name)}, which no new column can be called."
        yield ("index", "name"), f"{problem} Choose another, such as wealth."
    if index.high and index.dimension in spec.flip:
        problem = f"`index.high` and `flip` both set the direction of dimension {index.dimension}."
        yield ("flip",), f"{problem} Remove one of the two."


def _check_dimension(spec: Spec, keys: tuple[str, str], dimension: int) -> Refusals:
    if spec.dimensions != AUTO and dimension > spec.dimensions:
        problem = f"`{'.'.join(keys)}` is {dimension}, but `dimensions` is {spec.dimensions}."
        yield keys, f"{problem} Set `dimensions: {dimension}` at the top of the spec."
