"""ALTER TYPE, and FORMATS for the decimals that a number shows once it is made a string."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from mca_cli.data.numbers import NumberStyle
from mca_cli.errors import McaError, quoted
from mca_cli.expressions import functions, strings
from mca_cli.expressions.cursor import Cursor
from mca_cli.expressions.formats import InputFormat, parse_format
from mca_cli.expressions.values import Texts, Values, as_text, constant, distinct
from mca_cli.syntax.interpreter.dated_columns import spelled
from mca_cli.syntax.interpreter.session import Session, Step
from mca_cli.syntax.interpreter.varlists import VarList, parse_varlist
from mca_cli.syntax.interpreter.working_data import ScriptVariable

_WIDEST_NUMBER = 41  # one more than any format allows, so it stands for AMIN


class Alteration(NamedTuple):
    names: VarList
    old: InputFormat | None  # only variables that have this format are meant
    new: InputFormat  # a string without a width is AMIN


def alter_type(cursor: Cursor) -> Step:
    alterations: list[Alteration] = []
    while not alterations or cursor.in_subcommand:
        names = parse_varlist(cursor)
        cursor.expect("(")
        old = None
        new = _parse_format(cursor)
        if cursor.accept("="):
            old = new
            new = _parse_format(cursor)
        cursor.expect(")")
        alterations.append(Alteration(names, old, new))
        if cursor.peek(1).key != "PRINT":
            cursor.accept("/")
    for _ in cursor.subcommands(["PRINT"]):
        cursor.skip_subcommand()

    def run(session: Session) -> None:
        session.require_permanent()
        dataset = session.read_cases()
        for names, old, new in alterations:
            for variable in names.resolve(dataset):
                values = dataset.values(variable)
                if old is None or _has_format(variable, values, old):
                    _alter(variable, values, new, session)
        for variable in filter(None, (dataset.weight, dataset.filter)):
            dataset.numbers(variable, session.command.start)

    return run


def _parse_format(cursor: Cursor) -> InputFormat:
    return InputFormat("A") if cursor.accept("AMIN") else parse_format(cursor)


def _has_format(variable: ScriptVariable, values: Values, form: InputFormat) -> bool:
    if isinstance(values, Texts):
        return form.kind == "A" and not form.date and form.width in (None, variable.width)
    return form.kind != "A" and (not form.width or form.decimals == (variable.print_decimals or 0))


def _alter(variable: ScriptVariable, values: Values, form: InputFormat, session: Session) -> None:
    is_string = isinstance(values, Texts)
    if form.date and is_string:
        session.warn(
            session.command.start,
            f"the dates of {quoted(variable.name)} stay text, so they sort and compare by their "
            "spelling.",
        )
    if form.date or not (is_string or form.kind == "A"):
        variable.decimals = form.decimals
        if variable.is_date and not form.date:  # the seconds stay, and now show as a number
            variable.values = values
            variable.changed_by = variable.changed_by or session.command
            variable.info = replace(variable.info, format=None)
        return
    values = spelled(variable, values) if form.kind == "A" else values
    is_string = isinstance(values, Texts)
    style = NumberStyle(session.settings.decimal or ".")
    if form.kind != "A":
        convert = functions.giving_number(lambda text: form.parse(text, style))
    elif is_string:
        convert = functions.giving_text(lambda text: text[: form.width].rstrip())
    else:
        written = InputFormat("F", form.width or _WIDEST_NUMBER, _decimals(variable, values))
        convert = functions.giving_text(partial(_written, written))
    variable.values = new = convert(values)
    variable.changed_by = variable.changed_by or session.command
    variable.formula = None
    variable.width = None
    variable.decimals = form.decimals
    if isinstance(new, Texts):
        variable.width = form.width or max([1, *map(len, distinct(new)[0])])

    def converted(text: str) -> str | None:
        value = distinct(convert(constant(text if is_string else NumberStyle().parse(text), 1)))[0][
            0
        ]
        return as_text(value) if value == value else None

    info = variable.info
    labels = {key: label for old, label in info.value_labels.items() if (key := converted(old))}
    gaps = [converted(gap) for gap in info.missing_values if isinstance(gap, str)]
    variable.info = replace(
        info, value_labels=labels, missing_values=tuple(filter(None, gaps)), format=None, order=()
    )


def _decimals(variable: ScriptVariable, values: Values) -> int:
    """Those of the print format or, where there is none, as many as the values have."""
    if variable.print_decimals is not None:
        return variable.print_decimals
    numbers = np.asarray(values)
    with np.errstate(all="ignore"):
        return next((d for d in range(16) if np.array_equal(numbers.round(d), numbers, True)), 16)


def _written(form: InputFormat, number: float) -> str:
    if number != number:
        return ""
    text = strings.to_string(number, form)
    return text.strip() if form.width == _WIDEST_NUMBER else text


def formats(cursor: Cursor) -> Step:
    """It is never at fault, since it has no other effect."""
    found: list[tuple[VarList, int]] = []
    with suppress(McaError):
        while not cursor.at_end:
            cursor.accept("/")
            found.append((parse_varlist(cursor), cursor.parenthesized(parse_format).decimals))
    cursor.skip_rest()

    def run(session: Session) -> None:
        for names, decimals in found if session.active else ():
            with suppress(McaError):
                for variable in names.resolve(session.dataset):
                    variable.decimals = decimals

    return run
