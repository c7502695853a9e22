"""Options that make no sense together, refused by name before any data is read.

A Spec comes in, and the first thing wrong with it goes out as a SpecError. Read table.py first: it
has every feature and its conflicts. feature.py has the words that it is written in, relations.py
answers whether two features go together, and the other files check the values of single keys.
"""

from mca_cli.errors import SpecError
from mca_cli.spec.model import Spec
from mca_cli.spec.rules.feature import Feature, NotWith, Refusals, RulesOut, Use
from mca_cli.spec.rules.table import FEATURES, TABLE


def check_rules(spec: Spec) -> None:
    if first := next(refusals(spec), None):
        keys, problem = first
        raise SpecError(f"{spec.origin.of(*keys)}: {problem}")


def refusals(spec: Spec) -> Refusals:
    """All that is wrong with a spec, in the order of the table."""
    for entry in TABLE:
        if not isinstance(entry, Feature):
            yield from entry(spec)
        elif _is_used(entry, spec):
            for rule in entry.rules:
                if isinstance(rule, RulesOut | NotWith):
                    yield from _conflicts(entry, rule, spec)
                else:
                    yield from rule(spec)


def _is_used(feature: Feature, spec: Spec) -> bool:
    return any(feature.finder.find(spec))


def _conflicts(feature: Feature, rule: RulesOut | NotWith, spec: Spec) -> Refusals:
    found: list[tuple[Use, Feature]] = []
    for name in rule.others:
        other = FEATURES[name]
        if _is_used(other, spec):
            pointed_at = other if isinstance(rule, RulesOut) else feature
            found += [(use, other) for use in pointed_at.finder.find(spec)]
    # Options are refused in the order in which their variables are listed.
    found.sort(key=lambda conflict: conflict[0].position)
    for use, other in found:
        if rule.when is None or rule.when(spec, use):
            problem = rule.say.format(key=use.in_words, this=feature.in_words, that=other.in_words)
            yield use.keys, problem
