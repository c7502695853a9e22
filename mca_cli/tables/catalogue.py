"""The tables of a multiple correspondence analysis itself. Follow-ups add their own."""

from collections.abc import Callable
from functools import partial
from typing import Any

from mca_cli.data.source import Source
from mca_cli.fitting.fit import Fit
from mca_cli.report.case_tables import Identity
from mca_cli.report.table import Table, TableKind
from mca_cli.tables import dimensions, model_summary, objects, quantifications
from mca_cli.tables.axis_table import axis_table, supplementary_points
from mca_cli.tables.case_processing import case_processing
from mca_cli.tables.correlations import Correlations, burt
from mca_cli.tables.descriptives import descriptives, discretization
from mca_cli.tables.eigenvalues import eigenvalues


def catalogue(fit: Fit, source: Source) -> dict[str, TableKind]:
    def kind(build: Callable[..., Table | None], *options: str, **facts: Any) -> TableKind:
        return TableKind(partial(build, fit), options, **facts)

    spec = fit.spec
    correlations = Correlations(fit)
    identity = Identity.of(spec.id, source)
    no_cases = "" if objects.has_cases(fit) else "the data has no cases"
    uncut = "" if any(v.discretize for v in fit.sample.coder.variables) else "nothing is cut"
    return {
        "case_processing": TableKind(lambda _: case_processing(fit.sample.sums.counts), (), True),
        "descriptives": kind(descriptives, "variables", default=True),
        "discretization": kind(discretization, "variables", "brief", default=True, empty=uncut),
        "iteration_history": kind(
            model_summary.iteration_history, "brief", default=True, empty=_why_no_history(fit)
        ),
        "model_summary": kind(model_summary.model_summary, default=True),
        "eigenvalues": kind(eigenvalues, "brief", default=True),
        "discrimination": kind(model_summary.discrimination, "variables", default=True),
        "quantifications": kind(quantifications.quantifications, "variables", default=True),
        "category_contributions": kind(
            quantifications.category_contributions, "variables", default=True
        ),
        "numeric_correlations": kind(
            partial(dimensions.numeric_correlations, labels=fit.numeric_labels),
            "variables",
            default=True,
            lacking="" if spec.supplementary.numeric else "it needs `supplementary.numeric`",
        ),
        "dimension_description": kind(dimensions.dimension_description, "variables"),
        "dimension_tests": kind(
            dimensions.dimension_tests, "variables", empty="" if fit.sample.blocks else no_cases
        ),
        "correlations_original": TableKind(correlations.original, ("variables",)),
        "correlations_transformed": TableKind(correlations.transformed, ("variables",)),
        "correlation_eigenvalues": TableKind(correlations.eigenvalues),
        "burt": kind(burt, "variables"),
        "axis_table": kind(
            axis_table,
            "variables",
            default=spec.report.style == "paper",
            empty="nothing contributes to a fixed configuration" if fit.fixed else "",
        ),
        "supplementary_points": kind(
            supplementary_points,
            "variables",
            empty="" if spec.supplementary.variables else "there is no supplementary variable",
        ),
        "object_scores": TableKind(
            partial(objects.object_scores, fit, identity), ("variables",), lacking=no_cases
        ),
        "object_contributions": TableKind(
            partial(objects.object_contributions, fit, identity),
            lacking=no_cases or ("" if fit.scorer.distance else "it does not go with `control`"),
        ),
    }


def _why_no_history(fit: Fit) -> str:
    if len(fit.solution.history):
        return ""
    if fit.fixed:
        return "the object scores are held fixed, so nothing is iterated"
    if fit.spec.solver.method == "exact":
        return "the exact solver takes no iterations. Set `solver.method: als` to see them"
    return "this method does not use the homogeneity iterations"
