"""What `mca run DATA` runs, and what it says of its own decisions."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache

from mca_cli.data.source import Source
from mca_cli.notes import Notes
from mca_cli.report.analysis import Analysis
from mca_cli.report.table import TableKind
from mca_cli.spec.model import Spec
from mca_cli.starter.cached_source import remembering
from mca_cli.starter.cli_choice import Choice, laid_over
from mca_cli.starter.output import explain, offers
from mca_cli.starter.output.commands import Commands
from mca_cli.starter.output.grids import grid_offers
from mca_cli.starter.propose import draft, outline
from mca_cli.starter.themes import Theme, themes_of, themes_table

_MOST_IN_FULL = 40
_MOST_CHOSEN_IN_FULL = 100  # variables


@dataclass(frozen=True)
class FirstLook:
    spec: Spec
    source: Source  # to be used from here on: it may remember what was read
    notes: Notes
    is_proposed: bool = True  # or --set has listed the variables
    most_in_full: int = _MOST_IN_FULL
    themes: Callable[[], Sequence[Theme]] = tuple
    opening: Callable[[], Sequence[str]] | None = None  # the themes, in place of a summary

    def presented(self, analysis: Analysis) -> Analysis:
        """The default report opens with what was found."""
        if not self.is_proposed:
            return analysis
        kind = TableKind(lambda _: themes_table(self.themes()))
        analysis = replace(analysis, catalogue={**analysis.catalogue, "themes": kind})
        if analysis.spec.tables is not None:
            return analysis
        if self.opening:
            self.notes.preface[:0] = [t for t in self.opening() if t not in self.notes.preface]
            analysis = replace(analysis, exhibits={**analysis.exhibits, "is_overview": True})
        analysis = replace(analysis, summarized=not self.opening)
        if len(analysis.variables) > self.most_in_full:
            from mca_cli.starter.output.wide_report import shortened

            return shortened(analysis)
        return analysis


def first_look(
    spec: Spec, source: Source, choice: Choice, settings: Sequence[str] = ()
) -> FirstLook:
    """`spec` holds the data and the `settings` of --set, which the caller lays over the result."""
    if spec.variables or spec.rows or spec.grid:
        return FirstLook(laid_over(spec, source, choice), source, Notes(), is_proposed=False)
    source = remembering(source)
    known = outline(source, spec) if choice.themes else None
    proposal = draft(source, spec, choice, known)
    explain.check_enough(proposal)
    notes = Notes(list(explain.warnings_on(proposal, spec)), list(explain.advice_on(proposal)))
    notes.preface += explain.preface_to(proposal)

    @cache
    def themes() -> list[Theme]:
        """Numbered as in the whole file, whatever was chosen."""
        is_whole = not (choice.variables or choice.supplementary)
        whole = known or (proposal if is_whole else outline(source, spec))
        return themes_of(whole, spec, choice.weight)

    kept = [each for each in settings if each.startswith(("data.", "filter", "weight"))]
    commands = Commands(str(spec.data.path or source.name), kept)
    notes.preface += grid_offers(proposal, commands)
    look = FirstLook(proposal.spec, source, notes, themes=themes)
    if proposal.chosen.active:
        if known and not choice.supplementary:
            notes.preface += offers.background_of(proposal, known, choice, commands)
        return replace(look, most_in_full=_MOST_CHOSEN_IN_FULL)
    is_wide = len(proposal.active) > _MOST_IN_FULL
    if len(proposal.batteries) > 1 and len(themes()) > 1:
        if is_wide:
            return replace(look, opening=lambda: list(offers.lead_with(themes(), choice, commands)))
        notes.preface += offers.mention(themes(), choice, commands)
    elif is_wide:
        notes.preface[:0] = [
            f"This first look takes {len(proposal.active):,} columns at once. --variables chooses "
            "among them, and this lists them:",
            commands.describe(),
        ]
    return look
