"""What clusters and an index go with."""

from mca_cli.spec.model import Spec
from mca_cli.spec.rules.refusals import Refusals, unwanted


def refusals(spec: Spec) -> Refusals:
    if spec.data.layout == "burt":
        yield from unwanted(spec, "clusters index", "does not go with `layout: burt`")
