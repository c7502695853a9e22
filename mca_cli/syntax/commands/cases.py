"""Which cases count, how much, and in what order."""

import numpy as np

from mca_cli.arrays import Vector
from mca_cli.expressions.cursor import Cursor
from mca_cli.expressions.evaluation import bind_condition
from mca_cli.expressions.functions import ranked
from mca_cli.expressions.tree import parse_expression
from mca_cli.syntax.dataset import ScriptData, ScriptVariable
from mca_cli.syntax.passes import DataPass
from mca_cli.syntax.session import Session, Step
from mca_cli.syntax.varlists import VarList, parse_varlist

_DIRECTIONS = {"A": 1, "UP": 1, "ASCENDING": 1, "D": -1, "DOWN": -1, "DESCENDING": -1}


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

    return run


def use(cursor: Cursor) -> Step:
    if not cursor.accept("ALL"):
        raise cursor.peek().unsupported("USE with a range", "Use FILTER or SELECT IF.")

    def run(session: Session) -> None:
        session.dataset.filter = None

    return run


def select_if(cursor: Cursor) -> Step:
    condition = parse_expression(cursor)

    def run(session: Session) -> None:
        test = bind_condition(condition, session.dataset, cursor.command.start)

        def select(cases: DataPass) -> None:
            cases.kept = cases.kept & ((test(cases) == 1) | ~cases.active)

        session.transform(select)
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
    groups: list[tuple[VarList, int]] = []
    while not groups or cursor.in_subcommand:
        names, direction = parse_varlist(cursor), "A"
        if cursor.at("("):
            direction = cursor.parenthesized(lambda inside: inside.keyword(_DIRECTIONS))
        groups.append((names, _DIRECTIONS[direction]))
        cursor.accept(",")

    def run(session: Session) -> None:
        session.require_permanent()
        dataset = session.read_cases()
        keys = [sign * _key(dataset, v) for names, sign in groups for v in names.resolve(dataset)]
        dataset.take(np.lexsort(keys[::-1]))
        dataset.reshaped_by.append(session.command)

    return run


def _key(dataset: ScriptData, variable: ScriptVariable) -> Vector:
    (numbers,) = ranked([dataset.values(variable)])
    return np.where(np.isnan(numbers), -np.inf, numbers)


def split_file(cursor: Cursor) -> Step:
    off = cursor.accept("OFF")
    cursor.skip_rest()

    def run(session: Session) -> None:
        session.dataset.split_by = None if off else session.command

    return run
