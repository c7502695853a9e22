"""VECTOR, LOOP and BREAK. All the cases go round together, and each drops out at its own end."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import repeat
from typing import NamedTuple

from mca_cli.arrays import Mask, Vector
from mca_cli.expressions.cursor import Cursor
from mca_cli.expressions.evaluation import bind_condition, bind_number
from mca_cli.expressions.formats import InputFormat, parse_format
from mca_cli.expressions.tokens import Token
from mca_cli.expressions.tree import Constant, NameSpan, Node, parse_expression, parse_span
from mca_cli.limits import COLUMNS, LOOP_ROUNDS
from mca_cli.syntax.commands.compute import declared
from mca_cli.syntax.interpreter.data_pass import DataPass, Transformation
from mca_cli.syntax.interpreter.session import OpenLoop, Session, Step
from mca_cli.syntax.interpreter.varlists import parse_varlist
from mca_cli.syntax.interpreter.working_data import ScriptVariable

Numbers = Callable[[DataPass], Vector]


def vector(cursor: Cursor) -> Step:
    steps: list[Step] = []
    while not steps or not cursor.at_end:
        names = parse_varlist(cursor).names()
        if cursor.accept("="):
            steps.append(partial(_name_variables, names[0], parse_span(cursor)))
        else:
            cursor.expect("(")
            length = 0
            form = InputFormat()
            for _ in cursor.until(")"):
                if cursor.at_number:
                    length = cursor.integer(1, COLUMNS)
                else:
                    form = parse_format(cursor)
            if not length:
                raise names[0].error("a new vector needs its length, as in v(5).")
            steps += [partial(_make_variables, name, length, form) for name in names]
        cursor.accept("/")
        cursor.vectors = {*cursor.vectors, *(name.key for name in names)}

    def run(session: Session) -> None:
        for step in steps:
            step(session)

    return run


def _name_variables(name: Token, span: NameSpan, session: Session) -> None:
    session.dataset.vectors[name.key] = [v.name for v in session.dataset.spanned(span)]


def _make_variables(name: Token, length: int, form: InputFormat, session: Session) -> None:
    names = (name._replace(text=f"{name.text}{n}") for n in range(1, length + 1))
    session.dataset.vectors[name.key] = [declared(session, new, form).name for new in names]


class Loop(NamedTuple):
    start: Token
    counter: ScriptVariable | None
    bounds: Sequence[Numbers]  # of the counter: first, last and step
    most: int  # rounds without an index
    condition: Numbers | None


def loop(cursor: Cursor) -> Step:
    start = cursor.command.start
    name = None
    bounds = list[Node]()
    if cursor.peek(1).key == "=":
        name = cursor.name()
        cursor.take()
        bounds.append(parse_expression(cursor))
        cursor.expect("TO")
        bounds.append(parse_expression(cursor))
        bounds.append(parse_expression(cursor) if cursor.accept("BY") else Constant(name, 1.0))
    condition = parse_expression(cursor) if cursor.accept("IF") else None

    def run(session: Session) -> None:
        dataset = session.dataset
        numbers = [bind_number(bound, dataset, start) for bound in bounds]
        index = session.target(name) if name else None
        test = None if condition is None else bind_condition(condition, dataset, start)
        heading = Loop(start, index, numbers, session.settings.most_loops, test)
        session.loops.append(OpenLoop(len(dataset.pending), partial(_go_round, heading)))

    return run


def end_loop(cursor: Cursor) -> Step:
    condition = parse_expression(cursor) if cursor.accept("IF") else None

    def run(session: Session) -> None:
        dataset = session.dataset
        at = cursor.command.start
        if condition is not None:  # a missing one ends the loop too
            test = bind_condition(condition, dataset, at)
            session.transform(lambda cases: _stop(cases, test(cases) != 0))
        first, go_round = session.loops.pop()
        dataset.pending[first:] = [partial(go_round, dataset.pending[first:])]

    return run


def break_loop(cursor: Cursor) -> Step:
    return lambda session: session.transform(lambda cases: _stop(cases, cases.active))


def _stop(cases: DataPass, where: Mask) -> None:
    cases.unbroken = cases.unbroken & ~where
    cases.unknown_loop_end = cases.unknown_loop_end or cases.unknown_input


def _go_round(loop: Loop, body: Sequence[Transformation], cases: DataPass) -> None:
    outside = cases.unbroken, cases.unknown_condition, cases.unknown_loop_end
    cases.unknown_loop_end = None
    for number, _ in enumerate(_rounds(loop, cases)):
        if loop.condition:
            _stop(cases, loop.condition(cases) != 1)
        is_last = not cases.running.any()
        if is_last and number and not cases.unknown_loop_end:
            break
        # A round without cases still finds the faults of the body, and what it makes unknown.
        cases.rounds += 1
        if cases.rounds > LOOP_ROUNDS:
            raise loop.start.error(
                f"the loops go round more than {LOOP_ROUNDS:,} times, which is the limit. "
                "Give this one a nearer end."
            )
        cases.unknown_condition = cases.unknown_condition or cases.unknown_loop_end
        cases.run(body)
        if is_last:
            break
    cases.unbroken, cases.unknown_condition, cases.unknown_loop_end = outside


def _rounds(loop: Loop, cases: DataPass) -> Iterator[None]:
    """Sets the index for each round, and stops the cases that have reached their end."""
    if loop.counter is None:
        yield from repeat(None, loop.most)
        _stop(cases, cases.unbroken)
        yield
        return
    value, last, step = (bound(cases) for bound in loop.bounds)
    cases.write(loop.counter, value, loop.start)
    while True:
        _stop(cases, ~((step > 0) & (value <= last) | (step < 0) & (value >= last)))
        cases.unknown_input = cases.unknown_condition or cases.unknown_loop_end
        cases.write(loop.counter, value, loop.start)
        yield
        value = value + step
        cases.unknown_input = cases.unknown_condition
