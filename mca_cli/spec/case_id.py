"""The key `id`: one column, or several that only name a case together."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from mca_cli.spec.nodes import KeyPath, Node
from mca_cli.spec.shapes import At, ColumnName, ListOf, NamedColumn, Respell, Schema, Text


class JointId(str):
    """The name of an id that several columns make. It heads a table as a column's name would.

    >>> id = id_of(["cluster", "household"])
    >>> id, columns_of_id(id)
    ('cluster-household', ('cluster', 'household'))
    """

    columns: tuple[str, ...]


JOINER = "-"  # between the names, and between the values of a case


def id_of(columns: Sequence[str]) -> str | None:
    if len(columns) < 2:
        return next(iter(columns), None)
    id = JointId(JOINER.join(columns))
    id.columns = tuple(columns)
    return id


def columns_of_id(id: str | None) -> tuple[str, ...]:
    if isinstance(id, JointId):
        return id.columns
    return (id,) if id else ()


class IdColumns(ColumnName):
    def read(self, node: Node, at: At) -> Any:
        if not isinstance(node.value, list):
            return super().read(node, at)
        return id_of(list(dict.fromkeys(ListOf(Text()).read(node, at))))

    def schema(self) -> Schema:
        return ListOf(Text()).schema()

    def write(self, value: str, folder: Path | None) -> Any:
        return list(value.columns) if isinstance(value, JointId) else value

    def respelled(self, value: str, keys: KeyPath, respell: Respell) -> str:
        names = [respell(NamedColumn(keys, name, self.use)) for name in columns_of_id(value)]
        return id_of(names) or value
