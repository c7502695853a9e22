"""Every follow-up, and when it runs. Its code is imported only if the spec or a model needs it.

A follow-up is a module with `check` and `run`, and an entry below. The entry also says whether it
turns the axes, and how its part of a saved model is read. Nothing else knows it by name.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Generic, Protocol, TypeVar

from mca_cli.fitting.fit import Fit, ModelPart
from mca_cli.followups.findings import Findings
from mca_cli.methods.solver_input import SolverInput
from mca_cli.report.table import TableKind
from mca_cli.spec.methods import has_levels
from mca_cli.spec.model import Spec
from mca_cli.spec.tables import MULTIPLE, SIMPLE

if TYPE_CHECKING:
    from mca_cli.models.file.json_fields import Entry
    from mca_cli.models.file.model_json import PartReader
    from mca_cli.models.model import Model
    from mca_cli.two_way import TwoWayFit
    from mca_cli.two_way.crosstab import Crosstab


class AfterMultiple(Protocol):
    """The module of a follow-up of a multiple correspondence analysis."""

    def check(self, solver_input: SolverInput) -> None:
        """Refuse what can be refused without a solution. `mca check` goes no further."""

    def run(self, fit: Fit) -> Findings: ...


class AfterTwoWay(Protocol):
    """The module of a follow-up of a two-way table."""

    def check(self, spec: Spec, crosstab: "Crosstab") -> None:
        """Refuse what can be refused without a solution. `mca check` goes no further."""

    def run(self, fit: "TwoWayFit") -> Findings: ...


Module = TypeVar("Module", AfterMultiple, AfterTwoWay)


@dataclass(frozen=True)
class FollowUp(Generic[Module]):
    load: Callable[[], Module]
    wanted: Callable[[Spec], bool]
    key: str = ""  # of the spec, that asks for it; also the key of its part in a model's file
    tables: tuple[str, ...] = ()  # that are lacking without that key
    orient: Callable[[Fit], Fit] | None = None  # mirrors axes, before any follow-up runs
    comes_last: bool = False  # its Fit then has the columns of the others, such as the clusters
    read_part: "PartReader | None" = None  # reads back what it put in `Findings.model_parts`


def _congruence() -> AfterMultiple:
    from mca_cli.followups import congruence

    return congruence


def _bootstrap() -> AfterMultiple:
    from mca_cli.followups.bootstrap import intervals

    return intervals


def _headings() -> AfterMultiple:
    from mca_cli.followups import headings

    return headings


def _reliability() -> AfterMultiple:
    from mca_cli.followups import reliability

    return reliability


def _loadings() -> AfterMultiple:
    from mca_cli.followups import loadings

    return loadings


def _clusters() -> AfterMultiple:
    from mca_cli.followups.clusters import of_cases

    return of_cases


def _read_cluster_rule(entry: "Entry", dimensions: int) -> ModelPart:
    from mca_cli.followups.clusters.cluster_rule import ClusterRule

    return ClusterRule.read(entry, dimensions)


def _index() -> AfterMultiple:
    from mca_cli.followups.index import build_index

    return build_index


def _orient_index(fit: Fit) -> Fit:
    from mca_cli.followups.index.direction import orient

    return orient(fit)


def _read_index_rule(entry: "Entry", dimensions: int) -> ModelPart:
    from mca_cli.followups.index.index_rule import IndexRule

    return IndexRule.read(entry, dimensions)


def _partial_points() -> AfterMultiple:
    from mca_cli.followups import partial_points

    return partial_points


def _class_axes() -> AfterMultiple:
    from mca_cli.followups import class_axes

    return class_axes


def _subclouds() -> AfterMultiple:
    from mca_cli.followups import subclouds

    return subclouds


def _robustness() -> AfterMultiple:
    from mca_cli.followups.robustness import solve_again

    return solve_again


def _fieldwork() -> AfterMultiple:
    from mca_cli.followups import fieldwork

    return fieldwork


def _compare() -> AfterMultiple:
    from mca_cli.followups.compare import compare_groups

    return compare_groups


def _score_later_waves(fit: Fit) -> Fit:
    from mca_cli.followups.compare.cells import scoring_as_a_model

    return scoring_as_a_model(fit)


def _dimension_names() -> AfterMultiple:
    from mca_cli.followups import dimension_names

    return dimension_names


def _orient_names(fit: Fit) -> Fit:
    from mca_cli.followups.dimension_names import orient

    return orient(fit)


def _read_names(entry: "Entry", dimensions: int) -> ModelPart:
    from mca_cli.followups.dimension_names import SavedNames

    return SavedNames.read(entry, dimensions)


def _clusters_of_table() -> AfterTwoWay:
    from mca_cli.followups.clusters import of_two_way_table

    return of_two_way_table


def _starting_with(prefix: str, tables: Sequence[str]) -> tuple[str, ...]:
    return tuple(name for name in tables if name.startswith(prefix))


# Their sentences, their columns and their parts of a model stand in this order.
AFTER_MULTIPLE: tuple[FollowUp[AfterMultiple], ...] = (
    FollowUp(
        _congruence,
        wanted=lambda spec: bool(spec.align_to),
        key="align_to",
        tables=("congruence",),
    ),
    FollowUp(
        _bootstrap,
        wanted=lambda spec: bool(spec.bootstrap),
        key="bootstrap",
        tables=("stability",),
    ),
    FollowUp(
        _headings,
        wanted=lambda spec: bool(spec.headings),
        key="headings",
        tables=("heading_contributions",),
    ),
    FollowUp(
        _reliability,
        wanted=lambda spec: bool(spec.headings),
        key="headings",
        tables=("reliability", "reliability_items"),
    ),
    FollowUp(
        _loadings,
        wanted=has_levels,
        key="level",
        tables=("loadings", "category_values", "dimension_correlations"),
    ),
    FollowUp(
        _clusters,
        wanted=lambda spec: bool(spec.clusters),
        key="clusters",
        tables=_starting_with("cluster_", MULTIPLE) + _starting_with("typing_", MULTIPLE),
        read_part=_read_cluster_rule,
    ),
    FollowUp(
        _index,
        wanted=lambda spec: bool(spec.index),
        key="index",
        tables=_starting_with("index_", MULTIPLE),
        orient=_orient_index,
        read_part=_read_index_rule,
    ),
    FollowUp(
        _partial_points,
        wanted=lambda spec: bool(spec.balance),
        key="balance",
        tables=("heading_weights", "partial_points"),
    ),
    FollowUp(
        _class_axes,
        wanted=lambda spec: bool(spec.within),
        key="within",
        tables=("class_correlations",),
    ),
    FollowUp(_subclouds, wanted=lambda spec: True),
    FollowUp(
        _compare,
        wanted=lambda spec: bool(spec.compare),
        key="compare",
        tables=(*_starting_with("group_", MULTIPLE), "interaction", "drift"),
        orient=_score_later_waves,
        comes_last=True,
    ),
    FollowUp(
        _dimension_names,
        wanted=lambda spec: bool(spec.names.dimensions or spec.names.clusters),
        key="names",
        orient=_orient_names,
        read_part=_read_names,
    ),
    FollowUp(
        _robustness,
        wanted=lambda spec: spec.robustness,
        key="robustness",
        tables=("robustness",),
    ),
    FollowUp(
        _fieldwork,
        wanted=lambda spec: bool(spec.fieldwork),
        key="fieldwork",
        tables=("fieldwork",),
    ),
)
AFTER_TWO_WAY: tuple[FollowUp[AfterTwoWay], ...] = (
    FollowUp(
        _clusters_of_table,
        wanted=lambda spec: bool(spec.clusters),
        key="clusters",
        tables=_starting_with("cluster_", SIMPLE),
    ),
)


def load_wanted(followups: Sequence[FollowUp[Module]], spec: Spec) -> list[Module]:
    return [followup.load() for followup in followups if followup.wanted(spec)]


def orient_axes(fit: Fit) -> Fit:
    """Let each follow-up that is wanted point the axes its way."""
    for followup in AFTER_MULTIPLE:
        if followup.orient and followup.wanted(fit.spec):
            fit = followup.orient(fit)
    return fit


def follow_up_multiple(spec: Spec, fit: Fit) -> Findings:
    findings = _lacking_tables(AFTER_MULTIPLE)
    for module in load_wanted([each for each in AFTER_MULTIPLE if not each.comes_last], spec):
        findings += module.run(fit)
    for module in load_wanted([each for each in AFTER_MULTIPLE if each.comes_last], spec):
        findings += module.run(fit.extended(findings.columns, findings.model_parts))
    return findings


def follow_up_two_way(spec: Spec, fit: "TwoWayFit") -> Findings:
    findings = _lacking_tables(AFTER_TWO_WAY)
    for module in load_wanted(AFTER_TWO_WAY, spec):
        findings += module.run(fit)
    return findings


def _lacking_tables(followups: Sequence[FollowUp[Module]]) -> Findings:
    """Each table, with the key that it needs. A follow-up that runs replaces its own."""
    tables = {}
    for followup in followups:
        for name in followup.tables:
            tables[name] = TableKind(lacking=f"it needs `{followup.key}`")
    return Findings(tables)


def read_model(path: Path) -> "Model":
    """A saved model, with the part of every follow-up that has one in it."""
    from mca_cli.models.file.model_json import read_model_file

    readers = {each.key: each.read_part for each in AFTER_MULTIPLE if each.read_part}
    return read_model_file(path, readers)
