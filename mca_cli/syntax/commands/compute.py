"""COMPUTE, IF, DO IF, and the declarations STRING, NUMERIC and LEAVE."""

from collections.abc import Callable, Iterable

import numpy as np

from mca_cli.arrays import Mask
from mca_cli.errors import quoted
from mca_cli.expressions.cursor import Cursor
from mca_cli.expressions.evaluation import (
    bind_condition,
    bind_dated,
    bind_number,
    bind_spelled,
    by_position,
)
from mca_cli.expressions.formats import InputFormat, parse_format
from mca_cli.expressions.tokens import Token
from mca_cli.expressions.tree import Node, parse_expression
from mca_cli.syntax.interpreter.data_pass import Branch, DataPass
from mca_cli.syntax.interpreter.session import Session, Step
from mca_cli.syntax.interpreter.varlists import VarList, parse_varlist
from mca_cli.syntax.interpreter.working_data import ScriptVariable

Targets = Callable[[DataPass], Iterable[tuple[ScriptVariable, Mask]]]


def compute(cursor: Cursor, condition: Node | None = None) -> Step:
    name = cursor.name()
    position = None
    if name.key in cursor.vectors and cursor.at("("):
        position = cursor.parenthesized(parse_expression)
    elif cursor.at("("):
        raise name.unsupported("assigning to a function", "Assign to a variable or a VECTOR.")
    if not cursor.accept("EQ"):
        cursor.expect("=")
    tokens = cursor.rest()
    expression = parse_expression(cursor)

    def run(session: Session) -> None:
        dataset = session.dataset
        start = cursor.command.start
        is_plain = condition is None and position is None
        text = session.formula(expression, tokens) if is_plain else None
        test = None if condition is None else bind_condition(condition, dataset, start)
        targets = (
            _single(name, text, session) if position is None else _elements(name, position, session)
        )
        old = dataset.get(name.text)
        formula = (bind_spelled if old and old.width else bind_dated)(expression, dataset)

        def assign(cases: DataPass) -> None:
            values = formula(cases)
            passing = test(cases) == 1 if test else np.True_
            for target, where in targets(cases):
                cases.write(target, values, name, where & passing)

        session.transform(assign)

    return run


def _single(name: Token, formula: str | None, session: Session) -> Targets:
    target = session.target(name)
    target.formula = formula
    return lambda cases: [(target, cases.active)]


def _elements(vector: Token, position: Node, session: Session) -> Targets:
    dataset = session.dataset
    variables = [session.target(vector._replace(text=v.name)) for v in dataset.elements(vector)]
    formula = bind_number(position, dataset, vector)

    def targets(cases: DataPass) -> Iterable[tuple[ScriptVariable, Mask]]:
        positions = np.where(cases.running, formula(cases), 0)
        if cases.unknown_input:  # it might be any of them
            return [(variable, cases.active) for variable in variables]
        return by_position(variables, positions)

    return targets


def compute_if(cursor: Cursor) -> Step:
    return compute(cursor, parse_expression(cursor))


def do_if(cursor: Cursor) -> Step:
    first_branch = else_if(cursor)

    def enter(cases: DataPass) -> None:
        cases.branches.append(Branch(cases.active, cases.active, cases.unknown_condition))

    def run(session: Session) -> None:
        session.transform(enter)
        session.open_branches += 1
        first_branch(session)

    return run


def else_if(cursor: Cursor) -> Step:
    condition = parse_expression(cursor)

    def run(session: Session) -> None:
        test = bind_condition(condition, session.dataset, cursor.command.start)

        def branch(cases: DataPass) -> None:
            cases.active = undecided = cases.branches[-1].undecided
            outcome = test(cases)
            cases.active = undecided & (outcome == 1)
            cases.unknown_condition = cases.unknown_input
            # A case whose condition is missing takes no later branch, not even ELSE.
            cases.branches[-1] = cases.branches[-1]._replace(undecided=undecided & (outcome == 0))

        session.transform(branch)

    return run


def otherwise(cursor: Cursor) -> Step:
    def branch(cases: DataPass) -> None:
        cases.active = cases.branches[-1].undecided

    return lambda session: session.transform(branch)


def end_if(cursor: Cursor) -> Step:
    def leave(cases: DataPass) -> None:
        cases.active, _, cases.unknown_condition = cases.branches.pop()

    def run(session: Session) -> None:
        session.transform(leave)
        session.open_branches -= 1

    return run


def declare(cursor: Cursor) -> Step:
    """STRING or NUMERIC."""
    strings = cursor.command.name == "STRING"
    groups: list[tuple[VarList, InputFormat]] = []
    while not groups or not cursor.at_end:
        names = parse_varlist(cursor)
        form = cursor.parenthesized(parse_format) if strings or cursor.at("(") else InputFormat()
        if strings and not (form.kind == "A" and form.width):
            raise names.start.error("a string needs a format with its width, such as (A20).")
        groups.append((names, form))
        cursor.accept("/")

    def run(session: Session) -> None:
        for names, form in groups:
            for name in names.names():
                old = session.dataset.get(name.text)
                if old and bool(old.width) == strings:
                    session.warn(name, f"{quoted(old.name)} exists, so it stays as it is.")
                else:
                    declared(session, name, form)

    return run


def declared(session: Session, name: Token, form: InputFormat) -> ScriptVariable:
    variable = session.dataset.add(name, session.command)
    if form.kind == "A" and not form.date:
        variable.width = form.width or 1
    elif form.width:
        variable.decimals = form.decimals
    return variable


def leave(cursor: Cursor) -> Step:
    names = parse_varlist(cursor)

    def run(session: Session) -> None:
        dataset = session.dataset
        for variable in names.resolve(dataset):
            if variable.values is not None or variable.column or variable.deferred:
                raise names.start.error(
                    f"{quoted(variable.name)} has values already, and LEAVE is for new variables. "
                    "Use LAG."
                )
            variable.is_left = True

    return run
