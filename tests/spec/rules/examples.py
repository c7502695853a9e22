"""Specs made of the examples in the table of features."""

import yaml

from mca_cli.spec.reader import spec_from
from mca_cli.spec.rules import refusals
from mca_cli.spec.rules.relations import with_needs
from mca_cli.spec.rules.table import FEATURES

EXAMPLES = {name: yaml.safe_load(f"{{{entry.example}}}") for name, entry in FEATURES.items()}


def merged(earlier, later):
    if not (isinstance(earlier, dict) and isinstance(later, dict)):
        return later
    return earlier | {key: merged(earlier.get(key), value) for key, value in later.items()}


def mapping_with(*names):
    """Each example comes once, after those that it needs."""
    in_order = [feature.name for name in names for feature in with_needs(name)]
    mapping = {}
    for name in dict.fromkeys(in_order):
        mapping = merged(mapping, EXAMPLES[name])
    return mapping


def is_accepted(*names):
    """Whether their examples make a spec that has them all, and that no rule refuses."""
    for order in (names, names[::-1]):
        spec = spec_from(mapping_with(*order))
        has_all = all(any(FEATURES[name].finder.find(spec)) for name in names)
        if has_all and not any(refusals(spec)):
            return True
    return False
