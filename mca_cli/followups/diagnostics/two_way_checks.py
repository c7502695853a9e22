"""The checks of a two-way table. `s` counts the dimensions from 0."""

from collections.abc import Iterator
from itertools import compress

import numpy as np

from mca_cli.arrays import Mask, Matrix
from mca_cli.engine.sparse_table import SMALL_COUNT, expected_counts
from mca_cli.errors import listed, quoted
from mca_cli.followups.diagnostics import remedies, weights
from mca_cli.followups.diagnostics.category_checks import NON_ANSWERS_GIVE, RARE_GIVE, RARE_SHARE
from mca_cli.followups.diagnostics.curves import curve_message
from mca_cli.followups.findings import Findings
from mca_cli.notes import Advice
from mca_cli.report.advice import diagnostics_kind
from mca_cli.spec import snippets
from mca_cli.tables.two_way.percentages import grid_methods, images
from mca_cli.two_way import SidePoints, TwoWayFit
from mca_cli.two_way.crosstab import Side
from mca_cli.words import non_answers_among

_FEW_CASES = 20
_LEAST_ON_A_CURVE = 5
_CURVED = 0.8  # any three points lie on a parabola


def run(fit: TwoWayFit) -> Findings:
    if cases := fit.crosstab.cases:
        fit.notes.advise(*weights.advice(fit.spec, fit.crosstab.sampling, cases.active))
    if fit.metric == "chi_square":
        fit.notes.advise(*_artefacts(fit), *_sparse(fit))
    tables = {"diagnostics": diagnostics_kind(fit.notes, fit.spec.accept)}
    return Findings(tables, statements=tuple(images(fit)), methods=tuple(grid_methods(fit)))


def _artefacts(fit: TwoWayFit) -> Iterator[Advice]:
    # Shares, ratings and means make a table too, but have no sampling error that it could show.
    counted = fit.crosstab.cases is not None or not np.any(np.nan_to_num(fit.crosstab.counts) % 1)
    p = fit.remaining_p() if counted else np.zeros(fit.dimensions)
    if fit.permuted_p is not None:
        p = np.r_[fit.permuted_p, p[1:]]
    real = int(np.cumprod(~(p > 0.05)).sum())
    sides = [("rows", fit.crosstab.rows, fit.rows), ("columns", fit.crosstab.columns, fit.columns)]
    spoilt = False
    for s in range(fit.dimensions):
        found = [_disconnected(fit, s)]
        found += [_few(fit, s, *side, counted) for side in sides]
        found.append(_noise(s, real, float(p[real])) if s >= real else None)
        if s == 1 and not (spoilt or any(found)):
            found.append(_horseshoe(fit))
        spoilt |= any(found)
        yield from filter(None, found)


def _sparse(fit: TwoWayFit) -> Iterator[Advice]:
    if (p := fit.permuted_p) is not None:
        expected = expected_counts(fit.sample.shares * fit.sample.size)
        yield Advice(
            "sparse",
            f"The table is sparse: {np.mean(expected < SMALL_COUNT):.0%} of its cells have an "
            f"expected count under {SMALL_COUNT}, so the chi-square test can mislead. By "
            f"permutation, p = {p:.3f}. Quote that, or merge categories.",
        )


def _disconnected(fit: TwoWayFit, s: int) -> Advice | None:
    if fit.singular_values[s] < 1 - 1e-9 or len(fit.singular_values) == 1:
        return None
    message = (
        f"Dimension {s + 1} has an inertia of 1: the table falls into blocks that share no "
        "counts, and it only tells them apart. Analyse each block on its own."
    )
    return Advice("disconnected", message, "", s + 1)


def _few(
    fit: TwoWayFit, s: int, key: str, side: Side, points: SidePoints, counted: bool
) -> Advice | None:
    """Non-answers, or rare categories, that make the dimension on one side."""
    silent = np.isin(side.labels, [*non_answers_among(side.labels), "Missing"])
    small = (points.masses < RARE_SHARE) & (points.masses * _answers(fit) < _FEW_CASES) & counted
    for kind, chosen, limit in (
        ("non_answers", silent, NON_ANSWERS_GIVE),
        ("rare", small, RARE_GIVE),
    ):
        chosen = chosen & points.active
        if (share := points.contributions[chosen, s].sum()) > limit:
            subject = "Non-answers" if kind == "non_answers" else f"Rare {key}"
            who = "who gave no answer" if kind == "non_answers" else "a few cases"
            message = (
                f"{subject} give {share:.0%} of dimension {s + 1} "
                f"({listed(list(compress(side.labels, chosen)), 3)} of {quoted(side.name)}), so it "
                f"shows {who} rather than the table as a whole."
            )
            return Advice(kind, message, _set_aside(key, side, points, chosen), s + 1)
    return None


def _answers(fit: TwoWayFit) -> float:
    """How many the table holds. In a grid each respondent gives several."""
    if found := fit.crosstab.percentages:
        return float(np.nansum(found.observed * found.bases)) / 100
    return fit.sample.size


def _set_aside(key: str, side: Side, points: SidePoints, chosen: Mask) -> str:
    if (points.active & ~chosen).sum() < 2:
        return ""
    names = compress(side.categories, chosen | points.supplementary)
    return snippets.nested_list("supplementary", key, names)


def _noise(s: int, real: int, p: float) -> Advice:
    left = "the whole table" if not real else f"what is left after dimension {real}"
    message = (
        f"Dimension {s + 1} cannot be told from noise: {left} is no further from independence "
        f"than chance would take it (p = {p:.2f})."
    )
    return Advice("noise", message, remedies.keep_dimensions(real), s + 1)


def _horseshoe(fit: TwoWayFit) -> Advice | None:
    sample = fit.sample
    if min(sample.shares.shape) < _LEAST_ON_A_CURVE:
        return None
    clouds = (sample.rows, sample.shares.sum(axis=1)), (sample.columns, sample.shares.sum(axis=0))
    if (share := min(_on_parabola(*cloud) for cloud in clouds)) <= _CURVED:
        return None
    return Advice("horseshoe", curve_message(1, 0, 2, share), remedies.keep_dimensions(1), 2)


def _on_parabola(standard: Matrix, masses: Matrix) -> float:
    """R² of the second coordinates, which have unit variance and no correlation with the first."""
    x = standard[:, 0]
    y = standard[:, 1]
    bend = x**2 - 1 - x * (masses @ x**3)
    return float(masses @ (bend * y)) ** 2 / max(float(masses @ bend**2), 1e-12)
