"""A proposal as YAML, with comments on what the data holds and on what to try next."""

import textwrap
from collections.abc import Iterator
from pathlib import Path

from mca_cli.data.numbers import format_number
from mca_cli.data.source import Source
from mca_cli.errors import quoted
from mca_cli.spec.model import Spec, VariableSpec
from mca_cli.spec.weight import WeightSpec
from mca_cli.spec.writer import scalar, to_yaml
from mca_cli.starter.judging import codes_for_no_answer
from mca_cli.starter.profile import MOST_COUNTED, Profile
from mca_cli.starter.proposal import Proposal

_WIDTH = 79
_MOST_SHOWN = 20  # categories of a variable
_MOST_DESCRIBED = 2_000  # variables; comments on more would outgrow the limit on a spec's size
_LONGEST_PLAIN_KEY = 1_000  # YAML's own limit, less a margin
_SPACE = "\0"  # stands in for a space at which no line may break

_MORE_FOR_CASES = """\
missing: passive    # or mode, extra (gaps as a category), listwise
dimensions: 2

# More to try:
# supplementary: {{variables: [{variable}]}}
# tables: [all]
# save: {{object_scores: scores.csv}}
"""
_MORE_FOR_TABLES = """\
dimensions: 2

# More to try:
# tables: [all]
"""


def commented(proposal: Proposal, source: Source, folder: Path) -> str:
    """`folder` is where the spec will be kept: its path to the data starts there."""
    spec = proposal.spec
    rows = "cases" if spec.data.layout in ("cases", "indicator") else "rows"
    about = f"{source.name}: {proposal.cases:,} {rows}, {len(source.columns):,} columns."
    lines = [*_comment(about), "# This spec runs as it is, with `mca run`. Edit it from there.", ""]
    if source.notes:
        lines += _comment(f"Detected: {'; '.join(source.notes)}.")
    weight = WeightSpec(source.weight) if source.weight and spec.data.layout == "cases" else None
    lines += to_yaml(
        Spec(spec.data, method=spec.method, id=spec.id, weight=weight), folder
    ).splitlines()
    if weight:
        lines.append("# The file was saved with that weight on; `weight: false` turns it off.")
    lines.append("")
    if spec.variables:
        lines += [*_variables(proposal), ""]
    if proposal.left_out:
        lines.append("# Left out:")
        for name, reason in proposal.left_out.items():
            lines += _comment(f"{name}: {reason.value}", inset="  ")
        lines.append("")
    if spec.data.layout != "cases":
        return "\n".join([*lines, _MORE_FOR_TABLES])
    return "\n".join([*lines, _MORE_FOR_CASES.format(variable=scalar(spec.variables[-1].name))])


def _variables(proposal: Proposal) -> Iterator[str]:
    profiles = {profile.name: profile for profile in proposal.profiles}
    yield "variables:"
    for number, variable in enumerate(proposal.spec.variables):
        if number < _MOST_DESCRIBED and not variable.columns:
            yield from [""] if number else []
            yield from _description(profiles[variable.name], variable)
        key = scalar(variable.name)
        key = key if len(key) < _LONGEST_PLAIN_KEY else f"? {key}\n  "
        yield f"  {key}: {{{', '.join(_options(variable))}}}"


def _options(variable: VariableSpec) -> Iterator[str]:
    if how := variable.discretize:
        rule = how.method if how.method == "none" else f"{{{how.method}: {how.groups}}}"
        yield f"discretize: {rule}"
    for key, values in (("missing_values", variable.missing_values), ("columns", variable.columns)):
        if values:
            yield f"{key}: [{', '.join(scalar(str(value)) for value in values)}]"


def _description(profile: Profile, variable: VariableSpec) -> Iterator[str]:
    if profile.info.label:
        yield from _comment(_shown(profile.info.label, 240), "  ")
    is_measured = variable.discretize and variable.discretize.method != "none"
    values = _span(profile) if is_measured else _categories(profile)
    gaps = {0: "", 1: "; 1 gap"}.get(profile.gaps, f"; {profile.gaps:,} gaps")
    yield from _comment(values + gaps.replace(" gap", f"{_SPACE}gap"), "  ")
    if codes := codes_for_no_answer(profile):
        option = f"missing_values: [{', '.join(codes)}]".replace(" ", _SPACE)
        yield from _comment(f"Codes for no answer? If so, add {option}", "  ")


def _span(profile: Profile) -> str:
    count = len(profile.numbers)
    amount = f"over {MOST_COUNTED:,}" if count > MOST_COUNTED else f"{count:,}"
    low, high = (format_number(float(f"{end:.10g}")) for end in (profile.low, profile.high))
    return f"{amount} values from {low} to {high}"


def _categories(profile: Profile) -> str:
    shown, categories = [], profile.categories()
    for value, count in list(categories.items())[:_MOST_SHOWN]:
        label = profile.info.value_labels.get(value)
        name = _shown(value, 40) + (f" = {_shown(label, 40)}" if label else "")
        shown.append(f"{name} ({count:,})".replace(" ", _SPACE))
    more = len(categories) - len(shown)
    return ", ".join(shown) + (f" and {more:,} more" if more else "")


def _shown(text: str, width: int) -> str:
    return quoted(text, width)[1:-1]


def _comment(text: str, indent: str = "", inset: str = "") -> list[str]:
    """Wrapped, and with no character that could end the comment or upset a terminal."""
    safe = "".join(c if c.isprintable() or c == _SPACE else " " for c in text)
    start = f"{indent}# {inset}"
    lines = textwrap.wrap(
        safe,
        _WIDTH,
        initial_indent=start,
        subsequent_indent=start + inset,
        break_long_words=False,
        break_on_hyphens=False,
    )
    return [line.replace(_SPACE, " ") for line in lines]
