"""A proposal as YAML, with comments on what the data holds and on what to try next."""

import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from mca_cli.spec.keys import VARIABLE
from mca_cli.spec.model import Spec
from mca_cli.spec.weight import WeightSpec
from mca_cli.spec.writer import scalar, to_yaml
from mca_cli.starter.columns import value_summary
from mca_cli.starter.columns.batteries import wording
from mca_cli.starter.columns.reasons import Reason
from mca_cli.starter.columns.value_summary import NO_BREAK, clipped
from mca_cli.starter.output.yaml_entries import Entry, entries_of, left_out_names
from mca_cli.starter.proposal import Proposal, is_banded
from mca_cli.words.codes import codes_apart

_WIDTH = 79
_MOST_DESCRIBED = 40  # entries; past this each gets one line, and `mca describe` has the rest
_LONGEST_PLAIN_KEY = 1_000  # YAML's own limit, less a margin
_ON_OFFER = {
    Reason.PARTIAL: "Answered by only a part of the sample. Remove a # to take one in.",
    Reason.COMPUTED: "Sums or means of other columns, which would count those twice.",
    Reason.LOPSIDED: "At most one answer of these is not rare.",
}

_MORE_FOR_CASES = """\
missing: passive    # or mode, extra (gaps as a category), exclude, listwise
dimensions: 2

# More to try:
{supplementary}# tables: [all]
# save: {{object_scores: scores.csv}}
"""
_MORE_FOR_TABLES = """\
dimensions: 2

# More to try:
# tables: [all]
"""


def commented(proposal: Proposal, folder: Path) -> str:
    """`folder` is where the spec will be kept: its path to the data starts there."""
    spec = proposal.spec
    source = proposal.source
    rows = "cases" if spec.data.layout in ("cases", "indicator") else "rows"
    about = f"{source.name}: {proposal.cases:,} {rows}, {len(source.columns):,} columns."
    lines = [*_comment(about), "# This spec runs as it is, with `mca run`. Edit it from there.", ""]
    if source.notes:
        lines += _comment(f"Detected: {'; '.join(source.notes)}.")
    lines += to_yaml(Spec(spec.data, method=spec.method, id=spec.id), folder).splitlines()
    parts = (_weight, _cases_and_categories, _variables, _supplementary, _fieldwork, _left_out)
    for part in parts:
        found = list(part(proposal))
        if found or part is _weight:
            lines += [*found, ""]
    if spec.data.layout != "cases":
        return "\n".join([*lines, _MORE_FOR_TABLES])
    example = f"# supplementary: {{variables: [{scalar(spec.variables[-1].name)}]}}\n"
    supplementary = "" if spec.supplementary.variables else example
    return "\n".join([*lines, _MORE_FOR_CASES.format(supplementary=supplementary)])


def _fieldwork(proposal: Proposal) -> Iterator[str]:
    if proposal.spec.fieldwork:
        yield "# These should explain none of the dimensions. The report checks that."
        yield from _keys(fieldwork=proposal.spec.fieldwork)


def _weight(proposal: Proposal) -> Iterator[str]:
    spec = proposal.spec
    saved = proposal.source.weight
    if spec.weight:
        yield from _keys(weight=spec.weight)
    elif saved and spec.data.layout == "cases":
        yield from _keys(weight=WeightSpec(saved))
        yield "# The file was saved with that weight on; `weight: false` turns it off."
    elif weight := proposal.unused_weight:
        is_count = not weight.fractional and weight.low <= 1
        kind = "frequency" if is_count else "sampling"
        yield f"# weight: {{column: {scalar(weight.name)}, kind: {kind}}}"


def _cases_and_categories(proposal: Proposal) -> Iterator[str]:
    spec = proposal.spec
    if proposal.screened_out:
        yield from _comment(
            f"This leaves out the {proposal.screened_out:,} cases that never came to this "
            "question and others."
        )
        yield from _keys(filter=spec.filter)
    if spec.non_answers:
        yield "# Don't know, refused and the like are kept out of the axes."
        yield from _keys(non_answers=spec.non_answers)
    if proposal.same_cases:
        yield "# Where categories hold the same cases, `exclude` keeps the copies out of the axes."
    if any(variable.order for variable in spec.variables):
        yield "# Each `order` was found from the answers themselves. Check it."
    if spec.rare:
        yield "# A handful of cases must not make an axis, so rarer categories are kept out."
        yield f"rare: {{below: {spec.rare.below}}}"


def _variables(proposal: Proposal) -> Iterator[str]:
    entries = entries_of(proposal, proposal.spec.variables)
    in_full = len(entries) <= _MOST_DESCRIBED
    yield from ["variables:"] if entries else []
    for number, entry in enumerate(entries):
        if entry.variable.columns:
            yield _line(entry)
        elif in_full:
            yield from [""] if number else []
            yield from [*_description(entry), _line(entry)]
        else:
            yield from _in_brief(entry, "  ")
    for reason, heading in _ON_OFFER.items():
        names = [name for name, why in proposal.left_out.items() if why is reason]
        yield from ["", *_comment(heading, "  ")] if names else []
        for entry in entries_of(proposal, [proposal.usable[name] for name in names]):
            if len(entry.key) < _LONGEST_PLAIN_KEY:
                yield _with_remark(f"  # {_line(entry).lstrip()}", _question(entry))


def _in_brief(entry: Entry, indent: str) -> Iterator[str]:
    if len(entry.profiles) == 1:
        yield _with_remark(_line(entry), _question(entry))
        return
    if question := _question(entry):
        yield from _comment(clipped(question, 2 * (_WIDTH - 12)), indent)
    yield _with_remark(_line(entry), f"{len(entry.profiles)} items")


def _question(entry: Entry) -> str:
    """Unless the key itself says it."""
    if entry.battery and len(entry.profiles) > 1:
        return "" if entry.battery.question in entry.key else entry.battery.question
    return wording(entry.profiles[0])


def _with_remark(line: str, remark: str) -> str:
    room = max(_WIDTH - len(line) - 4, 40)
    return f"{line}  # {clipped(remark, room)}" if remark else line


def _description(entry: Entry) -> Iterator[str]:
    profile = entry.profiles[0]
    variable = entry.variable
    if question := _question(entry):
        yield from _comment(clipped(question, 240), "  ")
    if variable.split:
        return
    if len(entry.profiles) > 1:
        answers = (
            "tick boxes" if variable.ticks else f"items: {value_summary.categories(profile, False)}"
        )
        answers = "measurements" if is_banded(variable) else answers
        yield from _comment(f"{len(entry.profiles)} {answers}", "  ")
        return
    values = value_summary.categories(profile)
    if is_banded(variable):
        values = value_summary.span(profile, variable.missing_values)
    gaps = {0: "", 1: "; 1 gap"}.get(profile.gaps, f"; {profile.gaps:,} gaps")
    yield from _comment(values + gaps.replace(" gap", f"{NO_BREAK}gap"), "  ")
    settled = {*profile.non_answers, *variable.missing_values, *(variable.non_answers or ())}
    if codes := [code for code in codes_apart(profile.numbers) if code not in settled]:
        key = "missing_values" if is_banded(variable) else "non_answers"
        option = f"{key}: [{', '.join(codes)}]".replace(" ", NO_BREAK)
        yield from _comment(f"Codes for no answer? If so, add {option}", "  ")


def _line(entry: Entry) -> str:
    key = scalar(entry.key)
    key = key if len(key) < _LONGEST_PLAIN_KEY else f"? {key}\n  "
    return f"  {key}: {_flow(VARIABLE.write(entry.variable, None))}"


def _flow(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key}: {_flow(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(_flow, value)) + "]"
    return scalar(str(value))


def _supplementary(proposal: Proposal) -> Sequence[str]:
    return _keys(supplementary=proposal.spec.supplementary)


def _left_out(proposal: Proposal) -> Iterator[str]:
    reasons = [r for r in Reason if r in proposal.left_out.values() and r not in _ON_OFFER]
    yield from ["# Left out:"] if reasons else []
    for reason in reasons:
        names = [clipped(name, 70) for name in left_out_names(proposal, reason)]
        more = f" and {len(names) - 30:,} more" if len(names) > 30 else ""
        shown = ", ".join(name.replace(" ", NO_BREAK) for name in names[:30])
        yield from _comment(f"{shown}{more}: {reason.value}", inset="  ")


def _keys(**keys: Any) -> list[str]:
    return to_yaml(replace(Spec(), **keys)).splitlines()


def _comment(text: str, indent: str = "", inset: str = "") -> list[str]:
    """Wrapped, and with no character that could end the comment or upset a terminal."""
    safe = "".join(c if c.isprintable() or c == NO_BREAK else " " for c in text)
    start = f"{indent}# {inset}"
    lines = textwrap.wrap(
        safe,
        _WIDTH,
        initial_indent=start,
        subsequent_indent=start + inset,
        break_long_words=False,
        break_on_hyphens=False,
    )
    return [line.replace(NO_BREAK, " ") for line in lines]
