"""A file's batteries as themes to choose from, each analysed alone as `--theme` would."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from mca_cli.arrays import Vector
from mca_cli.report.advice import artefacts
from mca_cli.report.analysis import Analysis
from mca_cli.report.category_points import Point, category_points, point_names, records
from mca_cli.report.poles import ends
from mca_cli.report.table import Grid, Heading, Row, Table, table_of
from mca_cli.spec.model import Spec
from mca_cli.starter.artefacts.trial import Trial
from mca_cli.starter.cli_choice import Choice
from mca_cli.starter.columns.batteries import Battery, on_common_scales
from mca_cli.starter.columns.first_dimension import first_scores
from mca_cli.starter.columns.profile import Profile
from mca_cli.starter.proposal import Proposal, is_banded
from mca_cli.starter.propose import draft

_COLUMNS = ("theme", "pattern", "question", "variables", "cases", "inertia", "advice")
_MOST_GROUPS = 12  # of a background variable
_ASKED_OF_ALL = 0.9


@dataclass(frozen=True)
class Theme:
    """It is analysed when first asked for a figure."""

    number: int
    battery: Battery
    whole: Proposal
    given: Spec
    weight: str | None

    @cached_property
    def analysis(self) -> Analysis | None:
        choice = Choice(weight=self.weight, themes=[self.number])
        proposal = draft(self.whole.source, self.given, choice, self.whole)
        spec = replace(proposal.spec, weight=proposal.spec.weight or self.given.weight)
        return Trial(spec, proposal.source).analysis if proposal.active else None

    @cached_property
    def cases(self) -> int | None:
        rows = records(self.analysis, "case_processing") if self.analysis else []
        used = [row["cases"] for row in rows if row["status"] in ("complete", "with_missing")]
        return sum(used) if used else None

    @property
    def is_sound(self) -> bool:
        """Whether its first dimension may be interpreted."""
        return self.analysis is not None and 1 not in artefacts(self.analysis)

    @property
    def reading(self) -> str:
        """Its first dimension, in a sentence."""
        if not self.analysis:
            return "It cannot be analysed alone."
        if not self.is_sound:
            return f"Its first dimension {artefacts(self.analysis)[1]}."
        poles = ends(self.analysis, category_points(self.analysis), 0, 1)
        if not all(poles):
            return ""
        leaders = [_spelt_out(pole[0]) for pole in poles]
        low, high = point_names(leaders, prefix=True)
        return f"It opposes “{low}” to “{high}”."

    def record(self) -> tuple[int | float | str | None, ...]:
        """Its row of the `themes` table."""
        analysis = self.analysis
        advice = dict.fromkeys(each.kind for each in analysis.advice) if analysis else ()
        return (
            self.number,
            self.battery.pattern,
            self.battery.question or None,
            len(analysis.variables if analysis else self.battery.items),
            self.cases,
            analysis.axes[0].inertia if analysis else None,
            ", ".join(advice) or None,
        )


def _spelt_out(point: Point) -> Point:
    """A line has no room for a key, so it gives the question in place of its code."""
    variable = point.variable
    return point._replace(variable=variable._replace(item=variable.key or variable.item))


def themes_of(whole: Proposal, given: Spec, weight: str | None = None) -> list[Theme]:
    numbered = enumerate(whole.batteries, 1)
    return [Theme(number, battery, whole, given, weight) for number, battery in numbered]


def themes_table(themes: Sequence[Theme]) -> Table | None:
    if not themes:
        return None
    found = [theme.record() for theme in themes]
    rows = [
        Row((str(number), theme.battery.title), figures)
        for theme, (number, _, _, *figures) in zip(themes, found, strict=True)
    ]
    headings = [
        Heading(("Variables",), "count"),
        Heading(("Cases",), "count"),
        Heading(("Inertia",), note="Of the first dimension."),
        Heading(("Advice",), "text"),
    ]
    note = "Each is analysed alone. To see one in full, add --theme and its number."
    grid = Grid("Themes", ("Theme", "Question"), headings, rows, [note])
    block = dict(zip(_COLUMNS, map(list, zip(*found, strict=True)), strict=True))
    return table_of("themes", "Themes", block, lambda: [grid])


def background(whole: Proposal, active: Sequence[str]) -> list[str]:
    """Questions with answers of their own that were put to all, the closest to the theme first."""
    items = [whole.by_name[name] for name in active if name in whole.usable]
    if not items:
        return []
    scores = first_scores(items)
    grouped = [whole.by_name[v.name] for v in whole.usable.values() if not is_banded(v)]
    taken = {*active, *on_common_scales(grouped)}
    taken.update(name for b in whole.batteries if 2 * b.alike > len(b.items) for name in b.names)
    spreads = {
        profile.name: _spread(scores, groups)
        for profile, groups in _grouping(whole)
        if profile.name not in taken
    }
    return sorted(spreads, key=lambda name: -round(spreads[name], 9))


def _grouping(whole: Proposal) -> Iterator[tuple[Profile, Vector]]:
    """Each candidate, with the group of each sampled case."""
    for variable, profile in zip(whole.active, whole.active_profiles, strict=True):
        answered = profile.answered
        if variable.is_option or answered.mean() < _ASKED_OF_ALL:
            continue
        if is_banded(variable):
            quartiles = np.quantile(profile.sample[answered], [0.25, 0.5, 0.75])
            yield profile, np.searchsorted(quartiles, profile.sample).astype(float)
        elif len(profile.answer_counts) <= _MOST_GROUPS:
            yield profile, np.where(answered, profile.sample, np.inf)


def _spread(scores: Vector, groups: Vector) -> float:
    """The sum of squares between the groups, less what so many would have by chance."""
    codes = np.unique(groups, return_inverse=True)[1]
    between = (np.bincount(codes, scores) ** 2 / np.bincount(codes)).sum()
    return float(between - codes.max() * scores.var())
