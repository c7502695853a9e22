"""What `mca run DATA` runs, and what it says of its own decisions."""

from dataclasses import dataclass, replace

from mca_cli.coding.resolve import with_other_roles
from mca_cli.data.source import Source
from mca_cli.notes import Notes
from mca_cli.report.analysis import Analysis
from mca_cli.spec.model import Spec
from mca_cli.starter.choice import Choice, laid_over
from mca_cli.starter.proposal import propose


@dataclass(frozen=True)
class FirstLook:
    spec: Spec
    source: Source  # to be used from here on: it may remember what was read
    notes: Notes

    def presented(self, analysis: Analysis) -> Analysis:
        return analysis


def first_look(spec: Spec, source: Source, choice: Choice) -> FirstLook:
    """`spec` holds the data and what --set has said, which the caller lays over the result."""
    if spec.variables or spec.rows:
        return FirstLook(laid_over(spec, source, choice), source, Notes())
    proposed, sentences = propose(source, spec.data, with_other_roles(spec))
    proposed = laid_over(replace(proposed, origin=spec.origin), source, choice)
    return FirstLook(proposed, source, Notes(sentences))
