"""What `balance` made of each heading: its weight, and where it alone would put each category."""

from functools import partial

import numpy as np

from mca_cli.arrays import Mask, Matrix
from mca_cli.fitting.fit import Fit
from mca_cli.followups.findings import Findings
from mca_cli.methods.solver_input import SolverInput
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
    title = "Heading Weights"
    weights = np.array([variable.weight for variable in fit.variables])
    firsts = [int(own.argmax()) for own in members.values()]
    factors = weights[firsts] / np.take(fit.sample.coder.given_weights, firsts)
    counts = [int(own.sum()) for own in members.values()]
    links = np.array([(own * weights) @ fit.discrimination() for own in members.values()])
    cells = np.c_[counts, 1 / factors, factors, links].tolist()
    headings = [Heading(("Variables",), "count"), Heading(("Alone", "First Eigenvalue"))]
    headings.append(Heading(("Weight",)))
    headings += dimension_headings("Link with Dimension", count=fit.dimensions)
    rows = [Row((heading,), row) for heading, row in zip(members, cells, strict=True)]
    note = (
        "A link is the heading's part of the eigenvalue. It is 1 if the dimension is that "
        "heading's own first, and 0 if they are unrelated."
    )
    grid = Grid(title, ("Heading",), headings, rows, [note])
    block = {"heading": list(members), "variables": counts, "eigenvalue": 1 / factors}
    block |= {"weight": factors} | per_dimension("dim", links)
    return table_of("heading_weights", title, block, lambda: [grid])


def partial_points(fit: Fit, choice: TableSpec) -> Table:
    points = fit.points
    members = _members(fit)
    title = "Partial Points"
    shown = np.flatnonzero(layout.chosen(fit.variables, choice)[points.variables])
    places = np.stack([_seen_by(fit, own)[shown] for own in members.values()], 1) * len(members)
    places = places.reshape(-1, fit.dimensions)
    names = [(*name, h) for name in points.names(points.point_slots[shown]) for h in members]

    def grids() -> list[Grid]:
        labels = layout.block_labels(fit.variables)
        owners = points.variables[shown].repeat(len(members))
        lines = zip(owners.tolist(), names, places.tolist(), strict=True)
        rows = [Row((labels[j], *name[2:]), cells) for j, name, cells in lines]
        headings = dimension_headings("Dimension", count=fit.dimensions)
        notes = [
            "Where the cases of a category lie by their answers under one heading. The mean over "
            "the headings is the mean of those cases on the map.",
            layout.normalization_note(fit),
        ]
        return [Grid(title, ("Variable", "Category", "Heading"), headings, rows, notes)]

    block = layout.as_columns(("variable", "category", "label", "heading"), names)
    return table_of("partial_points", title, block | per_dimension("dim", places), grids)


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
