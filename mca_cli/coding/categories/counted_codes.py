"""Warnings about a column that is used as a number. No table of categories would show them."""

from collections.abc import Iterator

import numpy as np

from mca_cli.blocks.column import Column
from mca_cli.blocks.value_sets import VALID, ValueSet
from mca_cli.coding.categories.data_warnings import DataWarning
from mca_cli.coding.categories.gap_rules import ColumnRules, as_codes
from mca_cli.coding.categories.non_answers import as_values, warnings_about_codes
from mca_cli.coding.categories.tally import Tally
from mca_cli.data.numbers import format_number
from mca_cli.errors import listed, quoted
from mca_cli.spec.model import KNOWN
from mca_cli.spec.writer import scalar

_MOST_CODES_SHOWN = 20  # in a remedy


def is_in_doubt(column: ColumnRules) -> bool:
    """Whether a look at its values could lead to a warning."""
    return _has_shared_codes(column) or bool(_suspect_codes(column).values)


def doubts_about_amounts(column: ColumnRules, sample: Column) -> Iterator[DataWarning]:
    name = column.options.name
    spec = column.spec
    if _has_shared_codes(column):
        tally = Tally.of(sample, column.plain(), kept=None, ranked=False)
        has_role = name in (*spec.supplementary.numeric, *(v.name for v in spec.variables))
        role = "" if has_role else f"\nsupplementary:\n  numeric: [{scalar(name)}]"
        for warning in warnings_about_codes(name, column.non_answers(), tally):
            yield warning._replace(kind="lost_numbers", remedy=f"{warning.remedy}{role}")
    counted = column.without_non_answers().kinds(sample) == VALID
    counted &= np.bincount(sample.codes, minlength=len(counted)) > 0
    numbers = np.unique(sample.numbers[counted & _suspect_codes(column).holds(sample)])
    if codes := [format_number(number) for number in numbers[np.isfinite(numbers)]]:
        yield DataWarning(
            "counted_codes",
            f"{quoted(name)} is used as a number, and its {listed(codes)} counts as one, though "
            "it seems to mean no answer. `non_answers` makes it a gap.",
            f"non_answers: [{', '.join([KNOWN, *codes[:_MOST_CODES_SHOWN]])}]",
        )


def _has_shared_codes(column: ColumnRules) -> bool:
    return column.options.non_answers is None and not {*column.listed} <= {KNOWN}


def _suspect_codes(column: ColumnRules) -> ValueSet:
    """Those labelled as non-answers, and those of `defaults`, which are for active variables."""
    if column.options.non_answers is not None:  # the spec has had its say
        return ValueSet()
    defaults = column.spec.defaults
    info = column.info
    codes = as_values([KNOWN, *(defaults.non_answers or ())], info)
    return ValueSet((*codes, *as_codes(defaults.missing_values, info)))
