"""The key `compare`: groups or waves on one map."""

from dataclasses import dataclass

from mca_cli.spec.shapes import ColumnName, ListOf, Record, Text

FILE = "file"  # as `by`: the stem of the name of each case's file, unless a column is called so


@dataclass(frozen=True)
class Compare:
    by: str
    baseline: tuple[str, ...] = ()  # the groups that make the map; empty: all
    across: str | None = None


COMPARE = Record(
    Compare,
    {
        "by": (ColumnName(), "The column of the groups or waves; `file` goes by the files' names."),
        "baseline": (ListOf(Text()), "The groups that make the map. The others are placed on it."),
        "across": (ColumnName(), "A second grouping, with a path for each of its groups."),
    },
    short="by",
    required=["by"],
)
