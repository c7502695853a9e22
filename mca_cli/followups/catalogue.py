"""Every follow-up, and when it runs. A module is imported only if the spec asks for it.

A module has `check`, which refuses what it can without a solution, and `run`, which gives its
Findings. One for two-way tables checks the spec and the crosstab.
"""

from collections.abc import Callable, Sequence
from importlib import import_module
from types import ModuleType
from typing import NamedTuple

from mca_cli.followups.findings import Findings
from mca_cli.report.table import TableKind
from mca_cli.spec.methods import has_levels
from mca_cli.spec.model import Spec
from mca_cli.spec.tables import MULTIPLE, SIMPLE


class FollowUp(NamedTuple):
    module: str
    wanted: Callable[[Spec], object]
    key: str = ""  # that its tables need
    tables: tuple[str, ...] = ()


def _named(prefix: str, tables: Sequence[str]) -> tuple[str, ...]:
    return tuple(name for name in tables if name.startswith(prefix))


AFTER_MULTIPLE = (
    FollowUp("congruence", lambda spec: spec.align_to, "align_to", ("congruence",)),
    FollowUp("bootstrap.intervals", lambda spec: spec.bootstrap, "bootstrap", ("stability",)),
    FollowUp("headings", lambda spec: spec.headings, "headings", ("heading_contributions",)),
    FollowUp("loadings", has_levels, "level", ("loadings", "category_values")),
    FollowUp("clusters", lambda spec: spec.clusters, "clusters", _named("cluster_", MULTIPLE)),
    FollowUp("index", lambda spec: spec.index, "index", _named("index_", MULTIPLE)),
    FollowUp(
        "partial_points",
        lambda spec: spec.balance,
        "balance",
        ("heading_weights", "partial_points"),
    ),
    FollowUp("class_axes", lambda spec: spec.within, "within", ("class_correlations",)),
    FollowUp("subclouds", lambda spec: True),
)
AFTER_TWO_WAY = (
    FollowUp(
        "clusters.of_two_way_table",
        lambda spec: spec.clusters,
        "clusters",
        _named("cluster_", SIMPLE),
    ),
)


def modules(followups: Sequence[FollowUp], spec: Spec) -> list[ModuleType]:
    return [import_module(f"mca_cli.followups.{f.module}") for f in followups if f.wanted(spec)]


def follow_up(followups: Sequence[FollowUp], spec: Spec, fit: object) -> Findings:
    lacking = {t: TableKind(lacking=f"it needs `{f.key}`") for f in followups for t in f.tables}
    return sum((module.run(fit) for module in modules(followups, spec)), Findings(lacking))
