"""What `mca run DATA` runs, and what it says of its own decisions."""

from dataclasses import dataclass, replace

from mca_cli.data.source import Source
from mca_cli.notes import Notes
from mca_cli.report.analysis import Analysis
from mca_cli.spec.model import Spec
from mca_cli.starter.cli_choice import Choice, laid_over
from mca_cli.starter.output import explain
from mca_cli.starter.propose import draft

_MOST_IN_FULL = 40
_MOST_CHOSEN_IN_FULL = 100  # variables


@dataclass(frozen=True)
class FirstLook:
    spec: Spec
    source: Source  # to be used from here on: it may remember what was read
    notes: Notes
    is_proposed: bool = True  # or --set has listed the variables
    most_in_full: int = _MOST_IN_FULL

    def presented(self, analysis: Analysis) -> Analysis:
        """The default report opens with what was found."""
        if analysis.spec.tables is not None or not self.is_proposed:
            return analysis
        analysis = replace(analysis, summarized=True)
        if len(analysis.variables) > self.most_in_full:
            from mca_cli.starter.output.wide_report import shortened

            return shortened(analysis)
        return analysis


def first_look(spec: Spec, source: Source, choice: Choice) -> FirstLook:
    """`spec` holds the data and what --set has said, which the caller lays over the result."""
    if spec.variables or spec.rows:
        return FirstLook(laid_over(spec, source, choice), source, Notes(), is_proposed=False)
    proposal = draft(source, spec, choice)
    explain.check_enough(proposal)
    notes = Notes(list(explain.warnings_on(proposal, spec)))
    notes.preface += explain.preface_to(proposal)
    most = _MOST_CHOSEN_IN_FULL if proposal.chosen.active else _MOST_IN_FULL
    return FirstLook(proposal.spec, proposal.source, notes, most_in_full=most)
