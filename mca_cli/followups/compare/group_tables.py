"""The tables of `compare`."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np

from mca_cli.arrays import Integers
from mca_cli.fitting.fit import Fit
from mca_cli.followups.compare.cells import Cells, Grouping
from mca_cli.followups.compare.drift_words import Drift
from mca_cli.followups.compare.interaction import Effect
from mca_cli.followups.compare.means import Change, Means, borne_out
from mca_cli.followups.compare.structure import SAME_FROM, SHUFFLES, Structure
from mca_cli.report.columns import Column, Columns, Declaration, Stub, dimension_columns
from mca_cli.report.table import Grid, Heading, Row, Style, Table, per_dimension, table_of
from mca_cli.tables import layout


class Placed(NamedTuple):
    """The cells, their means, and their changes from the reference."""

    cells: Cells
    means: Means
    change: Change
    reference: str  # in words


def positions(fit: Fit, placed: Placed) -> Table:
    cells, means, change, reference = placed
    count = fit.dimensions
    rows = np.flatnonzero(means.cases)
    width = len(cells.across) if cells.across else 1
    is_paper = fit.spec.report.style == "paper"
    style: Style = "hundredths" if is_paper else "figure"
    tests = dimension_columns("p", change.p[rows, :count], "Sig.", style="p")
    across: Stub | Column = Column("across", [None] * len(rows))
    if cells.across:
        across = _stub("across", cells.across, rows % width)
    columns: Columns = [
        _stub("group", cells.by, rows // width),
        across,
        Column("cases", means.cases[rows].astype(int), "Cases", "count"),
        Column("weighted", means.weights[rows]),
        *dimension_columns("dim", means.means[rows, :count], "Mean", style=style),
        *dimension_columns("se", means.errors[rows, :count], "Std. Error", style=style),
        *dimension_columns("change", change.differences[rows, :count], "Change", style=style),
        *(column.printed_if(not is_paper) for column in tests),
    ]
    notes = [f"Mean object scores. A change is from {reference}. {_basis(fit)}"]
    strong = None
    if is_paper:  # a mark in place of each p keeps it one page wide
        notes.append("A marked change is significant at 5%, after Holm's correction.")
        strong = per_dimension("change", borne_out(change.p[:, :count])[rows])
    declared = Declaration("Where the Groups Stand", columns, notes, strong=strong)
    if cells.across:  # each path is read from top to bottom
        names = [column.name for column in columns]
        order = np.argsort(rows % width, kind="stable").tolist()
        declared = replace(
            declared, printed_rows=order, printed_columns=[*names[1::-1], *names[2:]]
        )
    return declared.table("group_positions")


def shares(fit: Fit, placed: Placed) -> Table:
    cells, means, change, reference = placed
    segments = [(each, k) for each in cells.segments for k in range(len(each.categories))]
    pairs = list(product(np.flatnonzero(means.cases).tolist(), range(len(segments))))
    groups = np.array([group for group, _ in pairs])
    at = groups, np.array([fit.dimensions + segment for _, segment in pairs])
    own = [segments[segment] for _, segment in pairs]
    lower, upper = means.share_intervals()
    columns: Columns = [
        _stub("group", cells.by, groups),
        Stub(
            "cluster",
            [k + 1 if each.name == "cluster" else None for each, k in own],
            "Segment",
            [each.categories[k] for each, k in own],
        ),
        Column("index_group", [None if each.name == "cluster" else k + 1 for each, k in own]),
        Column("percent", 100 * means.means[at], "Percent", "tenths"),
        Column("lower", 100 * lower[at], ("95% Interval", "Lower"), "tenths"),
        Column("upper", 100 * upper[at], ("95% Interval", "Upper"), "tenths"),
        Column("change", 100 * change.differences[at], "Change", "tenths"),
        Column("p", change.p[at], "Sig.", "p"),
    ]
    notes = [f"A change is in points, from {reference}. {_basis(fit)}"]
    return Declaration("Shares of the Segments", columns, notes).table("group_shares")


def structure(by: Grouping, found: Sequence[Structure], present: Sequence[int]) -> Table:
    count = len(found[0].p)
    own = [found[group] for group in present]
    columns: Columns = [
        _stub("group", by, np.repeat(present, count)),
        Stub("dimension", list(range(1, count + 1)) * len(own), "Dimension"),
        Column("inertia", np.concatenate([each.inertias for each in own]), "Inertia"),
        Column("congruence", np.concatenate([each.congruences for each in own]), "Congruence"),
        Column("p", np.concatenate([each.p for each in own]), "Sig.", "p"),
    ]
    notes = [
        f"Each group is solved alone, and turned onto the map. From a congruence of {SAME_FROM} a "
        f"dimension means the same. The test shuffles single cases {SHUFFLES} times."
    ]
    return Declaration("The Map in Each Group", columns, notes).table("group_structure")


def interaction(cells: Cells, found: Sequence[Effect]) -> Table:
    assert cells.across
    titles = {each.name: each.title for each in (cells.by, cells.across)}
    terms = [effect.term for effect in found]
    columns: Columns = [
        Stub("dimension", [effect.dimension for effect in found], "Dimension"),
        Stub("term", terms, "Effect", [titles.get(term, term.capitalize()) for term in terms]),
        Column("eta2", [effect.eta2 for effect in found], "Eta Squared"),
        Column("p", [effect.p for effect in found], "Sig.", "p"),
    ]
    notes = ["Shares of a dimension's variance. Each main effect is taken given the other."]
    return Declaration("Main Effects and Interaction", columns, notes).table("interaction")


def drift(by: Grouping, found: Sequence[Drift]) -> Table:
    """Its messages and remedies are printed as advice."""
    labels = dict(zip(by.groups, by.labels, strict=True))
    rows = [
        Row((labels[each.group], each.variable), [each.kind.replace("_", " ")]) for each in found
    ]
    grid = Grid("Drift", (by.title, "Variable"), [Heading(("Kind",), "text")], rows)
    block = layout.as_columns(Drift._fields, [[text or None for text in each] for each in found])
    return table_of("drift", "Drift", block, lambda: [grid] if rows else [])


def _stub(name: str, grouping: Grouping, groups: Integers) -> Stub:
    labels = [grouping.labels[group] for group in groups]
    return Stub(name, [grouping.groups[group] for group in groups], grouping.title, labels)


def _basis(fit: Fit) -> str:
    if fit.sample.sampling.design:
        return "Errors and tests follow the survey design, with the map taken as given."
    if fit.sample.sampling.sampled:
        return "Errors and tests allow for the weights, with the map taken as given."
    return "Errors and tests take the map as given."
