"""An expression outside a script, as a spec computes it."""

import pickle

import numpy as np
import pytest

from mca_cli.data.source import ColumnInfo
from mca_cli.errors import DataError, SpecError
from mca_cli.expressions.expression import Expression
from mca_cli.expressions.values import Texts

PLACE = "study.yaml:7: compute"


def test_it_names_its_columns_and_survives_pickling():
    parsed = Expression.parse("SUM(a TO c) + `Size (cm)` / 100", PLACE)
    expression = pickle.loads(pickle.dumps(parsed))
    used = expression.uses(["id", "A", "b", "C", "d", "size (cm)"])
    assert used == ["A", "b", "C", "size (cm)"]
    values = np.array([[1, 1], [2, 9], [3, np.nan], [150, 200]], float)
    info = {"b": ColumnInfo(missing_values=("9",))}
    result = expression.evaluate(dict(zip(used, values, strict=True)), 2, info)
    assert result.tolist() == [7.5, 3]


def test_strings_compare():
    columns = {"town": Texts(np.array([0, 1, 0]), ["Ely", "Bath"])}
    assert Expression.parse("town = 'Ely'", PLACE).evaluate(columns, 3).tolist() == [1, 0, 1]


def test_a_string_is_not_padded_to_the_others_of_its_block():
    columns = {"town": Texts(np.array([0, 1]), ["Ely", "Bath"])}
    result = Expression.parse("CONCAT(town, '!')", PLACE).evaluate(columns, 2)
    assert [result.levels[code] for code in result.codes] == ["Ely!", "Bath!"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1 + LAG(a)", "LAG depends on the order"),
        ("ABS($casenum)", r"\$CASENUM depends on the order"),
        ("a b", "expected the end of the expression"),
        (" ", "the expression is empty"),
    ],
)
def test_refusals_begin_with_the_place(text, message):
    with pytest.raises(SpecError, match=f"^{PLACE}: {message}"):
        Expression.parse(text, PLACE)


def test_an_unknown_column_is_a_fault_of_the_data():
    with pytest.raises(DataError, match='Did you mean "weight"'):
        Expression.parse("wieght * 2", PLACE).uses(["weight"])
