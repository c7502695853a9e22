import numpy as np
import pytest

from mca_cli.report.columns import Column, Declaration, ExtraRow, Stub
from mca_cli.report.table import Row

GROUP = Stub("group", [1, 2, 3], "Group")
CASES = Column("cases", np.array([10, 20, 30]), "Cases", "count")
MEAN = Column("mean", [0.5, 1.5, 2.5], ("Index", "Mean"))


def test_a_column_can_be_in_one_form_only():
    columns = [GROUP, CASES.printed_if(False), MEAN._replace(tidy=False)]
    declaration = Declaration("Groups", columns)
    assert list(declaration.block()) == ["group", "cases"]
    assert [heading.path for heading in declaration.grid().headings] == [("Index", "Mean")]


def test_the_printed_form_has_its_own_order_and_notes_follow_their_rows():
    declaration = Declaration(
        "Groups",
        [GROUP, CASES, MEAN],
        row_notes=["Small.", None, None],
        total_rows=[2],
        printed_rows=[2, 0],
        printed_columns=["group", "mean", "cases"],
    )
    assert declaration.grid().rows == [
        Row(("3",), [2.5, 30], total=True),
        Row(("1",), [0.5, 10], note="Small."),
    ]
    assert [row["cases"] for row in declaration.table("groups").records()] == [10, 20, 30]


def test_extra_rows_stand_where_they_are_told():
    extra = [
        ExtraRow(("Top",), {}, rows_above=0),
        ExtraRow(("Subtotal",), {"cases": 30}, rows_above=2),
        ExtraRow(("Total",), {"cases": 60}),
    ]
    rows = Declaration("Groups", [GROUP, CASES, MEAN], extra_rows=extra).grid().rows
    assert [row.stub[0] for row in rows] == ["Top", "1", "2", "Subtotal", "3", "Total"]
    assert rows[3] == Row(("Subtotal",), [30, None], total=True)


def test_the_tidy_form_does_not_pay_for_labels_and_notes():
    def refuse():
        raise LookupError

    columns = [GROUP._replace(printed=refuse), CASES]
    table = Declaration("Groups", columns, notes=refuse, row_notes=refuse).table("groups")
    assert table.records()[0] == {"group": 1, "cases": 10}
    with pytest.raises(LookupError):
        table.grids()


def test_a_short_column_is_not_printed_beside_the_wrong_rows():
    with pytest.raises(ValueError, match="shorter"):
        Declaration("Groups", [GROUP, CASES, Column("mean", [0.5], "Mean")]).grid()
