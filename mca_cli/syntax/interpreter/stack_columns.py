"""One variable from several, as merging and reshaping make it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mca_cli.arrays import Integers
from mca_cli.errors import DataError, quoted
from mca_cli.expressions.tokens import Command, Token
from mca_cli.expressions.values import Texts, Values, constant, joined, picked
from mca_cli.limits import SCRIPT_CASES
from mca_cli.syntax.interpreter.deferred import derived
from mca_cli.syntax.interpreter.working_data import ScriptData, ScriptVariable


def check_size(cases: int, at: Token) -> None:
    if cases > SCRIPT_CASES:
        raise at.error(f"this makes more than {SCRIPT_CASES:,} cases, which is the limit.")


def stacked(parts: Sequence[Values], name: str, at: Token) -> Values:
    """End to end. An empty column of a text file is taken for numbers, but fits strings too."""
    if not any(isinstance(part, Texts) for part in parts):
        return joined(parts)
    if not all(isinstance(part, Texts) or np.isnan(part).all() for part in parts):
        raise at.error(
            f"{quoted(name)} would hold both strings and numbers. Make them alike with ALTER TYPE.",
            DataError,
        )
    return joined([p if isinstance(p, Texts) else constant("", len(p)) for p in parts])


def merged(
    sources: Sequence[tuple[ScriptData, ScriptVariable]], rows: Integers, command: Command
) -> ScriptVariable:
    """These `rows` of the sources end to end, with the first labels and missing values found."""
    variables = [variable for _, variable in sources]
    name = variables[0].name
    info = variables[0].info
    for other in (variable.info for variable in variables[1:]):
        info = replace(
            info,
            label=info.label or other.label,
            value_labels=info.value_labels or other.value_labels,
            missing_values=info.missing_values or other.missing_values,
        )
    widths = [variable.width or 0 for variable in variables]
    width = max(widths) if all(widths) else None
    new = ScriptVariable(name, info, width, changed_by=command)
    if new.width is None and info.string_width:
        new.info = replace(info, format=None)
    new.decimals = variables[0].decimals
    new.unknown = next((variable.unknown for variable in variables if variable.unknown), None)
    columns = [dataset.column(variable) for dataset, variable in sources]

    def build(*parts: Values) -> Values:
        return picked(stacked(parts, name, command.start), rows)

    new.hold(derived(build, columns))
    return new
