"""--variables, --supplementary and --weight."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from mca_cli.data.source import Source
from mca_cli.spec.model import Spec, VariableSpec
from mca_cli.spec.weight import WeightSpec


class Choice(NamedTuple):
    variables: Sequence[str] = ()  # names, patterns or ranges, as are the next
    supplementary: Sequence[str] = ()
    weight: str | None = None


def laid_over(spec: Spec, source: Source, choice: Choice) -> Spec:
    """Each option that is given takes the place of what the spec says."""
    if choice.variables:
        spec = replace(spec, variables=tuple(map(VariableSpec, choice.variables)))
    if choice.supplementary:
        supplementary = replace(spec.supplementary, variables=tuple(choice.supplementary))
        spec = replace(spec, supplementary=supplementary)
    return replace(spec, weight=WeightSpec(choice.weight)) if choice.weight else spec
