"""DO REPEAT: its stand-ins, and the commands that they expand to."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from mca_cli.errors import McaError, quoted
from mca_cli.expressions.cursor import Cursor
from mca_cli.expressions.tokens import Command, Token
from mca_cli.expressions.tree import parse_span
from mca_cli.limits import REPEAT_TOKENS
from mca_cli.syntax.interpreter.varlists import VarList, at_varlist
from mca_cli.syntax.interpreter.working_data import ScriptData

Replacements = Mapping[str, Token]


class StandIn(NamedTuple):
    """A name that stands for another value in each round: the x of `DO REPEAT x = a b c`."""

    name: Token
    items: Sequence[VarList | range | Token]

    def tokens(self, dataset: ScriptData) -> Iterator[Token]:
        for item in self.items:
            if isinstance(item, VarList):
                yield from item.names(dataset)
            elif isinstance(item, range):
                yield from (self.name._replace(kind="number", text=str(n)) for n in item)
            else:
                yield item

    @property
    def example(self) -> Token:
        """Like its first value, for checking the syntax before there is any data."""
        item = self.items[0]
        if isinstance(item, range):
            return self.name._replace(kind="number", text=str(item.start))
        return self.name if isinstance(item, VarList) else item


def parse_stand_ins(cursor: Cursor) -> list[StandIn]:
    stand_ins: list[StandIn] = []
    while not stand_ins or not cursor.at_end:
        name = cursor.name()
        cursor.expect("=")
        items = [_item(cursor)]
        while cursor.in_subcommand:
            items.append(_item(cursor))
        cursor.accept("/")
        stand_ins.append(StandIn(name, items))
    return stand_ins


def _item(cursor: Cursor) -> VarList | range | Token:
    cursor.accept(",")
    token = cursor.peek()
    if at_varlist(cursor):
        return VarList((parse_span(cursor),))
    value = cursor.value()
    if isinstance(value, str):
        return token._replace(text=value)
    if value % 1 == 0 and cursor.accept("TO"):
        return range(int(value), cursor.integer(int(value)) + 1)
    return token._replace(kind="number", text=repr(value))


def rounds(stand_ins: Sequence[StandIn], dataset: ScriptData, most: int) -> list[Replacements]:
    """What the stand-ins mean in each round, of which there may be `most`."""
    columns = []
    for stand_in in stand_ins:
        column = list(islice(stand_in.tokens(dataset), most + 1))
        columns.append(column)
        if len(column) > most:
            raise _too_long(stand_in.name)
        if len(column) != len(columns[0]):
            raise stand_in.name.error(
                f"{quoted(stand_in.name.text)} has {len(column)} values and "
                f"{quoted(stand_ins[0].name.text)} has {len(columns[0])}. Give each as many."
            )
    keys = [stand_in.name.key for stand_in in stand_ins]
    return [dict(zip(keys, values, strict=True)) for values in zip(*columns, strict=True)]


def _too_long(at: Token) -> McaError:
    return at.error(
        f"DO REPEAT expands this script by more than {REPEAT_TOKENS:,} words and signs, which is "
        "the limit. RECODE and COUNT take whole lists of variables."
    )


def substitute(command: Command, replacements: Replacements) -> Command:
    """The command with each stand-in replaced, though errors still point at the stand-in."""
    tokens = list(command.tokens[: command.name_length])
    for token in command.tokens[command.name_length :]:
        new = replacements.get(token.key, token)
        if new.kind == "number" and new.text.startswith("-"):
            tokens.append(token._replace(kind="sign", text="-"))
            new = new._replace(text=new.text[1:])
        tokens.append(token._replace(kind=new.kind, text=new.text))
    return replace(command, tokens=tokens)
