"""How two features of the table stand to each other."""

from enum import Enum

from mca_cli.spec.model import Spec
from mca_cli.spec.rules.feature import Feature, NotWith, RulesOut
from mca_cli.spec.rules.table import FEATURES


class Relation(Enum):
    ALLOWED = "allowed"
    PARTLY = "refused for some uses"
    REFUSED = "refused"
    REFUSED_LATER = "refused once the data is read"


def goes_with(first: str, second: str) -> bool:
    """Whether a spec can have both.

    >>> goes_with("balance", "level"), goes_with("method: jca", "exclude")
    (True, False)
    """
    found = relations(first, second)
    return bool(found) and found <= {Relation.ALLOWED, Relation.PARTLY}


def could_have(spec: Spec, name: str) -> bool:
    """Whether a feature goes with all that a spec has, so that advice may offer it.

    >>> could_have(Spec(), "exclude"), could_have(Spec(method="jca"), "exclude")
    (True, False)
    """
    used = [other for other, feature in FEATURES.items() if any(feature.finder.find(spec))]
    return all(goes_with(name, other) for other in used if other != name)


def relations(first: str, second: str) -> set[Relation]:
    """All that the table says of a pair. It should say exactly one thing.

    A feature shares the conflicts of what it needs. `rotation` needs `level`, which rules out
    `within`, so no entry has to mention this pair:

    >>> relations("rotation", "within")
    {<Relation.REFUSED: 'refused'>}
    """
    inherited: set[Relation] = set()
    for one in with_needs(first):
        for other in with_needs(second):
            inherited |= _stated(one, other)
    stated = _stated(FEATURES[first], FEATURES[second])
    for refusal in (Relation.REFUSED, Relation.REFUSED_LATER):
        if refusal in inherited:
            return {refusal} | (stated & {Relation.ALLOWED})
    return stated


def with_needs(name: str) -> list[Feature]:
    """A feature, after all that it needs."""
    features = []
    for needed in FEATURES[name].needs:
        features += with_needs(needed)
    return [*features, FEATURES[name]]


def _stated(one: Feature, other: Feature) -> set[Relation]:
    if _are_alternatives(one, other):
        return {Relation.REFUSED}
    return _in_entry(one, other.name) | _in_entry(other, one.name)


def _are_alternatives(one: Feature, other: Feature) -> bool:
    """Whether they are two values of one key, as two methods are."""
    words = {one.finder.word, other.finder.word}
    return one.finder.keys == other.finder.keys and len(words - {None}) == 2


def _in_entry(entry: Feature, name: str) -> set[Relation]:
    found = set()
    if name in (*entry.allows, *entry.needs):
        found.add(Relation.ALLOWED)
    if name in entry.refused_later:
        found.add(Relation.REFUSED_LATER)
    for rule in entry.rules:
        if isinstance(rule, RulesOut | NotWith) and name in rule.others:
            found.add(Relation.PARTLY if rule.when else Relation.REFUSED)
    return found
