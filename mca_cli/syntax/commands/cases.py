"""Which cases count, how much, and in what order."""

import sys

import numpy as np

from mca_cli.expressions.cursor import Cursor
from mca_cli.expressions.evaluation import bind_condition
from mca_cli.expressions.tree import parse_expression
from mca_cli.syntax.interpreter.case_groups import parse_ordering, sort_key
from mca_cli.syntax.interpreter.session import Session, Step
from mca_cli.syntax.interpreter.varlists import parse_varlist
from mca_cli.syntax.interpreter.working_data import Split


def weight_or_filter(cursor: Cursor) -> Step:
    name = None
    if not cursor.accept("OFF"):
        cursor.accept("BY")
        name = cursor.name()

    def run(session: Session) -> None:
        dataset = session.dataset
        variable = dataset.find(name) if name else None
        if name and variable:
            dataset.numbers(variable, name)
        if cursor.command.name == "WEIGHT":
            dataset.weight = variable
        else:
            dataset.filter = variable
            dataset.used = None

    return run


def use(cursor: Cursor) -> Step:
    """A range of cases takes the place of the filter."""
    used = None
    if not cursor.accept("ALL"):
        if cursor.peek().kind == "word" and not cursor.at("FIRST", "THRU"):
            raise cursor.peek().unsupported("USE with dates", "Use FILTER or SELECT IF.")
        first = 1 if cursor.accept("FIRST") or cursor.at("THRU") else cursor.integer()
        cursor.expect("THRU")
        is_open = cursor.accept("LAST") or not cursor.in_subcommand
        used = range(first - 1, sys.maxsize if is_open else cursor.integer(first))
    is_permanent = any([*cursor.subcommands(["PERMANENT"])])

    def run(session: Session) -> None:
        dataset = session.dataset
        dataset.filter = None
        dataset.used = used
        if is_permanent:
            session.require_permanent()
            session.read_cases().take(np.flatnonzero(dataset.selected()))
            dataset.used = None
            dataset.reshaped_by.append(session.command)

    return run


def first_cases(cursor: Cursor) -> Step:
    """N OF CASES, which counts those that SELECT IF keeps, wherever it stands."""
    limit = cursor.integer()
    if cursor.accept("ESTIMATED"):
        return lambda session: None

    def run(session: Session) -> None:
        session.dataset.limit = limit
        session.dataset.reshaped_by.append(session.command)

    return run


def select_if(cursor: Cursor) -> Step:
    tokens = cursor.rest()
    condition = parse_expression(cursor)

    def run(session: Session) -> None:
        test = bind_condition(condition, session.dataset, cursor.command.start)
        session.transform(lambda cases: cases.select(test(cases) == 1))
        session.dataset.conditions.append(session.formula(condition, tokens))
        session.dataset.reshaped_by.append(session.command)

    return run


def temporary(cursor: Cursor) -> Step:
    return Session.begin_temporary


def execute(cursor: Cursor) -> Step:
    """EXECUTE, and what a skipped procedure does to the data."""

    def run(session: Session) -> None:
        if session.active:
            session.read_cases()

    return run


def sort_cases(cursor: Cursor) -> Step:
    cursor.accept("CASES")
    cursor.accept("BY")
    ordering = parse_ordering(cursor)

    def run(session: Session) -> None:
        session.require_permanent()
        dataset = session.read_cases()
        keys = ordering.resolve(dataset)
        dataset.unknown = dataset.first_unknown(variable for variable, _ in keys)
        dataset.take(np.lexsort([sign * sort_key(dataset.values(v)) for v, sign in keys][::-1]))
        dataset.reshaped_by.append(session.command)

    return run


def split_file(cursor: Cursor) -> Step:
    split = None
    if not cursor.accept("OFF"):
        if cursor.peek(1).key == "BY":
            cursor.keyword(("LAYERED", "SEPARATE"))
        cursor.accept("BY")
        split = Split(cursor.command, parse_varlist(cursor).spans)
    cursor.skip_rest()

    def run(session: Session) -> None:
        session.dataset.split = split

    return run
