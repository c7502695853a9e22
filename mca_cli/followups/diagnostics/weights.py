"""Weights that tests may be taking for more cases than there are."""

from collections.abc import Iterator

from mca_cli.blocks.selection import Count
from mca_cli.coding.survey_design import Sampling
from mca_cli.errors import quoted
from mca_cli.notes import Advice
from mca_cli.spec import snippets
from mca_cli.spec.model import Spec

# A table of counts in long form has few rows, or small counts in most of them.
_MANY_ROWS = 100
_LARGE_WEIGHT = 20


def advice(spec: Spec, sampling: Sampling, active: Count) -> Iterator[Advice]:
    if not (spec.weight and spec.weight.column) or sampling.sampled:
        return
    large = active.cases >= _MANY_ROWS and active.weighted >= _LARGE_WEIGHT * active.cases
    if sampling.fractional or (large and spec.weight.kind is None):
        sign = (
            "have fractions, as a survey's do"
            if sampling.fractional
            else "are as large as a population's"
        )
        message = (
            f"The weights in {quoted(spec.weight.column)} {sign}, but the tests "
            f"count them as copies: {active.weighted:,.0f} cases in {active.cases:,} rows. If each "
            "row is one respondent, the tests can call chance significant."
        )
        if spec.weight.kind is None:
            message += " If the weights are counts, write `kind: frequency` instead."
        remedy = snippets.entry("weight", {"column": spec.weight.column, "kind": "sampling"})
        yield Advice("weights", message, remedy)
