"""RECODE and COUNT."""

import math
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from mca_cli.data.numbers import NumberStyle
from mca_cli.errors import quoted
from mca_cli.expressions.cursor import Cursor
from mca_cli.expressions.tokens import Token
from mca_cli.expressions.values import Texts, constant
from mca_cli.syntax.commands.value_sets import InputValues, parse_value_set
from mca_cli.syntax.interpreter.data_pass import DataPass
from mca_cli.syntax.interpreter.session import Session, Step
from mca_cli.syntax.interpreter.varlists import VarList, at_varlist, parse_varlist
from mca_cli.syntax.interpreter.working_data import ScriptVariable


class Rule(NamedTuple):
    start: Token
    old: InputValues | None  # None: CONVERT
    new: float | str | None  # None: COPY


class Recoding(NamedTuple):
    sources: VarList
    rules: Sequence[Rule]
    targets: VarList


def recode(cursor: Cursor) -> Step:
    recodings = [_recoding(cursor)]
    while cursor.accept("/") and not cursor.at_end:
        recodings.append(_recoding(cursor))

    def run(session: Session) -> None:
        for recoding in recodings:
            sources = recoding.sources.resolve(session.dataset)
            names = (recoding.targets or recoding.sources).names(session.dataset)
            if len(names) != len(sources):
                raise recoding.targets.start.error(
                    f"{len(sources)} variables are recoded INTO {len(names)}. Name one for each."
                )
            for source, name in zip(sources, names, strict=True):
                session.transform(partial(_apply, recoding.rules, source, session.target(name)))

    return run


def _recoding(cursor: Cursor) -> Recoding:
    sources = parse_varlist(cursor)
    rules = [cursor.parenthesized(_rule)]
    while cursor.at("("):
        rules.append(cursor.parenthesized(_rule))
        cursor.accept(",")
    return Recoding(sources, rules, parse_varlist(cursor) if cursor.accept("INTO") else VarList())


def _rule(cursor: Cursor) -> Rule:
    start = cursor.peek()
    if cursor.accept("CONVERT"):
        return Rule(start, None, None)
    old = parse_value_set(cursor, "=", ("MISSING", "SYSMIS", "ELSE"))
    if not old.items and not old.keywords:
        raise start.error("expected the old values before the equals sign.")
    if cursor.peek().kind == "word":
        return Rule(start, old, None if cursor.keyword(("COPY", "SYSMIS")) == "COPY" else math.nan)
    return Rule(start, old, cursor.value())


def _apply(
    rules: Sequence[Rule], source: ScriptVariable, target: ScriptVariable, cases: DataPass
) -> None:
    """The first rule that matches counts. Where none does, the target stays as it is."""
    values = cases.read(source)
    unmatched = np.ones(cases.count, bool)
    for start, old, new in rules:
        result = values if new is None else constant(new, cases.count)
        if old is not None:
            matched = old.matches(source, values)
        elif isinstance(values, Texts):
            texts = [text.strip() for text in values.levels]
            result = np.array([NumberStyle().parse(text) for text in texts])[values.codes]
            matched = ~np.isnan(result) | np.isin(texts, ["", "."])[values.codes]
        else:
            raise start.error(f"CONVERT is for strings, and {quoted(source.name)} is numeric.")
        cases.write(target, result, start, matched & unmatched)
        unmatched &= ~matched


def count(cursor: Cursor) -> Step:
    counts = [_count(cursor)]
    while cursor.accept("/") and not cursor.at_end:
        counts.append(_count(cursor))

    def run(session: Session) -> None:
        for name, criteria in counts:
            tests = [
                (v, wanted) for names, wanted in criteria for v in names.resolve(session.dataset)
            ]
            session.transform(partial(_tally, tests, session.target(name), name))

    return run


def _count(cursor: Cursor) -> tuple[Token, list[tuple[VarList, InputValues]]]:
    name = cursor.name()
    cursor.expect("=")
    criteria: list[tuple[VarList, InputValues]] = []
    while not criteria or at_varlist(cursor):
        variables = parse_varlist(cursor)
        cursor.expect("(")
        criteria.append((variables, parse_value_set(cursor, ")", ("MISSING", "SYSMIS"))))
    return name, criteria


def _tally(
    tests: Sequence[tuple[ScriptVariable, InputValues]],
    target: ScriptVariable,
    at: Token,
    cases: DataPass,
) -> None:
    total = np.zeros(cases.count)
    for variable, wanted in tests:
        total += wanted.matches(variable, cases.read(variable))
    cases.write(target, total, at)
