from itertools import combinations

from mca_cli.spec.keys import SPEC, VARIABLE
from mca_cli.spec.rules.relations import Relation, relations
from mca_cli.spec.rules.table import FEATURES, PLAIN_KEYS
from mca_cli.spec.shapes import Record
from tests.spec.rules import matrix
from tests.spec.rules.examples import is_accepted

PAIRS = list(combinations(FEATURES, 2))


def is_possible(first, second):
    """The example of `configuration` is only one of its two kinds."""
    kinds = [first, "configuration.fixed"] if first == "configuration" else [first]
    return any(is_accepted(kind, second) for kind in kinds)


def test_every_pair_of_features_is_declared_once():
    unclear = {pair: found for pair in PAIRS if len(found := relations(*pair)) != 1}
    assert not unclear


def test_a_spec_with_two_features_is_treated_as_the_table_says():
    wrong = []
    for pair in PAIRS:
        found = relations(*pair)
        if Relation.PARTLY not in found and is_possible(*pair) == (Relation.REFUSED in found):
            wrong.append(pair)
    assert not wrong


def test_every_key_belongs_to_a_feature_or_is_plain():
    keys = {f"variables.{option}" for option in VARIABLE.keys}
    for key, (shape, _) in SPEC.keys.items():
        if isinstance(shape, Record) and key not in ("defaults", "plot_defaults"):
            keys |= {f"{key}.{inner}" for inner in shape.keys}
        elif key != "variables":
            keys.add(key)
    for feature in FEATURES.values():
        keys -= {*feature.finder.keys, *feature.settings}
    assert keys == set(PLAIN_KEYS)


def test_the_manual_has_the_matrix_of_the_table():
    assert matrix.TABLE.search(matrix.PAGE.read_text("utf-8"))[0] == matrix.matrix()
