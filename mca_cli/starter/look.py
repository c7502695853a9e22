"""What `mca run DATA` runs, and what it says of its own decisions."""

from dataclasses import dataclass, replace

from mca_cli.data.source import Source
from mca_cli.notes import Notes
from mca_cli.report.analysis import Analysis
from mca_cli.spec.model import Spec
from mca_cli.starter import account
from mca_cli.starter.choice import Choice, laid_over
from mca_cli.starter.drafting import draft
from mca_cli.starter.proposal import Proposal

_WIDE = 100  # columns
_MOST_IN_FULL = 40  # variables of a wide file


@dataclass(frozen=True)
class FirstLook:
    spec: Spec
    source: Source  # to be used from here on: it may remember what was read
    notes: Notes
    is_proposed: bool = True  # or --set has listed the variables
    is_short: bool = False

    def presented(self, analysis: Analysis) -> Analysis:
        """The default report opens with what was found."""
        if analysis.spec.tables is not None or not self.is_proposed:
            return analysis
        analysis = replace(analysis, summarized=True)
        if self.is_short:
            from mca_cli.starter.shortening import shortened

            return shortened(analysis)
        return analysis


def first_look(spec: Spec, source: Source, choice: Choice) -> FirstLook:
    """`spec` holds the data and what --set has said, which the caller lays over the result."""
    if spec.variables or spec.rows:
        return FirstLook(laid_over(spec, source, choice), source, Notes(), is_proposed=False)
    proposal = draft(source, spec, choice)
    account.check_enough(proposal)
    notes = Notes(list(account.warnings_on(proposal, spec)))
    notes.preface += account.preface_to(proposal)
    return FirstLook(proposal.spec, proposal.source, notes, is_short=_is_wide(proposal))


def _is_wide(proposal: Proposal) -> bool:
    most = _WIDE if proposal.chosen.active else _MOST_IN_FULL
    return len(proposal.source.columns) > _WIDE and len(proposal.active) > most
