"""COMPUTE, IF, DO IF, and the declarations STRING and NUMERIC."""

from mca_cli.expressions.cursor import Cursor
from mca_cli.expressions.evaluation import bind, bind_condition
from mca_cli.expressions.formats import InputFormat, parse_format
from mca_cli.expressions.tree import Node, parse_expression
from mca_cli.syntax.passes import DataPass
from mca_cli.syntax.session import Session, Step
from mca_cli.syntax.varlists import VarList, parse_varlist


def compute(cursor: Cursor, condition: Node | None = None) -> Step:
    name = cursor.name()
    if cursor.at("("):
        raise name.unsupported("assigning to a vector or a function", "Assign to a variable.")
    cursor.expect("=")
    expression = parse_expression(cursor)

    def run(session: Session) -> None:
        dataset, start = session.dataset, cursor.command.start
        test = None if condition is None else bind_condition(condition, dataset, start)
        target = session.target(name)
        formula = bind(expression, dataset)
        session.transform(
            lambda cases: cases.write(
                target, formula(cases), name, test(cases) == 1 if test else None
            )
        )

    return run


def compute_if(cursor: Cursor) -> Step:
    return compute(cursor, parse_expression(cursor))


def do_if(cursor: Cursor) -> Step:
    first_branch = else_if(cursor)

    def run(session: Session) -> None:
        session.transform(lambda cases: cases.branches.append((cases.active, cases.active)))
        first_branch(session)

    return run


def else_if(cursor: Cursor) -> Step:
    condition = parse_expression(cursor)

    def run(session: Session) -> None:
        test = bind_condition(condition, session.dataset, cursor.command.start)

        def branch(cases: DataPass) -> None:
            outside, undecided = cases.branches.pop()
            outcome = test(cases)
            cases.active = undecided & (outcome == 1)
            # A case whose condition is missing takes no later branch, not even ELSE.
            cases.branches.append((outside, undecided & (outcome == 0)))

        session.transform(branch)

    return run


def otherwise(cursor: Cursor) -> Step:
    def branch(cases: DataPass) -> None:
        _, cases.active = cases.branches[-1]

    return lambda session: session.transform(branch)


def end_if(cursor: Cursor) -> Step:
    def leave(cases: DataPass) -> None:
        cases.active, _ = cases.branches.pop()

    return lambda session: session.transform(leave)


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
                session.dataset.add(name, session.command).width = form.width if strings else None

    return run
