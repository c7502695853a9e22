"""Artefacts that show in the object scores. `s` counts the dimensions from 0."""

from collections.abc import Sequence

import numpy as np

from mca_cli.errors import listed
from mca_cli.followups.diagnostics import remedies
from mca_cli.followups.diagnostics.categories import RARE_GIVE, RARE_SHARE
from mca_cli.followups.diagnostics.evidence import Evidence
from mca_cli.followups.diagnostics.glance import HANDFUL, gap_shifts
from mca_cli.notes import Advice
from mca_cli.spec.methods import has_levels

_MOSTLY = 0.5
_LEAST_CASES = 30  # among fewer, any one case is a large part
_LEAST_COMPLETE = 0.25


def gaps(evidence: Evidence, s: int) -> Advice | None:
    fit, spec, glance = evidence.fit, evidence.fit.spec, evidence.glance
    if not glance or s >= glance.dimensions or (share := glance.on_gaps(s)) <= _MOSTLY:
        return None
    shifts = np.abs(gap_shifts(fit, evidence.unanswered)[:, s])
    names = evidence.names(np.flatnonzero(shifts > shifts.max() / 2))
    message = (
        f"The pattern of gaps in {listed(names, 4)} explains {share:.0%} of dimension {s + 1}, so "
        "it shows who was asked, or who answered, rather than what they said."
    )
    counts, coder = fit.sample.sums.counts, fit.sample.coder
    set_aside = evidence.unanswered & ~coder.gaps
    weights = fit.sample.sums.frequencies
    if weights[set_aside].sum() > weights[evidence.unanswered].sum() / 2:
        message += " Treat the non-answers as gaps, which pull no case to the centre."
        remedy = "non_answers: {values: auto, as: missing}"
    elif counts.complete.cases >= _LEAST_COMPLETE * counts.active.cases and (
        2 * len(names) > fit.problem.variable_count
    ):
        message += f" Keep the {counts.complete.cases:,} cases that have no gap."
        remedy = remedies.missing(spec, names, "listwise")
    elif fit.problem.variable_count - len(names) >= 2:
        message += " Let only the questions that everyone was asked make the map."
        remedy = remedies.supplementary(spec, names)
    else:
        message += " Analyse each group of cases on its own questions, or estimate the gaps."
        remedy = remedies.missing(spec, names, "impute")
    return Advice("gaps", message, remedy, s + 1)


def handful(evidence: Evidence, s: int) -> Advice | None:
    sample, glance = evidence.fit.sample, evidence.glance
    active = sample.sums.counts.active
    copies = not sample.sampling.sampled and abs(active.weighted - active.cases) > 1e-9
    if not glance or s >= glance.dimensions or glance.thinned:
        return None
    if copies or active.cases < _LEAST_CASES:
        return None
    for count in range(1, min(HANDFUL, max(1, int(RARE_SHARE * active.cases))) + 1):
        cases, share = glance.largest(s, count)
        if share > RARE_GIVE:
            numbers = ", ".join(map(str, cases))
            subject = f"Case {numbers} alone gives" if count == 1 else f"Cases {numbers} give"
            cause = "odd answers or heavy weights" if sample.sampling.sampled else "odd answers"
            message = (
                f"{subject} {share:.0%} of dimension {s + 1}, so it does not describe the other "
                f"{active.cases - count:,}. Look at those rows for {cause}."
            )
            remedy = remedies.supplementary_cases(evidence.fit.spec, cases)
            return Advice("rare", message, remedy, s + 1)
    return None


def horseshoe(evidence: Evidence, s: int, sound: Sequence[int], more: bool) -> Advice | None:
    """A curve of one of the `sound` dimensions before it. There may be `more` after it."""
    glance = evidence.glance
    if not glance or s >= glance.dimensions:
        return None
    for degree, curve in ((2, "a parabola"), (3, "a wave")):
        for first in sound:
            if s - first >= degree - 1 and (share := glance.on_powers(s, first, degree)) > _MOSTLY:
                turn = (
                    "sets both of its ends against its middle" if degree == 2 else "bends it twice"
                )
                message = (
                    f"Dimension {s + 1} is {share:.0%} {curve} of dimension {first + 1}, and only "
                    f"{turn}. This horseshoe comes with ordered answers, and is not another theme."
                )
                ordinal = more and _can_be_ordinal(evidence, first)
                message += " Keep the answers in their order to see what it hides." * ordinal
                remedy = "defaults: {level: ordinal}" if ordinal else f"dimensions: {s}"
                return Advice("horseshoe", message, remedy, s + 1)
    return None


def _can_be_ordinal(evidence: Evidence, s: int) -> bool:
    """Whether the categories stand in the order in which the dimension has them."""
    fit, spec = evidence.fit, evidence.fit.spec
    plain = spec.solver.method == "als" and not (spec.bootstrap or spec.configuration.initial)
    if not (fit.method.homogeneity and plain) or has_levels(spec) or spec.data.layout != "cases":
        return False
    counted = fit.problem.kept & ~evidence.extra & (evidence.shares >= RARE_SHARE)
    variables = fit.points.variables[counted]
    steps = np.diff(fit.solution.centroids[counted, s]) * (np.diff(variables) == 0)
    net, travelled = np.bincount(variables[1:], steps), np.bincount(variables[1:], abs(steps))
    many = np.bincount(variables)[: len(net)] > 2
    return bool(many.any() and abs(net[many]).sum() > 0.85 * travelled[many].sum())
