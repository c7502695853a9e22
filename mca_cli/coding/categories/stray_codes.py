"""Numbers that a scaling level would take for amounts, although they are codes or slips."""

import re
from collections.abc import Iterator

from mca_cli.arrays import Vector
from mca_cli.blocks.value_sets import typed_number
from mca_cli.coding.categories.data_warnings import DataWarning
from mca_cli.coding.categories.distribution import Distribution
from mca_cli.coding.categories.variable import Variable
from mca_cli.data.numbers import format_number
from mca_cli.data.source import ColumnInfo
from mca_cli.errors import listed, quoted
from mca_cli.spec.writer import scalar
from mca_cli.words import non_answers_among
from mca_cli.words.codes import codes_apart

_NINES = re.compile(r"-?99+[6-9]")  # such as 999 or -9998
_LEAST_CASES = 30  # among fewer, any one value is a large part of the variance
_OUTLIER_SHARE = 0.5  # of the variance: one value then outweighs all the others


def warnings_about_stray_codes(
    variable: Variable, numbers: Distribution, info: ColumnInfo
) -> Iterator[DataWarning]:
    name = quoted(variable.name)
    moments = numbers.moments
    if codes := _stray_codes(variable, numbers, info):
        yield DataWarning(
            "stray_codes",
            f"The level of {name} takes {listed(codes)} at face value, and such a number is "
            "usually a code for no answer. Set it aside, or confirm it with `non_answers: []`.",
            _setting_aside(variable, "non_answers", codes),
        )
    elif variable.codebook.deviation and moments.count >= _LEAST_CASES:
        far = max(moments.low, moments.high, key=lambda value: abs(value - moments.mean))
        share = (abs(far - moments.mean) / moments.squares**0.5) ** 2
        if share > _OUTLIER_SHARE:
            yield DataWarning(
                "outlier",
                f"One value of {name}, {format_number(far)}, makes {share:.0%} of its variance, so "
                "the other cases hardly differ. Set it aside, or use `level: ordinal`.",
                _setting_aside(variable, "missing_values", [format_number(far)]),
            )


def _stray_codes(variable: Variable, numbers: Distribution, info: ColumnInfo) -> list[str]:
    distinct, _ = numbers.table
    if len(distinct):
        present = _whole_and_ends(distinct)
        codes = codes_apart(present)
    else:  # there were too many values to keep
        present = {numbers.moments.low, numbers.moments.high}
        codes = [code for code in map(format_number, sorted(present)) if _NINES.fullmatch(code)]
    codes = [code for code in codes if code not in info.value_labels]
    if not (variable.codebook.deviation or variable.discretize):
        # A category that is negative, or labelled as no answer, has a warning of its own.
        on_scale = set(variable.codebook.categories) - variable.excluded - variable.non_answers
        return [code for code in codes if code in on_scale and not code.startswith("-")]
    known = non_answers_among(info.value_labels.values())
    labelled = [code for code, label in info.value_labels.items() if label in known]
    return [code for code in labelled if typed_number(code) in present] + codes


def _whole_and_ends(distinct: Vector) -> set[float]:
    """Only a whole number can be a code, and of the fractions only their range matters."""
    whole = distinct % 1 == 0
    fractions = distinct[~whole]
    return {*distinct[whole].tolist(), *fractions[:1].tolist(), *fractions[-1:].tolist()}


def _setting_aside(variable: Variable, option: str, codes: list[str]) -> str:
    return f"variables:\n  {scalar(variable.name)}: {{{option}: [{', '.join(codes)}]}}"
