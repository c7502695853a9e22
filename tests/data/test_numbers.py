import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mca_cli.data.arrow import from_texts
from mca_cli.data.numbers import NumberStyle

STYLES = [NumberStyle(), NumberStyle(","), NumberStyle(",", "."), NumberStyle(".", " ")]


@settings(derandomize=True, deadline=None, database=None, max_examples=300)
@given(
    st.sampled_from(STYLES),
    st.lists(
        st.text("0112.,-+e \u00a0", max_size=7)
        | st.sampled_from([None, "inf", "NaN", "1e999", "0x1F", "1_0", "1.234,5", "1 234", "１"]),
        max_size=3,
    ),
)
def test_arrays_parse_as_single_texts_do(style, texts):
    expected = [style.parse((text or "").strip()) for text in texts]
    np.testing.assert_array_equal(style.parse_all(from_texts(texts)), expected)


def test_separators_count_only_in_their_places():
    assert math.isnan(NumberStyle(".", ",").parse("1,2"))
    assert NumberStyle(",", ".").parse("0.125") == 0.125


def read(saved, delimiter, figures, **options):
    rows = "".join(f'x{delimiter}"{figure}"\n' for figure in figures)
    source = saved(f"a{delimiter}w\n{rows}", **options)
    return [source.numbers.parse(figure) for figure in figures], source.warnings


@pytest.mark.parametrize(
    ("delimiter", "figures", "numbers"),
    [
        (";", ["0,5", "1,250"], [0.5, 1.25]),
        (";", ["1,125", "2,250"], [1.125, 2.25]),
        (";", ["1.000.000", "1.250"], [1e6, 1250]),
        (";", ["0.5", "1.250"], [0.5, 1.25]),
        (";", ["1.234,5", "2.000", "7"], [1234.5, 2000, 7]),
        (";", ["1\u202f234,5", "2\u00a0000", "3 000"], [1234.5, 2000, 3000]),
        (";", ["1'234.5", "2’000"], [1234.5, 2000]),
        (",", ["1,234.5", "2,000"], [1234.5, 2000]),
        (",", ["1,234", "987"], [1234, 987]),
        (",", ["1,25", "0,5"], [1.25, 0.5]),
        ("\t", ["1,25", "1,125"], [1.25, 1.125]),
        ("\t", ["1,234,567", "1,125"], [1234567, 1125]),
        ("\t", ["1.125", "2.250"], [1.125, 2.25]),
    ],
)
def test_style_is_told_from_the_figures(saved, delimiter, figures, numbers):
    assert read(saved, delimiter, figures) == (numbers, [])


@pytest.mark.parametrize(
    ("delimiter", "figure", "guessed", "decimal", "told"),
    [
        (";", "1.234", 1.234, ",", 1234),
        ("\t", "1,234", 1234, ",", 1.234),
        (",", "1,2", 1.2, ",", 1.2),
    ],
)
def test_figure_with_two_readings_draws_a_warning(saved, delimiter, figure, guessed, decimal, told):
    numbers, (warning,) = read(saved, delimiter, [figure, "987"])
    assert numbers[0] == guessed
    assert f'"{figure}" was read as the number {guessed}. Set data.decimal' in warning
    assert read(saved, delimiter, [figure, "987"], decimal=decimal) == ([told, 987], [])


def test_lists_of_answers_are_not_decimals(saved):
    numbers, _ = read(saved, ",", ["1,2", "1,2,5", "3"])
    assert math.isnan(numbers[0])


def test_decimal_comma_that_first_shows_late(saved):
    assert saved("a;w\n" + "x;1\n" * 2000 + "x;1,5\n").numbers.parse("1,5") == 1.5
