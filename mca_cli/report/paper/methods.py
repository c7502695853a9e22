"""The Methods paragraphs: what was really done, with its figures and its references."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from mca_cli.phrases import counted, enumerated
from mca_cli.report.analysis import Analysis
from mca_cli.report.category_points import category_points, normalization_note, records
from mca_cli.report.opening_summary import summary
from mca_cli.report.paper.references import PROGRAM, REFERENCES
from mca_cli.report.safe_text import harmless
from mca_cli.spec.methods import active_variables
from mca_cli.spec.model import Range, Spec
from mca_cli.version import __version__

_GAPS = {
    "passive": "were passive: each case was placed by the answers that it gave",
    "mode": "were replaced by the commonest category",
    "extra": "formed a category of their own",
    "exclude": "formed a category that was kept out of the axes",
    "impute": "were imputed by regularized iterative analysis (Josse et al., 2012)",
    "listwise": "excluded a case",
}
_LEVELS = {"single": "single nominal", "nominal": "multiple nominal"}
_ROTATIONS = {
    "varimax": "varimax with Kaiser's normalization (Kaiser, 1958)",
    "promax": "promax with the power 4 (Hendrickson & White, 1964)",
    "oblimin": "direct oblimin (Jennrich & Sampson, 1966)",
}
_MOST_LISTED = 8  # excluded categories


class Methods(NamedTuple):
    paragraphs: list[str]
    references: list[str]


def methods_and_references(analysis: Analysis) -> Methods:
    """A work is listed if a sentence cites it."""
    data = next(each.text for each in summary(analysis) if each.topic == "Data")
    groups = (
        [data, *_cases(analysis.spec), *_gaps(analysis)],
        [*_method(analysis), *_rates(analysis)],
        [*_follow_ups(analysis), *analysis.methods],
        [f"The analysis was run with mca {__version__}."],
    )
    paragraphs = [harmless(" ".join(group)) for group in groups if group]
    text = " ".join(paragraphs)
    cited = [entry for citation, entry in REFERENCES.items() if citation in text]
    return Methods(paragraphs, sorted([*cited, PROGRAM], key=str.casefold))


def _cases(spec: Spec) -> Iterator[str]:
    for column, values in spec.filter.items():
        yield f"Only cases whose “{column}” is {' or '.join(map(_value, values))} were used."
    if spec.min_answers:
        yield f"Cases that answer under {spec.min_answers:.0%} of the questions were left out."
    if spec.weight and spec.weight.column:
        yield f"The cases were weighted by “{spec.weight.column}”."
    if spec.weight and (spec.weight.strata or spec.weight.psu):
        parts = {"strata": spec.weight.strata, "primary units": spec.weight.psu}
        design = [f"the {kind} “{name}”" for kind, name in parts.items() if name]
        yield f"Tests and intervals follow {enumerated(design)}."


def _value(value: str | Range) -> str:
    if isinstance(value, str):
        return f"“{value}”"
    if value.low == -float("inf"):
        return f"at most {value.high:g}"
    if value.high == float("inf"):
        return f"at least {value.low:g}"
    return f"from {value.low:g} to {value.high:g}"


def _gaps(analysis: Analysis) -> Iterator[str]:
    spec = analysis.spec
    active = {variable.name: variable for variable in active_variables(spec)}
    with_gaps = {
        row["variable"]
        for row in records(analysis, "descriptives")
        if row["status"] != "valid" and row["variable"] in active
    }
    ways = Counter(active[name].missing or spec.missing for name in sorted(with_gaps))
    for way, number in ways.items():
        yield f"Missing values, in {counted(number, 'active variable')}, {_GAPS[way]}."


def _method(analysis: Analysis) -> Iterator[str]:
    spec = analysis.spec
    levels = Counter(variable.level for variable in active_variables(spec))
    is_scaled = bool(set(levels) - {"nominal"})
    source = "Linting et al., 2007" if is_scaled else "Greenacre, 2017"
    if spec.balance:
        source = "Escofier & Pagès, 1994"
    if spec.within:
        source = "Le Roux & Rouanet, 2010"
    title = analysis.method.title
    kept = counted(len(analysis.axes), "dimension")
    yield f"The method was {title[0].lower()}{title[1:]} ({source}), and {kept} were kept.".replace(
        "1 dimension were", "1 dimension was"
    )
    if is_scaled:
        parts = [f"{_LEVELS.get(level, level)} for {n}" for level, n in levels.items()]
        yield f"The scaling level was {enumerated(parts)} of the variables."
    if spec.distance != "chi_square":
        yield f"Profiles were compared by the {spec.distance.capitalize()} distance."
    for column, values in spec.within.items():
        yield f"The class is the cases whose “{column}” is {' or '.join(map(_value, values))}."
    if spec.control:
        yield f"Only the differences within the groups of “{spec.control}” were analysed."
    if excluded := [point for point in category_points(analysis) if point.excluded]:
        names = [f"“{point.variable.short}: {point.label}”" for point in excluded]
        listed = f": {enumerated(names)}" if len(names) <= _MOST_LISTED else ""
        subject = counted(len(names), "category was", "categories were")
        yield (
            f"As in a specific analysis (Le Roux & Rouanet, 2010), {subject} kept out of the "
            f"axes{listed}."
        )
    if spec.rotation != "none":
        yield f"The dimensions were rotated by {_ROTATIONS[spec.rotation]}."
    yield f"Coordinates are given in {normalization_note(analysis).lower()}"


def _rates(analysis: Analysis) -> Iterator[str]:
    rate = analysis.axes[0].rate
    if rate.startswith("Benzécri"):
        yield "The rates of the dimensions are modified rates (Benzécri, 1979)."
    elif rate.startswith("Greenacre"):
        yield (
            "The rates of the dimensions are adjusted as Greenacre proposed (Greenacre, 2017): "
            "they are shares of the association between different variables."
        )
    elif analysis.axes[0].percent is not None:
        yield f"The rates of the dimensions are percentages of {rate}."


def _follow_ups(analysis: Analysis) -> Iterator[str]:
    """A follow-up with figures of its own to state gives its sentences in its Findings."""
    spec = analysis.spec
    if analysis.table("supplementary_points"):
        yield "Tests of supplementary categories are corrected for their number (Holm, 1979)."
    if spec.bootstrap:
        yield (
            f"Confidence regions, at {100 * spec.bootstrap.level:g}%, come from "
            f"{spec.bootstrap.samples:,} bootstrap samples (Efron & Tibshirani, 1993)."
        )
    if spec.index:
        yield (
            f"The index is the score on dimension {spec.index.dimension}, scaled from 0 to 100 "
            "(Filmer & Pritchett, 2001)."
        )
    if rows := records(analysis, "robustness"):
        yield (
            f"To see what is robust, the analysis was solved again under "
            f"{counted(len(rows) // len(analysis.axes), 'variation')} of its variables, cases and "
            "weights. A dimension holds if its scores correlate at least .9 with a variation's."
        )
