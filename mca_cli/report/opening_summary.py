"""An analysis in a few plain sentences, read from its tables."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from mca_cli.phrases import counted, enumerated
from mca_cli.report.advice import artefacts
from mca_cli.report.analysis import Analysis, Statement
from mca_cli.report.author_names import named_text
from mca_cli.report.category_points import (
    Point,
    category_points,
    dimension_name,
    joint_fit,
    point_names,
    records,
    sentence_length,
    variable_title,
)
from mca_cli.report.formatting import percent_text
from mca_cli.report.naming.variable_names import ShownVariable, key_to
from mca_cli.report.poles import ends
from mca_cli.report.safe_text import harmless
from mca_cli.spec.writer import to_yaml
from mca_cli.version import __version__

_MOST_PER_POLE = 4


class Provenance(NamedTuple):
    """What is needed to repeat a run."""

    facts: list[Statement]
    spec: str


def subtitle(analysis: Analysis) -> str:
    """The method's name, unless the title has it."""
    if _is_codebook(analysis):
        return ""
    name = analysis.method.title
    return "" if name.lower() in analysis.title.lower() else name


def summary(analysis: Analysis) -> list[Statement]:
    if _is_codebook(analysis):
        return list(analysis.statements)
    if not analysis.axes:  # new cases, scored by a saved model
        return [
            Statement("Data", f"The cases of {harmless(analysis.source.name)}, on a saved map.")
        ]
    points = category_points(analysis)
    spoilt = artefacts(analysis)
    # All the columns of a wide file at once are not interpreted.
    read = range(0 if analysis.exhibits.get("is_overview") else len(analysis.axes))
    named = (p for axis in read if axis + 1 not in spoilt for p in _poles(analysis, points, axis))
    statements = [
        Statement("Data", " ".join([*_cases(analysis), _variables(analysis, points)]).strip()),
        Statement("Fit", " ".join(_fit(analysis))),
        *(
            Statement(
                dimension_name(analysis, axis),
                f"It {spoilt[axis + 1]}, and is not interpreted here: see the advice."
                if axis + 1 in spoilt
                else _opposition(analysis, points, axis),
            )
            for axis in read
        ),
        Statement("Key", key_to([point.variable for pole in named for point in pole])),
        *analysis.statements,
    ]
    names = analysis.spec.names
    return [Statement(topic, named_text(names, text)) for topic, text in statements if text]


def provenance(analysis: Analysis) -> Provenance:
    origin = analysis.spec.origin
    facts = [Statement("Program", f"mca {__version__}")]
    facts.append(Statement("Data file", harmless(analysis.source.name)))
    if checksum := analysis.source.checksum():
        facts.append(Statement("SHA-256", checksum))
    if _is_codebook(analysis):
        return Provenance(facts, "")
    folder = origin.path.parent if origin.path else None  # paths then read as the user wrote them
    spec = to_yaml(analysis.spec, folder, always=("method", "missing", "dimensions"))
    if origin.is_script:
        facts.append(Statement("Script", harmless(f"{origin.name}. Run it again to repeat.")))
        spec = f"# The options of this analysis, without the script's changes to the data.\n{spec}"
    return Provenance(facts, "\n".join(map(harmless, spec.splitlines())))


def _is_codebook(analysis: Analysis) -> bool:
    """No method was run, and it speaks for itself."""
    return not analysis.axes and bool(analysis.statements)


def _cases(analysis: Analysis) -> Iterator[str]:
    rows = {row["status"]: row for row in records(analysis, "case_processing")}
    if not rows:
        return
    cases = {status: row["cases"] for status, row in rows.items()}
    used = cases["complete"] + cases["with_missing"]
    weighted = rows["complete"]["weighted"] + rows["with_missing"]["weighted"]
    weight = (
        "" if abs(weighted - used) < 0.05 else f" (weighted, {weighted:,.1f})".replace(".0)", ")")
    )
    gaps = (
        f", {cases['with_missing']:,} of them with missing values" if cases["with_missing"] else ""
    )
    yield f"The analysis uses {counted(used, 'case')}{weight}{gaps}."
    for status, state in (("supplementary", "supplementary"), ("excluded", "left out")):
        if count := cases[status]:
            yield f"{counted(count, 'further case')} {'is' if count == 1 else 'are'} {state}."


def _variables(analysis: Analysis, points: Sequence[Point]) -> str:
    active = [point for point in points if not point.supplementary]
    if not active:
        return ""
    if analysis.method.two_way:
        rows, columns = (
            counted(sum(p.side == side for p in active), noun) + _in_brackets(variable, noun)
            for side, (variable, noun) in enumerate(
                zip(analysis.variables, ("row", "column"), strict=True)
            )
        )
        extra = [sum(p.supplementary and p.side == side for p in points) for side in (0, 1)]
        return f"The table crosses {rows} with {columns}.{_supplementary(extra, 'row', 'column')}"
    variables = len({point.variable for point in active})
    others = len({point.variable for point in points}) - variables
    extra = [others, len(analysis.spec.supplementary.numeric)]
    return (
        f"There are {counted(variables, 'active variable')} with {len(active):,} categories."
        + _supplementary(extra, "categorical variable", "numeric variable")
    )


def _in_brackets(variable: ShownVariable, noun: str) -> str:
    """The side of a grid may have no other name than "Row"."""
    title = variable_title(variable)
    return "" if title.lower() == noun else f" ({title})"


def _supplementary(counts: Sequence[int], *nouns: str) -> str:
    parts = [counted(count, noun) for count, noun in zip(counts, nouns, strict=True) if count]
    verb = "is" if sum(counts) == 1 else "are"
    return f" In addition, {' and '.join(parts)} {verb} supplementary." if parts else ""


def _fit(analysis: Analysis) -> Iterator[str]:
    yield from joint_fit(analysis)
    count = len(analysis.axes)
    percents = [axis.percent for axis in analysis.axes]
    if not count or None in percents:
        return
    subject = "The one dimension holds" if count == 1 else f"The {count} dimensions hold"
    rate = analysis.axes[0].rate
    yield f"{subject} {percent_text(sum(filter(None, percents)))} of {rate}."
    if analysis.method.homogeneity and not (analysis.spec.report.rate or analysis.is_paper):
        spectrum = records(analysis, "eigenvalues")[:count]
        if corrected := sum(row.get("greenacre_percent") or 0 for row in spectrum):
            yield f"Raw rates run low in an MCA; Greenacre's corrected rate is {corrected:.1f}%."


def _poles(analysis: Analysis, points: Sequence[Point], axis: int) -> list[list[Point]]:
    return ends(analysis, points, axis, _MOST_PER_POLE)


def _opposition(analysis: Analysis, points: Sequence[Point], axis: int) -> str:
    """Name the categories that contribute more than the average, on each side."""
    poles = _poles(analysis, points, axis)
    if not all(poles):
        return ""
    length = sentence_length(analysis.spec)
    names = point_names([*poles[0], *poles[1]], length, prefix=not analysis.spec.grid)
    names = [f"“{name}”" for name in names]
    left = enumerated(names[: len(poles[0])])
    right = enumerated(names[len(poles[0]) :])
    percent = analysis.axes[axis].percent
    lead = "It" if percent is None else f"It holds {percent_text(percent)} and"
    named = analysis.spec.names.of_dimension(axis + 1)
    low = harmless(named.low) or "negative"
    high = harmless(named.high) or "positive"
    return f"{lead} opposes {left} on the {low} side to {right} on the {high} side."
