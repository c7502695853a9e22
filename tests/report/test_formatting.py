from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mca_cli.report.formatting import formatted
from mca_cli.report.safe_text import distinct, harmless, width_of, wrapped


@pytest.mark.parametrize(
    ("style", "cells", "texts"),
    [
        ("figure", [0.1234, -0.5, 10.0, -10.0004], [".123", "-.500", "10.000", "-10.000"]),
        ("figure", [-0.0004, -0.0, -1e-17, -0.0006], [".000", ".000", ".000", "-.001"]),
        ("figure", [None, float("nan"), "0.5 banana"], ["", "", "0.5 banana"]),
        ("precise", [0.00000149], [".000001"]),
        ("count", [0, 12, 3.0, 2.9999999999999], ["0", "12", "3", "3"]),
        ("count", [12, 2.5], ["12.0", "2.5"]),
        ("measure", [172.72, 0.000123456789, 1234567.8], ["172.72", "0.000123457", "1234568"]),
        ("p", [0.0009, 0.001, 0.25, None], ["<.001", ".001", ".250", ""]),
        ("text", ["a\nb", 3, True, None], ["a b", "3", "Yes", ""]),
    ],
)
def test_cells_print_as_in_spss(style, cells, texts):
    assert formatted(cells, style, 3) == texts


@settings(derandomize=True)
@given(st.lists(st.floats(-1e9, 1e9)), st.integers(0, 8))
def test_a_printed_figure_is_the_number_rounded(numbers, decimals):
    for number, text in zip(numbers, formatted(numbers, "figure", decimals), strict=True):
        assert Decimal(text) == round(Decimal(number), decimals)
        assert Decimal(text) != 0 or not text.startswith("-")


@pytest.mark.parametrize(("text", "width"), [("abc", 3), ("日本語", 6), ("e\u0301te\u0301", 3)])
def test_width_is_counted_in_terminal_columns(text, width):
    assert width_of(text) == width


@settings(derandomize=True)
@given(st.text("ab 語\u0301", max_size=60), st.integers(2, 20))
def test_wrapping_fits_and_loses_nothing(text, width):
    lines = wrapped(text, width)
    assert max(map(width_of, lines)) <= width
    assert "".join(lines).replace(" ", "") == text.replace(" ", "")


def test_controls_are_spelled_out_and_scripts_are_kept():
    assert harmless("a\x1b[2J\x9b\u202eb") == r"a\x1b[2J\x9b\u202eb"
    assert harmless("Größe\u00a0می\u200cخواهم") == "Größe\u00a0می\u200cخواهم"


def test_repeated_names_are_numbered():
    assert distinct(["a", "A", "a (2)", "b"]) == ["a", "A (2)", "a (2) (2)", "b"]
