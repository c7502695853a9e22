"""Artefacts that show in the categories' contributions. `s` counts the dimensions from 0."""

from itertools import combinations

import numpy as np

from mca_cli.arrays import Mask, Matrix
from mca_cli.engine.statistics import ratio
from mca_cli.errors import listed, quoted
from mca_cli.followups.diagnostics import remedies
from mca_cli.followups.diagnostics.evidence import Evidence
from mca_cli.followups.diagnostics.verdicts import survives, without_points
from mca_cli.notes import Advice
from mca_cli.spec import snippets

NON_ANSWERS_GIVE = 0.25
RARE_SHARE = 0.02
RARE_GIVE = 0.4
_SMALL = 0.05  # the usual bound of a category that may stay active
_FEW_CASES = 20
_PAIR_GIVES = 1 / 3
_DETERMINED = 0.85
_RELATED = 0.4
_ALIKE = 0.9
_LARGEST_CROSSING = 100  # categories of the coarser variable


def non_answers(evidence: Evidence, s: int) -> Advice | None:
    fit = evidence.fit
    spec = evidence.fit.spec
    chosen = (evidence.non_answers | evidence.extra) & fit.problem.kept
    if (share := evidence.contributions[chosen, s].sum()) <= NON_ANSWERS_GIVE:
        return None
    labelled = chosen & ~evidence.extra
    extra = chosen & evidence.extra
    holed = evidence.names(fit.points.variables[extra])
    lines = []
    if labelled.any() and spec.data.layout != "cases":
        lines.append(remedies.excluded(spec, _keys(evidence, chosen)))
    elif remedies.can_exclude(spec):
        if labelled.any():
            lines.append(snippets.entry("non_answers", "auto"))
        if holed:
            lines.append(remedies.missing(spec, holed, "exclude"))
    else:
        if labelled.any():
            lines.append(remedies.non_answers_as_gaps())
        lines.append(remedies.missing(spec, [v.name for v in fit.variables], "listwise"))
    message = (
        f"Non-answers give {share:.0%} of dimension {s + 1} "
        f"({evidence.named(evidence.leading(chosen, s))}), so it shows who gave no answer rather "
        "than what people answered."
    )
    return Advice("non_answers", message, "\n".join(lines), s + 1)


def rare(evidence: Evidence, s: int) -> Advice | None:
    fit = evidence.fit
    spec = evidence.fit.spec
    shares = evidence.shares
    # Among dozens of categories all are small. One is rare beside the others, or for its few cases.
    usual = 1 / np.bincount(fit.points.variables)[fit.points.variables]
    small = (shares < RARE_SHARE) & ((shares < usual / 2) | (evidence.counts < _FEW_CASES))
    chosen = (small | ((evidence.counts < 1.5) & (shares < 0.04))) & fit.problem.kept
    if (share := evidence.contributions[chosen, s].sum()) <= RARE_GIVE:
        return None
    if survives(evidence, s, without_points(evidence, chosen)):
        return None
    message = (
        f"Rare categories give {share:.0%} of dimension {s + 1} "
        f"({evidence.named(evidence.leading(chosen, s))}). None has more than "
        f"{shares[chosen].max():.1%} of the cases, so it describes a few people, not the sample."
    )
    # Of a measurement or open text, `rare` would leave next to nothing.
    given = evidence.per_variable(evidence.contributions[:, s] * chosen)
    thin = evidence.per_variable(shares * (shares < _SMALL)) > evidence.per_variable(shares) / 2
    if given[thin].sum() > share / 2:
        names = evidence.names(np.flatnonzero(thin & (given > 0)))
        message += (
            f" Most answers to {listed(names, 1)} are rare: group them (`discretize`, `merge`), "
            f"or set {'it' if len(names) == 1 else 'those variables'} aside."
        )
        enough = fit.problem.variable_count - len(names) >= 2
        remedy = remedies.supplementary(fit, names) if enough else ""
    elif spec.data.layout != "cases":
        remedy = remedies.excluded(spec, _keys(evidence, chosen))
    else:
        # On a scale, the cases of an excluded category would count as being in the middle.
        scaled = any(fit.variables[j].level != "nominal" for j in np.flatnonzero(given))
        options: dict[str, float | str] = {"below": _SMALL}
        if scaled or not remedies.can_exclude(spec):
            options["as"] = "merge"
        remedy = snippets.entry("rare", options)
    return Advice("rare", message, remedy, s + 1)


def duplicate(evidence: Evidence, s: int) -> Advice | None:
    fit = evidence.fit
    given = evidence.variable_contributions[:, s]
    leaders = np.argsort(-given.round(6), kind="stable")[:3].tolist()
    sizes = np.bincount(fit.points.variables)
    for pair in combinations(leaders, 2):
        share = given[list(pair)].sum()
        if share <= max(_PAIR_GIVES, 2.2 / fit.problem.variable_count) or not given[pair[1]]:
            continue
        coarse, fine = sorted(pair, key=lambda j: (sizes[j], j))
        tau, correlation = _overlap(evidence, coarse, fine, s)
        # Two groupings of one measurement do not nest, but agree all along the dimension.
        are_twins = tau >= _DETERMINED or (tau >= _RELATED and correlation >= _ALIKE)
        twin = fit.points.variables == fine
        if are_twins and not survives(evidence, s, without_points(evidence, twin)):
            first, second = evidence.names([fine, coarse])
            message = (
                f"{quoted(first)} and {quoted(second)} give {share:.0%} of dimension {s + 1} and "
                f"say nearly the same (their correlation on it is {correlation:.2f}), so it "
                "counts one thing twice. Keep one of them active."
            )
            return Advice("duplicate", message, remedies.supplementary(fit, [first]), s + 1)
    return None


def disconnected(evidence: Evidence, s: int) -> Advice | None:
    fit = evidence.fit
    if not fit.method.chi_square or fit.spectrum.values[s] < 1 - 1e-7:
        return None
    # The categories of a group all lie at one place.
    places = fit.solution.centroids[:, s].round(2)
    found, groups = np.unique(places, return_inverse=True)
    masses = np.bincount(groups, fit.problem.masses * fit.problem.active, len(found))
    largest = groups == masses.argmax()
    others = evidence.leading(~largest & fit.problem.active, s)
    message = (
        f"Dimension {s + 1} has an inertia of 1: the cases fall into groups that share no "
        "category, and it only tells them apart. Outside the largest, which has "
        f"{masses.max():.0%} of the answers, are {evidence.named(others)}. "
        "Analyse each group on its own, or give the same answers the same codes."
    )
    return Advice("disconnected", message, _filter(evidence, largest), s + 1)


def _filter(evidence: Evidence, group: Mask) -> str:
    """By the variable that most of the group answer, if its categories are the file's values."""
    fit = evidence.fit
    spec = evidence.fit.spec
    merged = {variable.name for variable in spec.variables if variable.merge}
    plain = [v.role == "active" and not (v.discretize or v.name in merged) for v in fit.variables]
    group = group & ~evidence.extra
    sizes = evidence.per_variable(group.astype(float))
    covered = evidence.per_variable(evidence.shares * group).round(9) * plain * (sizes > 1)
    if spec.data.layout != "cases" or covered.max() < fit.problem.masses[group].sum() / 2:
        return ""
    keys = _keys(evidence, group & (fit.points.variables == covered.argmax()))
    return snippets.nested_list("filter", keys[0][0], (name for _, name in keys))


def _overlap(evidence: Evidence, coarse: int, fine: int, s: int) -> tuple[float, float]:
    """Goodman and Kruskal's tau, less what so many categories would determine by chance; and
    the correlation of the two variables as the dimension quantifies them."""
    fit = evidence.fit
    rows = fit.points.variables == fine
    columns = fit.points.variables == coarse
    cases = evidence.counts[rows].sum()
    height = rows.sum()
    if columns.sum() > _LARGEST_CROSSING or cases < max(_FEW_CASES, 2 * height):
        return 0.0, 0.0
    shares = _crossed(evidence, rows, columns)
    down = shares.sum(axis=1)
    across = shares.sum(axis=0)
    left = 1 - np.nansum(ratio(shares**2, down[:, None]))
    tau = 1 - ratio(left, 1 - across @ across - 1e-9) * (cases - 1) / (cases - height)
    x = fit.solution.centroids[rows, s]
    y = fit.solution.centroids[columns, s]
    x = x - down @ x
    y = y - across @ y
    return float(tau), float(ratio(x @ shares @ y, np.sqrt((down @ x**2) * (across @ y**2))))


def _crossed(evidence: Evidence, rows: Mask, columns: Mask) -> Matrix:
    """The shares of two variables' table, from the solver's cross-products."""
    problem = evidence.fit.problem
    picked = np.arange(len(columns))[:, None] == np.flatnonzero(columns)
    table = (problem.centroids(picked.astype(float)) * problem.frequencies[:, None])[rows]
    return ratio(table, table.sum())


def _keys(evidence: Evidence, chosen: Mask) -> list[tuple[str, str]]:
    return [evidence.fit.points.keys[point] for point in np.flatnonzero(chosen)]
