"""What a survey design and an automatic number of dimensions go with."""

from mca_cli.spec.model import AUTO, Spec
from mca_cli.spec.rules.refusals import Refusals, unwanted


def refusals(spec: Spec) -> Refusals:
    if spec.dimensions == AUTO and spec.configuration.fixed:
        yield from unwanted(spec, "dimensions", "must be a number with `configuration.fixed`")
    if spec.dimensions == AUTO and spec.distance != "chi_square":
        yield from unwanted(
            spec, "dimensions", f"must be a number with `distance: {spec.distance}`"
        )
    if spec.weight and spec.data.layout in ("table", "burt"):
        for key in spec.weight.design:
            yield ("weight", key), f"`{key}` needs the cases, and a table has none. Remove it."
