"""Shapes of the keys `non_answers`, `rare` and `defaults`, and of a variable's `split`."""

from collections.abc import Collection
from pathlib import Path
from typing import Any

from mca_cli.spec.model import KNOWN, NonAnswers, Rare
from mca_cli.spec.nodes import Node
from mca_cli.spec.segments import Switched
from mca_cli.spec.shapes import At, Choice, ListOf, Number, Record, Text
from mca_cli.spec.special_shapes import Value


class Treated(Record):
    """Something to find, and `as` what to treat it. The first may stand alone."""

    def read(self, node: Node, at: At) -> Any:
        assert self.short is not None
        if not isinstance(node.value, dict):
            return self.make(self.keys[self.short][0].read(node, at))
        fields = self.fields(node, at)
        return self.make(**{"as_" if key == "as" else key: item for key, item in fields.items()})

    def write(self, value: Any, folder: Path | None, always: Collection[str] = ()) -> Any:
        assert self.short is not None
        found = self.keys[self.short][0].write(getattr(value, self.short), folder)
        found = KNOWN if found == [KNOWN] else found
        return found if value.as_ == self.make().as_ else {self.short: found, "as": value.as_}


class SwitchedTreated(Switched, Treated):
    """`true` or `false` may stand alone too."""


class Defaults(Record):
    def read(self, node: Node, at: At) -> Any:
        fields = self.fields(node, at)
        return self.make(**fields, given=frozenset(fields))


class NonAnswerList(ListOf):
    """A lone `true` is `auto`, and `false` is none."""

    def read(self, node: Node, at: At) -> tuple[Any, ...]:
        word = node.value.lower() if isinstance(node.value, str) else ""
        if word in ("true", "yes", KNOWN):
            return (KNOWN,)
        return () if word in ("false", "no") else super().read(node, at)


class Separator(Text):
    may_be_blank = False  # to YAML, `{split: ,}` has no value

    def read(self, node: Node, at: At) -> str:
        text = "" if node.null else str(super().read(node, at))
        if not text or text.lower() in ("true", "false", "yes", "no"):
            at.refuse(node, 'the sign between the options, in quotes, such as ";"')
        return text


NON_ANSWERS = Treated(
    NonAnswers,
    {
        "values": (NonAnswerList(Value()), "Codes and labels, or auto: known by their text."),
        "as": (Choice(("exclude", "missing", "category")), "Kept out of the axes, gaps, or kept."),
    },
    short="values",
)

RARE = SwitchedTreated(
    Rare,
    {
        "below": (Number(0, 0.5), "A share of the weighted active cases, such as 0.05."),
        "as": (Choice(("exclude", "merge")), "Kept out of the axes, or joined to others."),
    },
    short="below",
)
