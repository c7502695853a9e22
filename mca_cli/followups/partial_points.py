"""What `balance` made of each heading: its weight, and where it alone would put each category."""

from functools import partial

import numpy as np

from mca_cli.arrays import Mask, Matrix
from mca_cli.fitting.fit import Fit
from mca_cli.followups.findings import Findings
from mca_cli.methods.solver_input import SolverInput
from mca_cli.report.columns import Column, Columns, Declaration, Stub, dimension_columns
from mca_cli.report.table import (
    Table,
    TableKind,
)
from mca_cli.spec.model import TableSpec
from mca_cli.tables import layout


def check(solver_input: SolverInput) -> None:
    """The spec's rules refuse headings that cannot be balanced."""


def run(fit: Fit) -> Findings:
    return Findings(
        {
            "heading_weights": TableKind(partial(heading_weights, fit), default=True),
            "partial_points": TableKind(partial(partial_points, fit), ("variables",)),
        }
    )


def heading_weights(fit: Fit, choice: TableSpec) -> Table:
    members = _members(fit)
    weights = np.array([variable.weight for variable in fit.variables])
    firsts = [int(own.argmax()) for own in members.values()]
    factors = weights[firsts] / np.take(fit.sample.coder.given_weights, firsts)
    links = np.array([(own * weights) @ fit.discrimination() for own in members.values()])
    columns: Columns = [
        Stub("heading", list(members), "Heading"),
        Column("variables", [int(own.sum()) for own in members.values()], "Variables", "count"),
        Column("eigenvalue", 1 / factors, ("Alone", "First Eigenvalue")),
        Column("weight", factors, "Weight"),
        *dimension_columns("dim", links, "Link with Dimension"),
    ]
    note = (
        "A link is the heading's part of the eigenvalue. It is 1 if the dimension is that "
        "heading's own first, and 0 if they are unrelated."
    )
    return Declaration("Heading Weights", columns, [note]).table("heading_weights")


def partial_points(fit: Fit, choice: TableSpec) -> Table:
    """A row for each category and heading."""
    points = fit.points
    members = _members(fit)
    shown = np.flatnonzero(layout.chosen(fit.variables, choice)[points.variables])
    by_heading = np.stack([_seen_by(fit, own)[shown] for own in members.values()], axis=1)
    coordinates = len(members) * by_heading.reshape(-1, fit.dimensions)
    rows = shown.repeat(len(members))
    columns: Columns = [
        layout.variable_stub(fit.variables, points.variables[rows]),
        *layout.category_columns(points.names(points.point_slots[rows])),
        Stub("heading", list(members) * len(shown), "Heading"),
        *dimension_columns("dim", coordinates, "Dimension"),
    ]
    notes = [
        "Where the cases of a category lie by their answers under one heading. The mean over "
        "the headings is the mean of those cases on the map.",
        layout.normalization_note(fit),
    ]
    return Declaration("Partial Points", columns, notes).table("partial_points")


def _members(fit: Fit) -> dict[str, Mask]:
    """The active variables of each heading that has any."""
    members = {
        heading: np.array([v.role == "active" and v.name in names for v in fit.variables])
        for heading, names in fit.spec.headings.items()
    }
    return {heading: own for heading, own in members.items() if own.any()}


def _seen_by(fit: Fit, variables: Mask) -> Matrix:
    """The centroids of that part of the scores which these variables give."""
    problem = fit.problem
    solution = fit.solution
    coefficients = solution.coefficients * variables[problem.variables, None]
    centroids = problem.centroids(coefficients) - problem.masses @ coefficients
    return centroids / np.sqrt(solution.variances) * fit.category_scale
