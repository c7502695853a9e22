"""Options that make no sense together, refused by name before any data is read."""

from mca_cli.errors import SpecError
from mca_cli.spec.model import Spec
from mca_cli.spec.rules import basics, inference, report, scaling, segments


def check_rules(spec: Spec) -> None:
    for rules in (basics, scaling, inference, segments, report):
        for keys, problem in rules.refusals(spec):
            raise SpecError(f"{spec.origin.of(*keys)}: {problem}")
