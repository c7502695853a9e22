"""What a survey design and an automatic number of dimensions go with."""

from mca_cli.spec.model import AUTO, Spec
from mca_cli.spec.rules.refusals import Refusals, unwanted


def refusals(spec: Spec) -> Refusals:
    if spec.dimensions == AUTO and spec.configuration.fixed:
        yield from unwanted(spec, "dimensions", "must be a number with `configuration.fixed`")
