"""Check each dimension for the artefacts that are mistaken for findings, and say what mends them.

Every analysis runs this, so it imports no SciPy and reads at most a thinned sample of the cases.
"""

from collections.abc import Iterator
from functools import cache
from typing import TYPE_CHECKING

from mca_cli.arrays import Vector
from mca_cli.fitting.fit import Fit
from mca_cli.followups.diagnostics import category_checks, curves, noise, score_checks, weights
from mca_cli.followups.diagnostics.evidence import Evidence
from mca_cli.followups.diagnostics.tied import tied
from mca_cli.followups.findings import Findings
from mca_cli.followups.significance import Significance, obstacle, permutation_test
from mca_cli.methods.solver_input import SolverInput
from mca_cli.notes import Advice
from mca_cli.report.advice import diagnostics_kind
from mca_cli.report.table import TableKind

if TYPE_CHECKING:
    from mca_cli.followups.stepwise_dimensions import Steps

# The first of these that explains a dimension is the one to mend.
_CHECKS = (
    category_checks.non_answers,
    category_checks.duplicate,
    category_checks.rare,
    score_checks.gaps,
    score_checks.handful,
)


def run(fit: Fit, tested: "Significance | Steps | None" = None) -> Findings:
    """`tested` is what chose the number of dimensions, if anything did."""
    evidence = Evidence(fit)
    thresholds = (
        tested.thresholds if isinstance(tested, Significance) else noise.thresholds(evidence)
    )
    fit.notes.advise(*weights.advice(fit.spec, fit.sample.sampling, fit.sample.sums.counts.active))
    if not fit.fixed:  # given scores are not this analysis's to judge
        fit.notes.advise(*_artefacts(evidence, thresholds))
    tables = {
        "diagnostics": diagnostics_kind(fit.notes, fit.spec.accept),
        "dimension_significance": _significance_kind(fit, tested),
    }
    return Findings(tables, exhibits={} if thresholds is None else {"noise": thresholds})


def _artefacts(evidence: Evidence, thresholds: Vector | None) -> Iterator[Advice]:
    real = noise.real_dimensions(evidence, thresholds)
    inertias = evidence.fit.spectrum.values
    sound: list[int] = []
    for s in range(evidence.fit.dimensions):
        found = [category_checks.disconnected(evidence, s)]
        found.append(next(filter(None, (check(evidence, s) for check in _CHECKS)), None))
        if thresholds is not None and (
            s >= real or (inertias[s] <= thresholds[s] and not any(found))
        ):
            found.append(noise.advice(evidence, thresholds, s, real))
        if not any(found):
            curve = curves.horseshoe(evidence, s, sound, more=real > s + 1)
            found.append(curve or curves.response_style(evidence, s))
        if not any(found):
            sound.append(s)
        yield from filter(None, found)
    for s in sound:
        is_next_sound = s + 1 in sound or evidence.fit.dimensions == s + 1 < real
        if thresholds is not None and is_next_sound and (advice := tied(evidence, s)):
            yield advice
    yield from score_checks.few_answers(evidence.fit)


def _significance_kind(fit: Fit, tested: "Significance | Steps | None") -> TableKind:
    if tested:
        return TableKind(lambda _: tested.table(), default=True)
    if reason := obstacle(fit.spec, fit.problem):
        return TableKind(lacking=reason)
    test = cache(lambda: permutation_test(SolverInput(fit.spec, fit.sample)))
    return TableKind(lambda _: test().table())
