"""Artefacts that show in the object scores. `s` counts the dimensions from 0."""

from collections.abc import Iterator, Sequence

import numpy as np

from mca_cli.errors import listed
from mca_cli.fitting.fit import Fit
from mca_cli.fitting.sample import SCANT
from mca_cli.followups.diagnostics import remedies
from mca_cli.followups.diagnostics.category_checks import RARE_GIVE, RARE_SHARE
from mca_cli.followups.diagnostics.evidence import LONGEST_LIST, Evidence
from mca_cli.followups.diagnostics.score_moments import HANDFUL, gap_shifts
from mca_cli.followups.diagnostics.verdicts import survives, without_gaps
from mca_cli.notes import Advice
from mca_cli.spec import snippets

_MOSTLY = 0.5
_BY_CHANCE = 11  # times its equal share: so much of a dimension one case can give in a small sample
_LEAST_COMPLETE = 0.25
_ROUTED = 0.1  # of the cases: more than skip a question of their own accord


def gaps(evidence: Evidence, s: int) -> Advice | None:
    glance = evidence.glance
    if not glance or s >= glance.dimensions or (share := glance.on_gaps(s)) <= _MOSTLY:
        return None
    if survives(evidence, s, without_gaps(evidence)):
        return None
    shifts = np.abs(gap_shifts(evidence.fit, evidence.unanswered)[:, s])
    # Were only the strongest of the routed questions set aside, the others would take their place.
    routed = (shifts > 0) & (evidence.unanswered_shares >= _ROUTED)
    chosen = np.flatnonzero(routed if routed.any() else shifts > 0)
    leading = evidence.names(chosen[np.argsort(-shifts[chosen].round(6), kind="stable")])
    most = 3 if len(listed(leading[:3])) <= LONGEST_LIST else 1
    action, remedy = _without_gaps(evidence, evidence.names(chosen), bool(routed.any()))
    message = (
        f"The pattern of gaps in {listed(leading, most)} explains {share:.0%} of dimension "
        f"{s + 1}, so it shows who was asked, or who answered, rather than what they said. {action}"
    )
    return Advice("gaps", message, remedy, s + 1)


def _without_gaps(evidence: Evidence, names: Sequence[str], routed: bool) -> tuple[str, str]:
    """What to do, in words and in YAML."""
    fit = evidence.fit
    spec = evidence.fit.spec
    sums = evidence.fit.sample.sums
    set_aside = evidence.unanswered & ~fit.sample.coder.gaps
    if sums.frequencies[set_aside].sum() > sums.frequencies[evidence.unanswered].sum() / 2:
        action = "Treat the non-answers as gaps, which pull no case to the centre."
        return action, remedies.non_answers_as_gaps()
    complete = sums.counts.complete.cases
    left = fit.problem.variable_count - len(names)
    if complete >= _LEAST_COMPLETE * sums.counts.active.cases and (left < len(names) or not routed):
        action = f"Keep the cases that have no gap, {complete:,} of {sums.counts.active.cases:,}."
        return action, remedies.missing(spec, names, "listwise")
    if left >= 2:
        return "Let the other questions make the map.", remedies.supplementary(fit, names)
    if routed:  # answers to questions that were never asked together cannot be estimated
        return "Analyse the questions of each group of cases on their own.", ""
    return "Estimate the missing answers.", remedies.missing(spec, names, "impute")


def handful(evidence: Evidence, s: int) -> Advice | None:
    sample = evidence.fit.sample
    glance = evidence.glance
    active = sample.sums.counts.active
    copies = not sample.sampling.sampled and abs(active.weighted - active.cases) > 1e-9
    if not glance or s >= glance.dimensions or glance.thinned:
        return None
    if copies:
        return None
    for count in range(1, min(HANDFUL, max(1, int(RARE_SHARE * active.cases))) + 1):
        cases, share = glance.largest(s, count)
        if share > max(RARE_GIVE, _BY_CHANCE / active.cases):
            numbers = ", ".join(map(str, cases))
            subject = f"Case {numbers} alone gives" if count == 1 else f"Cases {numbers} give"
            rows = "that row" if count == 1 else "those rows"
            cause = "odd answers or heavy weights" if sample.sampling.sampled else "odd answers"
            message = (
                f"{subject} {share:.0%} of dimension {s + 1}, so it does not describe the other "
                f"{active.cases - count:,}. Look at {rows} for {cause}."
            )
            remedy = remedies.supplementary_cases(evidence.fit.spec, cases)
            return Advice("rare", message, remedy, s + 1)
    return None


def few_answers(fit: Fit) -> Iterator[Advice]:
    """Where many answer so little, the questionnaire is routed, and the check of gaps speaks."""
    scant = fit.sample.sums.scant_cases
    if 0 < scant <= _ROUTED * fit.sample.sums.counts.active.cases:
        subject = "1 case answers" if scant == 1 else f"{scant:,} cases answer"
        yield Advice(
            "few_answers",
            f"{subject} under {SCANT:.0%} of the active variables. A score that rests on so few "
            "answers can lie far out, and take an end of an index for itself.",
            snippets.entry("min_answers", 0.5),
        )
