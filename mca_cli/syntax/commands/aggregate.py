"""AGGREGATE: a summary of each group, as new variables or as a new data set."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from mca_cli.arrays import Integers
from mca_cli.data.source import ColumnInfo
from mca_cli.errors import quoted, suggestion
from mca_cli.expressions.cursor import Cursor
from mca_cli.expressions.numeric import finite
from mca_cli.expressions.tokens import Token
from mca_cli.expressions.values import Texts, Values, blank, choose, constant, joined, picked
from mca_cli.syntax.commands import summaries
from mca_cli.syntax.interpreter import case_groups
from mca_cli.syntax.interpreter.case_groups import CountedCases, Ordering, sort_key
from mca_cli.syntax.interpreter.session import Session, Step
from mca_cli.syntax.interpreter.skipped_saves import SkippedSave
from mca_cli.syntax.interpreter.varlists import VarList, at_varlist, parse_varlist
from mca_cli.syntax.interpreter.working_data import ScriptData, ScriptVariable

_OPTIONS = ("OUTFILE", "MODE", "OVERWRITEVARS", "MISSING", "BREAK", "PRESORTED", "DOCUMENT")


class Summary(NamedTuple):
    targets: Sequence[tuple[Token, str | None]]  # with their labels
    at: Token
    function: str
    with_user_missing: bool
    sources: VarList
    bounds: Sequence[float | str]


@dataclass
class Aggregation:
    file: Token | None = None  # None: the active data set
    adds: bool = True
    overwrites: bool = False
    options: set[str] = field(default_factory=set)
    breaks: Ordering = field(default_factory=Ordering)
    summaries: list[Summary] = field(default_factory=list)


def aggregate(cursor: Cursor) -> Step:
    request = Aggregation()
    while not cursor.at_end:
        if cursor.accept("/"):
            continue
        if _at_option(cursor) and not request.summaries:
            _parse_option(cursor, request)
        else:
            request.summaries.append(_parse_summary(cursor))
    if not request.summaries and not request.breaks.lists:
        raise cursor.expected("a new variable, as in /total=SUM(x)")
    return partial(_run, request)


def _at_option(cursor: Cursor) -> bool:
    """A new variable may be named like one, as in /miss=NMISS(x)."""
    ahead = 1
    while cursor.peek(ahead).kind in ("word", "string"):  # further names, and their labels
        ahead += 1
    function = cursor.peek(ahead + 1).key.rstrip(".")
    is_call = function in summaries.FUNCTIONS and cursor.peek(ahead + 2).key == "("
    return cursor.at(*_OPTIONS) and not is_call


def _parse_option(cursor: Cursor, request: Aggregation) -> None:
    request.options.add(name := cursor.keyword(_OPTIONS))
    cursor.accept("=")
    if name == "OUTFILE":
        request.file = None if cursor.accept("*") else cursor.file()
        request.adds = False
    elif name == "MODE":
        request.adds = cursor.keyword(("REPLACE", "ADDVARIABLES")) != "REPLACE" and not request.file
    elif name == "OVERWRITEVARS":
        request.overwrites = cursor.keyword(("YES", "NO")) == "YES"
    elif name == "MISSING":
        cursor.expect("COLUMNWISE")
    elif name == "BREAK" and cursor.in_subcommand:
        request.breaks = case_groups.parse_ordering(cursor)


def _parse_summary(cursor: Cursor) -> Summary:
    targets: list[tuple[Token, str | None]] = []
    while not targets or at_varlist(cursor):
        targets += [(name, None) for name in parse_varlist(cursor).names()]
        if cursor.peek().kind == "string":
            targets[-1] = targets[-1][0], cursor.string()
    cursor.expect("=")
    at = cursor.name()
    stem = at._replace(text=at.text.rstrip("."))
    function = next(filter(stem.abbreviates, [*summaries.FUNCTIONS]), None)
    if function is None:
        raise at.error(
            f"AGGREGATE has no {quoted(at.text)}. {suggestion(at.text, summaries.FUNCTIONS)}"
        )
    sources = VarList()
    bounds = []
    if function not in ("N", "NU") or cursor.at("("):
        cursor.expect("(")
        sources = parse_varlist(cursor)
        for _ in range(summaries.BOUNDS.get(function, 0)):
            bounds.append(cursor.value())
            cursor.accept(",")
        cursor.expect(")")
    return Summary(
        targets=targets,
        at=at,
        function=function,
        with_user_missing=stem != at,
        sources=sources,
        bounds=bounds,
    )


def _run(request: Aggregation, session: Session) -> None:
    cases = CountedCases(session)
    breaks = request.breaks.resolve(cases.dataset)
    cases.unknown = cases.unknown or cases.dataset.first_unknown(v for v, _ in breaks)
    keys = [sign * sort_key(cases.values(variable)) for variable, sign in breaks]
    number = (
        case_groups.run_numbers if "PRESORTED" in request.options else case_groups.group_numbers
    )
    groups = number(keys, len(cases.rows))
    firsts = case_groups.first_rows(groups, int(groups.max(initial=-1)) + 1)
    variables = list(dict.fromkeys(variable for variable, _ in breaks))
    if request.adds:
        result = session.permanent
        rows = _groups_of_all(session, cases, variables, groups)
    else:
        rows = np.arange(len(firsts))
        kept = [
            ScriptVariable(v.name, v.info, v.width, values=cases.values(v)[firsts])
            for v in variables
        ]
        result = ScriptData(kept, session.command, None, rows)
        result.unknown = cases.unknown
    everyone = summaries.Members(cases.weights, cases.weights, groups, len(firsts))
    made = [new for s in request.summaries for new in _summarised(s, request, cases, everyone)]
    for name, new in made:
        old = result.get(name.text) if request.adds and request.overwrites else None
        variable = old or result.add(name, session.command)
        variable.info = new.info
        variable.width = new.width
        variable.unknown = new.unknown
        variable.values = picked(new.values, rows)
        variable.changed_by = session.command
        variable.formula = None
    if request.file:
        session.save(request.file, result)
    elif not request.adds:
        session.supersede(result)


def _groups_of_all(
    session: Session, cases: CountedCases, breaks: Sequence[ScriptVariable], groups: Integers
) -> Integers:
    """The group of each permanent case, or -1. One that was not counted goes by its values."""
    indices = cases.indices()
    permanent = session.permanent
    own = np.append(groups, -1)[indices]
    twins = [twin for variable in breaks if (twin := permanent.get(variable.name))]
    if indices.min(initial=0) >= 0 or len(twins) < len(breaks):
        return own
    session.warn(
        session.command.start,
        "the cases that FILTER, TEMPORARY or WEIGHT leaves out do not count in AGGREGATE, but get "
        "the values of their groups. What SPSS gives them could not be confirmed.",
    )
    columns = [
        (cases.values(v), permanent.values(twin)) for v, twin in zip(breaks, twins, strict=True)
    ]
    keys = [sort_key(joined(pair)) for pair in columns]
    shared = case_groups.group_numbers(keys, len(groups) + len(own))
    firsts = case_groups.first_rows(shared[: len(groups)], len(shared))
    return np.where(own >= 0, own, np.append(groups, -1)[firsts[shared[len(groups) :]]])


class Made(NamedTuple):
    values: Values
    info: ColumnInfo
    width: int | None
    unknown: SkippedSave | None


def _summarised(
    summary: Summary, request: Aggregation, cases: CountedCases, everyone: summaries.Members
) -> Iterator[tuple[Token, Made]]:
    sources: Sequence[ScriptVariable | None] = summary.sources.resolve(cases.dataset)
    sources = sources or [None] * len(summary.targets)
    if len(sources) != len(summary.targets):
        raise summary.at.error(
            f"{len(sources)} variables are summarised into {len(summary.targets)}. "
            "Name one for each."
        )
    for (name, label), source in zip(summary.targets, sources, strict=True):
        values = _summary(summary, source, "MISSING" in request.options, cases, everyone)
        like = source if source and summary.function in summaries.PICKING else ScriptVariable("")
        info = replace(like.info, label=label or like.info.label)
        unknown = cases.unknown or cases.dataset.first_unknown([source])
        yield name, Made(values, info, like.width, unknown)


def _summary(
    summary: Summary,
    source: ScriptVariable | None,
    is_columnwise: bool,
    cases: CountedCases,
    everyone: summaries.Members,
) -> Values:
    name = summary.function
    function = summaries.FUNCTIONS[summary.function]
    if source is None:
        return function(everyone)
    values = (
        cases.numbers(source, summary.at) if name in summaries.OF_NUMBERS else cases.values(source)
    )
    if any(isinstance(bound, str) != isinstance(values, Texts) for bound in summary.bounds):
        raise summary.at.error("this compares a string with a number. Check the quotes.")
    members = everyone._replace(values=values, bounds=summary.bounds)
    valid = case_groups.is_valid(source, values, summary.with_user_missing)
    with np.errstate(all="ignore"):  # a group without values has a missing summary
        result = function(members.only(~valid if name.endswith("MISS") else valid))
    if is_columnwise and name not in summaries.COUNTING:
        result = choose(members.total(~valid) > 0, constant(blank(result), len(result)), result)
    return result if isinstance(result, Texts) else finite(result)
