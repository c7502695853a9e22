"""Advice as the `diagnostics` table, and as it stands at the top of a report for the eye."""

from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from mca_cli.notes import Acceptance, Advice, Notes
from mca_cli.phrases import enumerated, plural
from mca_cli.report.analysis import Analysis
from mca_cli.report.author_names import named_text
from mca_cli.report.safe_text import harmless
from mca_cli.report.table import Table, TableKind, table_of
from mca_cli.spec.model import TableSpec

_NONE_FOUND = "The checks of the dimensions found nothing to mend."
_UNCHECKED = "They cannot tell this kind of analysis from noise."

# The kinds that make a dimension an artefact, and how the opening summary speaks of each.
_ARTEFACTS = {
    "disconnected": "only parts groups of cases that share no category",
    "non_answers": "is made by non-answers",
    "duplicate": "is made by two variables that say nearly the same",
    "rare": "is made by a few cases",
    "gaps": "is made by the pattern of gaps",
    "horseshoe": "is a curve of an earlier dimension",
    "response_style": "shows how people use the scale",
    "fieldwork": "goes largely with the fieldwork",
    "noise": "cannot be told from noise",
}


class Shown(NamedTuple):
    topic: str
    message: str
    remedy: str


def diagnostics_kind(notes: Notes, accepted: Sequence[Acceptance] = ()) -> TableKind:
    """Built late, since anything may still advise. A default report has it only if it has rows."""

    def build(choice: TableSpec) -> Table | None:
        if choice.brief and not notes.advice:
            return None
        columns = ("dimension", "kind", "message", "remedy")
        block = {name: [getattr(row, name) or None for row in notes.advice] for name in columns}
        heeded = notes.heeded(accepted)
        block["accepted"] = [row not in heeded for row in notes.advice]
        return table_of("diagnostics", "Advice", block, list)

    return TableKind(build, ("brief",), default=True)


def advice_of(analysis: Analysis) -> list[Shown]:
    """One entry for each thing to mend, though it spoil several dimensions."""
    alike: dict[object, list[Advice]] = {}
    for advice in analysis.advice:
        shared = advice.dimension and advice.kind in _ARTEFACTS
        alike.setdefault((advice.kind, advice.remedy) if shared else advice, []).append(advice)
    asked = any(choice.name == "diagnostics" for choice in analysis.spec.tables or ())
    if alike or not asked:
        names = analysis.spec.names
        shown = map(_shown, alike.values())
        return [each._replace(message=named_text(names, each.message)) for each in shown]
    if analysis.notes.advice:
        return [Shown("", "There is no advice but what the spec accepts.", "")]
    checked = "noise" in analysis.exhibits or analysis.method.two_way
    return [Shown("", _NONE_FOUND if checked else f"{_NONE_FOUND} {_UNCHECKED}", "")]


def remedy_lead(analysis: Analysis) -> str:
    """What stands before lines of YAML."""
    path = analysis.spec.origin.path
    suffix = path.suffix.lower() if path else ""
    if suffix == ".sps":
        return "In the spec that `mca convert` makes of this script:"
    return "In the spec:" if suffix in (".yaml", ".yml") else "In a spec (`mca init` writes one):"


def artefacts(analysis: Analysis) -> dict[int, str]:
    """What is wrong with each dimension, from 1, that must not be interpreted."""
    return artefacts_in(analysis.advice)


def artefacts_in(advice: Sequence[Advice]) -> dict[int, str]:
    rows = reversed(advice)
    return {a.dimension: _ARTEFACTS[a.kind] for a in rows if a.dimension and a.kind in _ARTEFACTS}


def numbered(dimensions: list[int]) -> str:
    """Such as "dimension 2", "dimensions 1 and 2" or "dimensions 1 and 3 to 6"."""
    parts = []
    for _, run in groupby(enumerate(dimensions), lambda pair: pair[1] - pair[0]):
        numbers = [str(number) for _, number in run]
        parts += numbers if len(numbers) < 3 else [f"{numbers[0]} to {numbers[-1]}"]
    return f"{plural('dimension', len(dimensions))} {enumerated(parts)}"


def _shown(rows: list[Advice]) -> Shown:
    first = rows[0]
    dimensions = sorted({row.dimension for row in rows if row.dimension})
    message = first.message
    if len(dimensions) > 1:
        message += f" The same holds for {numbered(dimensions[1:])}."
    remedy = "\n".join(map(harmless, first.remedy.splitlines()))
    return Shown(numbered(dimensions).capitalize() if dimensions else "", harmless(message), remedy)
