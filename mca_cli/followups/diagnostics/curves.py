"""Dimensions that come from the answer scale: a horseshoe, and styles of answering.

These look at the category points too, since the scores of the cases carry so much error that they
hide all but the plainest curve. `s` counts the dimensions from 0.
"""

from collections.abc import Sequence
from itertools import product

import numpy as np

from mca_cli.arrays import Mask, Vector
from mca_cli.engine.statistics import case_sums, ratio
from mca_cli.followups.diagnostics import remedies
from mca_cli.followups.diagnostics.category_checks import RARE_SHARE
from mca_cli.followups.diagnostics.evidence import Evidence
from mca_cli.notes import Advice
from mca_cli.spec import snippets
from mca_cli.spec.methods import has_levels
from mca_cli.spec.rules.relations import could_have

_ON_A_CURVE = 0.6  # R² of the categories
_MOSTLY = 0.5  # R² of the cases
_WEAKER = 0.6  # a curve's excess over 1/K is at most this part of its dimension's
_IN_ORDER = 0.85  # of the way that a variable's categories travel, the part in one direction
_LEAST_ITEMS = 4
_ONE_STYLE = 0.6  # the part of a dimension that one pattern, the same for every item, must give
_CONTRADICTING = 2.5  # how much stronger the content must be than the agreeing


def horseshoe(evidence: Evidence, s: int, sound: Sequence[int], more: bool) -> Advice | None:
    """A curve of one of the `sound` dimensions before it. There may be `more` after it."""
    glance = evidence.glance
    for degree, first in product((2, 3), sound):
        if s - first < degree - 1:
            continue
        share = glance.on_powers(s, first, degree) if glance and s < glance.dimensions else 0
        if share <= _MOSTLY:
            share = _categories_on_curve(evidence, s, first, degree)
            if share <= _ON_A_CURVE:
                continue
        message = curve_message(s, first, degree, share)
        if more and _can_be_ordinal(evidence, first):
            message += " Keep the answers in their order to see what it hides."
            return Advice("horseshoe", message, _ordinal(), s + 1)
        if more:
            message += " Look at the dimensions after it, or keep only those before."
        return Advice("horseshoe", message, remedies.keep_dimensions(s), s + 1)
    return None


def curve_message(s: int, first: int, degree: int, share: float) -> str:
    shape = "sets both ends against the middle" if degree == 2 else "bends twice"
    return (
        f"A curve of dimension {first + 1}, which {shape}, explains {share:.0%} of dimension "
        f"{s + 1}. Ordered answers give such a horseshoe, so do not read it as another theme."
    )


def response_style(evidence: Evidence, s: int) -> Advice | None:
    """The same pattern of answers on every item of a battery, whatever the item asks."""
    battery = evidence.battery
    if battery is None or len(battery) < _LEAST_ITEMS:
        return None
    steps = np.linspace(-1, 1, battery.shape[1])
    if not has_levels(evidence.fit.spec) and _given_by(evidence, s, np.abs(steps)) > _ONE_STYLE:
        message = (
            f"Dimension {s + 1} sets both ends of the scale against its middle on {len(battery)} "
            "questions, so it shows how strongly people answer rather than what they think."
        )
        can_order = could_have(evidence.fit.spec, "level")
        return Advice("response_style", message, _ordinal() if can_order else "", s + 1)
    if _given_by(evidence, s, steps) > _ONE_STYLE and _items_contradict(evidence, s, steps):
        message = (
            f"Dimension {s + 1} sets agreeing against disagreeing on {len(battery)} questions that "
            "an earlier dimension shows to be opposites. It may be the habit of saying yes."
        )
        return Advice("response_style", message, "", s + 1)
    return None


def _ordinal() -> str:
    return snippets.entry("defaults", {"level": "ordinal"})


def _given_by(evidence: Evidence, s: int, pattern: Vector) -> float:
    """The share of a dimension that this pattern gives, if every item follows it alike."""
    assert evidence.battery is not None
    masses = evidence.fit.problem.masses[evidence.battery]
    centred = pattern - (masses @ pattern / masses.sum(axis=1))[:, None]
    direction = np.sqrt(masses) * centred
    loadings = evidence.fit.solution.loadings[evidence.battery, s]
    return float((direction * loadings).sum() ** 2 / (direction**2).sum())


def _items_contradict(evidence: Evidence, s: int, steps: Vector) -> bool:
    """Whether a much stronger dimension has the items on both of its sides."""
    assert evidence.battery is not None
    for earlier in range(s):
        slopes = steps @ evidence.fit.solution.loadings[evidence.battery, earlier].T
        fewer_side = min((slopes**2)[slopes > 0].sum(), (slopes**2)[slopes < 0].sum())
        is_bipolar = fewer_side > (slopes**2).sum() / 4
        is_linear = (slopes**2).sum() / (steps @ steps) > _ONE_STYLE
        if (
            is_bipolar
            and is_linear
            and _excess(evidence, earlier) > _CONTRADICTING * _excess(evidence, s)
        ):
            return True
    return False


def _excess(evidence: Evidence, s: int) -> float:
    """Over what unrelated variables give."""
    fit = evidence.fit
    return float(fit.solution.variances[s] - 1 / fit.problem.variable_count)


def _categories_on_curve(evidence: Evidence, s: int, first: int, degree: int) -> float:
    """R² of the categories' coordinates on a polynomial of those on an earlier dimension.

    Any three clumps lie on a parabola, so the answers must also stand in order along it.
    """
    fit = evidence.fit
    counted = _counted(evidence)
    sizes = np.bincount(fit.points.variables[counted])
    counted &= np.isin(fit.points.variables, np.flatnonzero(sizes > degree))
    is_weaker = _excess(evidence, s) < _WEAKER * _excess(evidence, first)
    if has_levels(fit.spec) or counted.sum() < 3 * (degree + 1) or not is_weaker:
        return 0.0
    if not _in_order(evidence, first):
        return 0.0
    roots = np.sqrt(fit.problem.masses[counted])
    x, y = fit.solution.standard[counted][:, [first, s]].T
    # Each item has its own strength, and so its own parabola: all are brought to one width.
    owners = fit.points.variables[counted]
    moments = case_sums([roots**2, roots**2 * x**2], owners, len(fit.variables))
    widths = np.sqrt(ratio(moments[:, 1], moments[:, 0]))[owners]
    powers = np.vander(np.nan_to_num(ratio(x, widths)), degree + 1) * (roots * widths)[:, None]
    fitted = powers @ np.linalg.lstsq(powers, roots * y)[0]
    return float(fitted @ fitted)  # the squares of all the categories sum to 1


def _counted(evidence: Evidence) -> Mask:
    answers = evidence.fit.problem.kept & ~evidence.extra & ~evidence.non_answers
    return answers & (evidence.shares >= RARE_SHARE / 2)


def _in_order(evidence: Evidence, s: int) -> bool:
    """Whether the categories stand along a dimension in the order of their scale."""
    centroids = evidence.fit.solution.centroids[:, s]
    if evidence.battery is not None:
        steps = np.diff(centroids[evidence.battery])
        if np.abs(steps.sum(axis=1)).sum() > _IN_ORDER * np.abs(steps).sum():
            return True
    return _in_listed_order(evidence, s)


def _in_listed_order(evidence: Evidence, s: int) -> bool:
    fit = evidence.fit
    counted = fit.problem.kept & ~evidence.extra & (evidence.shares >= RARE_SHARE)
    variables = fit.points.variables[counted]
    steps = np.diff(fit.solution.centroids[counted, s]) * (np.diff(variables) == 0)
    net = np.bincount(variables[1:], steps)
    travelled = np.bincount(variables[1:], abs(steps))
    many = np.bincount(variables)[: len(net)] > 2
    return bool(many.any() and abs(net[many]).sum() > _IN_ORDER * travelled[many].sum())


def _can_be_ordinal(evidence: Evidence, s: int) -> bool:
    spec = evidence.fit.spec
    is_plain = evidence.fit.method.homogeneity and spec.data.layout == "cases"
    is_open = could_have(spec, "level") and not has_levels(spec)
    return is_plain and is_open and _in_listed_order(evidence, s)
