"""Footnotes that several tables share."""

from mca_cli.two_way import SidePoints, TwoWayFit

_EUCLIDEAN = {
    "rcmean": "row and column means removed",
    "rmean": "row means removed",
    "cmean": "column means removed",
    "rsum": "row totals equalized and means removed",
    "csum": "column totals equalized and means removed",
}


def category_notes(points: SidePoints, kind: str) -> list[str | None]:
    """A note for each category that is not an ordinary, active one."""

    def note(position: int) -> str | None:
        if points.supplementary[position]:
            return f"Supplementary {kind}."
        if points.constrained[position]:
            return "Constrained to share its scores with the rest of its equality set."
        return None if points.active[position] else "Empty category."

    return [note(position) for position in range(len(points.active))]


def distance_notes(fit: TwoWayFit) -> list[str]:
    if fit.metric == "chi_square":
        return []
    if fit.metric == "hellinger":
        return ["Hellinger distance between the row profiles."]
    return [f"Euclidean distance with equal masses, {_EUCLIDEAN[fit.metric]}."]


def confidence_notes(fit: TwoWayFit) -> list[str]:
    notes = sample_notes(fit)
    if not fit.distinct.all():
        notes.append(
            "A dimension whose singular value is tied, or is 1, has no standard deviation."
        )
    return notes


def sample_notes(fit: TwoWayFit) -> list[str]:
    survey = fit.crosstab.survey
    if survey and fit.crosstab.percentages:
        return [f"Tests count respondents, not ticks: {survey.basis}"]
    return [f"The base is the cases of the active cells: {survey.basis}"] if survey else []
