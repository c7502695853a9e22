"""MATCH FILES, which puts files side by side, and ADD FILES, which puts them end to end."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache, partial
from itertools import pairwise

import numpy as np

from mca_cli.arrays import Integers, Mask
from mca_cli.data.source import name_key
from mca_cli.errors import DataError, quoted
from mca_cli.expressions.cursor import Cursor
from mca_cli.expressions.tokens import Token
from mca_cli.limits import COLUMNS
from mca_cli.syntax.commands.files import Edit, parse_edit
from mca_cli.syntax.interpreter import case_groups, stack_columns
from mca_cli.syntax.interpreter.case_groups import Ordering
from mca_cli.syntax.interpreter.session import Session, Step
from mca_cli.syntax.interpreter.working_data import ScriptData, ScriptVariable

_SUBCOMMANDS = ("FILE", "RENAME", "IN", "SORT", "BY", "DROP", "KEEP", "FIRST", "LAST", "MAP")


@dataclass
class Input:
    file: Token
    is_table: bool
    renamings: list[Edit] = field(default_factory=list)
    flag: Token | None = None  # by IN


@dataclass
class Combination:
    inputs: list[Input] = field(default_factory=list)
    by: Ordering = field(default_factory=Ordering)
    edits: list[Edit] = field(default_factory=list)
    ends: dict[str, Token] = field(default_factory=dict)  # FIRST and LAST


def combine(cursor: Cursor) -> Step:
    request = Combination()
    start = cursor.command.start
    tables = ["TABLE"] if cursor.command.name == "MATCH FILES" else []
    for name, token in cursor.subcommands([*_SUBCOMMANDS, *tables]):
        if name in ("FILE", "TABLE"):
            file = cursor.take() if cursor.at("*") else cursor.file()
            request.inputs.append(Input(file, name == "TABLE"))
        elif not request.inputs:
            raise token.error(f"{name} belongs after a FILE. Move it there.")
        else:
            _parse_option(name, cursor, request)
    if all(part.is_table for part in request.inputs):
        raise start.error(f"{cursor.command.name} needs /FILE=. Add it.")
    if not request.by.lists and (request.ends or any(part.is_table for part in request.inputs)):
        raise start.error("TABLE, FIRST and LAST need the variables to match on. Add /BY.")
    return partial(_run, request)


def _parse_option(name: str, cursor: Cursor, request: Combination) -> None:
    if name == "RENAME":
        request.inputs[-1].renamings += parse_edit(name, cursor)
    elif name == "IN":
        request.inputs[-1].flag = cursor.name()
    elif name == "BY":
        request.by = case_groups.parse_ordering(cursor)
    elif name in ("FIRST", "LAST"):
        request.ends[name] = cursor.name()
    elif name != "SORT":
        request.edits += parse_edit(name, cursor)


def _run(request: Combination, session: Session) -> None:
    stars = [part.file.key == "*" for part in request.inputs]
    active = session.read_cases() if any(stars) else None
    files = [
        active.copy() if active and part.file.key == "*" else session.fetch(part.file)
        for part in request.inputs
    ]
    for part, file in zip(request.inputs, files, strict=True):
        for renaming in part.renamings:
            renaming(file)
    keys = [_keys(request.by, part, file) for part, file in zip(request.inputs, files, strict=True)]
    unknown = [file.first_unknown(v for v, _ in own) for file, own in zip(files, keys, strict=True)]
    groups = _groups(files, keys, session.command.start)
    if not any(unknown):
        _warn_of_order(request, groups, session)
    is_matching = session.command.name == "MATCH FILES"
    rows, merged = _matched(request, groups) if is_matching else _added(groups)

    result = ScriptData(
        _variables(files, rows, session), session.command, None, np.arange(len(merged))
    )
    result.unknown = next(filter(None, unknown), None)
    result.inherit(files[stars.index(True) if active else 0])
    flags = [(part.flag, own >= 0) for part, own in zip(request.inputs, rows, strict=True)]
    starts = case_groups.run_starts([merged], len(merged))
    flags += [(request.ends.get("FIRST"), starts), (request.ends.get("LAST"), np.roll(starts, -1))]
    _finish(result, [(name, mask) for name, mask in flags if name], request.edits)
    (session.supersede if active else session.activate)(result)


def _finish(result: ScriptData, flags: Sequence[tuple[Token, Mask]], edits: Sequence[Edit]) -> None:
    """KEEP may name a flag, but cannot drop it. DROP may clear an old variable out of its way."""
    new = [name for name, _ in flags if not result.get(name.text)]
    places = [result.add(name, result.made_by) for name in new]
    for edit in edits:
        edit(result)
    for name, mask in flags:
        is_kept = name in new and places[new.index(name)] in result.variables
        variable = result.find(name) if is_kept else result.add(name, result.made_by)
        variable.values = mask.astype(float)
        variable.decimals = 0


def _keys(by: Ordering, part: Input, file: ScriptData) -> list[tuple[ScriptVariable, int]]:
    try:
        return by.resolve(file)
    except DataError as error:
        where = "the active data" if part.file.key == "*" else quoted(part.file.text, 200)
        raise DataError(str(error).replace(". ", f" in {where}. ", 1)) from error


def _groups(
    files: Sequence[ScriptData], keys: Sequence[Sequence[tuple[ScriptVariable, int]]], at: Token
) -> list[Integers]:
    """For each file, the group of each case. They are numbered in the order of the keys."""
    if len(set(map(len, keys))) > 1:
        raise at.error("TO on BY takes in other variables in each file. List them.")
    sizes = [len(file.rows) for file in files]
    stack_columns.check_size(sum(sizes), at)
    columns = []
    for twins in zip(*keys, strict=True):
        parts = [file.values(variable) for file, (variable, _) in zip(files, twins, strict=True)]
        variable, sign = twins[0]
        columns.append(sign * case_groups.sort_key(stack_columns.stacked(parts, variable.name, at)))
    return np.split(case_groups.group_numbers(columns, sum(sizes)), np.cumsum(sizes)[:-1])


def _warn_of_order(request: Combination, groups: Sequence[Integers], session: Session) -> None:
    for part, own in zip(request.inputs, groups, strict=True):
        if (np.diff(own) < 0).any():
            session.warn(
                part.file,
                "these cases are not in the order of BY. They are sorted here, where SPSS would "
                "refuse the command. Put SORT CASES before it.",
            )
        if part.is_table and (repeats := len(own) - len(np.unique(own))):
            session.warn(
                part.file,
                f"this TABLE repeats a value of BY in {repeats:,} of its cases. Only the first "
                "with each value is used. Give the table one case for each.",
            )


def _matched(request: Combination, groups: Sequence[Integers]) -> tuple[list[Integers], Integers]:
    """For each file, its row in each new case or -1; and the group of each new case.

    Within a group the FILEs pair off in their order, and a TABLE gives its first case to all.
    """
    size = max(int(own.max(initial=-1)) for own in groups) + 1
    counts = [np.bincount(own, minlength=size) for own in groups]
    lengths = np.max([n for n, p in zip(counts, request.inputs, strict=True) if not p.is_table], 0)
    merged = np.repeat(np.arange(size), lengths)
    turns = np.arange(len(merged)) - (np.cumsum(lengths) - lengths)[merged]
    rows = []
    for part, own, count in zip(request.inputs, groups, counts, strict=True):
        turn = 0 if part.is_table else turns
        places = np.where(turn < count[merged], (np.cumsum(count) - count)[merged] + turn, -1)
        rows.append(np.append(np.argsort(own, kind="stable"), -1)[places])
    return rows, merged


def _added(groups: Sequence[Integers]) -> tuple[list[Integers], Integers]:
    every = np.concatenate(groups)
    order = np.argsort(every, kind="stable")
    ends = np.cumsum([0, *map(len, groups)])
    rows = [np.where((order >= a) & (order < b), order - a, -1) for a, b in pairwise(ends)]
    return rows, every[order]


def _variables(
    files: Sequence[ScriptData], rows: Sequence[Integers], session: Session
) -> list[ScriptVariable]:
    """A variable of several files takes each value from the first that has the case."""
    twins: dict[str, dict[int, ScriptVariable]] = {}
    for index, file in enumerate(files):
        for variable in file.variables:
            twins.setdefault(name_key(variable.name), {})[index] = variable
    if len(twins) > COLUMNS:
        raise session.command.start.error(f"this makes more than {COLUMNS:,} variables, the limit.")

    @cache
    def places(holders: tuple[int, ...]) -> Integers:
        found = np.full(len(rows[0]), -1)
        offset = 0
        for index in holders:
            found = np.where((found < 0) & (rows[index] >= 0), rows[index] + offset, found)
            offset += len(files[index].rows)
        return found

    return [
        stack_columns.merged(
            [(files[i], v) for i, v in held.items()], places(tuple(held)), session.command
        )
        for held in twins.values()
    ]
