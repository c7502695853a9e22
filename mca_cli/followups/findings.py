"""What a follow-up gives. All of it reaches every format, the saved files and the model."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

from mca_cli.arrays import Matrix
from mca_cli.fitting.fit import CaseColumn, ModelPart
from mca_cli.report.analysis import Analysis, Statement
from mca_cli.report.table import TableKind
from mca_cli.spec.plots import PlotSpec
from mca_cli.sums import Additive

A = TypeVar("A", bound=Analysis)


@dataclass(frozen=True)
class Findings(Additive):
    tables: Mapping[str, TableKind] = field(default_factory=dict)
    columns: tuple[CaseColumn, ...] = ()  # beside the object scores
    model_parts: Mapping[str, ModelPart] = field(default_factory=dict)  # by the follow-up's key
    statements: tuple[Statement, ...] = ()  # for the opening summary
    methods: tuple[str, ...] = ()  # what was done, for the Methods of a paper
    plots: tuple[PlotSpec, ...] = ()  # to join the default figures
    exhibits: Mapping[str, Any] = field(default_factory=dict)  # what a figure draws, if no table
    # Of the coordinates of each (variable, category), for its ellipse.
    covariances: Mapping[tuple[str, str], Matrix] = field(default_factory=dict)

    def added_to(self, analysis: A) -> A:
        return replace(
            analysis,
            catalogue={**analysis.catalogue, **self.tables},
            statements=self.statements,
            methods=self.methods,
            further_plots=self.plots,
            exhibits=self.exhibits,
            covariances=self.covariances,
        )
