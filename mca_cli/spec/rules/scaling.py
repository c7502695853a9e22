"""What scaling levels, balance, imputation and a class go with."""

from mca_cli.spec.model import Spec
from mca_cli.spec.rules.refusals import Refusals, unwanted


def refusals(spec: Spec) -> Refusals:
    if spec.data.layout == "burt":
        yield from unwanted(spec, "balance rotation within", "does not go with `layout: burt`")
